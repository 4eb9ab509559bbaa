//! `ambiguous-pitch`: the rules settle a note's pitch, but a careful player might read another.
//!
//! Bad: E with 5 tied over the barline, then a plain E. Good: that E with 1, or with 5.

use crate::check::Subject;
use crate::diagnostic::Code;
use crate::engine::{Doubt, Reason};
use crate::score::{NoteId, Problem};

pub(super) fn check(subject: &Subject, problems: &mut Vec<Problem>) {
    let is_sound = subject.sound_bars();
    for (id, note) in subject.part.notes.iter().enumerate() {
        let is_unmarked = subject.read.notation.marks[id].is_none() && is_sound[note.moment.bar()];
        let Some(Reason::Doubt(doubt)) = subject.marking.reasons[id].filter(|_| is_unmarked) else {
            continue;
        };
        let message = format!(
            "this {} sounds {}, but a player may doubt it",
            note.written,
            subject.resolved(id).class_name()
        );
        let help = format!(
            "if that is the pitch that you mean, put {} before this note",
            subject.wanted_mark(id)
        );
        problems.push(
            Problem::new(Code::AmbiguousPitch, message, help)
                .with_note(cause(subject, doubt, id))
                .at(subject.part.place(id)),
        );
    }
}

fn cause(subject: &Subject, doubt: Doubt, id: NoteId) -> String {
    let at = |other: NoteId| subject.at(subject.part.place(other), id);
    match doubt {
        Doubt::Unison => {
            "another note that starts with it on this pitch has another accidental".to_owned()
        }
        Doubt::AfterUnison(other) => {
            format!("the notes in unison {} have different accidentals", at(other))
        }
        Doubt::AfterTie(other) => {
            format!("the tie that ends {} brings another accidental into the bar", at(other))
        }
        Doubt::AfterGrace(other) => {
            format!("a grace note in another voice, {}, may or may not count for it", at(other))
        }
        Doubt::AfterHidden(other) => format!("{} is on a hidden note", subject.mark_on(other, id)),
        Doubt::AfterBreak(other) => {
            format!("a clef, 8va, FJS key or line starts or ends after the note {}", at(other))
        }
        Doubt::SplitBar(other) => format!(
            "{} may seem to hold, since the two halves make one bar",
            subject.mark_on(other, id)
        ),
        Doubt::TieEnd => {
            "it ends a tie that can be reached from elsewhere, or whose start is unclear".to_owned()
        }
    }
}
