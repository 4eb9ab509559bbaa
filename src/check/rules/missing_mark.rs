//! `missing-mark`: a note needs a mark, and has none.
//!
//! Bad: 5/4 above C as E with 5, and as plain E in the next bar. Good: 5 again after the barline.

use super::wording::{Explanation, figure};
use crate::check::Subject;
use crate::check::slips::{Cause, Slip};
use crate::diagnostic::Code;
use crate::engine::Origin;
use crate::score::NoteId;

/// How far back to look for a mark that the copyist may have counted on.
const NOTES_IN_MIND: usize = 100;

pub(super) fn explain(subject: &Subject, slip: &Slip) -> Option<Explanation> {
    let (id, class) = (slip.note, subject.part.notes[slip.note].written.class());
    let (cause, cure) = match &slip.cause {
        Cause::Run { last, off_by } => (
            format!(
                "every note from here to the one {} lacks {}",
                subject.at(subject.part.place(*last), id),
                figure(off_by)
            ),
            format!("put a {} line over them, or mark each", figure(off_by)),
        ),
        Cause::Key { should_give, .. } => {
            let key = subject.key_at(id).map_or_else(
                || "no FJS key holds here".to_owned(),
                |key| format!("{key} has no {class}"),
            );
            (
                format!("{key}, yet each unmarked {class} needs {}", figure(should_give)),
                format!("add {class}{} to the key", figure(should_give)),
            )
        }
        _ => (
            why_none_holds(subject, id) + &subject.line_clause(id),
            format!("put {} before this note", subject.wanted_mark(id)),
        ),
    };
    Some(Explanation { code: Code::MissingMark, cause, cure })
}

fn why_none_holds(subject: &Subject, id: NoteId) -> String {
    let note = &subject.part.notes[id];
    match subject.read.resolved[id].origin() {
        Origin::Mark(marked) => {
            return format!("{} lasts until the barline", subject.mark_on(marked, id));
        }
        Origin::Tie(start) => {
            return format!(
                "its tie holds the pitch of the note {}",
                subject.at(subject.part.place(start), id)
            );
        }
        Origin::Key | Origin::Nothing => {}
    }
    let Some(relied_on) = relied_on(subject, id) else {
        return format!(
            "no earlier mark in the bar, and no key, gives {} an accidental",
            note.written
        );
    };
    let (other, mark) = (&subject.part.notes[relied_on], subject.mark_on(relied_on, id));
    match other.written {
        _ if subject.read.notation.marks[relied_on].is_none() => {
            "a tie brings its accidental into the bar for the tied note alone".to_owned()
        }
        _ if other.staff != note.staff => format!("{mark} holds only on its own staff"),
        written if written != note.written => format!("{mark} holds only for {written}"),
        _ if other.moment.bar() != note.moment.bar() => format!("{mark} lapsed at the barline"),
        _ => format!("{mark} is on a hidden note"),
    }
}

/// A recent note of the same letter that has the accidental which this one lacks.
fn relied_on(subject: &Subject, id: NoteId) -> Option<NoteId> {
    let (part, note) = (subject.part, &subject.part.notes[id]);
    let earlier = &part.order
        [..part.order.partition_point(|&other| part.notes[other].onset() <= note.onset())];
    let is_candidate = |&other: &NoteId| {
        let its = &part.notes[other];
        let is_tied_in = its.written == note.written
            && its.moment.bar() == note.moment.bar()
            && matches!(subject.read.resolved[other].origin(), Origin::Tie(_));
        let shows = subject.read.notation.marks[other].is_some() || is_tied_in;
        shows
            && its.written.letter() == note.written.letter()
            && subject.read.resolved[other].accidental == subject.read.pitches[id].accidental
    };
    let recent = earlier
        .iter()
        .rev()
        .copied()
        .take(NOTES_IN_MIND)
        .take_while(|&other| part.notes[other].moment.bar() + 2 >= note.moment.bar());
    recent.filter(is_candidate).min_by_key(|&other| {
        (part.notes[other].staff != note.staff, part.notes[other].written != note.written)
    })
}
