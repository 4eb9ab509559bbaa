//! Changes the pitch and the tuning of each `<Note>`.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::elements;
use super::state::{DocumentEdits, Writer};
use crate::diagnostic::Code;
use crate::engine::Declarations;
use crate::mscx::pitch::{USUAL_TPCS, midi, sign_name, tpc};
use crate::mscx::spans::{NoteSpans, StoredPitch};
use crate::mscx::version::Version;
use crate::score::{NoteId, Part, Problem, Sign, SignKind};
use crate::theory::{Accidental, Alter, Pitch, Pythagorean, Spelling};
use crate::xml::Span;

/// A stored tuning that is this near to the exact one, in cents, is left as it is.
const NEAR_ENOUGH: f64 = 0.02;
/// Tunings are written to a thousandth of a cent.
const STEPS_IN_A_CENT: f64 = 1000.0;

/// Works out tunings, and remembers them since a score has few distinct pitches.
pub(super) struct Tuner<'a> {
    declarations: &'a Declarations,
    version: Version,
    /// By concert pitch, and by the bits of the frequency of A4.
    detunings: FxHashMap<(Pitch, u64), f64>,
}

impl<'a> Tuner<'a> {
    pub(super) fn new(declarations: &'a Declarations, version: Version) -> Self {
        Self { declarations, version, detunings: FxHashMap::default() }
    }

    /// The `<tuning>` that makes a stored note sound `written`. `sign` is the one that it shows.
    fn cents(
        &mut self,
        part: &Part,
        id: NoteId,
        spans: &NoteSpans,
        written: &Pitch,
        sign: Option<Alter>,
    ) -> f64 {
        let note = &part.notes[id];
        let concert = written.moved(part.transposition(note.staff, note.moment));
        let stored =
            i64::from(spans.stored.midi) + 12 * i64::from(spans.octave_shift) - midi(Spelling::A4);
        let above_stored =
            (concert.spelling - Spelling::A4).tempered_cents() - 100.0 * stored as f64;
        let played_by_sign = match (spans.sign_cents, sign) {
            (Some(cents), _) => cents.into(),
            (None, Some(sign)) if !sign.is_whole() && self.version.plays_microtonal_signs() => {
                100.0 * sign.semitones()
            }
            _ => 0.0,
        };
        let key = (concert, self.declarations.a4(note.moment).to_bits());
        let detuning = self
            .detunings
            .entry(key)
            .or_insert_with_key(|(concert, _)| self.declarations.detuning(concert, note.moment));
        *detuning + above_stored - played_by_sign
    }

    /// The `<tuning>` that a note should have as it stands in the file.
    pub(super) fn cents_as_read(
        &mut self,
        part: &Part,
        id: NoteId,
        spans: &NoteSpans,
        accidental: &Accidental,
        is_concert_pitch: bool,
    ) -> f64 {
        let note = &part.notes[id];
        let shown = if is_concert_pitch { part.concert(note) } else { note.written };
        let has_sign = matches!(note.sign.map(Sign::kind), Some(SignKind::Ordinary(_)));
        let written = Pitch { spelling: note.written, accidental: accidental.clone() };
        self.cents(part, id, spans, &written, has_sign.then(|| shown.alter()))
    }
}

