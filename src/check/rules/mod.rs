//! The rules of `check`, one to a file. `docs/rules.md` explains each to its users.

mod accidental_mismatch;
mod ambiguous_pitch;
mod missing_cancellation;
mod missing_mark;
mod not_a_ratio;
mod redundant_mark;
mod suspect_wolf;
mod tie_changes_pitch;
mod unreduced_mark;
mod wording;
mod wrong_mark;
mod wrong_spelling;

pub(super) use accidental_mismatch::wrong_signs;
pub(super) use wrong_spelling::as_finding;

use super::Subject;
use super::slips::Slip;
use crate::diagnostic::Code;
use crate::engine::Analysis;
use crate::score::{Moment, Problem, Score};
use wording::Explanation;

/// The first of these that knows a slip reports it.
const SLIP_RULES: [fn(&Subject, &Slip) -> Option<Explanation>; 4] = [
    wrong_spelling::explain,
    wrong_mark::explain,
    missing_cancellation::explain,
    missing_mark::explain,
];

const PART_RULES: [fn(&Subject, &mut Vec<Problem>); 6] = [
    not_a_ratio::check,
    unreduced_mark::check,
    tie_changes_pitch::check,
    ambiguous_pitch::check,
    accidental_mismatch::check,
    redundant_mark::check,
];

pub(super) fn check_part(subject: &Subject, problems: &mut Vec<Problem>) {
    let is_explained = already_explained(subject, problems);
    for slip in subject.slips.all.iter().filter(|slip| !is_explained(slip)) {
        let explanation = SLIP_RULES.iter().find_map(|rule| rule(subject, slip));
        problems.extend(explanation.map(|explanation| subject.report(slip, explanation)));
    }
    PART_RULES.iter().for_each(|rule| rule(subject, problems));
}

pub(super) fn check_score(score: &Score, analysis: &Analysis, problems: &mut Vec<Problem>) {
    suspect_wolf::check(score, analysis, problems);
}

/// Whether a slip only follows from a mark, key or line that was reported as unreadable.
fn already_explained<'s>(
    subject: &'s Subject,
    problems: &[Problem],
) -> impl Fn(&Slip) -> bool + use<'s> {
    let (part, notation) = (subject.part, &subject.read.notation);
    let has_unreadable = notation.key_texts.len() > notation.keys.changes().len()
        || notation.line_sources.len() > notation.lines.all().len();
    let unreadable = problems
        .iter()
        .take_while(|_| has_unreadable)
        .filter(|problem| matches!(problem.code(), Code::InvalidKey | Code::InvalidLine));
    let since: Option<Moment> = unreadable
        .filter_map(Problem::place)
        .filter(|place| place.part() == Some(part.index))
        .map(|place| place.moment)
        .min();
    move |slip| {
        let has_figure =
            notation.mark_texts.binary_search_by_key(&slip.note, |&(note, _)| note).is_ok();
        has_figure && notation.marks[slip.note].is_none()
            || since.is_some_and(|since| since <= part.notes[slip.note].moment)
    }
}
