//! Tunings in cents, in both formats.

use crate::*;

const BY_HAND: &str = "{1/1_=_C} C4 E4,~-13.7 G4,~2 Bb4,@Flat,~-31.2";

#[test]
fn the_composers_tunings_stop_every_command_that_would_lose_them() {
    let options = Options::default();
    for score in both(BY_HAND) {
        let says = diagnostics(&score, &options);
        assert_eq!(codes(&says), "unexplained-tuning");
        assert!(said(&says).contains("--from tuning") && said(&says).contains("--ignore-tuning"));
        assert!(fjs::ratios(score.as_bytes(), &options).is_err());
        assert_eq!(
            codes(&fjs::notes(score.as_bytes(), &options).unwrap().diagnostics),
            "ignored-tuning"
        );
    }
    for score in both("{1/1_=_C} D4,'10/9 E4,~-13.7") {
        assert!(fjs::fix(score.as_bytes(), None, &options).unwrap().bytes.is_none());
    }
}

#[test]
fn tunings_can_be_discarded() {
    let ignoring = options(|options| options.ignore_tuning = true);
    for score in both(BY_HAND).into_iter().chain(both("E4,~-13.7 G4,~2 Bb4,@Flat,~-31.2")) {
        assert_eq!(fjs::convert(score.as_bytes(), &ignoring).unwrap().summary.retuned, 3);
        let output = converted(&score, &ignoring);
        assert!(ratios(&output, &Options::default()).ends_with("81/64 3/2 16/9"));
        assert_eq!(codes(&findings(&output)), "");
    }
}

#[test]
fn a_tuning_that_agrees_is_fine() {
    // With A at 440 Hz, 5/4 above C is 19.55 cents below E.
    for score in both("{1/1_=_C} C4,~-6 E4,@NaturalOneArrowDown,~-20 A4") {
        let output = assert_reads(&score, &Options::default(), "1/1 5/4 27/16");
        assert!((last_hertz(&output) - 440.0).abs() < 1e-9);
    }
    for score in both("{1/1_=_C} C4 E4,@NaturalOneArrowDown,~-30") {
        assert_eq!(codes(&diagnostics(&score, &Options::default())), "unexplained-tuning");
    }
}

#[test]
fn a_ratio_overrules_a_tuning_but_does_not_last_onto_another() {
    assert_both_read(
        "{1/1_=_C} E4,'5/4,~30 E4,~30 E4 E4,~-13.7",
        &Options::default(),
        "5/4 5/4 5/4 5/4",
    );
    for score in both("{1/1_=_C} E4,'5/4,~-13.7 E4,~35.1") {
        assert_eq!(codes(&diagnostics(&score, &Options::default())), "unexplained-tuning");
        assert_reads(&score, &from_tuning(), "5/4 9/7");
    }
}

#[test]
fn a_tuning_left_over_from_an_edit_is_counted_and_updated() {
    let tagged = "{1/1_=_C} E4,!\u{2060}-7,~-19.551 F4,~-7.82 G4,~30";
    let under_a_key =
        "{FJS_key:_E5} C4,~-5.865 E4,~-19.551 D4,~-1.955 E4,!-7,~-19.551 F4,~-7.82 G4,~30";
    for score in both(tagged).into_iter().chain(both(under_a_key)) {
        assert_eq!(codes(&findings(&score)), "stale-tuning");
        assert_eq!(fjs::convert(score.as_bytes(), &Options::default()).unwrap().summary.retuned, 2);
        let output = converted(&score, &Options::default());
        assert!(ratios(&output, &Options::default()).ends_with("9/7 4/3 3/2"));
        assert_eq!(codes(&findings(&output)), "");
    }
}

#[test]
fn tunings_are_named_at_the_pitch_that_they_have() {
    // Everything lies 20 cents above equal temperament, and a tie carries a tuning.
    for score in both("{1/1_=_D} D4,~20 F#4,@Sharp,~6.3 C5,~-11.2,( | C5,) G4,~71.3 D5,~20") {
        let output = assert_reads(&score, &from_tuning(), "1/1 5/4 7/4 7/4 11/8 1/1");
        assert!((last_hertz(&output) - 440.0 * (520.0_f64 / 1200.0).exp2()).abs() < 0.002);
    }
    for score in both("{1/1_=_C} {A4_=_440_Hz} C4,~-5.9 E4,~-19.6") {
        assert_eq!(assert_reads(&score, &from_tuning(), "1/1 5/4").matches("Hz").count(), 1);
    }
}

#[test]
fn a_tuning_with_no_convincing_ratio_is_refused() {
    // This is 17/16.
    for score in both("{1/1_=_C} C4 G4,~2 E4,~-13.7 Db4,@Flat,~4.96") {
        assert_eq!(codes(&diagnostics(&score, &from_tuning())), "unnamed-tuning");
        let mut wider = from_tuning();
        wider.prime_limit = 17;
        assert_reads(&score, &wider, "1/1 3/2 5/4 17/16");
    }
}

#[test]
fn notes_that_are_all_tuned_alike_give_the_pitch_standard() {
    for score in both("C4,~-37.63 E4,@NaturalOneArrowDown,~-51.32 A4,~-31.77") {
        let output = assert_reads(&score, &Options::default(), "1/1 5/4 27/16");
        assert!((last_hertz(&output) - 432.0).abs() < 0.01);
    }
    // The thirds of a just scale are all tuned alike too, but its other notes are not.
    for score in both("C4 E4,~-13.7 G4 A4,~-15.6 B4,~-11.7") {
        assert_eq!(codes(&diagnostics(&score, &Options::default())), "unexplained-tuning");
    }
}

#[test]
fn fifths_that_are_tuned_by_hand_do_not_make_a_score_one_of_ours() {
    for score in both("{1/1_=_A} A4 B4,~3.9 C#5,@Sharp,~-13.7 D5,~-2 E5,~2") {
        assert_eq!(codes(&diagnostics(&score, &Options::default())), "unexplained-tuning");
        assert_reads(&score, &from_tuning(), "1/1 9/8 5/4 4/3 3/2");
    }
}

#[test]
fn the_note_that_the_others_are_tuned_from_keeps_its_pitch() {
    for score in both("C4,~15.64 E4,~1.96 G4,~17.6 A4") {
        let output = assert_reads(&score, &from_tuning(), "1/1 5/4 3/2 5/3");
        assert!((last_hertz(&output) - 440.0).abs() < 0.01);
    }
}

#[test]
fn tunings_that_ignore_the_stated_standard_get_no_chance_ratios() {
    for hertz in [415, 440] {
        for score in both(&format!("{{1/1_=_C}} {{A4_=_{hertz}_Hz}} C4 E4,~-13.7 G4,~2")) {
            let says = diagnostics(&score, &from_tuning());
            assert_eq!(codes(&says), "unnamed-tuning");
            assert!(said(&says).contains("simple ratios at A4 = 441.493 Hz"), "{}", said(&says));
        }
    }
}

#[test]
fn ratios_keep_the_pitch_that_their_tunings_agree_on() {
    for score in both("{1/1_=_C} E4,'5/4,~-45.7 G4,'3/2,~-30 C5,'1/1,~-32") {
        for options in [Options::default(), from_tuning()] {
            let output = assert_reads(&score, &options, "5/4 3/2 1/1");
            assert!((last_hertz(&output) - 440.0 * (268.0_f64 / 1200.0).exp2()).abs() < 0.02);
        }
    }
}
