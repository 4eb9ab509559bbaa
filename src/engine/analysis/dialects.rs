//! Decides which dialect the input is read in, and which the output is written in.

use crate::diagnostic::{Code, quoted};
use crate::options::Options;
use crate::score::{Declared, Place, Problem, Score};
use crate::theory::Dialect;

#[derive(Clone, Debug)]
pub(crate) struct Dialects {
    /// The dialect of the input's marks, keys, lines and note names.
    pub(crate) source: Dialect,
    /// The dialect of the output, and of any note names in the caller's options.
    pub(crate) target: Dialect,
    /// Whether the input has a text that states its dialect.
    pub(crate) is_stated: bool,
}

impl Dialects {
    pub(super) fn of(score: &Score, options: &Options, problems: &mut Vec<Problem>) -> Self {
        let stated = stated(score, problems);
        let named = options.dialect.clone().or(stated.clone()).unwrap_or_default();
        let target = if options.upward { named.upward() } else { named };
        // `fjs` states every dialect but the standard one. So a score that it wrote, and that
        // states none, is standard.
        let unstated =
            || if score.is_written_by_fjs() { Dialect::standard() } else { target.clone() };
        Self { is_stated: stated.is_some(), source: stated.unwrap_or_else(unstated), target }
    }

    /// Whether the output needs its dialect text added, changed or removed.
    pub(crate) fn must_be_written(&self) -> bool {
        self.source != self.target || !self.is_stated && !self.target.is_standard()
    }
}

/// The dialect that the score states. It may be stated several times, but must be the same each
/// time.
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
            (Ok(dialect), Some((place, earlier))) if dialect != earlier => {
                let message = format!("the dialect is `{dialect}` here, but also `{earlier}`");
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
