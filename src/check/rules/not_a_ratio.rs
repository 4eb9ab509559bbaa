//! `not-a-ratio`: a note's half fifths do not add up to a whole number, so it has no ratio.
//!
//! Bad: in the Neutral FJS, above C, a plain F with 11. Good: F half-sharp with 11.

use rustc_hash::FxHashMap;

use crate::check::RuleContext;
use crate::diagnostic::Code;
use crate::engine::Origin;
use crate::score::{NoteId, Problem};
use crate::theory::{Dialect, Interval};

pub(super) fn check(context: &RuleContext, problems: &mut Vec<Problem>) {
    let (part, declarations) = (context.part, &context.analysis.declarations);
    let dialect = &declarations.dialect;
    let mut has_ratio: FxHashMap<Interval, bool> = FxHashMap::default();
    for id in (0..part.notes.len()).filter(|&id| applies_to(context, id)) {
        let note = &part.notes[id];
        let concert = context.resolved(id).moved(part.transposition(note.staff, note.moment));
        let interval = &concert - declarations.tonic(note.moment);
        if !*has_ratio.entry(interval.clone()).or_insert_with(|| dialect.ratio(&interval).is_some())
        {
            let message = format!(
                "this {} has no ratio above 1/1, in the dialect `{dialect}`",
                context.resolved(id)
            );
            let cents = dialect.cents(&interval).rem_euclid(1200.0);
            let cause = format!("it lies {cents:.1} cents above, with half a fifth left over");
            let problem = Problem::new(Code::NotARatio, message, help(dialect));
            problems.push(problem.with_note(cause).at(part.place(id)));
        }
    }
}

/// Whether this rule applies to a note. A wrong note is reported by another rule, and tied notes
/// are reported only at the first. Outside the Neutral FJS only a quarter tone can lack a ratio,
/// and an unmarked quarter tone is not expected to have one.
fn applies_to(context: &RuleContext, id: NoteId) -> bool {
    let resolved = &context.analyzed.resolved[id];
    let is_marked_quarter_tone =
        || !resolved.accidental.is_none() && !context.part.notes[id].written.alter().is_whole();
    !context.mistakes.is_wrong[id]
        && !matches!(resolved.origin(), Origin::Tie(_))
        && (context.analysis.declarations.dialect.has_half_fifths() || is_marked_quarter_tone())
}

fn help(dialect: &Dialect) -> &'static str {
    if dialect.has_half_fifths() {
        "a half-sharp or half-flat goes with an odd count of numbers such as 11 and 13; correct the sign or the mark"
    } else {
        "if the score is in the Neutral FJS, add the staff text `FJS dialect: neutral`; if not, correct the sign"
    }
}
