//! `tie-changes-pitch`: the ends of a tie differ, so the note cannot simply be held.
//!
//! Bad: E with 5 tied to E with 1. Good: no mark on the second, or a slur.

use crate::check::Subject;
use crate::engine::changing_tie;
use crate::score::Problem;

pub(super) fn check(subject: &Subject, problems: &mut Vec<Problem>) {
    // By the intended pitches, so that a tie with one wrong end is not reported twice.
    problems.extend(
        (0..subject.part.notes.len())
            .filter_map(|id| changing_tie(subject.part, &subject.read.pitches, id)),
    );
}
