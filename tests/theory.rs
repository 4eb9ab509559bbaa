//! The theory against tables that agree with other implementations of the FJS.

use fjs::{Accidental, Dialect, Pitch, Ratio, Style};

fn rows(table: &str) -> Vec<Vec<&str>> {
    table.lines().skip(1).map(|line| line.split('\t').collect()).collect()
}

#[test]
fn each_prime_has_its_shift_and_comma() {
    let rows = rows(include_str!("vectors/commas.tsv"));
    assert_eq!(rows.len(), 168);
    for row in rows {
        let comma = Dialect::default().comma(row[0].parse().unwrap()).unwrap();
        let found = [
            comma.fifth_shift().to_string(),
            comma.ratio().unwrap().to_string(),
            format!("{:.4}", comma.cents()),
        ];
        assert_eq!(found, row[1..4], "{}", row[0]);
    }
}

#[test]
fn each_ratio_has_its_names_and_each_name_its_ratio() {
    let (dialect, rows) = (Dialect::default(), rows(include_str!("vectors/names.tsv")));
    assert_eq!(rows.len(), 321);
    for row in rows {
        let ratio: Ratio = row[0].parse().unwrap();
        let interval = dialect.interval(&ratio);
        assert_eq!(interval.to_string(), row[1]);
        for (tonic, name) in ["C4", "F#3", "Bb3"].into_iter().zip(&row[3..]) {
            let tonic: Pitch = tonic.parse().unwrap();
            assert_eq!((&tonic + &interval).to_string(), *name);
            assert_eq!(
                dialect.ratio(&(&name.parse::<Pitch>().unwrap() - &tonic)).as_ref(),
                Some(&ratio)
            );
        }
    }
}

#[test]
fn only_primes_above_three_have_commas() {
    assert!(
        [0, 1, 2, 3, 4, 25].into_iter().all(|number| Dialect::default().comma(number).is_none())
    );
    // The largest prime in 64 bits lies a hair below a power of two.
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
