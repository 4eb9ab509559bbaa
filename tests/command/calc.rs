//! `fjs calc` and `fjs commas`.

use crate::*;

fn fjs(arguments: &str) -> Run {
    Sandbox::with(&[]).run(arguments)
}

#[test]
fn a_result_can_show_its_working() {
    insta::assert_snapshot!(fjs("calc 11/10 --tonic D --dialect neutral --explain").out, @r"
    11/10
      factors   2^-1 * 5^-1 * 11
      comma 5   fifth shift 4, so 80/81 (-21.506 cents); taken away once
      comma 11  fifth shift 5/2, so sqrt(242/243) (-3.570 cents); added once
      rest      the Pythagorean n2 (147.067 cents)
      ratio     11/10
      interval  n2^11_5
      note      Ed4^11_5 (1/1 = D4)
      cents     165.004
      spoken    neutral second eleven sub five; E half-flat eleven sub five
    ");
}

#[test]
fn json_has_one_answer_for_each_expression() {
    let answers = fjs("calc A4 M3^5 + m3_5 -M3^5 n3^5 --format json").json();
    let column = |name: &str| {
        answers
            .as_array()
            .unwrap()
            .iter()
            .map(|answer| answer[name].clone())
            .collect::<serde_json::Value>()
    };
    assert_eq!(column("input"), serde_json::json!(["A4", "M3^5 + m3_5", "-M3^5", "n3^5"]));
    assert_eq!(column("ratio"), serde_json::json!(["729/512", "3/2", "4/5", null]));
    assert_eq!(column("note"), serde_json::json!(["F#4", "G4", "Ab3_5", "Ed4^5"]));
    assert!(fjs("calc A4").out.contains("A4 (A4 as a note)\n  ratio     27/16"));
}

#[test]
fn a_bad_line_of_standard_input_stops_no_other() {
    let lines = [b"5/4\r\n\nE4 + P3\n\xff\n".as_slice(), &[b'7'; 100_000], b"\n7/4"].concat();
    let run = Sandbox::with(&[]).pipe("calc --format json --upward", &lines);
    assert_eq!((run.code, run.err.matches("error:").count()), (1, 3));
    assert_eq!([&run.json()[0]["interval"], &run.json()[1]["interval"]], ["M3_5", "m7_7"]);
    let caret = "  E4 + P3\n       ^\n  help: the nearest that can be read is `E4 + M3`";
    assert!(run.err.contains(caret), "{}", run.err);
}

#[test]
fn commas_are_listed_as_text_csv_and_json() {
    insta::assert_snapshot!(fjs("commas --up-to 11 --dialect neutral").out, @r"
    prime  shift  comma             cents  interval
        5      4  80/81          -21.5063  M3^5
        7     -2  63/64          -27.2641  m7^7
       11    5/2  sqrt(242/243)   -3.5696  sA4^11
    ");
    assert!(
        fjs("commas --up-to 7 --upward --format csv").out.ends_with("7,-2,64/63,27.2641,m7_7\n")
    );
    assert_eq!(fjs("commas --radius 20c --format json").json()[0]["shift"], -8.0);
}

#[test]
fn an_invalid_radius_is_a_usage_error() {
    for flags in ["0", "-5", "1/1", "0.1c", "wide", "36/35 --dialect flora"] {
        for command in ["commas", "calc 5/4", "convert song.xml"] {
            let run = fjs(&format!("{command} --radius {flags}"));
            assert_eq!((run.code, run.err.contains("--radius <R>")), (2, true), "{flags}");
        }
    }
}

#[test]
fn the_caret_is_placed_by_display_width() {
    // U+3000 is the ideographic space, which fills two columns.
    let error = fjs("calc E4\u{3000}+\u{3000}P3").err;
    assert!(error.contains("\n  E4\u{3000}+\u{3000}P3\n         ^\n"), "{error}");
}
