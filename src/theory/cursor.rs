//! A cursor for parsing typed text. A digit may be plain, full-width, a superscript or a subscript.

use super::factor::IRRATIONAL_NAMES;
use super::powers::{LARGEST_EXPONENT, Powers};
use super::{Factor, ParseError};

/// The most characters in a ratio, mark or name.
pub(crate) const LONGEST_TEXT: usize = 1000;
/// The characters that keyboards and autocorrection produce when someone types a minus.
pub(crate) const MINUS_SIGNS: [char; 7] = ['-', '−', '–', '—', '‐', '‑', '－'];
pub(super) const STROKES: [char; 4] = ['/', '⁄', '∕', '／'];
const NO_ROOTS: &str =
    "an exponent is a plain whole number, since a root would give one pitch two names";

/// Whether a digit is plain, a superscript or a subscript.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Script {
    Plain,
    Raised,
    Lowered,
}

const RAISED: [char; 10] = ['⁰', '¹', '²', '³', '⁴', '⁵', '⁶', '⁷', '⁸', '⁹'];
const LOWERED: [char; 10] = ['₀', '₁', '₂', '₃', '₄', '₅', '₆', '₇', '₈', '₉'];

impl Script {
    /// Rewrites the digits and commas of `text` in this script.
    pub(super) fn apply(self, text: &str) -> String {
        let convert = |c: char| match (self, c.to_digit(10)) {
            (Self::Raised, Some(digit)) => RAISED[digit as usize],
            (Self::Lowered, Some(digit)) => LOWERED[digit as usize],
            (Self::Raised, None) if c == ',' => '˒',
            _ => c,
        };
        text.chars().map(convert).collect()
    }
}

/// The script of a digit, and the same digit in ASCII.
pub(super) fn digit(c: char) -> Option<(Script, char)> {
    let among = |digits: [char; 10]| digits.iter().position(|&d| d == c).map(|at| at as u32);
    let (script, value) = match c {
        '0'..='9' => return Some((Script::Plain, c)),
        _ if c.is_ascii() => return None,
        '０'..='９' => (Script::Plain, c as u32 - '０' as u32),
        '₀'..='₉' => (Script::Lowered, among(LOWERED)?),
        _ => (Script::Raised, among(RAISED)?),
    };
    Some((script, char::from_digit(value, 10)?))
}

#[derive(Clone, Copy)]
pub(super) struct Cursor<'a> {
    rest: &'a str,
    length: usize,
}

impl<'a> Cursor<'a> {
    /// Parses `text` with `read`, and fails if anything but spaces is left over.
    pub(super) fn read_all<T>(
        text: &'a str,
        read: impl FnOnce(&mut Self) -> Result<T, ParseError>,
    ) -> Result<T, ParseError> {
        Self::check_length(text)?;
        let mut cursor = Self { rest: text, length: text.len() };
        cursor.skip_spaces();
        let value = read(&mut cursor)?;
        cursor.skip_spaces();
        match cursor.peek() {
            None => Ok(value),
            Some(c) => Err(cursor.error(format!("`{c}` does not belong here"))),
        }
    }

    pub(super) fn check_length(text: &str) -> Result<(), ParseError> {
        if text.len() > LONGEST_TEXT && text.chars().nth(LONGEST_TEXT).is_some() {
            return Err(ParseError::limit(0, "it is longer than 1,000 characters"));
        }
        Ok(())
    }

    pub(super) fn offset(&self) -> usize {
        self.length - self.rest.len()
    }

