//! Counts and reports the tunings that disagree with the pitches that were read.

use super::{AGREEMENT, TuningComparer, TuningRule};
use crate::diagnostic::{Code, counted};
use crate::engine::analysis::{Declarations, PartAnalysis, PitchSource};
use crate::score::{NoteId, Problem, Score};

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Disagreements {
    rule: TuningRule,
    /// The tunings that may be replaced: a ratio overrules them, or they are not the composer's.
    replaceable: Tally,
    /// The composer's tunings that nothing else in the score accounts for.
    unexplained: Tally,
    /// The notes that were entered after `fjs` tuned the score, and so are not in tune yet.
    untuned: Tally,
    /// Those of them that no ratio reaches.
    untuned_without_ratio: Tally,
}

#[derive(Clone, Copy, Debug, Default)]
struct Tally {
    count: usize,
    /// The part and index of the first note, and how many cents too high it is tuned.
    first: Option<(usize, NoteId, f64)>,
}

const CURES: &str =
    "pass `--from tuning` to read the tunings as ratios, or `--ignore-tuning` to discard them";

impl Disagreements {
    pub(crate) fn find(
        score: &Score,
        declarations: &Declarations,
        parts: &[PartAnalysis],
        rule: TuningRule,
    ) -> Self {
        let (mut comparer, mut found) =
            (TuningComparer::new(score, declarations), Self { rule, ..Self::default() });
        for (part, analyzed) in score.parts.iter().zip(parts) {
            for &id in &part.order {
                let (pitch, source) = (&analyzed.pitches[id], analyzed.sources[id]);
                let Some(error) = comparer.error(part, id, pitch) else {
                    if found.expects_tunings(score) && part.notes[id].foreign_sign.is_none() {
                        let error = -comparer.exact_tuning(part, id, pitch);
                        found.add_untuned((part.index, id, error), source);
                    }
                    continue;
                };
                // A sign with no exact value has an error of its own.
                let is_unread =
                    source == PitchSource::Notation && score.has_special_sign(&part.notes[id]);
                if error.abs() <= AGREEMENT || is_unread || source == PitchSource::Tuning {
                    continue;
                }
                let is_unexplained = rule == TuningRule::FromComposer && !source.is_ratio();
                let tally =
                    if is_unexplained { &mut found.unexplained } else { &mut found.replaceable };
                tally.add((part.index, id, error));
            }
        }
        found
    }

    /// Whether `fjs` has tuned every note of this score, apart from any that were entered since.
    fn expects_tunings(&self, score: &Score) -> bool {
        self.rule == TuningRule::FromFjs && score.plays_tunings
    }

    fn add_untuned(&mut self, note: (usize, NoteId, f64), source: PitchSource) {
        if note.2.abs() > AGREEMENT {
            self.untuned.add(note);
            if source == PitchSource::Notation {
                self.untuned_without_ratio.add(note);
            }
        }
    }

    /// In a score that `fjs` has tuned, the number of new notes that no ratio reaches, and the part
    /// and index of the first. `None` in any other score.
    pub(crate) fn new_notes_without_ratio(
        &self,
        score: &Score,
    ) -> Option<(usize, Option<(usize, NoteId)>)> {
        let Tally { count, first } = self.untuned_without_ratio;
        self.expects_tunings(score).then(|| (count, first.map(|(part, id, _)| (part, id))))
    }

    /// How many tunings a conversion replaces or adds.
    pub(crate) fn replaced(&self) -> usize {
        self.replaceable.count + self.untuned.count
    }

    /// For a command that leaves the tunings in the file.
    pub(crate) fn report_for_reading(&self, score: &Score, problems: &mut Vec<Problem>) {
        let unexplained = self.unexplained_problem(score);
        problems.extend(unexplained.map(|problem| problem.with_code(Code::IgnoredTuning)));
        if self.rule == TuningRule::FromFjs {
            let fault =
                if self.untuned.count > 0 { "missing or out of date" } else { "out of date" };
            let message = |notes: &str| format!("the tuning of {notes} is {fault}");
            let help = "run `fjs convert` to tune them as they are written";
            let first = self.replaceable.first.or(self.untuned.first);
            let all = Tally { count: self.replaced(), first };
            problems.extend(all.problem(score, Code::StaleTuning, message, help));
        }
    }

    /// For a command that replaces the tunings, and so must not go on if any would be lost.
    pub(crate) fn report_for_writing(&self, score: &Score, problems: &mut Vec<Problem>) {
        if let Some(refusal) = self.unexplained_problem(score) {
            // `UnannotatedNotes` would wrongly call these same notes Pythagorean.
            problems.retain(|problem| problem.code() != Code::UnannotatedNotes);
            return problems.push(refusal);
        }
        let message = |notes: &str| format!("replaced the tuning of {notes}");
        let help = match self.rule {
            TuningRule::FromFjs => "if you tuned them by hand, pass `--from tuning` to keep them",
            TuningRule::Ignored => {
                "to keep them, pass `--from tuning` in place of `--ignore-tuning`"
            }
            _ => "a ratio overrules a tuning; correct the ratio where the tuning was right",
        };
        problems.extend(self.replaceable.problem(score, Code::UpdatedTuning, message, help));
    }

    fn unexplained_problem(&self, score: &Score) -> Option<Problem> {
        let message =
            |notes: &str| format!("no ratio, sign or mark accounts for the tuning of {notes}");
        self.unexplained.problem(score, Code::UnexplainedTuning, message, CURES)
    }
}

impl Tally {
    fn add(&mut self, note: (usize, NoteId, f64)) {
        self.count += 1;
        self.first.get_or_insert(note);
    }

    /// `message` is given the number of notes, in words.
    fn problem(
        self,
        score: &Score,
        code: Code,
        message: impl Fn(&str) -> String,
        help: &str,
    ) -> Option<Problem> {
        let (part, id, error) = self.first?;
        let (part, side) = (&score.parts[part], if error > 0.0 { "above" } else { "below" });
        let mut note = format!("the first is this {}", part.notes[id].written);
        if error.is_finite() {
            note += &format!(", tuned {:.1} cents {side} the pitch that was read", error.abs());
        }
        let problem = Problem::new(code, message(&counted(self.count, "note")), help);
        Some(problem.with_note(note).at(part.place(id)))
    }
}
