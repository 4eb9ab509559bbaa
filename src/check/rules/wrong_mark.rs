//! `wrong-mark`: a note's own mark, or the line over it, gives it another pitch than was meant.
//!
//! Bad: 5/4 above C as E with 7. Good: E with 5.

use super::wording::{Explanation, figure};
use crate::check::RuleContext;
use crate::check::mistakes::{Cause, Mistake};
use crate::diagnostic::Code;

pub(super) fn explain(context: &RuleContext, mistake: &Mistake) -> Option<Explanation> {
    let id = mistake.note;
    let (cause, help) = match &mistake.cause {
        Cause::Line { index, should_be } => {
            let line = &context.analyzed.notation.lines.all()[*index];
            let mut place = context.part.place(id);
            place.moment = line.start;
            let start = context.at(place, id);
            let cause = format!(
                "the {} line that starts {start} puts every note under it out",
                figure(&line.accidental)
            );
            let help = if should_be.is_none() {
                "delete the line".to_owned()
            } else {
                format!("change the line to {}", figure(should_be))
            };
            (cause, help)
        }
        Cause::Note => {
            let mark = figure(context.analyzed.notation.marks[id].as_ref()?);
            (
                format!("its own mark is {mark}{}", context.line_clause(id)),
                format!("change the mark to {}", context.wanted_mark(id)),
            )
        }
        Cause::Key { .. } | Cause::Run { .. } => return None,
    };
    Some(Explanation { code: Code::WrongMark, cause, help })
}
