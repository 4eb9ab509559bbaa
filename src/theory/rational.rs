//! Conversions between [`Ratio`] and the fractions of the num-rational crate.

use num_bigint::{BigInt, Sign};
use num_rational::Ratio as Fraction;

use super::powers::{LARGEST_VALUE_IN_BITS, Powers, product};
use super::{Ratio, ValueError};

/// From `Rational32`, `Rational64`, `BigRational` or a fraction of any other integer type.
///
/// ```
/// use fjs::{Ratio, ValueError};
/// use num_rational::Rational64;
///
/// assert_eq!(Ratio::try_from(&Rational64::new(10, 8)), Ratio::new(5, 4));
/// assert_eq!(Ratio::try_from(&Rational64::new(-5, 4)), Err(ValueError::NotPositive));
/// ```
impl<T: Clone + Into<BigInt>> TryFrom<&Fraction<T>> for Ratio {
    type Error = ValueError;

    fn try_from(fraction: &Fraction<T>) -> Result<Self, ValueError> {
        let (numerator_sign, numerator) = fraction.numer().clone().into().into_parts();
        let (denominator_sign, denominator) = fraction.denom().clone().into().into_parts();
        if numerator_sign * denominator_sign != Sign::Plus {
            return Err(ValueError::NotPositive);
        }
        if (numerator.bits() + denominator.bits()) as f64 > LARGEST_VALUE_IN_BITS {
            return Err(ValueError::TooLarge);
        }
        let factorise = |number| Powers::of_big(number).ok_or(ValueError::CannotFactorise);
        Ok(Self(&factorise(numerator)? / &factorise(denominator)?))
    }
}

impl<T: Clone + Into<BigInt>> TryFrom<Fraction<T>> for Ratio {
    type Error = ValueError;

    fn try_from(fraction: Fraction<T>) -> Result<Self, ValueError> {
        Self::try_from(&fraction)
    }
}

/// To a fraction of any integer type that is large enough, in lowest terms.
///
/// ```
/// use fjs::{Ratio, ValueError};
/// use num_rational::{BigRational, Rational32};
///
/// assert_eq!(Rational32::try_from(&Ratio::new(5, 4)?)?, Rational32::new(5, 4));
/// let fifths = Ratio::new(3, 2)?.checked_pow(53).unwrap();
/// assert_eq!(Rational32::try_from(&fifths), Err(ValueError::TooLarge));
/// assert!(BigRational::try_from(&fifths).is_ok());
/// # Ok::<(), ValueError>(())
/// ```
impl<T: TryFrom<BigInt>> TryFrom<&Ratio> for Fraction<T> {
    type Error = ValueError;

    fn try_from(ratio: &Ratio) -> Result<Self, ValueError> {
        if !ratio.is_rational() {
            return Err(ValueError::Irrational);
        }
        if ratio.0.is_too_large() {
            return Err(ValueError::TooLarge);
        }
        let narrow = |number| T::try_from(BigInt::from(number)).map_err(|_| ValueError::TooLarge);
        Ok(Self::new_raw(narrow(product(ratio.0.above()))?, narrow(product(ratio.0.below()))?))
    }
}

impl<T: TryFrom<BigInt>> TryFrom<Ratio> for Fraction<T> {
    type Error = ValueError;

    fn try_from(ratio: Ratio) -> Result<Self, ValueError> {
        Self::try_from(&ratio)
    }
}
