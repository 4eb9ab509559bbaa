//! The theory against tables that agree with other implementations of the FJS.

use crate::*;

fn rows(table: &str) -> Vec<Vec<&str>> {
    table.lines().skip(1).map(|line| line.split('\t').collect()).collect()
}

#[test]
fn each_prime_has_its_shift_and_comma() {
    let rows = rows(include_str!("../vectors/commas.tsv"));
    assert_eq!(rows.len(), 168);
    for row in rows {
        let comma = Dialect::default().comma(row[0].parse::<u64>().unwrap()).unwrap();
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
    let (dialect, rows) = (Dialect::default(), rows(include_str!("../vectors/names.tsv")));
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
fn each_prime_has_its_shift_in_the_other_dialects() {
    let dialects = [Dialect::original(), Dialect::flora(), Dialect::neutral()];
    for row in rows(include_str!("../vectors/commas.tsv")) {
        let prime: u64 = row[0].parse().unwrap();
        let expected = row[4..].iter().map(|shift| match shift.strip_suffix("/2") {
            Some(halves) => halves.parse::<f64>().unwrap() / 2.0,
            None => shift.parse().unwrap(),
        });
        let found = dialects.iter().map(|dialect| dialect.comma(prime).unwrap().fifth_shift());
        assert_eq!(found.collect::<Vec<f64>>(), expected.collect::<Vec<f64>>(), "{prime}");
    }
}

#[test]
fn each_interval_name_is_read_and_written_in_its_dialect() {
    for row in rows(include_str!("../vectors/names.tsv")) {
        assert_named(&Dialect::standard(), row[0], row[1]);
        assert_named(&Dialect::neutral(), row[0], row[2]);
    }
}
