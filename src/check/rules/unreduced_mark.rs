//! `unreduced-mark`: the two sides of a mark share a factor, which a player must cancel at sight.
//!
//! Bad: 35−5. Good: 7.

use super::wording::figure;
use crate::check::RuleContext;
use crate::diagnostic::{Code, quoted};
use crate::score::{Figure, Meaning, Problem};

pub(super) fn check(context: &RuleContext, problems: &mut Vec<Problem>) {
    let notation = &context.analyzed.notation;
    let marks = notation.mark_texts.iter().map(|&(_, text)| text);
    for text in marks
        .chain(notation.line_sources.iter().map(|line| line.label))
        .map(|id| &context.score.texts[id])
    {
        if let Meaning::Figure(Figure { is_reduced: false, accidental: Ok(accidental), .. }) =
            context.score.meaning(text)
        {
            let message = format!("the two sides of {} share a factor", quoted(&text.content));
            let help = format!("write {}, or run `fjs check --fix`", figure(accidental));
            problems.push(Problem::new(Code::UnreducedMark, message, help).at(text.place));
        }
    }
}
