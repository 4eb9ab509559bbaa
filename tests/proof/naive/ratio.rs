//! Exact ratios, held as the exponents of their primes.

use std::collections::BTreeMap;
use std::fmt;
use std::ops::{Div, Mul};

use num_bigint::BigUint;

/// A positive rational number. No exponent is zero, so equal ratios compare equal.
#[derive(Clone, PartialEq, Eq)]
pub(crate) struct Ratio(BTreeMap<u64, i32>);

impl Ratio {
    pub(crate) const ONE: Self = Self(BTreeMap::new());

    pub(crate) fn new(numerator: u64, denominator: u64) -> Self {
        Self::whole(numerator) / &Self::whole(denominator)
    }

    pub(crate) fn whole(mut number: u64) -> Self {
        assert_ne!(number, 0, "a ratio is positive");
        let mut exponents = BTreeMap::new();
        let mut divisor = 2;
        while number > 1 {
            if number.is_multiple_of(divisor) {
                *exponents.entry(divisor).or_default() += 1;
                number /= divisor;
            } else {
                divisor += 1;
            }
        }
        Self(exponents)
    }

    pub(crate) fn pow(&self, power: i32) -> Self {
        Self::ONE.times(self, power)
    }

    /// Each prime with its exponent, in rising order.
    pub(crate) fn factors(&self) -> impl Iterator<Item = (u64, i32)> {
        self.0.iter().map(|(&prime, &exponent)| (prime, exponent))
    }

    /// The numerator and the denominator, in lowest terms.
    pub(crate) fn terms(&self) -> (BigUint, BigUint) {
        let side = |sign: i32| {
            self.factors()
                .filter(|(_, exponent)| exponent.signum() == sign)
                .map(|(prime, exponent)| BigUint::from(prime).pow(exponent.unsigned_abs()))
                .product()
        };
        (side(1), side(-1))
    }

    /// Moves the ratio by octaves into [1, 2).
    pub(crate) fn in_one_octave(&self) -> Self {
        let two = Self::whole(2);
        let (numerator, denominator) = self.terms();
        // Terms of equal length in bits are less than an octave apart.
        let near = self.clone() * &two.pow(denominator.bits() as i32 - numerator.bits() as i32);
        let (numerator, denominator) = near.terms();
        if numerator < denominator { near * &two } else { near }
    }

    pub(crate) fn cents(&self) -> f64 {
        self.factors()
            .map(|(prime, exponent)| 1200.0 * f64::from(exponent) * (prime as f64).log2())
            .sum()
    }

    fn times(mut self, other: &Self, power: i32) -> Self {
        for (prime, exponent) in other.factors() {
            *self.0.entry(prime).or_default() += exponent * power;
        }
        self.0.retain(|_, exponent| *exponent != 0);
        self
    }
}

impl Mul<&Self> for Ratio {
    type Output = Self;

    fn mul(self, other: &Self) -> Self {
        self.times(other, 1)
    }
}

impl Div<&Self> for Ratio {
    type Output = Self;

    fn div(self, other: &Self) -> Self {
        self.times(other, -1)
    }
}

impl fmt::Display for Ratio {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (numerator, denominator) = self.terms();
        write!(f, "{numerator}/{denominator}")
    }
}

impl fmt::Debug for Ratio {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
