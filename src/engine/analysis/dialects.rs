//! Which dialect a score is read by, and which it is written in.

use crate::diagnostic::{Code, quoted};
use crate::options::Options;
use crate::score::{Declared, Meaning, Place, Problem, Score, Stamp};
use crate::theory::Dialect;

#[derive(Debug)]
pub(crate) struct Dialects {
    /// What the marks, keys, lines and note names of the input mean.
    pub(crate) source: Dialect,
    /// What the caller asks for, and what the names that they give mean.
    pub(crate) target: Dialect,
    /// The input says what its dialect is.
    pub(crate) is_stated: bool,
}

impl Dialects {
    pub(super) fn of(score: &Score, options: &Options, problems: &mut Vec<Problem>) -> Self {
        let stated = stated(score, problems);
        let named = options.dialect.clone().or(stated.clone()).unwrap_or_default();
        let target = if options.upward { named.upward() } else { named };
        // We state every dialect but the standard, so in our own work silence means that one.
        let unstated = || if is_our_work(score) { Dialect::standard() } else { target.clone() };
        Self { is_stated: stated.is_some(), source: stated.unwrap_or_else(unstated), target }
    }

    /// Whether the output must say something of its dialect that the input does not.
    pub(crate) fn must_be_written(&self) -> bool {
        self.source != self.target || !self.is_stated && !self.target.is_standard()
    }
}

fn is_our_work(score: &Score) -> bool {
    let is_ours = |meaning: &Meaning| meaning.is_tagged() || matches!(meaning, Meaning::Spacer);
    score.stamp != Stamp::None || score.meanings.iter().any(is_ours)
}

/// The one dialect that the score states, however often it does.
fn stated(score: &Score, problems: &mut Vec<Problem>) -> Option<Dialect> {
    let mut first: Option<(Place, &Dialect)> = None;
    for (_, text, statement) in score.statements() {
        let Declared::Dialect(dialect) = &statement.declared else { continue };
        let problem = match (dialect, first) {
            (Err(error), _) => {
                let typed = quoted(&text.content[statement.range.clone()]);
                let help = "write it like `FJS dialect: neutral`, `FJS dialect: standard, upward` or `FJS dialect: radius 36/35`";
                Problem::new(Code::InvalidDialect, format!("{typed} cannot be read: {error}"), help)
            }
            (Ok(dialect), Some((place, rival))) if dialect != rival => {
                let message = format!("the dialect is `{dialect}` here, but also `{rival}`");
                let help = "keep one of them; a dialect holds for the whole score";
                Problem::new(Code::InvalidDialect, message, help)
                    .with_note(format!("the other is {}", score.describe(place, text.place)))
            }
            (Ok(dialect), _) => {
                first = first.or(Some((text.place, dialect)));
                continue;
            }
        };
        problems.push(problem.at(text.place));
    }
    first.map(|(_, dialect)| dialect.clone())
}
