//! What holds for every ratio in every dialect.

use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;

use crate::*;

pub(crate) fn dialects() -> Vec<Dialect> {
    let names = ["standard", "original", "flora", "neutral", "radius 36/35", "radius 9c"];
    let plain = names.map(|name| name.parse::<Dialect>().unwrap());
    plain.clone().into_iter().chain(plain.map(Dialect::upward)).collect()
}

pub(crate) fn ratio() -> impl Strategy<Value = Ratio> {
    let irrational = select(&["1", "1", "phi", "tau", "e", "gamma", "omega"][..]);
    (1..50_000, 1..50_000, irrational, -3..=3).prop_map(|(above, below, irrational, exponent)| {
        format!("{irrational}^{exponent}*{above}/{below}").parse().unwrap()
    })
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 128,
        rng_seed: RngSeed::Fixed(65),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn ratio_to_name_to_ratio_is_the_identity(ratio in ratio()) {
        prop_assert_eq!(format!("{ratio:#}").parse(), Ok(ratio.clone()));
        for dialect in dialects() {
            let (interval, tonic) = (dialect.interval(&ratio), "Bb3^5".parse::<Pitch>().unwrap());
            let note = &tonic + &interval;
            for name in [interval.to_string(), format!("{interval:#}")] {
                prop_assert_eq!(dialect.ratio(&name.parse().unwrap()), Some(ratio.clone()));
            }
            for name in [note.to_string(), format!("{note:#}")] {
                prop_assert_eq!(&(&name.parse::<Pitch>().unwrap() - &tonic), &interval);
            }
            prop_assert!((dialect.cents(&interval) - ratio.cents()).abs() < 1e-6);
        }
    }

    #[test]
    fn the_name_of_a_product_is_the_sum_of_the_names(one in ratio(), other in ratio()) {
        for dialect in dialects() {
            let (first, second) = (dialect.interval(&one), dialect.interval(&other));
            prop_assert_eq!(dialect.interval(&(&one * &other)), &first + &second);
            let difference = dialect.calculate(&format!("{first} - {second}"), &Pitch::default());
            prop_assert_eq!(&difference.unwrap()[0].ratio, &Some(&one / &other));
        }
    }

    #[test]
    fn a_translated_note_keeps_its_ratio(ratio in ratio(), from in select(dialects())) {
        let note = &Pitch::default() + &from.interval(&ratio);
        for dialect in dialects() {
            let interval = &dialect.translate(&note, &from) - &Pitch::default();
            prop_assert_eq!(interval, dialect.interval(&ratio));
        }
    }

    #[test]
    fn any_text_has_a_value_or_an_offset_and_a_readable_suggestion(
        texts in prop::collection::vec(r"[-+ /^_,.()\[>0-9AdMmPnsCe#bφ⁵₅♭−]{0,9}", 8),
    ) {
        let calculate = |text: &str| Dialect::neutral().calculate(text, &Pitch::default());
        for text in &texts {
            match calculate(text) {
                Ok(readings) => prop_assert!(readings[0].cents.is_finite()),
                Err(error) => {
                    prop_assert!(text.is_char_boundary(error.offset()));
                    prop_assert!(error.suggestion().is_none_or(|text| calculate(text).is_ok()));
                }
            }
        }
    }
}
