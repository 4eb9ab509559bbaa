//! Spells notes from the signs on the page, where the pitch in the file does not settle it.
//!
//! A decimal alteration adds a tuning to the sharp or flat, so rounding cannot undo it: 0.51 is an
//! F tuned up, and 0.4 may be an F♯ tuned down. And a note with another system's sharp is often
//! stored as a natural.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{
    ForeignSign, ForeignSigns, LARGEST_TUNING, Moment, Note, NoteId, Part, Score, Semitones, Sign,
    SignId, SignKind, SignsInForce, Staff, link_ties,
};
use crate::theory::{Alter, Letter, Pythagorean};

/// What is in force on a line or space.
#[derive(Clone, Copy)]
struct LineState {
    alter: Alter,
    foreign_sign: Option<SignId>,
    /// The alteration that the file gives a note with that foreign sign.
    stored: Alter,
}

impl From<Alter> for LineState {
    fn from(alter: Alter) -> Self {
        Self { alter, foreign_sign: None, stored: alter }
    }
}

struct Speller<'a> {
    part: &'a Part,
    foreign_signs: &'a ForeignSigns,
    shows_concert_pitch: bool,
}

/// Whether a file that prints no sign has notes that differ from their key, and so would need one.
pub(super) fn needs_signs(score: &Score) -> bool {
    let notes = || {
        score.parts.iter().flat_map(|part| {
            part.notes
                .iter()
                .map(|note| (note, part.key(note.staff, note.moment).alter(note.written.letter())))
        })
    };
    let differs = |(note, in_key): (&Note, Alter)| match note.decimal_alter.map(Semitones::get) {
        Some(semitones) if note.written.alter().is_whole() => {
            (f64::from(semitones) - in_key.semitones()).abs() > LARGEST_TUNING
        }
        _ => note.written.alter() != in_key,
    };
    // Without a pitch standard to explain it, one or two letters could be flats by chance.
    let states_hertz = || score.texts.iter().any(|text| text.content.contains("Hz"));
    notes().any(differs) && !are_tuned_alike(notes(), if states_hertz() { 1 } else { 3 })
}

/// Whether all notes lie about equally far from their key, as they do at a low or high pitch
/// standard. At A4 = 415 Hz that distance is a whole semitone, though no note is a flat.
fn are_tuned_alike<'n>(
    notes: impl Iterator<Item = (&'n Note, Alter)>,
    fewest_letters: usize,
) -> bool {
    let (mut lowest, mut highest) = (f64::INFINITY, f64::NEG_INFINITY);
    let mut letters: FxHashSet<Letter> = FxHashSet::default();
    for (note, in_key) in notes {
        let Some(semitones) =
            note.decimal_alter.map(Semitones::get).filter(|alter| (2.0 * alter).fract() != 0.0)
        else {
            return false;
        };
        let distance = f64::from(semitones) - in_key.semitones();
        (lowest, highest) = (lowest.min(distance), highest.max(distance));
        letters.insert(note.written.letter());
    }
    letters.len() >= fewest_letters && highest - lowest <= LARGEST_TUNING + 0.2
}

/// Gives each note the sharps or flats that a player would, and the foreign sign that is in force.
pub(super) fn spell_from_signs(
    part: &mut Part,
    foreign_signs: &ForeignSigns,
    shows_concert_pitch: bool,
) {
    let states = Speller { part, foreign_signs, shows_concert_pitch }.states();
    for (note, state) in part.notes.iter_mut().zip(states) {
        note.written = note.written.with_alter(state.alter);
        note.foreign_sign = state.foreign_sign;
    }
}

