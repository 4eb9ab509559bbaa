//! Expressions.

use crate::*;

fn refusal(expression: &str) -> (usize, String) {
    let error = Dialect::standard().calculate(expression, &Pitch::default()).unwrap_err();
    (error.offset(), error.suggestion().unwrap_or_default().to_owned())
}

#[test]
fn every_form_of_a_term_is_read() {
    for text in ["6/5", "[1 1 -1>", "m3_5", "m3₅", "Eb4_5", "E♭₅", "eb_5", "2*3*5^-1", "-5/6"]
    {
        assert_eq!(value(text).interval.to_string(), "m3_5", "{text}");
    }
}

#[test]
fn a_minus_belongs_to_a_term_if_it_can() {
    let sums = "P5-P-5 M9  M3^5-3/2 m-3^5  E4^7-5 M3^7_5  3/2-A4 3/2-A4  C-1 P-36  P5--M2 M6";
    for [sum, name] in table(sums) {
        assert_eq!(value(sum).interval.to_string(), name, "{sum}");
    }
    assert_eq!(value("3/2 - A4").interval.to_string(), "m2");
}

#[test]
fn an_ambiguous_name_has_each_valid_reading() {
    let readings = |expression: &str| {
        let all = Dialect::standard().calculate(expression, &Pitch::default()).unwrap();
        all.iter().map(|reading| reading.interval.to_string()).collect::<Vec<String>>().join(" ")
    };
    assert_eq!(["A4", "An4", "d5", "e"].map(readings), ["A4 M6", "M6", "d5", "P11^e"]);
    assert_eq!(["A4 - C4", "C4 + A4", "A4 - A3"].map(readings), ["M6", "A4", "m2 d4 P8"]);
}

#[test]
fn a_typing_mistake_gets_an_offset_and_a_suggestion() {
    let slips = "P3 0 M3  m4 0 P4  M3^10 3 M3^5  H4 0 B4  E4^^5 3 E4^5  5/4+M3^ 7 5/4+M3
        maj3 1 M3  M0 1 P1  Fs4 1 F#4  1.25 1 5/4  (5/4 4 (5/4)  E♭₅x 7 E♭₅";
    for [text, offset, nearest] in table(slips) {
        assert_eq!(refusal(text), (offset.parse().unwrap(), nearest.to_owned()), "{text}");
    }
    assert_eq!(["C4 + E4", "M3 - C4"].map(|text| refusal(text).0), [5, 5]);
}

#[test]
fn huge_names_are_refused() {
    let long = "100000A1+".repeat(110) + "P1";
    for text in ["M99999999999999999999", "100000A1", "100001d4", "A1000000", "C999999", &long] {
        assert_eq!(refusal(text).1, "", "{text}");
    }
}

#[test]
fn any_name_can_be_said() {
    let said = |name: &str| (value(name).interval.spoken(), value(name).note.spoken());
    assert_eq!(said("sd8"), ("semi-diminished octave".into(), "C half-flat".into()));
    assert_eq!(said("AA-12").0, "falling double augmented twelfth");
    assert_eq!(said("m20^phi_1009").1, "A flat phi sub one thousand nine");
    assert_eq!(said("P1^1000003").0, "perfect unison one million three");
}
