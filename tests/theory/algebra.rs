//! The laws of arithmetic and order, and round trips. num-rational gives the expected values.

use fjs::Letter;
use num_rational::{BigRational, Ratio as Fraction};
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;
use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::properties::{dialects, ratio};
use crate::*;

fn fraction() -> impl Strategy<Value = (u64, u64)> {
    let number = || prop_oneof![1..100_u64, 1..100_000_u64, 1..=u64::MAX];
    (number(), number())
}

fn big((numerator, denominator): (u64, u64)) -> BigRational {
    BigRational::new(numerator.into(), denominator.into())
}

fn accidental() -> impl Strategy<Value = Accidental> {
    let commas = (select(&[3_u64, 5, 7, 11, 31, 65537][..]), -2..=2_i64);
    prop::collection::vec(commas, 0..3).prop_map(|commas| Accidental::from_factors(commas).unwrap())
}

fn pitch() -> impl Strategy<Value = Pitch> {
    use Letter::*;
    (select(&[C, D, E, F, G, A, B][..]), -12..=12, -1..9_i64, accidental()).prop_map(
        |(letter, quarters, octave, accidental)| {
            let note = Pitch::new(letter, f64::from(quarters) / 4.0, octave).unwrap();
            note.with_accidental(accidental)
        },
    )
}

fn interval() -> impl Strategy<Value = Interval> {
    (pitch(), pitch()).prop_map(|(one, other)| one - other)
}

fn through_json<T: Serialize + DeserializeOwned>(value: &T) -> T {
    serde_json::from_str(&serde_json::to_string(value).unwrap()).unwrap()
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 256,
        rng_seed: RngSeed::Fixed(63),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn ratios_multiply_divide_and_compare_as_fractions_do(a in fraction(), b in fraction()) {
        let (one, other) = (Ratio::new(a.0, a.1).unwrap(), Ratio::new(b.0, b.1).unwrap());
        prop_assert_eq!(one.cmp(&other), big(a).cmp(&big(b)));
        prop_assert_eq!(one.checked_pow(-3).unwrap().try_into(), Ok(big(a).pow(-3)));
        prop_assert_eq!((&one / other.clone()).try_into(), Ok(big(a) / big(b)));
        prop_assert_eq!((one * other).try_into(), Ok(big(a) * big(b)));
    }

    #[test]
    fn a_ratio_keeps_its_lowest_terms((numerator, denominator) in fraction()) {
        let ratio = Ratio::new(numerator, denominator).unwrap();
        let fraction = Fraction::new(numerator, denominator);
        prop_assert_eq!(ratio.numerator(), Some(*fraction.numer()));
        prop_assert_eq!(ratio.denominator(), Some(*fraction.denom()));
        prop_assert_eq!(Ratio::try_from(fraction), Ok(ratio.clone()));
        prop_assert_eq!(Ratio::from_factors(ratio.factors()), Ok(ratio.clone()));
        prop_assert_eq!(through_json(&(&ratio * &ratio)), &ratio * &ratio);
    }

    #[test]
    fn intervals_form_a_group_that_moves_pitches(a in interval(), b in interval(), pitch in pitch()) {
        prop_assert_eq!(&a + &b, b.clone() + a.clone());
        prop_assert_eq!(&a + -a.clone(), Interval::UNISON);
        prop_assert_eq!(a.checked_mul(3), Some([&a, &a, &a].into_iter().sum()));
        prop_assert_eq!(&pitch + &a + &b, &pitch + (&a + &b));
        prop_assert_eq!(&pitch + &a - &pitch, a.clone());
        let mut moved = pitch.clone();
        moved += &a;
        moved -= b.clone();
        prop_assert_eq!(moved, pitch - (b - a));
    }

    #[test]
    fn accidentals_multiply_as_their_sizes_add(a in accidental(), b in accidental()) {
        let product: Accidental = [&a, &b].into_iter().product();
        prop_assert!((product.cents() - a.cents() - b.cents()).abs() < 1e-6);
        prop_assert_eq!(a.cmp(&b), a.cents().total_cmp(&b.cents()));
        prop_assert_eq!(product / b, a);
    }

    #[test]
    fn names_are_ordered_as_their_ratios_are(a in ratio(), b in ratio(), tonic in pitch()) {
        for dialect in dialects() {
            let order = dialect.compare(&dialect.interval(&a), &dialect.interval(&b));
            prop_assert_eq!(order, a.cmp(&b));
        }
        let pitch = |ratio: &Ratio| &tonic + Dialect::standard().interval(ratio);
        prop_assert_eq!(pitch(&a).cmp(&pitch(&b)), a.cmp(&b));
    }

    #[test]
    fn the_order_of_pitches_is_total(mut pitches in prop::collection::vec(pitch(), 6)) {
        let respelling: Interval = "d2^3".parse().unwrap();
        pitches.extend([&pitches[0] + respelling, pitches[1].clone()]);
        pitches.sort();
        for (index, lower) in pitches.iter().enumerate() {
            for higher in &pitches[index..] {
                prop_assert_eq!(lower < higher, lower != higher);
                prop_assert_eq!(lower.cmp(higher), higher.cmp(lower).reverse());
                prop_assert!((higher - lower).cents() > -1e-6);
            }
        }
    }

    #[test]
    fn values_survive_json(values in (ratio(), interval(), pitch(), accidental(), select(dialects()))) {
        prop_assert_eq!(through_json(&values), values);
    }

    #[test]
    fn a_pitch_is_rebuilt_from_its_parts(pitch in pitch()) {
        let note = Pitch::new(pitch.letter(), pitch.alteration(), pitch.octave()).unwrap();
        prop_assert_eq!(note.with_accidental(pitch.accidental().clone()), pitch);
    }
}