impl Speller<'_> {
    fn states(&self) -> Vec<LineState> {
        let part = self.part;
        let ties = link_ties(part, |id| part.notes[id].written.step());
        let mut states: Vec<LineState> = vec![Alter::NATURAL.into(); part.notes.len()];
        let mut signs: SignsInForce<LineState> = SignsInForce::new(part);
        // If two voices have signs on one line at once, and either is foreign, each keeps its own.
        let mut by_voice: FxHashMap<(Staff, i64, u32), (Moment, LineState)> = FxHashMap::default();
        let line_and_voice = |note: &Note| (note.staff, note.written.step(), note.voice);
        for together in part.notes_by_onset() {
            let (signed, plain): (Vec<NoteId>, Vec<NoteId>) =
                together.iter().partition(|&&id| part.notes[id].sign.is_some());
            for id in signed.into_iter().chain(plain) {
                let note = &part.notes[id];
                let shown = match (note.sign.map(Sign::kind), ties[id]) {
                    (Some(SignKind::Ordinary(alter)), _) if self.foreign_signs.is_empty() => {
                        alter.into()
                    }
                    // Like the other microtonal signs, a quarter tone may not be in the alteration.
                    (Some(SignKind::Ordinary(alter)), _) => {
                        let stored = Alter::sharps(alter.semitones().trunc() as i64);
                        LineState { stored, ..alter.into() }
                    }
                    (Some(SignKind::Foreign), _) => self.of_own_foreign_sign(note),
                    (None, Some(tie)) => states[tie.start()],
                    (None, None) => {
                        let printed = signs.printed_since(note, note.written);
                        printed.map_or_else(
                            || self.of_key(note),
                            |(since, last)| {
                                let own = by_voice.get(&line_and_voice(note));
                                own.filter(|own| own.0 == since)
                                    .map(|own| own.1)
                                    .filter(|own| own.foreign_sign.or(last.foreign_sign).is_some())
                                    .unwrap_or(last)
                            },
                        )
                    }
                };
                let fits_the_file = note.decimal_alter.is_some()
                    || [shown.alter, shown.stored].contains(&note.written.alter());
                states[id] = if fits_the_file { shown } else { note.written.alter().into() };
                if note.sign.is_some() && !note.is_hidden {
                    signs.print(note, note.written, states[id]);
                    by_voice.insert(line_and_voice(note), (note.moment, states[id]));
                }
            }
        }
        states
    }

    fn of_own_foreign_sign(&self, note: &Note) -> LineState {
        let (stored, sign) =
            (note.written.alter(), note.foreign_sign.map(|id| self.foreign_signs.get(id)));
        let alter = match sign.and_then(ForeignSign::alter) {
            Some(shown) => self.as_written(note, shown),
            None => note
                .decimal_alter
                .zip(sign.and_then(ForeignSign::comma_semitones))
                .map_or(stored, |(semitones, comma)| whole_sharps(semitones.get().into(), comma)),
        };
        LineState { alter, foreign_sign: note.foreign_sign, stored }
    }

    fn of_key(&self, note: &Note) -> LineState {
        let (key, letter) = (self.part.key(note.staff, note.moment), note.written.letter());
        match key.foreign_sign(letter) {
            None => key.alter(letter).into(),
            foreign_sign => LineState {
                alter: key.alter(letter),
                foreign_sign,
                stored: self.as_written(note, Alter::NATURAL),
            },
        }
    }

    /// The alteration in the player's part of a note that this score shows with `shown`.
    fn as_written(&self, note: &Note, shown: Alter) -> Alter {
        let to_shown = match self.shows_concert_pitch {
            true => self.part.transposition(note.staff, note.moment),
            false => Pythagorean::UNISON,
        };
        ((note.written + to_shown).with_alter(shown) + -to_shown).alter()
    }
}

/// The sharps or flats in a decimal alteration. Some programs count the sign's comma into it, and
/// others do not.
pub(crate) fn whole_sharps(semitones: f64, comma: f64) -> Alter {
    let distance = |semitones: f64| (semitones - semitones.round()).abs();
    let without_comma = semitones - comma;
    let nearer =
        if distance(without_comma) < distance(semitones) { without_comma } else { semitones };
    Alter::sharps(nearer.round() as i64)
}
