//! Sums of ratios, intervals and notes.

mod suggestion;
mod terms;

use super::powers::LARGEST_VALUE_IN_BITS;
use super::{Dialect, Interval, ParseError, Pitch, Ratio};
use terms::Term;

/// A name such as `A4` is both an interval and a note, so a long sum of such names has too many
/// readings to show.
const MOST_READINGS: usize = 4;

/// The value of an expression, for one choice of which ambiguous terms are notes.
/// [`Dialect::calculate`] has an example.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Calculation {
    /// The value as an interval. For a note, that is its interval above the tonic.
    pub interval: Interval,
    /// The value as a note. For an interval, that is the tonic raised by the interval.
    pub note: Pitch,
    /// The interval's ratio, or `None` if its half fifths do not add up to whole fifths.
    pub ratio: Option<Ratio>,
    /// The interval's size.
    pub cents: f64,
    /// Each term that could be an interval or a note, such as `A4`, and whether it was read as a
    /// note.
    pub taken_as_notes: Vec<(String, bool)>,
}

impl Dialect {
    /// Evaluates ratios, monzos, interval names and note names, joined by `+` and `-`.
    ///
    /// `A4` is both an interval and a note, so there is a result for each reading that makes
    /// sense: at least one, at most four, and first the one with the fewest notes.
    ///
    /// ```
    /// let (dialect, tonic) = (fjs::Dialect::default(), fjs::Pitch::default());
    /// let sum = &dialect.calculate("D4 + 7/4", &tonic)?[0];
    /// assert_eq!(sum.note.to_string(), "C5^7");
    /// assert_eq!(sum.ratio, Some("63/32".parse()?));
    ///
    /// let error = dialect.calculate("M3^5 + P3", &tonic).unwrap_err();
    /// assert_eq!((error.offset(), error.suggestion()), (7, Some("M3^5 + M3")));
    /// # Ok::<(), fjs::ParseError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If a term cannot be read, two notes are added, or the result is too large to write out.
    pub fn calculate(
        &self,
        expression: &str,
        tonic: &Pitch,
    ) -> Result<Vec<Calculation>, ParseError> {
        let can_be_read = |text: &str| self.evaluate(text, tonic).is_ok();
        terms::split(expression, self)
            .map_err(|error| suggestion::with_suggestion(error, expression, can_be_read))
            .and_then(|terms| self.sums(&terms, tonic))
    }

    fn evaluate(&self, expression: &str, tonic: &Pitch) -> Result<Vec<Calculation>, ParseError> {
        self.sums(&terms::split(expression, self)?, tonic)
    }

    fn sums(&self, terms: &[Term], tonic: &Pitch) -> Result<Vec<Calculation>, ParseError> {
        let readings = readings(terms);
        if readings.is_empty() {
            return Err(too_many_notes(terms));
        }
        readings.iter().map(|notes| self.sum(terms, notes, tonic)).collect()
    }

    /// Adds up the terms. An ambiguous term is read as a note if its index is in `notes`, and
    /// otherwise as an interval.
    fn sum(
        &self,
        terms: &[Term],
        notes: &[usize],
        tonic: &Pitch,
    ) -> Result<Calculation, ParseError> {
        let (mut interval, mut taken_as_notes) = (Interval::default(), Vec::new());
        for (index, term) in terms.iter().enumerate() {
            let value = match (&term.interval, &term.note) {
                (Some(interval), _) if !notes.contains(&index) => interval.clone(),
                (_, note) => note.as_ref().map(|note| note - tonic).unwrap_or_default(),
            };
            interval = if term.sign < 0 { &interval - &value } else { &interval + &value };
            if term.is_ambiguous() {
                taken_as_notes.push((term.text.to_owned(), notes.contains(&index)));
            }
        }
        if self.is_too_large(&interval) {
            let cause = "the result would have more than 30,000 digits; use smaller intervals";
            return Err(ParseError::limit(0, cause));
        }
        let ratio = self.ratio(&interval);
        // Adding 0 turns −0 into 0.
        let cents = ratio.as_ref().map_or_else(|| self.cents(&interval), Ratio::cents) + 0.0;
        Ok(Calculation { note: tonic + &interval, interval, ratio, cents, taken_as_notes })
    }

    fn is_too_large(&self, interval: &Interval) -> bool {
        let is_large = |interval: &Interval| {
            self.fourth_power(interval).complexity() > 4.0 * LARGEST_VALUE_IN_BITS
        };
        is_large(interval) || is_large(&interval.pythagorean_part())
    }
}

/// The valid readings of a sum, each as the indices of the ambiguous terms that are read as notes.
/// A reading is valid if the notes added, less the notes subtracted, number 0 or 1.
fn readings(terms: &[Term]) -> Vec<Vec<usize>> {
    let certain_notes: i64 =
        terms.iter().filter(|term| term.interval.is_none()).map(|term| term.sign).sum();
    let ambiguous: Vec<usize> = (0..terms.len()).filter(|&at| terms[at].is_ambiguous()).collect();
    let singles = ambiguous.iter().map(|&one| vec![one]);
    let pairs = ambiguous.iter().flat_map(|&one| {
        ambiguous.iter().filter(move |&&other| other > one).map(move |&other| vec![one, other])
    });
    let is_valid = |notes: &Vec<usize>| {
        matches!(certain_notes + notes.iter().map(|&at| terms[at].sign).sum::<i64>(), 0 | 1)
    };
    let all = [Vec::new()].into_iter().chain(singles).chain(pairs);
    all.filter(is_valid).take(MOST_READINGS).collect()
}

fn too_many_notes(terms: &[Term]) -> ParseError {
    let notes = || terms.iter().filter(|term| term.interval.is_none());
    let excess = notes().map(|term| term.sign).sum::<i64>().signum();
    let cause = if excess > 0 {
        "two notes cannot be added; subtract them, or add an interval to one"
    } else {
        "a note can be subtracted only from another note"
    };
    ParseError::new(notes().rfind(|term| term.sign == excess).map_or(0, |term| term.offset), cause)
}