impl Writer<'_> {
    /// `signs` has the sign that each note will show. Returns an error for each note that
    /// MuseScore cannot store.
    pub(super) fn write_notes(
        &self,
        part: &Part,
        signs: &[Option<SignKind>],
        out: &mut DocumentEdits,
    ) -> Vec<Problem> {
        let (mut tuner, mut problems) =
            (Tuner::new(&self.analysis.declarations, self.version), Vec::new());
        let mut elements: FxHashMap<i64, Rc<str>> = FxHashMap::default();
        for (id, pitch) in self.analysis.parts[part.index].pitches.iter().enumerate() {
            let (note, mut spans) = (&part.notes[id], self.spans.parts[part.index].notes[id]);
            // What an unread sign adds in playback is not known, so its note is left as it is.
            if self.analysis.parts[part.index].keeps_foreign_sign(self.score, note, id) {
                continue;
            }
            if note.foreign_sign.is_some() && spans.sign_cents.take().is_some() {
                remove_sign_cents(note.position.0, out);
            }
            // A note under a foreign sign is stored without the sharps that the sign shows.
            if !self.plan.only_fixes
                || note.written != pitch.spelling
                || note.foreign_sign.is_some()
            {
                let Some(stored) = self.stored_pitch(part, id, pitch.spelling) else {
                    problems.push(cannot_store(part, id, pitch));
                    continue;
                };
                write_pitch(&spans, stored, note.position.0, out);
                spans.stored = stored;
            }
            let sign = match signs[id] {
                Some(SignKind::Ordinary(alter)) => Some(alter),
                _ => None,
            };
            let cents = tuner.cents(part, id, &spans, pitch, sign);
            if self.writes_tunings && (cents - f64::from(spans.cents)).abs() > NEAR_ENOUGH {
                let steps = (cents * STEPS_IN_A_CENT).round() as i64;
                let element = elements.entry(steps).or_insert_with(|| {
                    format!("<tuning>{}</tuning>", steps as f64 / STEPS_IN_A_CENT).into()
                });
                if steps == 0 { out.remove(spans.tuning) } else { out.set(spans.tuning, element) }
            }
        }
        problems
    }

    /// The interval from a note's written pitch to the one that this score shows.
    pub(super) fn to_shown(&self, part: &Part, id: NoteId) -> Pythagorean {
        let note = &part.notes[id];
        if self.spans.is_concert_pitch {
            part.transposition(note.staff, note.moment)
        } else {
            Pythagorean::UNISON
        }
    }

    /// `None` if the note is out of MuseScore's range, or would show more signs than it has.
    fn stored_pitch(&self, part: &Part, id: NoteId, written: Spelling) -> Option<StoredPitch> {
        let (note, old) = (&part.notes[id], self.spans.parts[part.index].notes[id]);
        let (transposition, to_shown) =
            (part.transposition(note.staff, note.moment), self.to_shown(part, id));
        let mut shown = written + to_shown + Pythagorean::OCTAVE * -i64::from(old.octave_shift);
        if !shown.alter().is_whole() {
            sign_name(shown.alter())?;
            shown = shown.with_alter(Alter::NATURAL);
        }
        let is_storable = USUAL_TPCS.contains(&tpc(shown))
            || written == note.written
            || self.version.has_triple_signs() && shown.alter().semitones().abs() == 3.0;
        // The spelling that is not shown may be an enharmonic, if the exact one has too many signs.
        let storable_tpc = |spelling: Spelling| {
            let exact = tpc(spelling);
            let nearest = [0, 12, -12, 24, -24]
                .map(|commas| exact + commas)
                .into_iter()
                .find(|tpc| USUAL_TPCS.contains(tpc));
            i8::try_from(if spelling.class() == shown.class() { exact } else { nearest? }).ok()
        };
        let (written, concert) = (shown + -to_shown, shown + -to_shown + transposition);
        let number = i16::try_from(midi(concert))
            .ok()
            .filter(|number| (0..128).contains(number) || *number == old.stored.midi)?;
        is_storable.then_some(StoredPitch {
            midi: number,
            tpc: storable_tpc(concert)?,
            tpc2: storable_tpc(written)?,
        })
    }
}

/// MuseScore moves the pitch to agree with the spelling, so the three numbers change together.
fn write_pitch(old: &NoteSpans, new: StoredPitch, note_start: u32, out: &mut DocumentEdits) {
    if new == old.stored {
        return;
    }
    if new.midi != old.stored.midi {
        out.set(old.pitch, &format!("<pitch>{}</pitch>", new.midi));
        if old.has_fret {
            move_fret(note_start, new.midi - old.stored.midi.clamp(0, 127), out);
        }
    }
    if new.tpc != old.stored.tpc {
        out.set(old.tpc, &format!("<tpc>{}</tpc>", new.tpc));
    }
    let implied_tpc2 = if old.tpc2.is_empty() { new.tpc } else { old.stored.tpc2 };
    if new.tpc2 != implied_tpc2 {
        out.set(old.tpc2, &format!("<tpc2>{}</tpc2>", new.tpc2));
    }
}

fn remove_sign_cents(note_start: u32, out: &mut DocumentEdits) {
    let children =
        elements::children(out.source, Span { start: note_start, end: out.source.len() as u32 });
    for (_, element) in children.into_iter().filter(|&(name, _)| name == "centOffset") {
        out.remove(element);
    }
}

/// Below the open string there is no fret. Without a string and fret, MuseScore chooses new ones.
fn move_fret(note_start: u32, semitones: i16, out: &mut DocumentEdits) {
    let children =
        elements::children(out.source, Span { start: note_start, end: out.source.len() as u32 });
    let find =
        |wanted: &str| children.iter().find(|&&(name, _)| name == wanted).map(|&(_, span)| span);
    let Some(fret) = find("fret") else { return };
    let old = elements::text(out.source, fret).trim().parse::<u8>().ok();
    match old.map(|old| i16::from(old) + semitones).filter(|&new| new >= 0) {
        Some(new) => out.set(fret, &format!("<fret>{new}</fret>")),
        None => [fret].into_iter().chain(find("string")).for_each(|element| out.remove(element)),
    }
}

fn cannot_store(part: &Part, id: NoteId, pitch: &Pitch) -> Problem {
    let message = format!(
        "this {} would become {pitch}, which MuseScore cannot store",
        part.notes[id].written
    );
    let help = "give it a simpler ratio or, if it has too many sharps or flats only at concert pitch, turn concert pitch off";
    Problem::new(Code::LimitExceeded, message, help).at(part.place(id))
}
