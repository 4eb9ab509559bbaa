//! The names of Pythagorean intervals, down to quarter fifths: `M3`, `sA4`, `3/2-d5`, `P-8`.

use std::fmt;

use super::cursor::{Cursor, MINUS_SIGNS, STROKES, Script};
use super::pythagorean::natural_fifths;
use super::{ParseError, Pythagorean};

const LARGEST_DEGREE: i64 = 1_000_000;
const LARGEST_MULTIPLE: i64 = 100_000;

/// From major down to minor, a quarter of a sharp at a time: each symbol, and its word.
const IMPERFECT: [(&str, &str); 5] =
    [("M", "major"), ("sM", "semi-major"), ("n", "neutral"), ("sm", "semi-minor"), ("m", "minor")];
/// How many quarter sharps minor lies below major.
const MINOR: i64 = 4;

#[derive(Clone, Copy)]
pub(super) enum Quality {
    Perfect,
    /// So many quarter sharps below major.
    Imperfect(i64),
    /// So many quarter sharps above perfect or major.
    Augmented(i64),
    /// So many quarter sharps below perfect or minor.
    Diminished(i64),
}

/// An interval as musicians name it.
pub(super) struct Name {
    pub(super) quality: Quality,
    /// 1 for a unison.
    pub(super) degree: i64,
    pub(super) falls: bool,
}

fn is_perfect(steps: i64) -> bool {
    natural_fifths(steps) <= 1
}

impl Name {
    pub(super) fn of(interval: Pythagorean) -> Self {
        let falls = interval.steps() < 0;
        let rising = if falls { -interval } else { interval };
        let quarters = (rising.quarter_fifths - 4 * natural_fifths(rising.steps())) / 7;
        let quality = match (quarters, is_perfect(rising.steps())) {
            (1.., _) => Quality::Augmented(quarters),
            (0, true) => Quality::Perfect,
            (_, true) => Quality::Diminished(-quarters),
            (_, false) if -quarters <= MINOR => Quality::Imperfect(-quarters),
            (_, false) => Quality::Diminished(-quarters - MINOR),
        };
        Self { quality, degree: rising.steps() + 1, falls }
    }

    /// The interval with this name, or `None` if the degree cannot have the quality, as in `P3`.
    fn interval(&self) -> Option<Pythagorean> {
        let steps = self.degree - 1;
        let quarters = match (self.quality, is_perfect(steps)) {
            (Quality::Perfect, true) => 0,
            (Quality::Augmented(quarters), _) => quarters,
            (Quality::Imperfect(quarters), false) | (Quality::Diminished(quarters), true) => {
                -quarters
            }
            (Quality::Diminished(quarters), false) => -quarters - MINOR,
            (Quality::Perfect, false) | (Quality::Imperfect(_), true) => return None,
        };
        let quarter_fifths = 4 * natural_fifths(steps) + 7 * quarters;
        let rising = Pythagorean { quarter_fifths, octaves: (steps - quarter_fifths) / 7 };
        Some(if self.falls { -rising } else { rising })
    }
}

impl Pythagorean {
    pub(super) fn read(cursor: &mut Cursor) -> Result<Self, ParseError> {
        let start = cursor.offset();
        let quality = Quality::read(cursor)?;
        let mut ahead = *cursor;
        ahead.eat(&MINUS_SIGNS);
        if ahead.script() != Some(Script::Plain) {
            return Err(ahead.error("an interval needs a degree, such as the 3 of M3"));
        }
        let degree = cursor.integer(LARGEST_DEGREE, "a degree")?;
        if degree == 0 {
            return Err(ahead.error("degrees start at 1, the unison"));
        }
        Name { quality, degree: degree.abs(), falls: degree < 0 }.interval().ok_or_else(|| {
            let cause = match quality {
                Quality::Perfect => "only unisons, fourths, fifths and their octaves are perfect",
                _ => "unisons, fourths and fifths are perfect, never major, minor or neutral",
            };
            ParseError::new(start, cause)
        })
    }
}

impl Quality {
    /// The word for a quality between major and minor.
    pub(super) fn imperfect_word(quarters: i64) -> &'static str {
        IMPERFECT[quarters as usize].1
    }

    fn read(cursor: &mut Cursor) -> Result<Self, ParseError> {
        if cursor.eat(&['P']) {
            return Ok(Self::Perfect);
        }
        if let Some(index) = IMPERFECT.iter().position(|(symbol, _)| cursor.eat_text(symbol)) {
            return Ok(Self::Imperfect(index as i64));
        }
        let multiple = match cursor.script() {
            Some(Script::Plain) => Some(multiple(cursor)?),
            _ => cursor.eat(&['s']).then_some(2),
        };
        let letter = cursor.take(|c| matches!(c, 'A' | 'd').then_some(c)).ok_or_else(|| {
            cursor.error("an interval starts with a quality such as P, M, m, n, A, d, sA or sd")
        })?;
        let quarters = multiple.unwrap_or_else(|| {
            4 + 4 * std::iter::from_fn(|| cursor.eat(&[letter]).then_some(())).count() as i64
        });
        Ok(if letter == 'A' { Self::Augmented(quarters) } else { Self::Diminished(quarters) })
    }
}

/// Takes the `3` of `3A` or the `3/2-` of `3/2-A`, and gives it in quarters.
fn multiple(cursor: &mut Cursor) -> Result<i64, ParseError> {
    let start = *cursor;
    let count = cursor.integer(LARGEST_MULTIPLE, "a multiple")?;
    if count == 0 {
        return Err(start.error("an interval cannot be augmented or diminished 0 times"));
    }
    if !cursor.eat(&STROKES) {
        return Ok(4 * count);
    }
    let part = cursor.take(|c| [('2', 2), ('4', 1)].into_iter().find(|&(digit, _)| digit == c));
    match part {
        Some((_, quarters)) if cursor.eat(&MINUS_SIGNS) => Ok(quarters * count),
        _ => Err(start.error("a quality comes in halves or quarters, as in 3/2-A4 or 1/4-d5")),
    }
}

impl fmt::Display for Quality {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (quarters, letter) = match *self {
            Self::Perfect => return f.write_str("P"),
            Self::Imperfect(quarters) => return f.write_str(IMPERFECT[quarters as usize].0),
            Self::Augmented(quarters) => (quarters, 'A'),
            Self::Diminished(quarters) => (quarters, 'd'),
        };
        match (quarters, quarters % 4) {
            (2, _) => write!(f, "s{letter}"),
            (4, _) => write!(f, "{letter}"),
            (8, _) => write!(f, "{letter}{letter}"),
            (_, 0) => write!(f, "{}{letter}", quarters / 4),
            (_, 2) => write!(f, "{}/2-{letter}", quarters / 2),
            _ => write!(f, "{quarters}/4-{letter}"),
        }
    }
}

impl fmt::Display for Pythagorean {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Name { quality, degree, falls } = Name::of(*self);
        write!(f, "{quality}{}{degree}", if falls { "-" } else { "" })
    }
}
