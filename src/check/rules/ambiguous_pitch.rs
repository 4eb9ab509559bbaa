//! `ambiguous-pitch`: the rules settle a note's pitch, but a careful player might read another.
//!
//! Bad: E with 5 tied over the barline, then a plain E. Good: that E with 1, or with 5.

use crate::check::RuleContext;
use crate::diagnostic::Code;
use crate::engine::{Caution, Reason};
use crate::score::{NoteId, Problem};

pub(super) fn check(context: &RuleContext, problems: &mut Vec<Problem>) {
    let is_correct = context.correct_bars();
    for (id, note) in context.part.notes.iter().enumerate() {
        let is_unmarked =
            context.analyzed.notation.marks[id].is_none() && is_correct[note.moment.bar()];
        if !is_unmarked {
            continue;
        }
        let Some(Reason::Cautionary(caution)) = context.marking.reasons[id] else {
            continue;
        };
        let message = format!(
            "this {} sounds {}, but a player may doubt it",
            note.written,
            context.resolved(id).class_name()
        );
        let help = format!(
            "if that is the pitch that you mean, put {} before this note",
            context.wanted_mark(id)
        );
        problems.push(
            Problem::new(Code::AmbiguousPitch, message, help)
                .with_note(cause(context, caution, id))
                .at(context.part.place(id)),
        );
    }
}

fn cause(context: &RuleContext, caution: Caution, id: NoteId) -> String {
    let at = |other: NoteId| context.at(context.part.place(other), id);
    match caution {
        Caution::Unison => {
            "another note that starts with it on this pitch has another accidental".to_owned()
        }
        Caution::AfterUnison(other) => {
            format!("the notes in unison {} have different accidentals", at(other))
        }
        Caution::AfterTie(other) => {
            format!("the tie that ends {} brings another accidental into the bar", at(other))
        }
        Caution::AfterGrace(other) => {
            format!("a grace note in another voice, {}, may or may not count for it", at(other))
        }
        Caution::AfterHidden(other) => {
            format!("{} is on a hidden note", context.mark_on(other, id))
        }
        Caution::AfterInterruption(other) => {
            format!("a clef, 8va, FJS key or line starts or ends after the note {}", at(other))
        }
        Caution::SplitBar(other) => format!(
            "{} may seem to hold, since the two halves make one bar",
            context.mark_on(other, id)
        ),
        Caution::TieEnd => {
            "it ends a tie that can be reached from elsewhere, or whose start is unclear".to_owned()
        }
    }
}
