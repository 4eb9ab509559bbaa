//! The tables of M-yac's Neutral FJS.

use crate::*;

fn cents(name: &str) -> f64 {
    Dialect::neutral().cents(&name.parse().unwrap())
}

#[test]
fn neutral_pythagorean_intervals_are_half_fifths_and_octaves() {
    let rows = "P1 0 0 0.00  sA1 3.5 -2 56.84  m2 -5 3 90.22  A1 7 -4 113.68  n2 -1.5 1 147.06
        M2 2 -1 203.91  m3 -3 2 294.13  n3 0.5 0 350.97  M3 4 -2 407.82  sd4 -4.5 3 441.20
        P4 -1 1 498.04  d5 -6 4 588.27  A4 6 -3 611.73  P5 1 0 701.96  sA5 4.5 -2 758.79
        n6 -0.5 1 849.02  n7 1.5 0 1052.93  sd8 -3.5 3 1143.15  P8 0 1 1200.00
        A6 10 -5 1019.55  M9 2 0 1403.91  P-5 -1 0 -701.96  sd2 -8.5 5 33.38";
    for [name, fifths, octaves, size] in table(rows) {
        let twice = |number: &str| (2.0 * number.parse::<f64>().unwrap()) as i64;
        let squared = format!("(3/2)^{}*2^{}", twice(fifths), twice(octaves));
        let interval: Interval = name.parse().unwrap();
        assert_eq!(Dialect::neutral().ratio(&(&interval + &interval)), squared.parse().ok());
        assert_eq!(interval.to_string(), name);
        // The source cuts some sizes short, and rounds others.
        assert!((cents(name) - size.parse::<f64>().unwrap()).abs() < 0.01, "{name}");
    }
}

#[test]
fn ratios_have_a_name_in_each_system() {
    let rows = "12/11 M2_11 n2_11 150.63  11/10 m2^11_5 n2^11_5 165.00  11/9 m3^11 n3^11 347.41
        11/8 P4^11 sA4^11 551.32  13/12 m2^13 n2^13 138.57  13/11 m3^13_11 m3^13_11 289.21
        16/13 M3_13 n3_13 359.47  13/9 d5^13 sd5^13 636.62  13/8 m6^13 n6^13 840.53
        14/11 P4^7_11 sd4^7_11 417.51  14/13 M2^7_13 n2^7_13 128.30
        15/13 A2^5_13 sA2^5_13 247.74  13/10 d4^13_5 sd4^13_5 454.21
        121/64 m7^121 M7^121 1102.64";
    for [ratio, standard, neutral, size] in table(rows) {
        assert_named(&Dialect::standard(), ratio, standard);
        assert_named(&Dialect::neutral(), ratio, neutral);
        assert!((cents(neutral) - size.parse::<f64>().unwrap()).abs() < 0.01, "{neutral}");
    }
    assert_eq!("M7^11,11".parse::<Interval>(), "M7^121".parse());
}

#[test]
fn a_name_with_half_a_fifth_over_has_a_size_and_no_ratio() {
    let sizes = [
        ("n3^5", 1.5_f64.sqrt() * 80.0 / 81.0),
        ("m3^13", 32.0 / 27.0 * (13.0 / 8.0) / (8.0_f64 / 3.0).sqrt()),
    ];
    for (name, size) in sizes {
        assert_eq!(Dialect::neutral().ratio(&name.parse().unwrap()), None);
        assert!((cents(name) - 1200.0 * size.log2()).abs() < 1e-9, "{name}");
    }
}

#[test]
fn qualities_go_by_quarters_of_a_sharp() {
    let step: Interval = "1/4-A1".parse().unwrap();
    let ladders = [
        ("dd 7/4-d 3/2-d 5/4-d d 3/4-d sd 1/4-d P 1/4-A sA 3/4-A A 5/4-A 3/2-A 7/4-A AA", 5),
        ("d 3/4-d sd 1/4-d m sm n sM M 1/4-A sA 3/4-A A", 3),
    ];
    for (qualities, degree) in ladders {
        let names: Vec<String> =
            qualities.split(' ').map(|quality| format!("{quality}{degree}")).collect();
        for pair in names.windows(2) {
            assert_eq!((&pair[0].parse::<Interval>().unwrap() + &step).to_string(), pair[1]);
        }
    }
    assert_eq!(["2A4", "2d4"].map(|name| value(name).interval.to_string()), ["AA4", "dd4"]);
}

/// The bounds in M-yac's table are up to half a cent out. One is a whole cent out, and is corrected
/// here.
#[test]
fn the_octave_falls_into_regions() {
    let regions = "P1 33.38  sA1 56.84  m2 123.61  n2 170.58  M2 237.23  sA2 260.75  m3 327.52
        n3 374.44  M3 441.20  sd4 464.66  P4 531.43  sA4 554.89  d5 578.35  A4 645.11  sd5 668.58
        P5 735.34  sA5 758.34  m6 825.56  n6 872.48  M6 939.25  sd7 962.71  m7 1029.47  n7 1076.39
        M7 1143.16  sd8 1166.62  P8 1200";
    let regions = table(regions);
    let mut seen = std::collections::HashSet::new();
    for comma in (5..20_000_u64).filter_map(|prime| Dialect::neutral().comma(prime)) {
        let size = Dialect::neutral().cents(&comma.interval());
        let above_end = |[_, end]: &[&str; 2]| size - end.parse::<f64>().unwrap();
        if regions.iter().all(|region| above_end(region).abs() > 0.5) {
            let [name, _] = regions.iter().find(|region| above_end(region) < 0.0).unwrap();
            assert_eq!(comma.interval().pythagorean_part().to_string(), *name, "at {size}");
            seen.insert(name);
        }
    }
    assert_eq!(seen.len(), regions.len());
}
