//! The comma of one prime.

use std::fmt;

use super::{Accidental, CENTS_PER_OCTAVE, Factor, Interval, Pythagorean, Ratio};

/// The step from a Pythagorean interval to the prime that it stands for.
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
    /// The factor's exponent in the comma: −1 where an upward dialect has turned it over.
    pub(super) sense: i64,
}

impl Comma {
    /// The comma that `fifths` leave, after octaves have made it as small as they can.
    pub(super) fn beside(factor: Factor, fifths: Pythagorean) -> Self {
        let octaves = factor.log2() - fifths.cents() / CENTS_PER_OCTAVE;
        Self { factor, neighbour: fifths + Pythagorean::OCTAVE * octaves.round() as i64, sense: 1 }
    }

    /// The same comma, inverted if it lowers a note.
    pub(super) fn upward(self) -> Self {
        let lowers = match self.cents() {
            cents if cents.abs() > super::CLOSE_CALL => cents < 0.0,
            _ => self.squared() < Ratio::UNISON,
        };
        if lowers { Self { sense: -self.sense, ..self } } else { self }
    }

    /// The prime or irrational that this is the comma of.
    pub fn factor(&self) -> Factor {
        self.factor
    }

    /// How many fifths lead to the prime's note: 4 for 5, since C G D A E. The Neutral FJS has
    /// halves too.
    pub fn fifth_shift(&self) -> f64 {
        self.neighbour.quarter_fifths as f64 / 4.0
    }

    /// The size in cents; negative if the comma lowers a note.
    pub fn cents(&self) -> f64 {
        (self.factor.log2() * CENTS_PER_OCTAVE - self.neighbour.cents()) * self.sense as f64
    }

    /// The comma as a ratio, which it is if its fifth shift is whole.
    pub fn ratio(&self) -> Option<Ratio> {
        self.power(1)
    }

    /// The name of the prime itself, within the octave: `M3^5` for 5.
    pub fn interval(&self) -> Interval {
        let octaves = Ratio([(self.factor, 1)].into_iter().collect()).octaves();
        Interval {
            pythagorean: self.neighbour - Pythagorean::OCTAVE * octaves,
            accidental: Accidental([(self.factor, self.sense)].into_iter().collect()),
        }
    }

    /// Always a ratio, since no dialect shifts by less than half a fifth.
    pub(super) fn squared(&self) -> Ratio {
        self.power(2).unwrap_or_default()
    }

    fn power(&self, times: i64) -> Option<Ratio> {
        let exponent = times * self.sense;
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
