//! `redundant-mark`: a mark changes nothing, and reminds the player of nothing.
//!
//! Bad: E with 5, and at once E with 5 again. Good: the second E plain.

use super::wording::figure;
use crate::check::RuleContext;
use crate::diagnostic::Code;
use crate::engine::Reason;
use crate::score::Problem;

pub(super) fn check(context: &RuleContext, problems: &mut Vec<Problem>) {
    let is_correct = context.correct_bars();
    for (id, note) in context.part.notes.iter().enumerate() {
        if let (Some(Reason::Kept), Some(mark), true) = (
            context.marking.reasons[id],
            &context.analyzed.notation.marks[id],
            is_correct[note.moment.bar()],
        ) {
            let message = format!("the {} on this {} changes nothing", figure(mark), note.written);
            problems.push(
                Problem::new(
                    Code::RedundantMark,
                    message,
                    "delete it, unless you want it as a reminder",
                )
                .at(context.part.place(id)),
            );
        }
    }
}
