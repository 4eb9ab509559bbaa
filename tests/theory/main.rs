//! The theory by itself, with no score.

mod algebra;
mod calc;
mod crash_course;
mod dialects;
mod neutral;
mod properties;
mod score_pitches;
mod values;
mod vectors;

use fjs::{Accidental, Calculation, Dialect, Interval, Pitch, Ratio, Style};

/// Asserts that a ratio has this name, and the name this ratio.
#[track_caller]
fn assert_named(dialect: &Dialect, ratio: &str, name: &str) {
    let ratio: Ratio = ratio.parse().unwrap();
    assert_eq!(dialect.interval(&ratio).to_string(), name, "{ratio}");
    assert_eq!(dialect.ratio(&name.parse().unwrap()), Some(ratio), "{name}");
}

/// The first reading of an expression, in the standard dialect and above middle C.
#[track_caller]
fn value(expression: &str) -> Calculation {
    Dialect::standard().calculate(expression, &Pitch::default()).unwrap().remove(0)
}

/// The words of a table, `N` to a row.
fn table<const N: usize>(text: &str) -> Vec<[&str; N]> {
    let words: Vec<&str> = text.split_whitespace().collect();
    words.chunks(N).map(|row| row.try_into().unwrap()).collect()
}

#[test]
fn only_primes_above_three_have_commas() {
    assert!(
        [0, 1, 2, 3, 4, 25].into_iter().all(|number| Dialect::default().comma(number).is_none())
    );
    // The largest prime in 64 bits lies just below a power of two.
    assert_eq!(Dialect::default().comma(u64::MAX - 58).unwrap().fifth_shift(), 0.0);
}

#[test]
fn sizes_too_close_for_floating_point_are_told_apart() {
    let just_below: Ratio = "18446744073709551557/2^64".parse().unwrap();
    assert!(just_below < Ratio::UNISON);
    assert_eq!(just_below.reduced(), "18446744073709551557/2^63".parse().unwrap());
}

#[test]
fn accidentals_are_read_and_written_in_every_form() {
    for text in ["11−65", "11-65", "11/65", "^11_65", "+11–5,13", "¹¹₆₅", "77-455"] {
        let accidental: Accidental = text.parse().unwrap();
        assert_eq!(format!("{accidental} {accidental:#}"), "^11_65 ¹¹₆₅");
        assert_eq!(
            [Style::Minus, Style::Stroke].map(|style| accidental.mark(style)),
            ["11−65", "11/65"]
        );
    }
    assert_eq!("15".parse::<Accidental>().unwrap().mark(Style::Minus), "3,5");
    for text in ["", "0", "10", "5−", "5−7−11", "5.5"] {
        assert!(text.parse::<Accidental>().is_err(), "{text}");
    }
}

#[test]
fn three_is_the_pythagorean_comma() {
    let ratio = |name: &str| {
        Dialect::default().ratio(&(&name.parse::<Pitch>().unwrap() - &Pitch::default()))
    };
    assert_eq!(ratio("C4^3"), "531441/524288".parse().ok());
    assert_eq!(ratio("C4^3"), ratio("B#3"));
}
