//! Splits an expression into its terms, and reads each.

use crate::theory::cursor::{Cursor, MINUS_SIGNS};
use crate::theory::{Dialect, Interval, ParseError, Pitch, Ratio};

/// A term can hold several minuses: `3/2-d-4^7-5` has three, and `2^-1*3^-1*5^-1` has one for each
/// prime. Each is tried as the end of the term, so their number is limited.
const MOST_MINUSES_IN_A_TERM: usize = 16;

pub(super) struct Term<'a> {
    pub(super) text: &'a str,
    pub(super) offset: usize,
    /// −1 if it is subtracted.
    pub(super) sign: i64,
    /// The term as an interval. At least one of this and `note` is `Some`.
    pub(super) interval: Option<Interval>,
    pub(super) note: Option<Pitch>,
}

impl Term<'_> {
    pub(super) fn is_ambiguous(&self) -> bool {
        self.interval.is_some() && self.note.is_some()
    }
}

pub(super) fn split<'a>(text: &'a str, dialect: &Dialect) -> Result<Vec<Term<'a>>, ParseError> {
    Cursor::check_length(text)?;
    let (mut terms, mut rest) = (Vec::new(), text.trim_start());
    loop {
        let mut sign = 1;
        while let Some(after) = rest.strip_prefix(is_operator) {
            sign *= if rest.starts_with('+') { 1 } else { -1 };
            rest = after.trim_start();
        }
        let offset = text.len() - rest.len();
        let term = longest_term(rest, dialect).map_err(|error| error.moved_by(offset))?;
        rest = rest[term.text.len()..].trim_start();
        terms.push(Term { offset, sign, ..term });
        if rest.is_empty() {
            return Ok(terms);
        }
    }
}

fn is_operator(c: char) -> bool {
    c == '+' || MINUS_SIGNS.contains(&c)
}

/// A minus is part of a term if it can be, as in `P-5`. Otherwise it subtracts.
fn longest_term<'a>(text: &'a str, dialect: &Dialect) -> Result<Term<'a>, ParseError> {
    let mut furthest: Option<ParseError> = None;
    for end in possible_ends(text).into_iter().rev() {
        match term(text[..end].trim_end(), dialect) {
            Ok(term) => return Ok(term),
            Err(error) => furthest = furthest.or(Some(error)),
        }
    }
    Err(furthest.unwrap_or_else(missing))
}

/// The offsets at which the first term may end, in rising order: each minus that may be a
/// subtraction, and last the point beyond which the term cannot go.
fn possible_ends(text: &str) -> Vec<usize> {
    let (mut ends, mut depth) = (Vec::new(), 0);
    for (at, c) in text.char_indices() {
        depth += i32::from("([|".contains(c)) - i32::from(")>⟩〉".contains(c));
        if depth > 0 || !is_operator(c) {
            continue;
        }
        ends.push(at);
        let follows_space = text[..at].ends_with(char::is_whitespace);
        if c == '+' || follows_space || ends.len() > MOST_MINUSES_IN_A_TERM {
            return ends;
        }
    }
    ends.push(text.len());
    ends
}

fn term<'a>(text: &'a str, dialect: &Dialect) -> Result<Term<'a>, ParseError> {
    let ratio = text.parse::<Ratio>().map(|ratio| dialect.interval(&ratio));
    let (interval, note) = (text.parse::<Interval>(), text.parse::<Pitch>());
    if let (Err(as_ratio), Err(as_interval), Err(as_note)) = (&ratio, &interval, &note) {
        return Err(most_relevant_error(text, [as_interval, as_note, as_ratio]));
    }
    let interval = ratio.or(interval).ok();
    // `d5` and `e` could be notes in lower case, but people mean the interval and the number.
    let note =
        if interval.is_none() || text.starts_with(char::is_uppercase) { note.ok() } else { None };
    Ok(Term { text, offset: 0, sign: 1, interval, note })
}

/// Picks the error of the kind of term that the text looks most like: interval, note or ratio.
fn most_relevant_error(
    text: &str,
    errors @ [as_interval, _, as_ratio]: [&ParseError; 3],
) -> ParseError {
    let progress = |error: &&ParseError| (error.exceeds_limit(), error.offset());
    let furthest = errors.into_iter().max_by_key(progress).unwrap_or(as_ratio);
    match text.chars().next() {
        None => missing(),
        Some(_) if text.starts_with("sqrt") || text.starts_with('√') => as_ratio.clone(),
        Some('P' | 'M' | 'm' | 'n' | 's') => as_interval.clone(),
        Some(first) if first.is_numeric() && !text.contains(['A', 'd']) => as_ratio.clone(),
        Some(_) if furthest.offset() > 0 || furthest.exceeds_limit() => furthest.clone(),
        Some(first) => ParseError::new(0, format!("`{first}` starts no ratio, interval or note")),
    }
}

fn missing() -> ParseError {
    ParseError::new(0, "a ratio, interval or note is missing here")
}
