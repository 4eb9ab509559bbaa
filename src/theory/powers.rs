//! A positive number held as a product of prime powers, so that it never overflows or rounds.

use std::cmp::Ordering;
use std::ops::{Div, Mul};
use std::sync::Arc;

use num_bigint::BigUint;
use num_traits::{Pow, ToPrimitive, Zero};

use super::primes::{is_prime, prime_factors};
use super::{Factor, ParseError, ValueError};

/// The largest exponent that a prime may have in typed text.
pub(super) const LARGEST_EXPONENT: i64 = 1000;
/// The most binary digits that a computed value may have in its numerator and denominator
/// together. That is about 30,000 decimal digits, which can still be printed at once.
pub(super) const LARGEST_VALUE_IN_BITS: f64 = 100_000.0;
/// A number of more than 64 bits is divided by each odd number below this one, and by 2.
const TRIAL_DIVISION_LIMIT: u64 = 1 << 16;

/// Primes in rising order and then irrationals, each with an exponent other than 0. Cheap to clone,
/// and one word in size, since a score holds several for each note.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Powers(Option<Arc<Vec<(Factor, i64)>>>);

impl Powers {
    pub(super) const ONE: Self = Self(None);

    /// Factorises a number that is written in decimal digits, as [`Self::of_big`] does.
    pub(super) fn of_decimal(digits: &str) -> Option<Self> {
        Self::of_big(digits.parse().ok()?)
    }

    /// Factorises a number. Returns `None` for 0, and if more than 64 bits are left after trial
    /// division, because splitting such a number can take too long.
    pub(super) fn of_big(mut rest: BigUint) -> Option<Self> {
        if rest.is_zero() {
            return None;
        }
        let mut found = Vec::new();
        let mut divisor = 2;
        while rest.bits() > 64 && divisor < TRIAL_DIVISION_LIMIT {
            if (&rest % divisor).is_zero() {
                rest /= divisor;
                found.push((divisor, 1));
            } else {
                divisor += 1 + divisor % 2;
            }
        }
        Some(&Self::of_u64(rest.to_u64()?) * &found.into_iter().collect())
    }

    pub(super) fn of_u64(number: u64) -> Self {
        prime_factors(number).into_iter().map(|prime| (prime, 1)).collect()
    }

    /// Factorises a caller's numerator and denominator.
    pub(super) fn of_fraction(numerator: u64, denominator: u64) -> Result<Self, ValueError> {
        if numerator == 0 || denominator == 0 {
            return Err(ValueError::NotPositive);
        }
        Ok(&Self::of_u64(numerator) / &Self::of_u64(denominator))
    }

    /// Multiplies a caller's factors, each of which must be a prime or an irrational.
    pub(super) fn of_factors<F: Into<Factor>>(
        factors: impl IntoIterator<Item = (F, i64)>,
    ) -> Result<Self, ValueError> {
        let check = |(factor, exponent): (F, i64)| match factor.into() {
            Factor::Prime(number) if !is_prime(number) => Err(ValueError::NotPrime(number)),
            // Larger exponents could saturate when they are added, and then cancel wrongly.
            _ if i32::try_from(exponent).is_err() => Err(ValueError::TooLarge),
            factor => Ok((factor, exponent)),
        };
        let powers: Self = factors.into_iter().map(check).collect::<Result<_, _>>()?;
        if powers.is_too_large() { Err(ValueError::TooLarge) } else { Ok(powers) }
    }

    /// The binary logarithm of the numerator times the denominator.
    pub(super) fn bits(&self) -> f64 {
        self.iter().map(|(factor, exponent)| (factor.log2() * exponent as f64).abs()).sum()
    }

    pub(super) fn is_too_large(&self) -> bool {
        self.bits() > LARGEST_VALUE_IN_BITS
    }

