//! `wrong-spelling`: a note's letter, sharp or flat gives it another pitch than was meant.
//!
//! Bad: 7/5 above C as F♯ with 7−5. Good: G♭ with 7−5.

use super::wording::Explanation;
use crate::check::Subject;
use crate::check::slips::Slip;
use crate::diagnostic::Code;
use crate::score::Problem;

pub(super) fn explain(subject: &Subject, slip: &Slip) -> Option<Explanation> {
    let (written, meant) =
        (subject.part.notes[slip.note].written, subject.read.pitches[slip.note].spelling);
    (written != meant).then(|| Explanation {
        code: Code::WrongSpelling,
        cause: format!("in the FJS, {written} and {meant} are different pitches"),
        cure: format!("write {meant} with the mark {}", subject.wanted_mark(slip.note)),
    })
}

/// A note that is far from its ratio is misspelled too, though either of the two may be the slip.
pub(in crate::check) fn as_finding(problem: Problem) -> Problem {
    if problem.code() == Code::RatioMismatch {
        problem.with_code(Code::WrongSpelling)
    } else {
        problem
    }
}
