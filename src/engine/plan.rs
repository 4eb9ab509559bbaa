//! The notation that will say what a score means.

use super::listener::Frame;
use super::marking::{Marking, Wishes, choose_marks};
use super::notation::{Key, Lines};
use super::signs::{Respelled, SignChange, restore_signs};
use super::{Declarations, PartReading, Reading};
use crate::diagnostic::{Code, counted};
use crate::options::{KeyChoice, Options};
use crate::score::{
    LARGEST_TUNING, Moment, NoteId, Part, Problem, Score, Tie, Timeline, link_ties,
};
use crate::theory::{KeyEntries, Pitch, Spelling};

#[derive(Debug)]
pub(crate) struct Plan {
    pub(crate) parts: Vec<PartPlan>,
    /// Only slips are to be put right, and all else left as the copyist made it.
    pub(crate) only_mends: bool,
}

#[derive(Debug)]
pub(crate) struct PartPlan {
    pub(crate) spellings: Vec<Spelling>,
    pub(crate) marking: Marking,
    pub(crate) keys: Timeline<Key>,
    pub(crate) lines: Lines,
    pub(crate) signs: Vec<SignChange>,
    /// If asked for, how far each note lies from equal temperament, in semitones.
    pub(crate) tunings: Option<Vec<f64>>,
}

impl Plan {
    pub(crate) fn of(
        score: &Score,
        reading: &Reading,
        options: &Options,
        problems: &mut Vec<Problem>,
    ) -> Self {
        let concert_key = concert_key(score, &options.key, problems);
        let plan_part = |(part, read): (&Part, &PartReading)| {
            let keys = concert_key
                .as_ref()
                .map_or_else(|| read.notation.keys.clone(), |key| transposed(key, part, read));
            let brief = Brief {
                keeps_marks: options.key == KeyChoice::Keep,
                ..Brief::new(keys, read.notation.lines.clone())
            };
            Draft { score, part, read, declarations: &reading.declarations, options }
                .plan(brief, problems)
        };
        let plan = Self {
            parts: score.parts.iter().zip(&reading.parts).map(plan_part).collect(),
            only_mends: false,
        };
        report_commas(score, reading, problems);
        plan
    }
}

/// What a part's plan starts from.
pub(crate) struct Brief {
    pub(crate) keys: Timeline<Key>,
    pub(crate) lines: Lines,
    /// Marks of the input stay where they are right.
    pub(crate) keeps_marks: bool,
    /// A doubtful place stays doubtful unless a ratio says what was meant.
    pub(crate) restates_only_tuned: bool,
    /// Notes whose printed sign is to be made anew, in order.
    pub(crate) wrong_signs: Vec<NoteId>,
}

impl Brief {
    pub(crate) fn new(keys: Timeline<Key>, lines: Lines) -> Self {
        Self { keys, lines, keeps_marks: true, restates_only_tuned: false, wrong_signs: Vec::new() }
    }
}

/// A part on its way to a plan.
pub(crate) struct Draft<'a> {
    pub(crate) score: &'a Score<'a>,
    pub(crate) part: &'a Part,
    pub(crate) read: &'a PartReading,
    pub(crate) declarations: &'a Declarations,
    pub(crate) options: &'a Options,
}

impl Draft<'_> {
    pub(crate) fn plan(&self, brief: Brief, problems: &mut Vec<Problem>) -> PartPlan {
        let Brief { keys, lines, .. } = brief;
        let (part, pitches) = (self.part, &self.read.pitches);
        let spellings: Vec<Spelling> = pitches.iter().map(|pitch| pitch.spelling).collect();
        // A reader will join ties by the new spellings, which may pair them otherwise.
        let ties = link_ties(part, |id| spellings[id]);
        let frame = Frame { part, spellings: &spellings, ties: &ties, keys: &keys, lines: &lines };
        let wishes = Wishes {
            existing: brief.keeps_marks.then_some(self.read.notation.marks.as_slice()),
            courtesy: self.options.courtesy,
            restates: &|id| !brief.restates_only_tuned || self.read.bases[id].is_tuned(),
        };
        let marking = choose_marks(frame, pitches, wishes);
        self.report(&marking, problems);
        let tunings = self
            .options
            .decimal_alter
            .then(|| (0..pitches.len()).map(|id| self.tuning(id)).collect::<Vec<f64>>());
        let signs = self.signs(&spellings, &ties, tunings.as_deref(), &brief.wrong_signs);
        PartPlan { spellings, marking, keys, lines, signs, tunings }
    }

    fn tuning(&self, id: NoteId) -> f64 {
        let note = &self.part.notes[id];
        let concert = self.read.pitches[id].moved(self.part.transposition(note.staff, note.moment));
        self.declarations.detuning(&concert, note.moment) / 100.0
    }

    fn signs(
        &self,
        spellings: &[Spelling],
        ties: &[Option<Tie>],
        tunings: Option<&[f64]>,
        wrong_signs: &[NoteId],
    ) -> Vec<SignChange> {
        let part = self.part;
        let is_changed = |id: NoteId| {
            let note = &part.notes[id];
            note.written != spellings[id]
                || wrong_signs.binary_search(&id).is_ok()
                || note.foreign_sign.is_some() && self.read.bases[id].is_tuned()
        };
        let Some(tunings) = tunings else {
            let notes =
                Respelled { part, spellings, ties, is_changed: &is_changed, is_forced: &|_| false };
            return if self.score.omits_signs { Vec::new() } else { restore_signs(&notes, false) };
        };
        // With a decimal `<alter>`, only the printed signs still tell how a note is spelled.
        let by_step = link_ties(part, |id| spellings[id].step());
        let first_far = tunings.iter().position(|tuning| tuning.abs() > LARGEST_TUNING - 0.01);
        let start = |ties: &[Option<Tie>], id: NoteId| ties[id].map(|tie| tie.start);
        let is_forced =
            |id: NoteId| Some(id) == first_far || start(&by_step, id) != start(ties, id);
        restore_signs(
            &Respelled { part, spellings, ties, is_changed: &is_changed, is_forced: &is_forced },
            true,
        )
    }

    fn report(&self, marking: &Marking, problems: &mut Vec<Problem>) {
        let part = self.part;
        for (id, pitch) in self.read.pitches.iter().enumerate() {
            let is_too_long = marking.marks[id].as_ref().is_some_and(|mark| !mark.is_printable());
            let is_off_staff = pitch.spelling != part.notes[id].written
                && !(0..=9).contains(&pitch.spelling.octave());
            if is_too_long || is_off_staff {
                let cause = if is_too_long {
                    "its mark would pass 1,000 characters"
                } else {
                    "it would lie outside octaves 0 to 9"
                };
                let message = format!(
                    "this {} cannot be written in the FJS: {cause}",
                    part.notes[id].written
                );
                problems.push(
                    Problem::new(Code::LimitExceeded, message, "give it a simpler ratio")
                        .at(part.place(id)),
                );
            } else {
                problems.extend(changing_tie(part, &self.read.pitches, id));
            }
        }
        problems.extend(marking.failure.map(|id| {
            let message = "fjs found no marks that give this note its pitch";
            Problem::new(Code::InternalError, message, "please report this, with the score")
                .at(part.place(id))
        }));
    }
}

