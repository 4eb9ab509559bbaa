//! Which dialect a score is read by, and which it is written in.

use super::Reading;
use super::translation::Translator;
use crate::diagnostic::{Code, quoted};
use crate::options::Options;
use crate::score::{Declared, Meaning, Place, Problem, Score, stamp};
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
    pub(crate) fn is_news(&self) -> bool {
        self.source != self.target || !self.is_stated && !self.target.is_standard()
    }

    /// Says which dialect was assumed, if the other likely one would give other pitches.
    pub(super) fn report_assumption(
        &self,
        score: &Score,
        reading: &Reading,
        problems: &mut Vec<Problem>,
    ) {
        if self.is_stated || self.target.is_standard() || stamp::is_our_conversion(score.source) {
            return;
        }
        let standard = Dialect::standard();
        let mut translator = Translator::new(&standard, &self.target);
        let heard = reading.parts.iter().flat_map(|part| &part.heard).map(|its| &its.accidental);
        let tonic = &reading.declarations.first_tonic().accidental;
        if !heard.chain([tonic]).any(|accidental| translator.changes(accidental)) {
            return;
        }
        let (reason, other) = match self.source.is_standard() {
            true => ("since fjs wrote some of it", &self.target),
            false => ("as the options ask", &standard),
        };
        let message = format!(
            "the score states no dialect; read its FJS notation as `{}`, {reason}",
            self.source
        );
        let help = format!("if that is wrong, add the staff text `FJS dialect: {other}`");
        problems.push(Problem::new(Code::AssumedDialect, message, help));
    }
}

fn is_our_work(score: &Score) -> bool {
    let is_ours = |meaning: &Meaning| meaning.is_tagged() || matches!(meaning, Meaning::Spacer);
    stamp::is_stamped(score.source) || score.meanings.iter().any(is_ours)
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
                    .because(format!("the other is {}", score.describe(place, text.place)))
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
