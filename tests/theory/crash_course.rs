//! The values that misotanni works out in the crash course and the formal description, and the
//! answers to the course's exercises, which follow from its rules.

use crate::*;

/// The notes that ratios give above a tonic, without their octaves.
fn above(tonic: &str, ratios: &str) -> String {
    let tonic: Pitch = tonic.parse().unwrap();
    let note = |ratio: &str| &tonic + &Dialect::original().interval(&ratio.parse().unwrap());
    ratios.split(' ').map(|ratio| note(ratio).class_name()).collect::<Vec<String>>().join(" ")
}

#[test]
fn pythagorean_intervals() {
    let names = "256/243 m2  128/81 m6  32/27 m3  16/9 m7  4/3 P4  3/2 P5  9/8 M2  27/16 M6
        81/64 M3  243/128 M7  2/1 P8  243/8 M35  2187/2048 A1  1024/729 d5  8192/6561 d4
        32768/19683 d7  6561/4096 A5  65536/59049 d3  524288/531441 d2  3^53/2^84 7d-6";
    for [ratio, name] in table(names) {
        assert_named(&Dialect::original(), ratio, name);
    }
}

#[test]
fn intervals_with_accidentals() {
    let names = "5/4 M3^5  7/4 m7^7  11/8 P4^11  17/16 m2^17  23/16 A4^23  31/16 M7^31  15/8 M7^5
        25/16 A5^25  49/32 m6^49  35/32 M2^35  6/5 m3_5  49/48 m2^49  8/7 M2_7  7/6 m3^7
        36/25 d5_25  10/7 A4^5_7  15/14 A1^5_7  14/13 M2^7_13  25/24 A1^25  147/128 m3^49
        5/3 M6^5  9/5 m7_5  10/9 M2^5  9/7 M3_7  11/6 m7^11  28/27 m2^7  15/13 A2^5_13
        33/25 d4^11_25  12/7 M6_7  13/10 d4^13_5  243/200 m3_25  11/10 m2^11_5  54/55 P1_55";
    for [ratio, name] in table(names) {
        assert_named(&Dialect::original(), ratio, name);
        assert_named(&Dialect::standard(), ratio, name);
    }
}

#[test]
fn shifts_and_commas() {
    let commas = "5 4 80/81  7 -2 63/64  11 -1 33/32  13 -4 1053/1024  17 -5 4131/4096
        19 -3 513/512  23 6 736/729  29 -2 261/256  31 5 248/243  47 1 47/48";
    for [prime, shift, ratio] in table(commas) {
        let comma = Dialect::original().comma(prime.parse::<u64>().unwrap()).unwrap();
        assert_eq!([comma.fifth_shift().to_string(), comma.to_string()], [shift, ratio]);
    }
}

#[test]
fn the_radius_lies_between_two_commas() {
    let name = |radius: &str, ratio: &str| {
        Dialect::with_radius(radius).unwrap().interval(&ratio.parse().unwrap()).to_string()
    };
    assert_eq!(name("33/32", "11/8"), "d5^11");
    assert_eq!(name("31/30", "31/16"), "P8^31");
}

#[test]
fn scales_and_chords() {
    assert_eq!(above("A", "1 2 3 4 5 6 7 8"), "A A E A C#^5 E G^7 A");
    assert_eq!(above("A", "9 10 11 12 13 14"), "B C#^5 D^11 E F^13 G^7");
    assert_eq!(above("A", "1/2 1/3 1/4 1/5 1/6 1/7 1/8"), "A D A F_5 D B_7 A");
    assert_eq!(above("D", "81/64 4/3 3/2 243/128"), "F# G A C#");
    assert_eq!(above("E", "9/8 5/4 4/3 3/2 7/4"), "F# G#^5 A B D^7");
    assert_eq!(above("C", "9/8 5/4 4/3 3/2 5/3 15/8 7/5 10/7"), "D E^5 F G A^5 B^5 Gb^7_5 F#^5_7");
    assert_eq!(above("Bb", "10/9 5/4 4/3 5/3 21/16 27/16 15/8"), "C^5 D^5 Eb G^5 Eb^7 G A^5");
    assert_eq!(above("A", "11/10 10/9 9/8 8/7"), "Bb^11_5 B^5 B B_7");
    assert_eq!(above("F", "9 10 11 12 13 14 15"), "G A^5 Bb^11 C Db^13 Eb^7 E^5");
    assert_eq!([above("F", "5/4"), above("G", "5/4")], ["A^5", "B^5"]);
}

#[test]
fn arithmetic() {
    let sums = "P5+M3^5 M7^5  M3^5+M3^5 A5^25  M3+M3^5 A5^5  M3^5+m3_5 P5  m2^49+M2_7 m3^7
        M2-A5^25 A-4_25  M9-A5^25 d5_25  F^7-C P4^7  F#^5-E^5 M2  F5-B4 d5  C#4-Db4 d-2
        81/64-5/4 P1_5  -d4+5/4 d-2^5  P5^5_5 P5  P1^35_5 P1^7";
    for [sum, name] in table(sums) {
        assert_eq!(value(sum).interval.to_string(), name, "{sum}");
    }
    for [sum, note] in table("G+M3^5 B4^5  C^5+M2^5 D4^25  C^7+M2^5 D4^35  C_5+M2^5 D4") {
        assert_eq!(value(sum).note.to_string(), note, "{sum}");
    }
    let ratios = "E-E^5 81/80  F^11-F 33/32  Eb_5-Eb 81/80  An-A_19 513/512  G#-G#^25 6561/6400
        -d4+5/4 32805/32768  C#-Db 531441/524288  7/4-63/64 16/9  F^7_5-F 5103/5120";
    for [sum, ratio] in table(ratios) {
        assert_eq!(value(sum).ratio, ratio.parse().ok(), "{sum}");
    }
}

#[test]
fn lists_and_octave_reduction() {
    for [list, product] in table("D^7,17 D^119  D^17,7 D^119  G^11,125 G^1375  G#^5,5 G#^25") {
        assert_eq!(list.parse::<Pitch>().unwrap(), product.parse().unwrap());
    }
    for [ratio, reduced] in table("7/1 7/4  1/6 4/3  1/27 32/27  2 1/1  19 19/16") {
        assert_eq!(ratio.parse::<Ratio>().unwrap().reduced().to_string(), reduced);
    }
}

#[test]
fn pronunciation() {
    let said = |note: &str| note.parse::<Pitch>().unwrap().spoken();
    assert_eq!([said("E^5"), said("Eb_5")], ["E five", "E flat sub five"]);
    assert_eq!(said("A^5,17_13"), "A five seventeen sub thirteen");
    assert_eq!(said("G^11_65"), "G eleven sub sixty-five");
    assert_eq!(value("P4^7_11").interval.spoken(), "perfect fourth seven sub eleven");
    assert_eq!(value("M35").interval.spoken(), "major thirty-fifth");
}

#[test]
fn irrationals() {
    for [number, name] in table("φ m6^φ  π m6^π  τ m6^π  e P4^e  γ M2^γ  Ω M2^Ω") {
        let ratio = number.parse::<Ratio>().unwrap().reduced();
        assert_eq!(format!("{:#}", Dialect::original().interval(&ratio)), name);
    }
    assert_eq!(value("phi").cents.round(), 833.0);
    assert_eq!(value("tau - pi").interval.to_string(), "P8");
}
