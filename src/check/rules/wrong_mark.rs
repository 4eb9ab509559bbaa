//! `wrong-mark`: a note's own mark, or the line over it, gives it another pitch than was meant.
//!
//! Bad: 5/4 above C as E with 7. Good: E with 5.

use super::wording::{Explanation, figure};
use crate::check::Subject;
use crate::check::slips::{Cause, Slip};
use crate::diagnostic::Code;

pub(super) fn explain(subject: &Subject, slip: &Slip) -> Option<Explanation> {
    let id = slip.note;
    let (cause, cure) = match &slip.cause {
        Cause::Line { index, should_be } => {
            let line = &subject.read.notation.lines.all()[*index];
            let mut place = subject.part.place(id);
            place.moment = line.start;
            let start = subject.at(place, id);
            let cause = format!(
                "the {} line that starts {start} puts every note under it out",
                figure(&line.accidental)
            );
            let cure = if should_be.is_none() {
                "delete the line".to_owned()
            } else {
                format!("change the line to {}", figure(should_be))
            };
            (cause, cure)
        }
        Cause::Note => {
            let mark = figure(subject.read.notation.marks[id].as_ref()?);
            (
                format!("its own mark is {mark}{}", subject.line_clause(id)),
                format!("change the mark to {}", subject.wanted_mark(id)),
            )
        }
        Cause::Key { .. } | Cause::Run { .. } => return None,
    };
    Some(Explanation { code: Code::WrongMark, cause, cure })
}