    pub(super) fn iter(&self) -> impl DoubleEndedIterator<Item = (Factor, i64)> + '_ {
        self.0.as_deref().map_or(&[][..], Vec::as_slice).iter().copied()
    }

    pub(super) fn primes(&self) -> impl Iterator<Item = (u64, i64)> + '_ {
        self.iter().filter_map(|(factor, exponent)| Some((factor.prime()?, exponent)))
    }

    pub(super) fn is_rational(&self) -> bool {
        self.iter().all(|(factor, _)| factor.prime().is_some())
    }

    /// Compares with 1 by multiplying out both sides. This is exact for primes, and uses 50 decimal
    /// places of an irrational.
    pub(super) fn cmp_with_one(&self) -> Ordering {
        let (mut above, mut below) = (BigUint::from(1_u8), BigUint::from(1_u8));
        for (factor, exponent) in self.iter() {
            let (top, bottom) = factor.fraction();
            let (top, bottom) = if exponent > 0 { (top, bottom) } else { (bottom, top) };
            above *= Pow::pow(top, exponent.unsigned_abs());
            below *= Pow::pow(bottom, exponent.unsigned_abs());
        }
        above.cmp(&below)
    }

    pub(super) fn is_one(&self) -> bool {
        self.0.is_none()
    }

    pub(super) fn exponent(&self, of: impl Into<Factor>) -> i64 {
        let of = of.into();
        self.iter().find(|&(factor, _)| factor == of).map_or(0, |(_, exponent)| exponent)
    }

    pub(super) fn pow(&self, power: i64) -> Self {
        self.iter().map(|(factor, exponent)| (factor, exponent.saturating_mul(power))).collect()
    }

    pub(super) fn log2(&self) -> f64 {
        let add =
            |sum: f64, (factor, exponent): (Factor, i64)| sum + exponent as f64 * factor.log2();
        self.iter().fold(0.0, add)
    }

    /// The factors of the numerator, with their exponents.
    pub(super) fn above(&self) -> impl Iterator<Item = (Factor, u64)> + '_ {
        self.side(1)
    }

    /// The factors of the denominator, with their exponents made positive.
    pub(super) fn below(&self) -> impl Iterator<Item = (Factor, u64)> + '_ {
        self.side(-1)
    }

    fn side(&self, sign: i64) -> impl Iterator<Item = (Factor, u64)> + '_ {
        let on_side = self.iter().filter(move |(_, exponent)| exponent.signum() == sign);
        on_side.map(|(factor, exponent)| (factor, exponent.unsigned_abs()))
    }

    /// Fails at `offset` if an exponent is beyond [`LARGEST_EXPONENT`].
    pub(super) fn within_limit(self, offset: usize) -> Result<Self, ParseError> {
        if self.iter().any(|(_, exponent)| exponent.abs() > LARGEST_EXPONENT) {
            let cause = format!("an exponent cannot be above {LARGEST_EXPONENT}");
            return Err(ParseError::limit(offset, cause));
        }
        Ok(self)
    }
}

/// Multiplies out the primes on one side of a fraction.
pub(super) fn product(side: impl Iterator<Item = (Factor, u64)>) -> BigUint {
    let primes = side.filter_map(|(factor, exponent)| Some((factor.prime()?, exponent)));
    primes.map(|(prime, exponent)| Pow::pow(BigUint::from(prime), exponent)).product()
}

impl<F: Into<Factor>> FromIterator<(F, i64)> for Powers {
    fn from_iter<I: IntoIterator<Item = (F, i64)>>(powers: I) -> Self {
        let mut powers: Vec<(Factor, i64)> =
            powers.into_iter().map(|(factor, exponent)| (factor.into(), exponent)).collect();
        powers.sort_unstable();
        powers.dedup_by(|later, earlier| {
            let same = later.0 == earlier.0;
            if same {
                earlier.1 = earlier.1.saturating_add(later.1);
            }
            same
        });
        powers.retain(|&(_, exponent)| exponent != 0);
        Self((!powers.is_empty()).then(|| powers.into()))
    }
}

impl Mul for &Powers {
    type Output = Powers;

    fn mul(self, other: Self) -> Powers {
        match (self.is_one(), other.is_one()) {
            (_, true) => self.clone(),
            (true, _) => other.clone(),
            _ => self.iter().chain(other.iter()).collect(),
        }
    }
}

impl Div for &Powers {
    type Output = Powers;

    fn div(self, other: Self) -> Powers {
        if other.is_one() { self.clone() } else { self.mul(&other.pow(-1)) }
    }
}
