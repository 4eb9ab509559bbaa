//! How the signs of other systems combine, last and give way, in both formats.

use fjs::SignSystem;

use crate::*;

fn in_system(system: SignSystem) -> Options {
    options(|options| options.signs = Some(system))
}

#[test]
fn several_signs_multiply() {
    let music = "B4,@FlatOneArrowUp,&LowerOneSeptimalComma | Bb4,@Flat,&Sagittal7CommaDown | B4,&Flat,&LowerOneSeptimalComma";
    assert_both_read(music, &Options::default(), "567/320 7/4 7/4");
}

#[test]
fn a_sign_lasts_on_its_line_until_the_barline_and_through_a_tie() {
    let music = "F4,@SharpOneArrowDown F4 F5 F4,( | F4,) F4";
    assert_both_read(music, &Options::default(), "45/32 45/32 4/3 45/32 45/32 4/3");
    assert_both_read("{1/1_=_C} E4,&Flat E4 | E4", &Options::default(), "32/27 32/27 81/64");
}

#[test]
fn a_ratio_wins_over_a_sign_with_a_warning() {
    for score in both("{1/1_=_C} E4,@NaturalOneArrowDown,'9/7 E4") {
        assert_reads(&score, &Options::default(), "9/7 9/7");
        assert_eq!(codes(&diagnostics(&score, &Options::default())), "sign-disagrees");
    }
}

#[test]
fn a_ratio_does_not_reach_a_note_with_another_sign() {
    let options = Options::default();
    assert_both_read("{1/1_=_C} E4,'5/4 E4,@RaiseOneSeptimalComma", &options, "5/4 9/7");
    assert_both_read("{1/1_=_C} E4,'5/4,( | E4,),@RaiseOneSeptimalComma", &options, "5/4 9/7");
    assert_both_read("{1/1_=_C} E4,!5/4 E5,+,@RaiseOneSeptimalComma", &options, "5/4 9/7");
}

#[test]
fn a_figure_beside_a_sign_is_never_multiplied_with_it() {
    assert_both_read("Bb4,@Flat,&LowerOneSeptimalComma,!7", &Options::default(), "7/4");
    for score in both("Bb4,@Flat,&LowerOneSeptimalComma,!-31") {
        assert!(codes(&diagnostics(&score, &Options::default())).contains("invalid-mark"));
        assert_eq!(ratios(&score, &options(|options| options.marks = fjs::Marks::Tagged)), "7/4");
    }
}

#[test]
fn johnstons_plain_notes_need_no_special_sign_if_the_option_is_given() {
    let music = "C4 D4 E4 F4 G4 A4 B4 | C#4,@Sharp Eb4,@Flat F#4,@Sharp Bb4,@Flat";
    let expected = "1/1 9/8 5/4 4/3 3/2 5/3 15/8 25/24 6/5 25/18 9/5";
    assert_both_read(music, &in_system(SignSystem::Johnston), expected);
}

#[test]
fn one_sign_of_johnstons_does_not_retune_a_converted_score() {
    for score in both("{1/1_=_C} E4,!\u{2060}5 A4 D4,&JohnstonMinus") {
        assert_eq!(ratios(&score, &Options::default()), "5/4 27/16 10/9");
        assert_eq!(codes(&diagnostics(&score, &Options::default())), "ignored-sign-system");
    }
}

#[test]
fn a_glyph_that_serves_several_systems_takes_the_value_of_the_scores() {
    let arrows = "E4,@QuarterToneFlatNaturalArrowDown F4,@QuarterToneSharpArrowDown";
    assert_both_read(arrows, &in_system(SignSystem::Heji), "5/4 45/32");
    assert_both_read("F4,@ArrowUp E4", &in_system(SignSystem::Johnston), "11/8 5/4");
    for score in both(arrows) {
        assert!(said(&diagnostics(&score, &Options::default())).contains("`--signs heji`"));
    }
    let half_sharp = mscx("F4,@QuarterToneSharpStein");
    assert_eq!(ratios(&half_sharp, &Options::default()), "none");
    assert_reads(&half_sharp, &in_system(SignSystem::Heji), "11/8");
}

#[test]
fn a_sign_with_no_exact_value_is_one_error_unless_a_ratio_reaches_it() {
    for name in ["BakiyeFlat", "NaturalEqualTempered", "Koron"] {
        for score in both(&format!("C4 E4,@{name} E4 | E4,@{name}")) {
            let says = diagnostics(&score, &Options::default());
            assert_eq!(codes(&says), "inexact-sign");
            assert!(said(&says).contains(name) && said(&says).contains("3 notes"));
            assert_eq!(codes(&findings(&score)), "inexact-sign");
            assert!(fjs::notes(score.as_bytes(), &Options::default()).is_err());
        }
        assert_both_read(
            &format!("{{1/1_=_C}} E4,@{name},'11/9 E4"),
            &Options::default(),
            "11/9 11/9",
        );
    }
}

#[test]
fn johnstons_signs_do_not_mix_with_others() {
    for score in both("E4,@JohnstonPlus B4,@LowerOneSeptimalComma") {
        assert_eq!(codes(&diagnostics(&score, &Options::default())), "inexact-sign");
    }
}

#[test]
fn check_reads_signs_and_its_fix_replaces_them() {
    for score in both("C4 F4,@SharpOneArrowDown F4") {
        assert_eq!(codes(&findings(&score)), "missing-mark");
        let fixed = fjs::fix(score.as_bytes(), None, &Options::default()).unwrap().bytes.unwrap();
        let fixed = String::from_utf8(fixed).unwrap();
        assert!(!has_foreign_sign(&fixed));
        assert_eq!(ratios(&fixed, &Options::default()), "1/1 45/32 45/32");
    }
}

#[test]
fn signs_convert_to_any_dialect() {
    let neutral = options(|options| options.dialect = Some(fjs::Dialect::neutral()));
    assert_both_read("F4,@RaiseOneUndecimalQuartertone F4 F4,@Natural", &neutral, "11/8 11/8 4/3");
}

#[test]
fn check_does_not_say_that_a_signed_note_sounds_wrong() {
    for score in both("C4 E4,@NaturalOneArrowDown") {
        let says = said(&findings(&score));
        assert!(
            says.contains("its signs make this E4 E^5 (5/4), but the FJS would read"),
            "{says}"
        );
    }
}
