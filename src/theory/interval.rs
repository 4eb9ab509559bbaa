//! FJS intervals.

use std::fmt;
use std::ops::{Add, Mul, Neg, Sub};
use std::str::FromStr;

use super::cursor::Cursor;
use super::{Accidental, ParseError, Pythagorean};

/// A Pythagorean interval with an FJS accidental, such as `M3^5`.
/// A [`Dialect`](super::Dialect) turns it into a ratio and back.
///
/// ```
/// let dialect = fjs::Dialect::default();
/// let major = dialect.interval(&"5/4".parse()?);
/// let minor = dialect.interval(&"6/5".parse()?);
/// assert_eq!(format!("{major} {minor:#}"), "M3^5 m3₅");
/// assert_eq!(&major + &minor, "P5".parse()?);
/// assert_eq!((-&major).to_string(), "M-3_5");
/// # Ok::<(), fjs::ParseError>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Interval {
    pub(crate) pythagorean: Pythagorean,
    pub(crate) accidental: Accidental,
}

impl Interval {
    /// The commas by which the interval departs from a Pythagorean one.
    pub fn accidental(&self) -> &Accidental {
        &self.accidental
    }

    /// The interval without its accidental: `M3` for `M3^5`.
    #[must_use]
    pub fn pythagorean_part(&self) -> Self {
        Self { pythagorean: self.pythagorean, accidental: Accidental::NONE }
    }

    /// The fifths and octaves in it, with those that a 3 in its accidental stands for.
    pub(super) fn three_limit(&self) -> Pythagorean {
        self.pythagorean + Pythagorean::COMMA * self.accidental.0.exponent(3)
    }
}

impl Add for &Interval {
    type Output = Interval;

    fn add(self, other: Self) -> Interval {
        Interval {
            pythagorean: self.pythagorean + other.pythagorean,
            accidental: Mul::mul(&self.accidental, &other.accidental),
        }
    }
}

impl Neg for &Interval {
    type Output = Interval;

    fn neg(self) -> Interval {
        Interval { pythagorean: -self.pythagorean, accidental: self.accidental.inverse() }
    }
}

impl Sub for &Interval {
    type Output = Interval;

    fn sub(self, other: Self) -> Interval {
        self + &-other
    }
}

/// The name in ASCII, `m3_5`, or in the alternate form with raised and lowered figures, `m3₅`.
impl fmt::Display for Interval {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.pythagorean.fmt(f)?;
        self.accidental.fmt(f)
    }
}

impl FromStr for Interval {
    type Err = ParseError;

    /// Reads `M3^5`, `m3₅`, `P-5`, `3d4`, `n3^11`, `3/2-A4`, `m6^phi`, and the like.
    fn from_str(text: &str) -> Result<Self, ParseError> {
        Cursor::read_all(text, |cursor| {
            let pythagorean = Pythagorean::read(cursor)?;
            Ok(Self { pythagorean, accidental: Accidental::read_suffix(cursor)? })
        })
    }
}
