//! `missing-cancellation`: a note inherits an accidental that it should not have.
//!
//! Bad: 5/4 and then 81/64 above C as E with 5, then E. Good: the second E with 1.

use super::wording::{Explanation, figure};
use crate::check::RuleContext;
use crate::check::mistakes::{Cause, Mistake};
use crate::diagnostic::Code;
use crate::engine::Origin;

pub(super) fn explain(context: &RuleContext, mistake: &Mistake) -> Option<Explanation> {
    let (id, note) = (mistake.note, &context.part.notes[mistake.note]);
    let (class, notation) = (note.written.class(), &context.analyzed.notation);
    let cause = match context.analyzed.resolved[id].origin() {
        _ if matches!(mistake.cause, Cause::Run { .. }) => return None,
        Origin::Mark(marked)
            if notation.marks[marked].as_ref().is_some_and(|mark| !mark.is_none()) =>
        {
            format!(
                "{} lasts until the barline{}",
                context.mark_on(marked, id),
                context.line_clause(id)
            )
        }
        Origin::Key => {
            let entry = notation.keys.at(note.moment)?.entries.get(&class)?;
            format!(
                "{} gives {} to every {class}{}",
                context.key_at(id)?,
                figure(entry),
                context.line_clause(id)
            )
        }
        Origin::Tie(start) if !context.analyzed.resolved[id].accidental.is_none() => {
            format!(
                "its tie holds the pitch of the note {}",
                context.at(context.part.place(start), id)
            )
        }
        _ => return None,
    };
    let help = match &mistake.cause {
        Cause::Key { should_give, .. } if should_give.is_none() => {
            format!("take {class} out of the key")
        }
        Cause::Key { should_give, .. } => {
            format!("give {class} the number {} in the key", figure(should_give))
        }
        _ => format!("put {} before this note", context.wanted_mark(id)),
    };
    Some(Explanation { code: Code::MissingCancellation, cause, help })
}