/// The warning for a note that ends a tie on another pitch than it began on.
pub(crate) fn changing_tie(part: &Part, pitches: &[Pitch], id: NoteId) -> Option<Problem> {
    let (start, end) = (&pitches[part.ties[id]?.start], &pitches[id]);
    (!start.sounds_as(end)).then(|| {
        let help = "give both ends the same pitch, or make the tie a slur if the pitch is to slide";
        Problem::new(
            Code::TieChangesPitch,
            format!("this tie starts on {start} and ends on {end}"),
            help,
        )
        .at(part.place(id))
    })
}

/// The key that the caller asks for, or `None` to keep the score's own.
fn concert_key(
    score: &Score,
    choice: &KeyChoice,
    problems: &mut Vec<Problem>,
) -> Option<KeyEntries> {
    let signature = match choice {
        KeyChoice::Keep => return None,
        KeyChoice::None => return Some(KeyEntries::new()),
        KeyChoice::Given(signature) => signature,
    };
    let first = score.parts.iter().find(|part| !part.notes.is_empty())?;
    let ordinary = first.key(1, Moment::START).transposed(first.transposition(1, Moment::START));
    let twice = |class| {
        Problem::new(
            Code::InvalidKey,
            format!("`--key` gives {class} twice"),
            "name each pitch once",
        )
    };
    signature
        .resolve(|letter| ordinary.alter(letter))
        .map_err(|class| problems.push(twice(class)))
        .ok()
}

/// A concert key as one part writes it, stated anew wherever its transposition changes.
fn transposed(concert: &KeyEntries, part: &Part, read: &PartReading) -> Timeline<Key> {
    let mut keys: Timeline<Key> = Timeline::default();
    let moments = [Moment::START].into_iter().chain(part.transpositions.moments(1));
    for moment in moments.filter(|_| !part.notes.is_empty()) {
        let to_written = -part.transposition(1, moment);
        let entries: KeyEntries = concert
            .iter()
            .map(|(&class, accidental)| (class + to_written, accidental.clone()))
            .collect();
        if keys.at(moment).map_or(!entries.is_empty(), |key| key.entries != entries) {
            let same = read
                .notation
                .keys
                .change_at(moment)
                .filter(|(since, key)| *since == moment && key.entries == entries);
            keys.set(moment, Key { entries, text: same.and_then(|(_, key)| key.text) });
        }
    }
    keys
}

fn report_commas(score: &Score, reading: &Reading, problems: &mut Vec<Problem>) {
    let is_new_comma = |part: &PartReading, id: NoteId| {
        part.pitches[id].accidental.has_pythagorean_comma()
            && part.pitches[id].accidental != part.heard[id].accidental
    };
    let mut traded = reading.notes_where(score, is_new_comma).peekable();
    if let Some(&(part, id)) = traded.peek() {
        let pitch = &reading.parts[part.index].pitches[id];
        let message = format!(
            "wrote {} past double sharps or flats with a 3, the Pythagorean comma; this one is {pitch}",
            counted(traded.count(), "note")
        );
        let help = "the pitch is exact; tell the players that a 3 raises by 23.5 cents";
        problems.push(
            Problem::new(Code::CommaRespelling, message, help)
                .because("MuseScore reads triple signs as naturals")
                .at(part.place(id)),
        );
    }
}