    /// The text between this cursor and a later one.
    pub(super) fn text_until(&self, later: &Self) -> &'a str {
        &self.rest[..later.offset() - self.offset()]
    }

    pub(super) fn error(&self, cause: impl Into<String>) -> ParseError {
        ParseError::new(self.offset(), cause)
    }

    pub(super) fn peek(&self) -> Option<char> {
        self.rest.chars().next()
    }

    /// Takes the next character if `read` returns a value for it.
    pub(super) fn take<T>(&mut self, read: impl FnOnce(char) -> Option<T>) -> Option<T> {
        let next = self.peek()?;
        let value = read(next)?;
        self.rest = &self.rest[next.len_utf8()..];
        Some(value)
    }

    pub(super) fn eat(&mut self, any_of: &[char]) -> bool {
        self.take(|c| any_of.contains(&c).then_some(())).is_some()
    }

    pub(super) fn eat_text(&mut self, text: &str) -> bool {
        self.rest.strip_prefix(text).map(|rest| self.rest = rest).is_some()
    }

    /// Takes `word`, unless more letters follow it.
    pub(super) fn eat_word(&mut self, word: &str) -> bool {
        let rest =
            self.rest.strip_prefix(word).filter(|rest| !rest.starts_with(char::is_alphabetic));
        rest.map(|rest| self.rest = rest).is_some()
    }

    /// Takes one of `any_of` with the spaces around it, or nothing at all.
    pub(super) fn eat_spaced(&mut self, any_of: &[char]) -> bool {
        let mut ahead = *self;
        ahead.skip_spaces();
        let found = ahead.eat(any_of);
        if found {
            ahead.skip_spaces();
            *self = ahead;
        }
        found
    }

    pub(super) fn skip_spaces(&mut self) -> bool {
        let before = self.rest.len();
        self.rest = self.rest.trim_start();
        self.rest.len() < before
    }

    /// The script of the next character, if that is a digit.
    pub(super) fn script(&self) -> Option<Script> {
        Some(digit(self.peek()?)?.0)
    }

    /// Takes a run of digits of one script.
    fn digits(&mut self) -> Result<String, ParseError> {
        let script = self.script().ok_or_else(|| self.error("a number is missing"))?;
        let next = || self.take(|c| digit(c).filter(|&(found, _)| found == script));
        Ok(std::iter::from_fn(next).map(|(_, ascii)| ascii).collect())
    }

    /// Takes a positive whole number, and factorises it.
    pub(super) fn number(&mut self) -> Result<Powers, ParseError> {
        let start = self.offset();
        let digits = self.digits()?;
        if digits.starts_with('0') {
            return Err(ParseError::new(start, "a number here cannot be 0, or start with 0"));
        }
        Powers::of_decimal(&digits)
            .ok_or_else(|| ParseError::limit(start, "the number is too large to split into primes"))
    }

    /// Takes the name of an irrational, and returns it with its power of 2, which is 1 for τ.
    pub(super) fn irrational(&mut self) -> Option<(Factor, i64)> {
        self.peek().filter(|c| c.is_alphabetic())?;
        let found = IRRATIONAL_NAMES.iter().find(|(name, ..)| self.eat_word(name));
        found.map(|&(_, factor, octaves)| (factor, octaves))
    }

    /// Raises `base` to the exponent that follows, such as `^2` or `²`, if there is one. An error
    /// is reported at `start`, the offset of the base.
    pub(super) fn raise(&mut self, base: Powers, start: usize) -> Result<Powers, ParseError> {
        let raised = self.script() == Some(Script::Raised) || self.peek() == Some('⁻');
        if !raised && !self.eat(&['^']) {
            return Ok(base);
        }
        if self.peek() == Some('(') || self.text_ahead_is_decimal() {
            return Err(self.error(NO_ROOTS));
        }
        base.pow(self.integer(LARGEST_EXPONENT, "an exponent")?).within_limit(start)
    }

    fn text_ahead_is_decimal(&self) -> bool {
        let after = self.rest.trim_start_matches(|c: char| c.is_ascii_digit()).strip_prefix('.');
        after.is_some_and(|after| after.starts_with(|c: char| c.is_ascii_digit()))
    }

    /// Takes a whole number, which may be negative, and is at most `limit` in size.
    pub(super) fn integer(&mut self, limit: i64, what: &str) -> Result<i64, ParseError> {
        let start = self.offset();
        let sign = if self.eat(&MINUS_SIGNS) || self.eat(&['⁻']) { -1 } else { 1 };
        match self.digits()?.parse::<i64>() {
            Ok(size) if size <= limit => Ok(sign * size),
            _ => Err(ParseError::limit(start, format!("{what} cannot be above {limit}"))),
        }
    }
}
