//! The scores in `cases/`. `expected.tsv` gives the ratios that each must have once converted.

use std::fs;

use crate::*;

pub(crate) fn case(name: &str) -> String {
    fs::read_to_string(format!("tests/signs/cases/{name}")).unwrap()
}

#[test]
fn each_case_converts_as_its_row_says() {
    let table = case("expected.tsv");
    for row in table.lines().skip(1) {
        let [file, flags, expected, hertz, _] = row.split('\t').collect::<Vec<_>>()[..] else {
            panic!("{row}")
        };
        let options = if flags == "--from tuning" { from_tuning() } else { Options::default() };
        let (score, says) = (case(file), diagnostics(&case(file), &options));
        match expected {
            "refused" => {
                assert!(fjs::convert(score.as_bytes(), &options).is_err(), "{row}");
                assert_eq!(says.len(), 1, "{row}");
            }
            "warned or refused" => assert_ne!(codes(&says), "", "{row}"),
            _ => {
                let output = assert_reads(&score, &options, expected);
                let is_in_tune = |hertz: f64| (last_hertz(&output) - hertz).abs() < 0.001;
                assert!(hertz.is_empty() || is_in_tune(hertz.parse().unwrap()), "{row}");
            }
        }
    }
    assert_eq!(table.lines().count(), 19);
}

#[test]
fn each_warning_names_its_cause() {
    for (file, code, words) in [
        ("cents-as-fingerings.musicxml", "marks-or-cents", "2 figures such as `-13` may be cents"),
        ("concert-score.musicxml", "concert-pitch-key", "at concert pitch"),
        ("half-semitone-transposition.musicxml", "fractional-transposition", "-0.5 semitones"),
        ("tuned.mscx", "unexplained-tuning", "3 notes (Voice, bar 1, beat 2)"),
    ] {
        let says = diagnostics(&case(file), &Options::default());
        assert_eq!(codes(&says), code);
        assert!(said(&says).contains(words), "{}", said(&says));
    }
}

#[test]
fn transposed_ratios_get_one_error_with_the_new_tonic() {
    let score = case("transposed-ratios.mscx");
    let says = diagnostics(&score, &Options::default());
    assert_eq!(codes(&says), "transposed-score");
    assert!(says[0].message.ends_with("they fit `1/1 = G`"));
    assert_eq!(codes(&diagnostics(&score.replace("1/1 = F", "1/1 = G"), &Options::default())), "");
}

#[test]
fn a_key_that_was_not_transposed_is_an_error_until_it_is_retyped() {
    let score = case("transposed-under-key.mscx");
    for says in [diagnostics(&score, &Options::default()), findings(&score)] {
        assert_eq!(codes(&says), "transposed-score");
        assert!(said(&says).contains("`FJS key: E5 B5`"));
    }
    assert!(fjs::fix(score.as_bytes(), None, &Options::default()).unwrap().bytes.is_none());
    let retyped = score.replace("D5 A5", "E5 B5").replace("1/1 = F", "1/1 = G");
    let output = converted(&retyped, &Options::default());
    assert!(ratios(&output, &Options::default()).starts_with("5/4 4/3 3/2 5/3 15/8 1/1 7/4 5/3"));
    assert!(!codes(&findings(&output)).contains("tuning"));
}

#[test]
fn a_tie_that_is_not_drawn_needs_a_second_mark() {
    let score = case("tie-not-drawn.musicxml");
    let marks = |score: &str| {
        assert_reads(score, &Options::default(), "5/4 5/4").matches("<fingering").count()
    };
    assert_eq!(marks(&score), 2);
    assert_eq!(marks(&musicxml("{1/1_=_C} E4,(,'5/4 | E4,)")), 1);
}

#[test]
fn any_words_may_follow_a_value_in_a_scala_file() {
    let scale = fjs::Scale::from_scala(case("trailing-text.scl").as_bytes()).unwrap();
    let degrees: Vec<String> = scale.degrees().iter().map(ToString::to_string).collect();
    assert_eq!(degrees, ["1/1", "5/4", "3/2"]);
    for value in ["4:5", "3^2", "5/4/3", "5//4", "7\\12", "5*3", "5/"] {
        assert!(
            fjs::Scale::from_scala(format!("\n2\n{value}\n2/1").as_bytes()).is_err(),
            "{value}"
        );
    }
}
