//! Notices an FJS key that stayed as it was when its notes were transposed. MuseScore leaves each
//! note its tuning, so the tunings still show which notes the key was meant for.

use super::{AGREEMENT, TuningComparer};
use crate::diagnostic::Code;
use crate::engine::analysis::resolver::Origin;
use crate::engine::analysis::{Declarations, Key, PartAnalysis, TonicSource};
use crate::score::{NoteId, Part, Problem, Score};
use crate::theory::{Accidental, Pitch, Pythagorean, Style};

/// The most fifths, up or down, by which a transposition is looked for.
const MOST_FIFTHS: i64 = 7;
/// The tunings that `fjs` wrote are this near to their old pitches, in cents. One fifth more or
/// less moves a tuning by 2 cents.
const PRECISION: f64 = 0.2;

/// The tuned notes under one key.
struct Passage<'a> {
    part: &'a Part,
    analyzed: &'a PartAnalysis,
    key: &'a Key,
    notes: Vec<NoteId>,
}

/// The error for the first such key.
pub(crate) fn stale_key(
    score: &Score,
    declarations: &Declarations,
    parts: &[PartAnalysis],
) -> Option<Problem> {
    let mut comparer = TuningComparer::new(score, declarations);
    for (part, analyzed) in score.parts.iter().zip(parts) {
        let keys = analyzed.notation.keys.changes();
        for (index, (start, key)) in keys.iter().enumerate() {
            let is_before_next = |&id: &NoteId| {
                keys.get(index + 1).is_none_or(|(next, _)| part.notes[id].moment < *next)
            };
            let counts = |&id: &NoteId| {
                part.notes[id].tuning().is_some()
                    && !analyzed.sources[id].is_tuned()
                    && !matches!(analyzed.resolved[id].origin(), Origin::Tie(_))
            };
            let notes = part.notes_from(*start).iter().copied().take_while(is_before_next);
            let passage = Passage { part, analyzed, key, notes: notes.filter(counts).collect() };
            if let Some(interval) = passage.transposition(&mut comparer) {
                return passage.problem(score, declarations, interval);
            }
        }
    }
    None
}

impl Passage<'_> {
    fn transposition(&self, comparer: &mut TuningComparer) -> Option<Pythagorean> {
        let disagrees = |&&id: &&NoteId| {
            comparer
                .error(self.part, id, &self.analyzed.pitches[id])
                .is_some_and(|error| error.abs() > AGREEMENT)
        };
        if 2 * self.notes.iter().filter(disagrees).count() <= self.notes.len() {
            return None;
        }
        let mut intervals = (-MOST_FIFTHS..=MOST_FIFTHS).map(|fifths| Pythagorean::new(fifths, 0));
        intervals.find(|&interval| self.was_moved_by(interval, comparer))
    }

    /// Moves the notes back by `interval`, and tells whether most of their tunings then match the
    /// FJS key, and more of them than match the accidentals that the notes have now.
    fn was_moved_by(&self, interval: Pythagorean, comparer: &mut TuningComparer) -> bool {
        let (mut with_old_key, mut as_now) = (0, 0);
        for &id in &self.notes {
            let (note, resolved) = (&self.part.notes[id], &self.analyzed.resolved[id]);
            let spelling = note.written + -interval;
            let mut suits =
                |accidental: Accidental| {
                    let error = comparer.error(self.part, id, &Pitch { spelling, accidental });
                    usize::from(error.is_some_and(|error| {
                        (error - interval.tempered_cents()).abs() <= PRECISION
                    }))
                };
            let entry = self.key.entries.get(&spelling.class()).unwrap_or(&Accidental::NONE);
            with_old_key += suits(match resolved.origin() {
                Origin::Mark(_) => resolved.accidental.clone(),
                _ => entry * self.analyzed.notation.lines.over(note.staff, note.moment),
            });
            as_now += suits(resolved.accidental.clone());
        }
        2 * with_old_key > self.notes.len() && with_old_key > as_now
    }

    fn problem(
        &self,
        score: &Score,
        declarations: &Declarations,
        interval: Pythagorean,
    ) -> Option<Problem> {
        let entry = |(&class, accidental): (_, &Accidental)| {
            format!("{}{}", class + interval, accidental.mark(Style::default()))
        };
        let entries: Vec<String> = self.key.entries.iter().map(entry).collect();
        let mut help =
            format!("change it to `FJS key: {}`, and the other keys alike", entries.join(" "));
        if declarations.tonic_source == TonicSource::Score {
            let tonic = declarations.first_tonic();
            help += &format!(
                "; 1/1 moves likewise, as {} to {}",
                tonic.class_name(),
                tonic.moved(interval).class_name()
            );
        }
        let message =
            "the notes were transposed but this FJS key was not, so it now tunes the wrong ones";
        let note =
            "their tunings still fit the old notes; if the key is right, pass `--ignore-tuning`";
        let problem = Problem::new(Code::TransposedScore, message, help).with_note(note);
        Some(problem.at(score.texts[self.key.text?].place))
    }
}
