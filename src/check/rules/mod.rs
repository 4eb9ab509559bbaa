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

use super::RuleContext;
use super::mistakes::Mistake;
use crate::diagnostic::Code;
use crate::engine::Analysis;
use crate::score::{Moment, Problem, Score};
use wording::Explanation;

/// Each mistake is reported by the first of these rules that can explain it.
const MISTAKE_RULES: [fn(&RuleContext, &Mistake) -> Option<Explanation>; 4] = [
    wrong_spelling::explain,
    wrong_mark::explain,
    missing_cancellation::explain,
    missing_mark::explain,
];

const PART_RULES: [fn(&RuleContext, &mut Vec<Problem>); 6] = [
    not_a_ratio::check,
    unreduced_mark::check,
    tie_changes_pitch::check,
    ambiguous_pitch::check,
    accidental_mismatch::check,
    redundant_mark::check,
];

pub(super) fn check_part(context: &RuleContext, problems: &mut Vec<Problem>) {
    let is_explained = already_explained(context, problems);
    for mistake in context.mistakes.all.iter().filter(|mistake| !is_explained(mistake)) {
        let explanation = MISTAKE_RULES.iter().find_map(|rule| rule(context, mistake));
        problems.extend(explanation.map(|explanation| context.report(mistake, explanation)));
    }
    PART_RULES.iter().for_each(|rule| rule(context, problems));
}

pub(super) fn check_score(score: &Score, analysis: &Analysis, problems: &mut Vec<Problem>) {
    suspect_wolf::check(score, analysis, problems);
}

/// Whether a mistake only follows from a mark, key or line that was reported as unreadable.
fn already_explained<'s>(
    context: &'s RuleContext,
    problems: &[Problem],
) -> impl Fn(&Mistake) -> bool + use<'s> {
    let (part, notation) = (context.part, &context.analyzed.notation);
    let has_unreadable = notation.key_texts.len() > notation.keys.changes().len()
        || notation.line_sources.len() > notation.lines.all().len();
    let problems = if has_unreadable { problems } else { &[] };
    let unreadable = problems
        .iter()
        .filter(|problem| matches!(problem.code(), Code::InvalidKey | Code::InvalidLine));
    let since: Option<Moment> = unreadable
        .filter_map(Problem::place)
        .filter(|place| place.part() == Some(part.index))
        .map(|place| place.moment)
        .min();
    move |mistake| {
        let has_figure =
            notation.mark_texts.binary_search_by_key(&mistake.note, |&(note, _)| note).is_ok();
        has_figure && notation.marks[mistake.note].is_none()
            || since.is_some_and(|since| since <= part.notes[mistake.note].moment)
    }
}
