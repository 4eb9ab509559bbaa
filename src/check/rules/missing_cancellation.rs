//! `missing-cancellation`: a note inherits an accidental that it should not have.
//!
//! Bad: 5/4 and then 81/64 above C as E with 5, then E. Good: the second E with 1.

use super::wording::{Explanation, figure};
use crate::check::Subject;
use crate::check::slips::{Cause, Slip};
use crate::diagnostic::Code;
use crate::engine::Origin;

pub(super) fn explain(subject: &Subject, slip: &Slip) -> Option<Explanation> {
    let (id, note) = (slip.note, &subject.part.notes[slip.note]);
    let (class, notation) = (note.written.class(), &subject.read.notation);
    let cause = match subject.read.resolved[id].origin() {
        _ if matches!(slip.cause, Cause::Run { .. }) => return None,
        Origin::Mark(marked)
            if notation.marks[marked].as_ref().is_some_and(|mark| !mark.is_none()) =>
        {
            format!(
                "{} lasts until the barline{}",
                subject.mark_on(marked, id),
                subject.line_clause(id)
            )
        }
        Origin::Key => {
            let entry = notation.keys.at(note.moment)?.entries.get(&class)?;
            format!(
                "{} gives {} to every {class}{}",
                subject.key_at(id)?,
                figure(entry),
                subject.line_clause(id)
            )
        }
        Origin::Tie(start) if !subject.read.resolved[id].accidental.is_none() => {
            format!(
                "its tie holds the pitch of the note {}",
                subject.at(subject.part.place(start), id)
            )
        }
        _ => return None,
    };
    let cure = match &slip.cause {
        Cause::Key { should_give, .. } if should_give.is_none() => {
            format!("take {class} out of the key")
        }
        Cause::Key { should_give, .. } => {
            format!("give {class} the number {} in the key", figure(should_give))
        }
        _ => format!("put {} before this note", subject.wanted_mark(id)),
    };
    Some(Explanation { code: Code::MissingCancellation, cause, cure })
}
