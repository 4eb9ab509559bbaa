//! Exact frequency ratios.

use std::cmp::Ordering;
use std::fmt;
use std::ops::{Div, Mul};

use super::cents::CENTS_PER_OCTAVE;
use super::cursor::Script;
use super::powers::{Powers, product};
use super::{Factor, ValueError};

/// Two sizes that differ by less than this are compared in whole numbers, because rounding could
/// put them in the wrong order.
const ROUNDING_MARGIN_IN_OCTAVES: f64 = 1e-6;

/// An exact, positive frequency ratio, in lowest terms. It may hold irrational [`Factor`]s.
///
/// ```
/// use fjs::Ratio;
///
/// let third = Ratio::new(5, 4)?;
/// let fifth: Ratio = "[-1 1>".parse()?;
/// assert_eq!((&third * &fifth).to_string(), "15/8");
/// assert_eq!((&third / &fifth).reduced().to_string(), "5/3");
/// assert_eq!(third.cents().round(), 386.0);
/// assert!(third < fifth);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Ratio(pub(super) Powers);

impl Ratio {
    /// 1/1.
    ///
    /// ```
    /// assert_eq!(fjs::Ratio::UNISON.to_string(), "1/1");
    /// ```
    pub const UNISON: Self = Self(Powers::ONE);

    /// The ratio of two numbers, which need not be in lowest terms.
    ///
    /// ```
    /// assert_eq!(fjs::Ratio::new(10, 8)?.to_string(), "5/4");
    /// # Ok::<(), fjs::ValueError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If either number is 0.
    pub fn new(numerator: u64, denominator: u64) -> Result<Self, ValueError> {
        Powers::of_fraction(numerator, denominator).map(Self)
    }

    /// The product of primes or irrationals, each raised to its exponent, in any order.
    ///
    /// ```
    /// assert_eq!(fjs::Ratio::from_factors([(3, 4), (2, -4), (5, -1)])?.to_string(), "81/80");
    /// # Ok::<(), fjs::ValueError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If a number is not prime, or the ratio would have more than 100,000 bits.
    pub fn from_factors<F: Into<Factor>>(
        factors: impl IntoIterator<Item = (F, i64)>,
    ) -> Result<Self, ValueError> {
        Powers::of_factors(factors).map(Self)
    }

    /// The numerator in lowest terms. It is `None` if the ratio is irrational, or if the numerator
    /// has more than 64 bits; convert such a ratio to a `num_rational::BigRational`.
    ///
    /// ```
    /// assert_eq!(fjs::Ratio::new(10, 8)?.numerator(), Some(5));
    /// # Ok::<(), fjs::ValueError>(())
    /// ```
    pub fn numerator(&self) -> Option<u64> {
        if self.is_rational() { product_u64(self.0.above()) } else { None }
    }

    /// The denominator in lowest terms, with the same limits as [`Self::numerator`].
    ///
    /// ```
    /// assert_eq!(fjs::Ratio::new(10, 8)?.denominator(), Some(4));
    /// # Ok::<(), fjs::ValueError>(())
    /// ```
    pub fn denominator(&self) -> Option<u64> {
        if self.is_rational() { product_u64(self.0.below()) } else { None }
    }

    /// The ratio raised to a power, or `None` if that would have more than 100,000 bits.
    ///
    /// ```
    /// let fifth = fjs::Ratio::new(3, 2)?;
    /// assert_eq!(fifth.checked_pow(-2), Some(fjs::Ratio::new(4, 9)?));
    /// assert_eq!(fifth.checked_pow(i64::MAX), None);
    /// # Ok::<(), fjs::ValueError>(())
    /// ```
    pub fn checked_pow(&self, exponent: i64) -> Option<Self> {
        let power = self.0.pow(exponent);
        (!power.is_too_large()).then_some(Self(power))
    }

