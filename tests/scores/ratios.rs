//! How ratios are assigned to notes, and which later notes they apply to.

use fjs::{Source, Unannotated};

use crate::*;

#[test]
fn a_ratio_is_read_and_removed_in_every_kind_of_text() {
    let on_note = |xml: &str| {
        let file = String::from_utf8(score("E4")).unwrap();
        converted(file.replace("</note>", &format!("{xml}</note>")).as_bytes(), &in_c())
    };
    let expected = converted_music("E4:5/4", &in_c());
    assert_eq!(
        on_note(
            "<notations><technical><other-technical>5/4</other-technical></technical></notations>"
        ),
        expected
    );
    assert_eq!(
        on_note(r#"<notations><other-notation type="single">5/4</other-notation></notations>"#),
        expected
    );
    assert_eq!(
        on_note("<notehead-text><display-text>5/4</display-text></notehead-text>"),
        expected
    );
    assert_eq!(on_note("<lyric><syllabic>single</syllabic><text>5/4</text></lyric>"), expected);
    assert_eq!(converted_music("{5/4} E4", &in_c()), expected);
}

#[test]
fn the_octave_comes_from_the_note() {
    assert_eq!(names("E2:5/1 E6:5/8 C5:160/81 C4:2025/1024"), "E2^5 E6^5 C5^5 B#3^25");
}

#[test]
fn stacked_verses_are_matched_by_pitch() {
    assert_eq!(names("C4'7/4'3/2'1/1'5/4 +E4 +G4 +Bb4"), "C4 E4^5 G4 Bb4^7");
    assert_eq!(names("G4'5/4'3/2 & E4"), "G4 E4^5");
    assert_eq!(names("{5/4, 3/2\n1/1} G4 & C4 +E4"), "G4 C4 E4^5");
    assert_eq!(names("r'5/4 & E4"), "E4^5");
    assert_eq!(names("E4'4/3'14/11 +F4"), "F4^7_11 F4");
}

#[test]
fn a_ratio_prefers_its_own_chord_and_takes_a_tie_end_last() {
    assert_eq!(names("E5'5/4 & E4'81/64"), "E5^5 E4");
    assert_eq!(names("E4~'81/64 ~E4'5/4 +E5"), "E4 E4 E5^5");
}

#[test]
fn doublings_share_a_ratio_and_unisons_take_ratios_in_rising_order() {
    assert_eq!(names("E4'5/4 +E5 & E3 & E2@2"), "E4^5 E5^5 E3^5 E2");
    assert_eq!(names("E4'81/64'5/4 +E4"), "E4^5 E4");
    assert_eq!(names("E4'5/4'5/4"), "E4^5");
}

#[test]
fn a_ratio_that_fits_two_notes_equally_is_refused() {
    assert_eq!(codes("E4'81/64'5/4 +E5"), "ambiguous-ratio");
    assert_eq!(codes("{5/4 81/64} E5 & E4"), "ambiguous-ratio");
    assert_eq!(codes("E5'5/4 & E4'81/64 & E3"), "ambiguous-ratio");
}

#[test]
fn a_ratio_without_a_note_is_refused() {
    assert_eq!(codes("E4'81/64'5/4"), "stray-ratio");
    assert_eq!(codes("E4:81/64'5/4"), "stray-ratio");
    assert_eq!(codes("{5/4} r E4:5/4"), "stray-ratio");
    assert_eq!(codes("C4'4:5:6:7 +E4 +G4"), "stray-ratio");
}

#[test]
fn a_chord_can_be_given_whole() {
    assert_eq!(names("G4'4:5:6:7 +C4 +Bb4 +E4"), "G4 C4 Bb4^7 E4^5");
    assert_eq!(names("A3'10:12:15'5/3 +C4 +E4"), "A3^5 C4 E4^5");
    assert_eq!(names("C4'4:6:5 +G4 +E5"), "C4 G4 E5^5");
    assert_eq!(codes("C4'4:5:6 +E4 +G4"), "");
    assert_eq!(codes("A3'10:12:15 +C4 +E4"), "assumed-chord-root");
    assert_eq!(names("A3'10:12:15 +C4 +E4"), "A3 C4_5 E4");
    assert_eq!(codes("C4'4:5:6 +Eb4 +G4"), "ratio-mismatch");
}

#[test]
fn a_ratio_far_from_its_note_is_an_error_that_suggests_both_fixes() {
    let found = diagnostics(&score("C4:1/1 | r E4:6/5"), &in_c());
    assert_eq!(
        found[0].to_string(),
        "error[ratio-mismatch]: 6/5 does not fit this E4: it lies 84 cents below it (Voice 1, bar 2, beat 2)"
    );
    assert!(
        found[0].help.as_ref().unwrap().starts_with("write 5/4 for E, or change the note to Eb")
    );
    assert_eq!(marks_with("E4:6/5", &in_c_with(|options| options.tolerance = 90.0)), "−5");
    assert_eq!(names("F4:14/11"), "F4^7_11");
}

#[test]
fn mistyped_ratios_are_errors_only_where_ratios_are_expected() {
    assert_eq!(codes("E4'5/0 E4:5//4 {5/4x} E4"), "invalid-ratio invalid-ratio invalid-ratio");
    assert_eq!(codes_with("E4'5/0", &Options::default()), "no-ratios");
    for lyric in ["5.4", "5|4", "5÷4", "5/4\u{a0}ah"] {
        assert_eq!(codes(&format!("C4'1/1 E4'{lyric}")), "invalid-ratio", "{lyric}");
    }
    assert_eq!(codes("E4'1.2'5/4"), "");
    assert_eq!(codes("{3/4 time} {5.4} E4'la'5/4"), "");
}

#[test]
fn a_ratio_lasts_as_the_option_says() {
    let music = score("E4:5/4 E4 E5 | E4");
    let under = |rule| {
        names_in(
            converted(&music, &in_c_with(|options| options.unannotated = rule)).as_bytes(),
            &in_c(),
        )
    };
    assert_eq!(under(Unannotated::Bar), "E4^5 E4^5 E5 E4");
    assert_eq!(under(Unannotated::Carry), "E4^5 E4^5 E5^5 E4^5");
    assert_eq!(under(Unannotated::Keep), "E4^5 E4 E5 E4");
    let errors =
        diagnostics(&music, &in_c_with(|options| options.unannotated = Unannotated::Error));
    assert_eq!(listed(&errors), "missing-ratio missing-ratio missing-ratio");
    assert_eq!(
        diagnostics(&music, &in_c())[0].message,
        "no ratio reaches 2 notes; the first is this E5"
    );
}

#[test]
fn a_mark_stops_a_ratio_from_carrying_on() {
    assert_eq!(names("E4:5/4 E4!7 E4"), "E4^5 E4^7 E4^7");
    assert_eq!(names("{FJS key: A5} E4:5/4 A4"), "E4^5 A4^5");
}

#[test]
fn the_search_can_be_narrowed() {
    let music = score("{3/4} E4'6/4'5/4");
    let options =
        in_c_with(|options| (options.from, options.verse) = (vec![Source::Lyrics], Some(2)));
    let done = fjs::convert(&music, &options).unwrap();
    assert_eq!(names_in(&done.bytes, &options), "E4^5");
    assert_eq!(on_each_note(str::from_utf8(&done.bytes).unwrap(), "text"), "6/4");
    assert_eq!(listed(&done.diagnostics), "ignored-ratios");
}
