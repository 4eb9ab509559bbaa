//! The comma of one prime.

use std::fmt;

use super::cents::{CENTS_PER_OCTAVE, ROUNDING_MARGIN_IN_CENTS};
use super::{Accidental, Factor, Interval, Pythagorean, Ratio};

/// The small interval between a prime and the Pythagorean interval that is used to write it.
///
/// ```
/// let comma = fjs::Dialect::default().comma(5).unwrap();
/// assert_eq!(comma.fifth_shift(), 4.0);
/// assert_eq!(comma.ratio().unwrap().to_string(), "80/81");
///
/// let comma = fjs::Dialect::neutral().comma(11).unwrap();
/// assert_eq!((comma.fifth_shift(), comma.ratio()), (2.5, None));
/// assert_eq!(comma.to_string(), "sqrt(242/243)");
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Comma {
    factor: Factor,
    /// The Pythagorean interval that is one comma from factor/1.
    pub(super) neighbour: Pythagorean,
    /// The factor's exponent in the comma: 1, or −1 if an upward dialect has inverted the comma.
    pub(super) direction: i64,
}

impl Comma {
    /// The comma between `factor` and a shift of `fifths`, in the octave that makes it smallest.
    pub(super) fn with_shift(factor: Factor, fifths: Pythagorean) -> Self {
        let octaves = factor.log2() - fifths.cents() / CENTS_PER_OCTAVE;
        Self {
            factor,
            neighbour: fifths + Pythagorean::OCTAVE * octaves.round() as i64,
            direction: 1,
        }
    }

    /// The same comma, inverted if it lowers a note.
    pub(super) fn upward(self) -> Self {
        let lowers = match self.cents() {
            cents if cents.abs() > ROUNDING_MARGIN_IN_CENTS => cents < 0.0,
            _ => self.squared() < Ratio::UNISON,
        };
        if lowers { Self { direction: -self.direction, ..self } } else { self }
    }

    /// The prime or irrational that this is the comma of.
    ///
    /// ```
    /// let comma = fjs::Dialect::default().comma(7).unwrap();
    /// assert_eq!(comma.factor(), fjs::Factor::Prime(7));
    /// ```
    pub fn factor(&self) -> Factor {
        self.factor
    }

    /// How many fifths lead to the prime's note. For 5 it is 4, because E is four fifths above C.
    /// The Neutral FJS has half fifths too.
    ///
    /// ```
    /// let comma = fjs::Dialect::default().comma(7).unwrap();
    /// assert_eq!(comma.fifth_shift(), -2.0);
    /// ```
    pub fn fifth_shift(&self) -> f64 {
        self.neighbour.quarter_fifths as f64 / 4.0
    }

    /// The size in cents; negative if the comma lowers a note.
    ///
    /// ```
    /// let comma = fjs::Dialect::default().comma(7).unwrap();
    /// assert_eq!(comma.cents().round(), -27.0);
    /// ```
    pub fn cents(&self) -> f64 {
        (self.factor.log2() * CENTS_PER_OCTAVE - self.neighbour.cents()) * self.direction as f64
    }

    /// The comma as a ratio, or `None` if its fifth shift is not a whole number.
    ///
    /// ```
    /// let comma = fjs::Dialect::default().comma(7).unwrap();
    /// assert_eq!(comma.ratio(), fjs::Ratio::new(63, 64).ok());
    /// ```
    pub fn ratio(&self) -> Option<Ratio> {
        self.power(1)
    }

    /// The name of the prime itself, reduced to one octave.
    ///
    /// ```
    /// let comma = fjs::Dialect::default().comma(7).unwrap();
    /// assert_eq!(comma.interval().to_string(), "m7^7");
    /// ```
    pub fn interval(&self) -> Interval {
        let octaves = Ratio([(self.factor, 1)].into_iter().collect()).octaves();
        Interval {
            pythagorean: self.neighbour - Pythagorean::OCTAVE * octaves,
            accidental: Accidental([(self.factor, self.direction)].into_iter().collect()),
        }
    }

    /// The square of the comma. It is always a ratio, because every fifth shift is a multiple of
    /// half a fifth.
    pub(super) fn squared(&self) -> Ratio {
        self.power(2).unwrap_or_default()
    }

    fn power(&self, times: i64) -> Option<Ratio> {
        let exponent = times * self.direction;
        let factor = Ratio([(self.factor, exponent)].into_iter().collect());
        Some(&factor / &(self.neighbour * exponent).ratio()?)
    }
}

/// `80/81`, or `sqrt(242/243)` for a comma that is no ratio.
impl fmt::Display for Comma {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.ratio() {
            Some(ratio) => ratio.fmt(f),
            None if f.alternate() => write!(f, "√({:#})", self.squared()),
            None => write!(f, "sqrt({})", self.squared()),
        }
    }
}