    /// The product, or `None` if it would have more than 100,000 bits. `*` has no such check.
    ///
    /// ```
    /// let fifth = fjs::Ratio::new(3, 2)?;
    /// assert_eq!(fifth.checked_mul(&fifth), Some(fjs::Ratio::new(9, 4)?));
    /// # Ok::<(), fjs::ValueError>(())
    /// ```
    pub fn checked_mul(&self, other: &Self) -> Option<Self> {
        let product = &self.0 * &other.0;
        (!product.is_too_large()).then_some(Self(product))
    }

    /// The size in cents, of which an octave has 1200.
    ///
    /// ```
    /// assert_eq!(fjs::Ratio::new(3, 2)?.cents().round(), 702.0);
    /// # Ok::<(), fjs::ValueError>(())
    /// ```
    pub fn cents(&self) -> f64 {
        self.0.log2() * CENTS_PER_OCTAVE
    }

    /// The reciprocal: the same interval in the other direction.
    ///
    /// ```
    /// assert_eq!(fjs::Ratio::new(5, 4)?.inverse().to_string(), "4/5");
    /// # Ok::<(), fjs::ValueError>(())
    /// ```
    #[must_use]
    pub fn inverse(&self) -> Self {
        Self(self.0.pow(-1))
    }

    /// The ratio moved by octaves until it is at least 1/1 and less than 2/1.
    ///
    /// ```
    /// assert_eq!(fjs::Ratio::new(1, 3)?.reduced().to_string(), "4/3");
    /// # Ok::<(), fjs::ValueError>(())
    /// ```
    #[must_use]
    pub fn reduced(&self) -> Self {
        self.up_octaves(-self.octaves())
    }

    /// The whole octaves in it, rounded down.
    pub(super) fn octaves(&self) -> i64 {
        let nearest = self.0.log2().round() as i64;
        nearest - i64::from(self.up_octaves(-nearest) < Self::UNISON)
    }

    /// Each prime and its exponent, in rising order. [`Self::factors`] lists irrationals too.
    ///
    /// ```
    /// assert!(fjs::Ratio::new(5, 4)?.primes().eq([(2, -2), (5, 1)]));
    /// # Ok::<(), fjs::ValueError>(())
    /// ```
    pub fn primes(&self) -> impl Iterator<Item = (u64, i64)> + '_ {
        self.0.primes()
    }

    /// Each prime and then each irrational, with its exponent.
    ///
    /// ```
    /// use fjs::{Factor, Ratio};
    ///
    /// assert!("tau".parse::<Ratio>()?.factors().eq([(Factor::Prime(2), 1), (Factor::Pi, 1)]));
    /// # Ok::<(), fjs::ParseError>(())
    /// ```
    pub fn factors(&self) -> impl Iterator<Item = (Factor, i64)> + '_ {
        self.0.iter()
    }

    pub(crate) fn is_rational(&self) -> bool {
        self.0.is_rational()
    }

    /// The logarithm of numerator times denominator: lower is simpler.
    pub(crate) fn complexity(&self) -> f64 {
        self.0.bits()
    }

    pub(super) fn of(powers: impl IntoIterator<Item = (u64, i64)>) -> Self {
        Self(powers.into_iter().collect())
    }

    fn up_octaves(&self, octaves: i64) -> Self {
        self * &Self::of([(2, octaves)])
    }
}

/// Multiplies out the primes on one side of a fraction, unless that overflows.
fn product_u64(mut side: impl Iterator<Item = (Factor, u64)>) -> Option<u64> {
    side.try_fold(1_u64, |product, (factor, exponent)| {
        product.checked_mul(factor.prime()?.checked_pow(exponent.try_into().ok()?)?)
    })
}

/// By size, exactly. Irrationals count to 50 decimal places.
impl Ord for Ratio {
    fn cmp(&self, other: &Self) -> Ordering {
        let gap = self.0.log2() - other.0.log2();
        if gap.abs() > ROUNDING_MARGIN_IN_OCTAVES {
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
