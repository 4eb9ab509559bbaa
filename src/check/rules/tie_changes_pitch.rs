//! `tie-changes-pitch`: the ends of a tie differ, so the note cannot simply be held.
//!
//! Bad: E with 5 tied to E with 1. Good: no mark on the second, or a slur.

use crate::check::RuleContext;
use crate::engine::changing_tie;
use crate::score::Problem;

pub(super) fn check(context: &RuleContext, problems: &mut Vec<Problem>) {
    // This compares the intended pitches, so that a tie with one wrong end is not reported by two
    // rules.
    problems.extend(
        (0..context.part.notes.len())
            .filter_map(|id| changing_tie(context.part, &context.analyzed.pitches, id)),
    );
}
