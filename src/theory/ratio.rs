//! Exact frequency ratios.

use std::cmp::Ordering;
use std::fmt;
use std::ops::{Div, Mul};
use std::str::FromStr;

use super::cursor::Script;
use super::powers::{Powers, product};
use super::{CENTS_PER_OCTAVE, Factor, ParseError, ratio_text};

/// Sizes that are closer than this, in octaves, are compared as whole numbers.
const CLOSE_CALL: f64 = 1e-6;

/// An exact, positive frequency ratio, in lowest terms. It may hold irrational [`Factor`]s.
///
/// ```
/// use fjs::Ratio;
///
/// let third: Ratio = "5/4".parse()?;
/// let fifth: Ratio = "[-1 1>".parse()?;
/// assert_eq!((&third * &fifth).to_string(), "15/8");
/// assert_eq!((&third / &fifth).reduced().to_string(), "5/3");
/// assert_eq!(third.cents().round(), 386.0);
/// # Ok::<(), fjs::ParseError>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Ratio(pub(super) Powers);

impl Ratio {
    /// 1/1.
    pub const UNISON: Self = Self(Powers::ONE);

    /// The size in cents, of which an octave has 1200.
    pub fn cents(&self) -> f64 {
        self.0.log2() * CENTS_PER_OCTAVE
    }

    /// The same interval, falling if this one rises.
    #[must_use]
    pub fn inverse(&self) -> Self {
        Self(self.0.pow(-1))
    }

    /// The ratio moved by octaves to lie from 1/1 up to, but not at, 2/1.
    #[must_use]
    pub fn reduced(&self) -> Self {
        self.up_octaves(-self.octaves())
    }

    /// The whole octaves in it, rounded down.
    pub(super) fn octaves(&self) -> i64 {
        let nearest = self.0.log2().round() as i64;
        nearest - i64::from(self.up_octaves(-nearest) < Self::UNISON)
    }

    /// Each prime and its exponent, in rising order: 5/4 gives (2, −2) and (5, 1).
    /// [`Self::factors`] has any irrationals too.
    pub fn primes(&self) -> impl Iterator<Item = (u64, i64)> + '_ {
        self.0.primes()
    }

    /// Each prime and then each irrational, with its exponent.
    pub fn factors(&self) -> impl Iterator<Item = (Factor, i64)> + '_ {
        self.0.iter()
    }

    /// The ratio as text that reads back: a fraction if that is short, else powers of primes.
    pub(crate) fn typed(&self) -> Option<String> {
        const LONGEST_FRACTION_IN_BITS: f64 = 80.0;
        let powers = |side: &mut dyn Iterator<Item = (Factor, u64)>| {
            let power = |(factor, exponent): (Factor, u64)| {
                if exponent == 1 { factor.to_string() } else { format!("{factor}^{exponent}") }
            };
            side.map(power).collect::<Vec<String>>().join("*")
        };
        let text = if self.complexity() <= LONGEST_FRACTION_IN_BITS {
            self.to_string()
        } else {
            format!("{}/({})", powers(&mut self.0.above()), powers(&mut self.0.below()))
        };
        (text.parse().as_ref() == Ok(self)).then_some(text)
    }

    pub(crate) fn is_rational(&self) -> bool {
        self.0.is_rational()
    }

    /// The logarithm of numerator times denominator: lower is simpler.
    pub(crate) fn complexity(&self) -> f64 {
        self.0.iter().map(|(factor, exponent)| (factor.log2() * exponent as f64).abs()).sum()
    }

    pub(super) fn of(powers: impl IntoIterator<Item = (u64, i64)>) -> Self {
        Self(powers.into_iter().collect())
    }

    fn up_octaves(&self, octaves: i64) -> Self {
        self * &Self::of([(2, octaves)])
    }
}

impl Ord for Ratio {
    fn cmp(&self, other: &Self) -> Ordering {
        let gap = self.0.log2() - other.0.log2();
        if gap.abs() > CLOSE_CALL {
            return gap.total_cmp(&0.0);
        }
        (&self.0 / &other.0).cmp_with_one().then_with(|| self.0.cmp(&other.0))
    }
}

impl PartialOrd for Ratio {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Mul for &Ratio {
    type Output = Ratio;

    fn mul(self, other: Self) -> Ratio {
        Ratio(&self.0 * &other.0)
    }
}

impl Div for &Ratio {
    type Output = Ratio;

    fn div(self, other: Self) -> Ratio {
        Ratio(&self.0 / &other.0)
    }
}

/// `5/4` or `3*phi^2/4`. The alternate form has `3·φ²/4`.
impl fmt::Display for Ratio {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (pretty, times) = if f.alternate() { (true, "·") } else { (false, "*") };
        let above = terms(self.0.above().collect(), pretty).join(times);
        f.pad(&match terms(self.0.below().collect(), pretty).as_slice() {
            [below] => format!("{above}/{below}"),
            below => format!("{above}/({})", below.join(times)),
        })
    }
}

/// One side of a fraction: its whole number, and then each irrational.
fn terms(side: Vec<(Factor, u64)>, pretty: bool) -> Vec<String> {
    let power = |&(factor, exponent): &(Factor, u64)| match (exponent, pretty) {
        (1, false) => factor.to_string(),
        (1, true) => format!("{factor:#}"),
        (_, false) => format!("{factor}^{exponent}"),
        (_, true) => format!("{factor:#}{}", Script::Raised.apply(&exponent.to_string())),
    };
    let irrationals = side.iter().filter(|(factor, _)| factor.prime().is_none());
    let has_whole = side.first().is_none_or(|(factor, _)| factor.prime().is_some());
    let whole = has_whole.then(|| product(side.iter().copied()).to_string());
    whole.into_iter().chain(irrationals.map(power)).collect()
}

impl FromStr for Ratio {
    type Err = ParseError;

    /// Reads `5/4`, `5:4`, `5`, `3^4/2^6`, `5*7/32`, `3*phi/4`, the monzo `[-2 0 1>`, and the like.
    fn from_str(text: &str) -> Result<Self, ParseError> {
        ratio_text::single(text)
    }
}
