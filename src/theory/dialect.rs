//! The master algorithm, which gives each prime its comma, and the names that follow from it.

use super::powers::Powers;
use super::{Accidental, CENTS_PER_OCTAVE, Interval, Pythagorean, Ratio};

/// A distance that is nearer than this to the radius, in cents, is compared with it exactly.
const CLOSE_CALL: f64 = 1e-6;

/// The choices that fix the comma of every prime. The default is the standard FJS, whose radius
/// of tolerance is 65/63.
///
/// ```
/// let dialect = fjs::Dialect::default();
/// let seventh = dialect.interval(&"7/4".parse()?);
/// assert_eq!(seventh.to_string(), "m7^7");
/// assert_eq!(dialect.ratio(&seventh), Some("7/4".parse()?));
/// # Ok::<(), fjs::ParseError>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Dialect {
    /// Squared, since some radii are square roots.
    radius_squared: Ratio,
}

impl Default for Dialect {
    fn default() -> Self {
        Self { radius_squared: Ratio::of([(5, 2), (13, 2), (3, -4), (7, -2)]) }
    }
}

/// The step from a Pythagorean interval to the prime that it stands for.
///
/// ```
/// let comma = fjs::Dialect::default().comma(5).unwrap();
/// assert_eq!(comma.fifth_shift(), 4.0);
/// assert_eq!(comma.ratio().unwrap().to_string(), "80/81");
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Comma {
    prime: u64,
    /// The Pythagorean interval that is one comma from prime/1.
    neighbour: Pythagorean,
}

impl Comma {
    /// The comma that `fifths` leave, after octaves have made it as small as they can.
    fn beside(prime: u64, fifths: Pythagorean) -> Self {
        let octaves = Self { prime, neighbour: fifths }.cents() / CENTS_PER_OCTAVE;
        Self { prime, neighbour: fifths + Pythagorean::OCTAVE * octaves.round() as i64 }
    }

    /// How many fifths lead to the prime's note: 4 for 5, since C G D A E.
    pub fn fifth_shift(&self) -> f64 {
        self.neighbour.quarter_fifths as f64 / 4.0
    }

    /// The size in cents; negative if the comma lowers a note.
    pub fn cents(&self) -> f64 {
        (self.prime as f64).log2() * CENTS_PER_OCTAVE - self.neighbour.cents()
    }

    /// The comma as a ratio, which it is if its fifth shift is whole.
    pub fn ratio(&self) -> Option<Ratio> {
        Some(&Ratio::of([(self.prime, 1)]) / &self.neighbour.ratio()?)
    }

    /// The square of the comma's size, taken upward.
    fn size_squared(&self) -> Option<Ratio> {
        let squared = &Ratio::of([(self.prime, 2)]) / &(self.neighbour * 2).ratio()?;
        Some(squared.inverse().max(squared))
    }
}

impl Dialect {
    /// The comma of a prime above 3, and `None` for any other number.
    pub fn comma(&self, prime: u64) -> Option<Comma> {
        (prime > 3 && num_prime::nt_funcs::is_prime64(prime)).then(|| self.comma_of(prime))
    }

    /// The FJS name of a ratio.
    pub fn interval(&self, ratio: &Ratio) -> Interval {
        let add = |sum: Pythagorean, (prime, exponent): (u64, i64)| {
            let neighbour = match prime {
                2 => Pythagorean::OCTAVE,
                3 => Pythagorean::new(1, 1),
                _ => self.comma_of(prime).neighbour,
            };
            sum + neighbour * exponent
        };
        Interval {
            pythagorean: ratio.0.iter().fold(Pythagorean::UNISON, add),
            accidental: Accidental(ratio.0.iter().filter(|&(prime, _)| prime > 3).collect()),
        }
    }

    /// The ratio of an interval. One with half a fifth left over has none.
    pub fn ratio(&self, interval: &Interval) -> Option<Ratio> {
        let (rest, primes) = self.split(interval);
        Some(&rest.ratio()? * &Ratio(primes))
    }

    /// The size of an interval in cents; negative if it falls.
    pub fn cents(&self, interval: &Interval) -> f64 {
        let add = |sum: f64, (prime, exponent): (u64, i64)| {
            let comma =
                if prime == 3 { Pythagorean::COMMA.cents() } else { self.comma_of(prime).cents() };
            sum + comma * exponent as f64
        };
        interval.accidental.0.iter().fold(interval.pythagorean.cents(), add)
    }

    /// Splits an interval into fifths and octaves, and powers of the primes above 3.
    fn split(&self, interval: &Interval) -> (Pythagorean, Powers) {
        let powers = &interval.accidental.0;
        let primes: Powers = powers.iter().filter(|&(prime, _)| prime > 3).collect();
        let start = interval.pythagorean + Pythagorean::COMMA * powers.exponent(3);
        let take = |rest: Pythagorean, (prime, exponent): (u64, i64)| {
            rest - self.comma_of(prime).neighbour * exponent
        };
        (primes.iter().fold(start, take), primes)
    }

    /// The master algorithm: the first of 0, 1, −1, 2, −2 … fifths that is near enough.
    fn comma_of(&self, prime: u64) -> Comma {
        let radius = self.radius_squared.cents() / 2.0;
        let is_near = |comma: &Comma| match comma.cents().abs() - radius {
            excess if excess.abs() > CLOSE_CALL => excess < 0.0,
            _ => comma.size_squared().is_some_and(|size| size < self.radius_squared),
        };
        let mut shift = 0;
        loop {
            let comma = Comma::beside(prime, Pythagorean::new(shift, 0));
            if is_near(&comma) {
                return comma;
            }
            shift = if shift > 0 { -shift } else { 1 - shift };
        }
    }
}
