//! FJS key signatures and transposition lines.

use fjs::KeyChoice;

use crate::*;

fn with_key(text: &str) -> Options {
    in_c_with(|options| options.key = KeyChoice::Given(text.parse().unwrap()))
}

#[test]
fn a_key_holds_in_every_octave_and_staff_of_its_part() {
    assert_eq!(names("{FJS key: E5} E4 E2@2 Eb4 // E4"), "E4^5 E2^5 Eb4 E4");
}

#[test]
fn a_key_is_read_in_every_form() {
    assert_eq!(
        names(
            "{FJS key E5} E4 | {fjs key = E7} E4 | {FJS key signature: E11} E4 | {The FJS key holds} E4"
        ),
        "E4^5 E4^7 E4^11 E4^11"
    );
    assert_eq!(
        names("K1 {FJS key: F5, C#^5 A(b)-5 Eb_5 F♮7−5 D5,17} F#4 C#4 Ab4 Eb4 F4 D4"),
        "F#4^5 C#4^5 Ab4_5 Eb4_5 F4^7_5 D4^85"
    );
}

#[test]
fn a_mark_replaces_the_key_and_a_new_key_the_old() {
    assert_eq!(
        names("{FJS key: E5 A5} E4!−7 | {FJS key: B5} E4 B4 | {FJS key: 1} B4"),
        "E4_7 E4 B4^5 B4"
    );
    assert_eq!(marks("{FJS key: E5} E4:81/64 E4:5/4 | E4:5/4"), "1 5 .");
}

#[test]
fn a_bare_letter_follows_the_ordinary_key_where_the_fjs_key_starts() {
    assert_eq!(
        names("K3 {FJS key: F5} r | K-4 F#4 F4 | {FJS key: F5} F#4 F4"),
        "F#4^5 F4 F#4 F4^5"
    );
}

#[test]
fn a_key_that_cannot_be_read_is_an_error() {
    for key in ["FJS key: H5", "FJS key: E5 E7", "FJS key: E", "FJS key:", "FJS key: E10"] {
        assert_eq!(codes(&format!("{{{key}}} C4")), "invalid-key", "{key}");
    }
}

#[test]
fn a_given_key_is_transposed_and_named_in_full() {
    let music = score("K1 E4:5/4 F4:21/16 // T-1,-2 K3 F#4:5/4 | T0,0 E4:5/4");
    let output = converted(&music, &with_key("E5 Fn7"));
    let keys: Vec<_> =
        output.split("FJS key: ").skip(1).map(|rest| rest.split('<').next().unwrap()).collect();
    assert_eq!(keys, ["F♮7 E5", "G♮7 F♯5", "F♮7 E5"]);
    assert_eq!(on_each_note(&output, "fingering"), ". . . .");
}

#[test]
fn a_new_key_replaces_the_scores_own_and_its_marks() {
    let music = "{Slowly\nFJS key: E5} E4 A4!5 | {FJS key: 1} E4";
    assert_eq!(marks_with(music, &with_key("A5")), "5 . .");
    let spelled_out = converted_music(music, &in_c_with(|options| options.key = KeyChoice::None));
    assert!(!spelled_out.contains("FJS key") && spelled_out.contains(">Slowly<"));
}

#[test]
fn a_line_multiplies_what_the_bar_and_key_give() {
    assert_eq!(names("{FJS key: E5} C4 [7 E4 C4!−7 G4@2 ] C4"), "C4 E4^35 C4 G4 C4_7");
    assert_eq!(marks("[5 E4:5/4 C4:1/1 G#4:25/16 ]"), ". −5 5");
}

#[test]
fn lines_that_overlap_multiply() {
    let start =
        r#"{7} `<direction><direction-type><dashes type="start"/></direction-type></direction>`"#;
    let stop = r#"`<direction><direction-type><dashes type="stop"/></direction-type></direction>`"#;
    assert_eq!(names(&format!("[5 C4 {start} D4 ] E4 {stop} F4")), "C4^5 D4^35 E4^7 F4");
}

#[test]
fn a_line_ends_at_its_stop_or_at_loco_or_is_an_error() {
    assert_eq!(names("[5 E4 | E4 {loco} A4"), "E4^5 E4^5 A4");
    assert_eq!(names("[5 E4 ] [7 F4 ] G4"), "E4^5 F4^7 G4");
    assert_eq!(codes("[5 E4 | E4"), "invalid-line");
    assert_eq!(codes("[10 E4 ]"), "invalid-line");
    assert_eq!(names("{5} E4"), "E4");
}

#[test]
fn an_engraved_key_needs_its_text_and_is_removed_with_it() {
    assert_eq!(codes("{\u{2063}5} {\u{2063}7} E4"), "invalid-key");
    let engraved = score("{FJS-key: E5} {\u{2063}5} E4");
    assert_eq!(names_in(&engraved, &in_c()), "E4^5");
    let spelled_out =
        converted(&engraved, &in_c_with(|options| options.key = fjs::KeyChoice::None));
    assert!(!spelled_out.contains('\u{2063}'));
}

#[test]
fn taking_a_key_out_never_leaves_a_ratio_a_mark_or_a_tonic() {
    for text in [
        "FJS key: 1&#10;8:1",
        "τFJS key: E5",
        "5/4 FJS key: 1",
        "7 FJS key: 1",
        "1/1 FJS key: 1&#10;= D",
    ] {
        assert_eq!(codes(&format!("{{{text}}} E4")), "invalid-key", "{text}");
    }
    assert_eq!(codes("{5/4 FJS dialect: standard} E4"), "invalid-dialect");
    assert_eq!(names_with("{Slowly, FJS key: E5} E4", &in_c()), "E4^5");
}
