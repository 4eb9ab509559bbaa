//! FJS intervals.

use std::fmt;
use std::ops::{Add, Mul, Neg, Sub};
use std::str::FromStr;

use super::cursor::Cursor;
use super::padding::pad;
use super::{Accidental, ParseError, Pythagorean};

/// The most fifths, and the most octaves, in the result of a checked operation.
const MOST_FIFTHS_OR_OCTAVES: i64 = 100_000;

/// A Pythagorean interval with an FJS accidental, such as `M3^5`.
/// A [`Dialect`](crate::Dialect) turns it into a ratio and back.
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
    /// The perfect unison, `P1`.
    ///
    /// ```
    /// assert_eq!(fjs::Interval::UNISON.to_string(), "P1");
    /// ```
    pub const UNISON: Self = Self::from_fifths(0, 0);

    /// The rising octave, `P8`.
    ///
    /// ```
    /// let third: fjs::Interval = "M3^5".parse()?;
    /// assert_eq!((fjs::Interval::OCTAVE - third).to_string(), "m6_5");
    /// # Ok::<(), fjs::ParseError>(())
    /// ```
    pub const OCTAVE: Self = Self::from_fifths(0, 1);

    /// The Pythagorean interval of so many pure fifths and octaves. Negative counts fall. To name a
    /// ratio, use [`Dialect::interval`](crate::Dialect::interval).
    ///
    /// ```
    /// assert_eq!(fjs::Interval::from_fifths(4, -2).to_string(), "M3");
    /// ```
    pub const fn from_fifths(fifths: i16, octaves: i16) -> Self {
        Self {
            pythagorean: Pythagorean::new(fifths as i64, octaves as i64),
            accidental: Accidental::NONE,
        }
    }

    /// The same Pythagorean interval with `accidental` in place of its own.
    ///
    /// ```
    /// let third = fjs::Interval::from_fifths(4, -2).with_accidental(fjs::Accidental::new(5, 1)?);
    /// assert_eq!(third.to_string(), "M3^5");
    /// # Ok::<(), fjs::ValueError>(())
    /// ```
    #[must_use]
    pub fn with_accidental(&self, accidental: Accidental) -> Self {
        Self { pythagorean: self.pythagorean, accidental }
    }

    /// The fifths in the Pythagorean part. Neutral intervals have halves or quarters of one.
    ///
    /// ```
    /// assert_eq!("M3^5".parse::<fjs::Interval>()?.fifths(), 4.0);
    /// assert_eq!("n3".parse::<fjs::Interval>()?.fifths(), 0.5);
    /// # Ok::<(), fjs::ParseError>(())
    /// ```
    pub fn fifths(&self) -> f64 {
        self.pythagorean.quarter_fifths as f64 / 4.0
    }

    /// The octaves that the Pythagorean part has besides its [`fifths`](Self::fifths).
    ///
    /// ```
    /// assert_eq!("M3^5".parse::<fjs::Interval>()?.octaves(), -2);
    /// # Ok::<(), fjs::ParseError>(())
    /// ```
    pub fn octaves(&self) -> i64 {
        self.pythagorean.octaves
    }

    /// The number in the name: 1 for a unison and 3 for a third. It is negative if the interval
    /// falls on the staff.
    ///
    /// ```
    /// assert_eq!("P-5".parse::<fjs::Interval>()?.degree(), -5);
    /// # Ok::<(), fjs::ParseError>(())
    /// ```
    pub fn degree(&self) -> i64 {
        let steps = self.pythagorean.steps();
        if steps < 0 { steps - 1 } else { steps + 1 }
    }

    /// The interval stacked `times` times. It is `None` if that has more than 100,000 fifths or
    /// octaves, or an accidental of more than 100,000 bits.
    ///
    /// ```
    /// let third: fjs::Interval = "M3^5".parse()?;
    /// assert_eq!(third.checked_mul(3), Some("A7^125".parse()?));
    /// assert_eq!(third.checked_mul(i64::MAX), None);
    /// # Ok::<(), fjs::ParseError>(())
    /// ```
    pub fn checked_mul(&self, times: i64) -> Option<Self> {
        let pythagorean = Pythagorean {
            quarter_fifths: self.pythagorean.quarter_fifths.checked_mul(times)?,
            octaves: self.pythagorean.octaves.checked_mul(times)?,
        };
        Self { pythagorean, accidental: Accidental(self.accidental.0.pow(times)) }.within_limits()
    }

    /// The sum, or `None` if it is beyond the limits of [`Self::checked_mul`]. `+` has no such
    /// check.
    ///
    /// ```
    /// let fifth = fjs::Interval::from_fifths(1, 0);
    /// assert_eq!(fifth.checked_add(&fifth), Some(fjs::Interval::from_fifths(2, 0)));
    /// ```
    pub fn checked_add(&self, other: &Self) -> Option<Self> {
        (self + other).within_limits()
    }

    fn within_limits(self) -> Option<Self> {
        let allowed = -MOST_FIFTHS_OR_OCTAVES..=MOST_FIFTHS_OR_OCTAVES;
        let is_small =
            allowed.contains(&self.pythagorean.fifths()) && allowed.contains(&self.octaves());
        (is_small && !self.accidental.0.is_too_large()).then_some(self)
    }

    /// The commas by which the interval departs from a Pythagorean one.
    ///
    /// ```
    /// assert_eq!("m3_5".parse::<fjs::Interval>()?.accidental().to_string(), "_5");
    /// # Ok::<(), fjs::ParseError>(())
    /// ```
    pub fn accidental(&self) -> &Accidental {
        &self.accidental
    }

    /// The interval without its accidental.
    ///
    /// ```
    /// assert_eq!("M3^5".parse::<fjs::Interval>()?.pythagorean_part().to_string(), "M3");
    /// # Ok::<(), fjs::ParseError>(())
    /// ```
    #[must_use]
    pub fn pythagorean_part(&self) -> Self {
        Self { pythagorean: self.pythagorean, accidental: Accidental::NONE }
    }

    /// The Pythagorean part, plus one Pythagorean comma for each 3 in the accidental.
    pub(super) fn three_limit(&self) -> Pythagorean {
        self.pythagorean + Pythagorean::COMMA * self.accidental.0.exponent(3)
    }
}

/// The unison with this accidental, which is the step by which the accidental moves a note.
impl From<Accidental> for Interval {
    fn from(accidental: Accidental) -> Self {
        Self { pythagorean: Pythagorean::UNISON, accidental }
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
        if f.width().is_some() {
            return pad(self, f);
        }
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
