//! FJS intervals.

use std::fmt;
use std::ops::{Add, Mul, Neg, Sub};

use super::{Accidental, Pythagorean};

/// A Pythagorean interval with an FJS accidental, such as `M3^5`.
/// A [`Dialect`](super::Dialect) turns it into a ratio and back.
///
/// ```
/// let dialect = fjs::Dialect::default();
/// let major = dialect.interval(&"5/4".parse()?);
/// let minor = dialect.interval(&"6/5".parse()?);
/// assert_eq!(format!("{major} {minor:#}"), "M3^5 m3₅");
/// assert_eq!((&major + &minor).to_string(), "P5");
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
