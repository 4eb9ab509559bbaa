//! Texts as people type them, and what a scale does without being asked.

use crate::*;

#[test]
fn a_ratio_may_be_followed_by_its_cents() {
    for text in ["5/4_-14", "5/4_(−13.7¢)", "5/4(-14)", "5/4_386_cents", "5:4_-14c"] {
        assert_both_read(&format!("{{1/1_=_C}} E4,'{text}"), &Options::default(), "5/4");
    }
    let says = diagnostics(&musicxml("{1/1_=_C} E4,'5/4_14"), &Options::default());
    assert_eq!(codes(&says), "invalid-ratio");
}

#[test]
fn a_note_with_a_colon_and_its_frequency_is_a_pitch_standard() {
    let hertz = |text: &str| last_hertz(&musicxml(&format!("{{{text}}} A4")));
    for (text, a4) in [("C4:_256", 432.0), ("A4:_442_Hz", 442.0), ("A4:415", 415.0)] {
        assert!((hertz(text) - a4).abs() < 1e-9, "{text}");
    }
    for text in ["A2:_12", "C:_256", "Hymn_C4:_256", "C4:_256_bars"] {
        assert_eq!(hertz(text), 440.0, "{text}");
    }
}

#[test]
fn a_mark_that_is_not_the_cents_of_its_note_gets_no_warning() {
    let says = diagnostics(&musicxml("{1/1_=_C} Eb4,@Flat,!-5 G4,!-11"), &Options::default());
    assert_eq!(codes(&says), "");
}

#[test]
fn a_scale_says_what_it_respells_and_what_it_lets_pass() {
    let options = options(|options| {
        options.scale = Some(["7/5", "5/4"].iter().map(|ratio| ratio.parse().unwrap()).collect());
        options.unannotated = fjs::Unannotated::Error;
    });
    for score in both("{1/1_=_C} C4,'1/1 E4 F#4,@Sharp F#4") {
        let says = diagnostics(&score, &options);
        assert_eq!(codes(&says), "scale-respelling");
        assert!(said(&says).contains("respells 2 notes; this F#4 becomes Gb4^7_5"));
        assert!(said(&says).contains("the scale gave a ratio to 3 notes"));
    }
}

#[test]
fn a_sign_that_is_typed_as_text_needs_a_ratio() {
    let by_name = mscx("{1/1_=_C} E4,!<sym>accidentalNaturalOneArrowDown</sym>");
    for score in both("{1/1_=_C} E4,!\u{e2c2}")
        .into_iter()
        .chain(both("{1/1_=_C} E4,!\u{e2c2}-14"))
        .chain([by_name])
    {
        assert_eq!(codes(&diagnostics(&score, &Options::default())), "inexact-sign");
    }
    for score in both("{1/1_=_C} {\u{e2c2}} E4,'5/4") {
        assert!(!assert_reads(&score, &Options::default(), "5/4").contains('\u{e2c2}'));
    }
}
