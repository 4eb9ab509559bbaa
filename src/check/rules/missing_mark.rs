//! `missing-mark`: a note needs a mark, and has none.
//!
//! Bad: 5/4 above C as E with 5, and as plain E in the next bar. Good: 5 again after the barline.

use super::wording::{Explanation, figure};
use crate::check::RuleContext;
use crate::check::mistakes::{Cause, Mistake};
use crate::diagnostic::Code;
use crate::engine::Origin;
use crate::score::NoteId;

/// How many notes to look back for a mark that the copyist may have thought still held.
const MOST_NOTES_BACK: usize = 100;

pub(super) fn explain(context: &RuleContext, mistake: &Mistake) -> Option<Explanation> {
    let (id, class) = (mistake.note, context.part.notes[mistake.note].written.class());
    let (cause, help) = match &mistake.cause {
        Cause::Run { last, off_by } => (
            format!(
                "every note from here to the one {} lacks {}",
                context.at(context.part.place(*last), id),
                figure(off_by)
            ),
            format!("put a {} line over them, or mark each", figure(off_by)),
        ),
        Cause::Key { should_give, .. } => {
            let key = context.key_at(id).map_or_else(
                || "no FJS key holds here".to_owned(),
                |key| format!("{key} has no {class}"),
            );
            (
                format!("{key}, yet each unmarked {class} needs {}", figure(should_give)),
                format!("add {class}{} to the key", figure(should_give)),
            )
        }
        _ => (
            why_none_holds(context, id) + &context.line_clause(id),
            format!("put {} before this note", context.wanted_mark(id)),
        ),
    };
    Some(Explanation { code: Code::MissingMark, cause, help })
}

fn why_none_holds(context: &RuleContext, id: NoteId) -> String {
    let note = &context.part.notes[id];
    match context.analyzed.resolved[id].origin() {
        Origin::Mark(marked) => {
            return format!("{} lasts until the barline", context.mark_on(marked, id));
        }
        Origin::Tie(start) => {
            return format!(
                "its tie holds the pitch of the note {}",
                context.at(context.part.place(start), id)
            );
        }
        Origin::Key | Origin::Nothing => {}
    }
    let Some(relied_on) = relied_on(context, id) else {
        return format!(
            "no earlier mark in the bar, and no key, gives {} an accidental",
            note.written
        );
    };
    let (other, mark) = (&context.part.notes[relied_on], context.mark_on(relied_on, id));
    match other.written {
        _ if context.analyzed.notation.marks[relied_on].is_none() => {
            "a tie brings its accidental into the bar for the tied note alone".to_owned()
        }
        _ if other.staff != note.staff => format!("{mark} holds only on its own staff"),
        written if written != note.written => format!("{mark} holds only for {written}"),
        _ if other.moment.bar() != note.moment.bar() => format!("{mark} lapsed at the barline"),
        _ => format!("{mark} is on a hidden note"),
    }
}

/// A recent note of the same letter that has the accidental which this one lacks.
fn relied_on(context: &RuleContext, id: NoteId) -> Option<NoteId> {
    let (part, note) = (context.part, &context.part.notes[id]);
    let earlier = &part.order
        [..part.order.partition_point(|&other| part.notes[other].onset() <= note.onset())];
    let is_candidate = |&other: &NoteId| {
        let candidate = &part.notes[other];
        let is_tied_in = candidate.written == note.written
            && candidate.moment.bar() == note.moment.bar()
            && matches!(context.analyzed.resolved[other].origin(), Origin::Tie(_));
        let shows = context.analyzed.notation.marks[other].is_some() || is_tied_in;
        shows
            && candidate.written.letter() == note.written.letter()
            && context.analyzed.resolved[other].accidental
                == context.analyzed.pitches[id].accidental
    };
    let recent = earlier
        .iter()
        .rev()
        .copied()
        .take(MOST_NOTES_BACK)
        .take_while(|&other| part.notes[other].moment.bar() + 2 >= note.moment.bar());
    recent.filter(is_candidate).min_by_key(|&other| {
        (part.notes[other].staff != note.staff, part.notes[other].written != note.written)
    })
}
