//! `accidental-mismatch`: the printed sharps and flats do not give a note's pitch in the file.
//! A mark holds for a Pythagorean pitch, so the player would apply it to the wrong notes.
//!
//! Bad: in C major, an F♯ with no sharp. Good: with one.

use crate::check::RuleContext;
use crate::diagnostic::Code;
use crate::score::{NoteId, Part, Problem, Score, Sign, SignKind, SignsInForce};
use crate::theory::Alter;

pub(super) fn check(context: &RuleContext, problems: &mut Vec<Problem>) {
    for (id, printed) in mismatches(context.score, context.part) {
        let written = context.part.notes[id].written;
        let message = format!(
            "the file has {written} here, but the page reads as {}",
            written.with_alter(printed)
        );
        let help = "enter the note again in your notation program, so that its sign is printed";
        problems
            .push(Problem::new(Code::AccidentalMismatch, message, help).at(context.part.place(id)));
    }
}

/// The notes that this rule finds, in order.
pub(in crate::check) fn wrong_signs(score: &Score, part: &Part) -> Vec<NoteId> {
    let mut notes: Vec<NoteId> = mismatches(score, part).into_iter().map(|(id, _)| id).collect();
    notes.sort_unstable();
    notes
}

/// Each note that a player would read as another, with the alteration that it seems to have.
fn mismatches(score: &Score, part: &Part) -> Vec<(NoteId, Alter)> {
    if score.omits_signs || score.has_automatic_signs {
        return Vec::new();
    }
    let mut found = Vec::new();
    let mut page: SignsInForce = SignsInForce::new(part);
    // The signs in force once those found missing so far are added, so that each is reported only
    // once.
    let mut corrected: SignsInForce = SignsInForce::new(part);
    for together in part.notes_by_onset() {
        // A sign holds for the notes that start with it, so those that have one go first.
        let with_sign = |signed: bool| {
            together.iter().filter(move |&&id| part.notes[id].sign.is_some() == signed)
        };
        for &id in with_sign(true).chain(with_sign(false)) {
            let note = &part.notes[id];
            let printed = match note.sign.map(Sign::kind) {
                _ if note.is_hidden || part.tablature.contains(&note.staff) => continue,
                Some(SignKind::Ordinary(alter)) => alter,
                Some(SignKind::Foreign) => note.written.alter(),
                None if note.stops_tie => continue,
                None if corrected.implied(note, note.written) == note.written.alter() => continue,
                None => page.implied(note, note.written),
            };
            found.extend((printed != note.written.alter()).then_some((id, printed)));
            corrected.print(note, note.written, note.written.alter());
            if note.sign.is_some() {
                page.print(note, note.written, note.written.alter());
            }
        }
    }
    found
}
