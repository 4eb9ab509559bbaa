//! Scores in other dialects, and from one dialect to another.

use fjs::{Dialect, KeyChoice, LineChoice, Reference, Severity};
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;

use crate::*;

const DIALECTS: [&str; 8] = [
    "standard",
    "original",
    "flora",
    "neutral",
    "standard, upward",
    "neutral, upward",
    "radius 36/35",
    "radius 15c, upward",
];

fn to_dialect(dialect: &str) -> Options {
    with(|options| options.dialect = Some(dialect.parse().unwrap()))
}

fn written_in(dialect: &str, music: &str) -> String {
    converted_music(music, &to_dialect(dialect))
}

fn names_of(xml: &str) -> String {
    names_in(xml.as_bytes(), &Options::default())
}

/// Each note's ratio and frequency, with no options given.
fn pitches(file: &[u8]) -> Vec<(Option<String>, String)> {
    let notes = fjs::notes(file, &Options::default()).unwrap().notes;
    notes.into_iter().map(|note| (note.ratio, format!("{:.4}", note.hz))).collect()
}

fn found(file: &[u8], against: Option<&Reference>, options: &Options) -> String {
    listed(&fjs::check(file, against, options).unwrap().diagnostics)
}

fn without_stamp(xml: &str) -> &[u8] {
    xml.split("<!-- written by fjs").next().unwrap().as_bytes()
}

#[test]
fn a_score_records_its_dialect_unless_that_is_standard() {
    let music = "{1/1 = C} E4:5/4 F4:11/8 B4:31/16";
    for (dialect, names) in [
        ("flora", "E4^5 F4^11 C5^31"),
        ("neutral", "E4^5 Ft4^11 Cd5^31"),
        ("standard, upward", "E4_5 F4^11 B4^31"),
        ("radius 36/35", "E4^5 Gb4^11 B4^31"),
    ] {
        let output = written_in(dialect, music);
        assert!(output.contains(&format!(">FJS dialect: {dialect}<")));
        assert_eq!(names_of(&output), names);
    }
    assert!(!written_in("standard", music).contains("dialect"));
}

#[test]
fn a_half_sharp_is_a_pitch_of_its_own_in_the_bar_and_the_key() {
    let output = written_in("neutral", "{1/1 = C} F4:11/8 F4:4/3 F4:11/8 Eb4:11/9$flat");
    assert_eq!(on_each_note(&output, "alter"), "0.5 . 0.5 -0.5");
    let signs = "quarter-sharp natural quarter-sharp quarter-flat";
    assert_eq!(on_each_note(&output, "accidental"), signs);
    assert_eq!(on_each_note(&output, "fingering"), "11 . . 11");
    let keyed = "{FJS dialect: neutral} {FJS key: Ft11 F5} F0.54 F4 F#4 F0.55";
    assert_eq!(names_with(keyed, &Options::default()), "Ft4^11 F4^5 F#4 Ft5^11");
}

