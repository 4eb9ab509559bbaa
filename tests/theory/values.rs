//! Constructors and conversions at their limits, and the text forms of values.

use fjs::Letter;
use fjs::ValueError::*;
use num_bigint::BigInt;
use num_rational::{BigRational, Ratio as Fraction, Rational32, Rational64};
use serde_json::json;

use crate::*;

fn ratio(text: &str) -> Ratio {
    text.parse().unwrap()
}

#[test]
fn numbers_that_make_no_value_are_refused() {
    assert_eq!(Ratio::new(0, 1), Err(NotPositive));
    assert_eq!(Ratio::from_factors([(9, 1)]), Err(NotPrime(9)));
    assert_eq!(Ratio::from_factors([(0, 1)]), Err(NotPrime(0)));
    assert_eq!(Ratio::from_factors([(2, 100_001)]), Err(TooLarge));
    assert_eq!(Ratio::from_factors([(3, i64::MIN), (3, -9), (3, i64::MAX)]), Err(TooLarge));
    assert_eq!(Accidental::new(5, 0), Err(NotPositive));
    assert_eq!(Accidental::from_factors([(2, 1)]), Err(EvenAccidental));
    for alteration in [0.3, f64::NAN, f64::INFINITY] {
        assert_eq!(Pitch::new(Letter::C, alteration, 4), Err(InvalidAlteration));
    }
    assert_eq!(Pitch::new(Letter::C, 1e30, 4), Err(TooLarge));
    assert_eq!(Pitch::new(Letter::C, 0.0, i64::MIN), Err(TooLarge));
}

#[test]
fn checked_operations_stop_before_an_overflow() {
    let squares = std::iter::successors(Some(ratio("2")), |ratio| ratio.checked_mul(ratio));
    assert_eq!(squares.last(), Ratio::from_factors([(2, 65536)]).ok());
    let doubles = std::iter::successors(Some(Interval::OCTAVE), |sum| sum.checked_add(sum));
    assert_eq!(doubles.last().unwrap().octaves(), 65536);
    for times in [i64::MIN, i64::MAX] {
        assert_eq!(ratio("3/2").checked_pow(times), None);
        assert_eq!(Ratio::UNISON.checked_pow(times), Some(Ratio::UNISON));
        assert_eq!(Interval::OCTAVE.checked_mul(times), None);
    }
}

#[test]
fn fractions_convert_or_say_why_not() {
    assert_eq!(Rational32::new_raw(-6, -4).try_into(), Ok(ratio("3/2")));
    assert_eq!(Rational64::new_raw(i64::MIN, -1).try_into(), Ok(ratio("2^63")));
    assert_eq!(Ratio::try_from(Rational32::new_raw(1, 0)), Err(NotPositive));
    assert_eq!(Rational64::try_from(ratio("2^63")), Err(TooLarge));
    assert_eq!(Fraction::<u64>::try_from(ratio("2^63")), Ok(Fraction::from(1 << 63)));
    assert_eq!(BigRational::try_from(ratio("phi")), Err(Irrational));
    assert_eq!((ratio("2^64/3").numerator(), ratio("2^64/3").denominator()), (None, Some(3)));
    assert_eq!(ratio("phi/2").denominator(), None);

    let power_of_two = |exponent: u32| BigRational::from(BigInt::from(2).pow(exponent));
    assert_eq!(power_of_two(900).try_into(), Ok(ratio("2^900")));
    assert_eq!(Ratio::try_from(power_of_two(200_000)), Err(TooLarge));
    assert_eq!(Ratio::try_from(power_of_two(127) - BigInt::from(1)), Err(CannotFactorise));
}

#[test]
fn names_too_close_for_floating_point_are_ordered() {
    let name = |text: &str| Dialect::standard().interval(&ratio(text));
    assert!(name("18446744073709551557/2^64") < Interval::UNISON);
    assert!(name("18446744073709551533/2^64") < name("18446744073709551557/2^64"));
}

#[test]
fn two_names_of_one_sound_have_one_size_and_are_not_equal() {
    let [sharp, marked] = ["B#3", "C4^3"].map(|name| name.parse::<Pitch>().unwrap());
    assert!(Dialect::standard().compare(&(&sharp - &marked), &Interval::UNISON).is_eq());
    assert!(sharp < marked);
}

#[test]
fn json_has_the_ascii_names() {
    let pitch: Pitch = "E♭₅".parse().unwrap();
    let values = (ratio("3^53/2^84"), &pitch - Pitch::default(), &pitch, Accidental::NONE);
    assert_eq!(json!(values), json!(["3^53/(2^84)", "m3_5", "Eb4_5", "1"]));
    let error = serde_json::from_value::<Pitch>(json!("H4")).unwrap_err();
    assert_eq!(error.to_string(), "`H4` is not a pitch: a note starts with a letter from A to G");
}

#[test]
fn json_refuses_what_it_could_not_read_back() {
    assert!(serde_json::to_string(&ratio("3").checked_pow(1001)).is_err());
    let sharps = Pitch::default() + Interval::from_fifths(i16::MAX, 0);
    assert!(serde_json::to_string(&sharps).is_err());
}

#[test]
fn names_are_padded_to_a_width() {
    let pitch: Pitch = "Eb4_5".parse().unwrap();
    let (interval, accidental) = (&pitch - Pitch::default(), pitch.accidental());
    assert_eq!(format!("{pitch:#6}|{interval:>6}|{accidental:3}|"), "E♭4₅  |  m3_5|_5 |");
}
