//! `redundant-mark`: a mark changes nothing, and reminds the player of nothing.
//!
//! Bad: E with 5, and at once E with 5 again. Good: the second E plain.

use super::wording::figure;
use crate::check::Subject;
use crate::diagnostic::Code;
use crate::engine::Reason;
use crate::score::Problem;

pub(super) fn check(subject: &Subject, problems: &mut Vec<Problem>) {
    let is_sound = subject.sound_bars();
    for (id, note) in subject.part.notes.iter().enumerate() {
        if let (Some(Reason::Kept), Some(mark), true) = (
            subject.marking.reasons[id],
            &subject.read.notation.marks[id],
            is_sound[note.moment.bar()],
        ) {
            let message = format!("the {} on this {} changes nothing", figure(mark), note.written);
            problems.push(
                Problem::new(
                    Code::RedundantMark,
                    message,
                    "delete it, unless you want it as a reminder",
                )
                .at(subject.part.place(id)),
            );
        }
    }
}
