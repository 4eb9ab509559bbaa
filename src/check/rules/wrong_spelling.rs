//! `wrong-spelling`: a note's letter, sharp or flat gives it another pitch than was meant.
//!
//! Bad: 7/5 above C as F♯ with 7−5. Good: G♭ with 7−5.

use super::wording::Explanation;
use crate::check::RuleContext;
use crate::check::mistakes::Mistake;
use crate::diagnostic::Code;
use crate::score::Problem;

pub(super) fn explain(context: &RuleContext, mistake: &Mistake) -> Option<Explanation> {
    let (written, meant) =
        (context.part.notes[mistake.note].written, context.analyzed.pitches[mistake.note].spelling);
    (written != meant).then(|| Explanation {
        code: Code::WrongSpelling,
        cause: format!("in the FJS, {written} and {meant} are different pitches"),
        help: format!("write {meant} with the mark {}", context.wanted_mark(mistake.note)),
    })
}

/// When checking, a note that is far from its ratio is reported as misspelled, although the mistake
/// may be in the ratio.
pub(in crate::check) fn as_finding(problem: Problem) -> Problem {
    if problem.code() == Code::RatioMismatch {
        problem.with_code(Code::WrongSpelling)
    } else {
        problem
    }
}