#[test]
fn half_signs_are_printed_so_that_musescore_keeps_them() {
    let unsigned = written_in("neutral", "{1/1 = C} F4:11/8 // F#4:45/32");
    assert_eq!(on_each_note(&unsigned, "accidental"), "quarter-sharp sharp");
    let in_g = written_in("neutral", "K1 {1/1 = C} F4:11/8$natural F4:4/3 | Eb4:11/9$flat E4:5/4");
    assert_eq!(in_g.matches(r#"<accidental editorial="yes">natural<"#).count(), 1);
}

#[test]
fn a_ratio_fits_its_standard_spelling_in_every_dialect() {
    assert_eq!(names_of(&written_in("neutral", "{1/1 = C} F4:14/11")), "Fd4^7_11");
}

#[test]
fn keys_lines_tonics_and_pitch_standards_keep_their_pitch() {
    let music = "{1/1 = F4^11 = 360 Hz} {FJS key: B11 A5} B4 A4 C5!13 [7−11 D4 A4 ] \
        | {1/1 = E^5} E4!5 B4 | {Ab_13 = 400 Hz} G4 // T-1,-2 G4!11 | C4";
    let mut file = converted_music(music, &Options::default());
    for dialect in DIALECTS.into_iter().chain(["standard"]) {
        file = converted(file.as_bytes(), &to_dialect(dialect));
        assert_eq!(pitches(without_stamp(&file)), pitches(&score(music)), "{dialect}");
    }
    let neutral = written_in("neutral, upward", music);
    for text in ["1/1 = Ft4_11 = 360 Hz", "FJS key: A−5 Bt−11", "1/1 = E_5", "&#x2060;11−7"] {
        assert!(neutral.contains(&format!(">{text}<")), "{text} in {neutral}");
    }
}

#[test]
fn a_tonic_in_several_words_keeps_its_frequency() {
    let output = written_in("upward", "{1/1 = B flat ^5 = 460 Hz} Bb4!5");
    assert!(output.contains(">1/1 = B♭_5 = 460 Hz<"));
    assert_eq!(pitches(output.as_bytes()), [(Some("1/1".to_owned()), "460.0000".to_owned())]);
}

#[test]
fn two_key_entries_that_come_to_share_a_note_keep_both_pitches() {
    let output = written_in("standard", "{FJS dialect: neutral} {FJS key: Ft11 F5} F0.54 F4");
    assert_eq!(names_of(&output), "F4^11 F4^5");
    assert!(output.contains(">FJS key: F5<") && !output.contains("dialect"));
}

#[test]
fn the_callers_tonic_is_in_the_callers_dialect() {
    let options = with(|options| {
        (options.tonic, options.upward) = ("E_5".parse().ok(), true);
    });
    let music = "{FJS dialect: neutral} {1/1 = D4^5 = 290 Hz} E4!5 D4!5";
    let output = converted_music(music, &options);
    assert!(output.contains(">FJS dialect: neutral, upward<"));
    assert!(output.contains(">1/1 = E_5, D4_5 = 290 Hz<"));
    assert_eq!(pitches(output.as_bytes())[0].0.as_deref(), Some("1/1"));
}

#[test]
fn a_tonic_may_have_half_a_sharp_but_not_a_quarter() {
    let on = |tonic: &str| with(|options| options.tonic = tonic.parse().ok());
    assert_eq!(names_of(&converted_music("E4:5/4", &on("Ct"))), "Et4^5");
    assert_eq!(codes_with("E4:5/4", &on("C(1/4#)")), "invalid-tonic");
}

#[test]
fn only_a_score_made_by_hand_is_read_by_the_option() {
    let upward = to_dialect("upward");
    assert_eq!(names_with("E4:-5", &upward), "E4_5");
    assert_eq!(pitches(written_in("upward", "E4:-5").as_bytes())[0].0.as_deref(), Some("5/4"));
    assert_eq!(codes_with("{1/1 = C} E4:-5", &upward), "assumed-dialect untagged-marks");
    assert_eq!(names_with("E4!5", &upward), "E4_5");
    assert_eq!(codes_with("{1/1 = C} E4!5", &upward), "assumed-dialect");
    assert_eq!(codes_with("{1/1 = C} E4!5", &to_dialect("neutral")), "");
    let keyed = with(|options| options.key = KeyChoice::Given("E5".parse().unwrap()));
    let stamped = converted_music("{1/1 = C} E4:5/4", &keyed);
    assert_eq!(names_in(stamped.as_bytes(), &upward), "E4_5");
}

#[test]
fn fixing_a_score_made_by_hand_records_the_dialect_that_it_was_read_in() {
    let fixed =
        fjs::fix(&score("{1/1 = C} E4:-5'5/4 | E4'5/4"), None, &to_dialect("upward")).unwrap();
    assert_eq!(found(&fixed.bytes.unwrap(), None, &Options::default()), "untagged-marks");
}

#[test]
fn an_unreadable_or_conflicting_dialect_is_refused() {
    for music in [
        "{FJS dialect: sagittal} C4",
        "{FJS dialect: radius 1/1} C4",
        "{FJS dialect: neutral} C4 // {FJS dialect: flora} C4",
    ] {
        assert_eq!(codes(music), "invalid-dialect", "{music}");
    }
    assert_eq!(codes("{FJS dialect: Neutral.} C4 // {FJS dialect: neutral; slowly} C4"), "");
}

#[test]
fn a_name_that_is_no_ratio_is_reported() {
    let found = |music: &str| found(&score(music), None, &Options::default());
    assert_eq!(found("{FJS dialect: neutral} F0.54!11 Eb4!13−11"), "");
    assert_eq!(found("{FJS dialect: neutral} F4~!11 ~F4 E-0.54!5"), "not-a-ratio not-a-ratio");
    assert_eq!(found("{FJS dialect: neutral} {1/1 = C} F4!11:11/8"), "wrong-spelling");
    assert_eq!([found("F0.54 E4!5"), found("F0.54!11")], ["", "not-a-ratio"]);
}

#[test]
fn a_source_in_another_dialect_is_compared_by_sound() {
    let source = Reference::read(&score("E4!5 F4!11"), &Options::default()).unwrap();
    let found = |music: &str| found(&score(music), Some(&source), &Options::default());
    assert_eq!(found("{FJS dialect: neutral, upward} E4!−5 F0.54!−11"), "");
    assert_eq!(found("{FJS dialect: upward} E4!5 F4!11"), "wrong-mark");
    assert_eq!(found("{FJS dialect: neutral} E4!5 F4!11"), "wrong-spelling");
}

#[test]
fn a_scale_and_a_chosen_key_follow_the_dialect() {
    let options = in_c_with(|options| {
        options.scale =
            Some(["11/8", "5/4"].map(|ratio| ratio.parse().unwrap()).into_iter().collect());
        (options.dialect, options.key) = (Some(Dialect::neutral().upward()), KeyChoice::Auto);
    });
    let output = converted_music("E4 F4 | F4 E4 | E4 F4 | F5 E5", &options);
    assert!(output.contains(">FJS key: Ft−11 E−5<"), "{output}");
}

/// Notes with their ratios above C. Most are an E or an F, so that their accidentals interact
/// within a bar.
const NOTES: [&str; 14] = [
    "F4:4/3",
    "F4:11/8",
    "F#4:11/8",
    "F#4:45/32",
    "F4:21/16",
    "F4:14/11",
    "F#4:7/5",
    "E4:5/4",
    "E4:16/13",
    "Eb4:11/9",
    "Eb4:3*phi/4",
    "Eb4:13/11",
    "B4:31/16",
    "F4:e/2",
];

fn music() -> impl Strategy<Value = String> {
    let token = (select(&NOTES[..]), 0..8).prop_map(|(note, shape)| match shape {
        0 => format!("{note} |"),
        1 => format!("{} | ~{}", note.replace(':', "~:"), note.split(':').next().unwrap()),
        2 => format!("C4:1/1 +{note}"),
        _ => note.to_owned(),
    });
    (prop::collection::vec(token, 1..16), -2..=2)
        .prop_map(|(tokens, key)| format!("K{key} {{1/1 = C}} {} C4:1/1", tokens.join(" ")))
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 40,
        rng_seed: RngSeed::Fixed(63),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn pitches_survive_a_round_trip_in_every_dialect(
        music in music(),
        next in select(&DIALECTS[..]),
        is_auto: bool,
    ) {
        let (input, plain) = (score(&music), Options::default());
        let (expected, source) = (pitches(&input), Reference::read(&input, &plain).unwrap());
        for dialect in DIALECTS {
            let mut options = to_dialect(dialect);
            if is_auto {
                (options.key, options.lines) = (KeyChoice::Auto, LineChoice::Auto);
            }
            let notated = fjs::convert(&input, &options).unwrap().bytes;
            let translated = fjs::convert(&notated, &to_dialect(next)).unwrap().bytes;
            for file in [&notated, &translated] {
                prop_assert_eq!(&pitches(file), &expected, "{}", dialect);
                let findings = fjs::check(file, Some(&source), &plain).unwrap().diagnostics;
                prop_assert!(findings.iter().all(|finding| finding.severity == Severity::Note), "{findings:?}");
            }
            for options in [&plain, &to_dialect(next)] {
                let with_ratios = fjs::ratios(&notated, options).unwrap().bytes;
                prop_assert_eq!(&pitches(&with_ratios), &expected, "{}", dialect);
            }
        }
    }
}
