//! Respelling, and the ordinary accidentals that have to change with it.

use crate::*;

fn signs(music: &str) -> String {
    on_each_note(&converted_music(music, &in_c()), "accidental")
}

#[test]
fn a_note_takes_the_fjs_spelling() {
    assert_eq!(names("F#4:7/5 F#4 | C5:125/64 B3:128/65"), "Gb4^7_5 Gb4^7_5 B#4^125 C4_65");
    assert_eq!(names("F#4~:7/5 | ~F#4"), "Gb4^7_5 Gb4^7_5");
}

#[test]
fn respelling_corrects_the_signs_of_the_old_and_the_new_letter() {
    assert_eq!(signs("F#4:7/5$sharp G4:3/2 F#4:45/32"), "flat natural sharp");
    assert_eq!(signs("F#4:7/5$sharp F#4 F4:4/3$natural"), "flat . .");
    assert_eq!(signs("K1 F#4:11/8 F#4:45/32 F#5:45/32 C4:1/1$natural"), "natural sharp . natural");
    assert_eq!(signs("F#4~:7/5$sharp | ~F#4 G4:3/2"), "flat . natural");
    assert_eq!(signs("F#4:7/5$sharp +G4:3/2 G4:3/2"), "flat natural natural");
}

#[test]
fn a_file_that_prints_no_signs_gets_none() {
    assert_eq!(signs("F#4:7/5 G4:3/2"), ". .");
}

#[test]
fn another_systems_sign_is_replaced() {
    assert_eq!(names("E4:6/5$other E4"), "Eb4_5 Eb4_5");
    assert_eq!(signs("E4:6/5$other E5:5/4$natural-down"), "flat .");
}

#[test]
fn past_double_signs_the_pythagorean_comma_is_used() {
    // Five major thirds above C lead to F triple sharp, a comma above G♯.
    assert_eq!(names("G4:3125/2048"), "G#4^9375");
    assert_eq!(marks("G4:3125/2048"), "3,5,625");
    assert_eq!(codes("G4:3125/2048"), "comma-respelling");
}

#[test]
fn a_decimal_alter_is_spelled_from_the_printed_signs() {
    let music = "F0.94:45/32$sharp F0.94 F0.515 | F0.514:11/8";
    let untuned = in_c_with(|options| options.ignore_tuning = true);
    let names = |music: &str| names_in(converted_music(music, &untuned).as_bytes(), &in_c());
    assert_eq!(names(music), "F#4^5 F#4^5 F5 F4^11");
    assert_eq!(on_each_note(&converted_music(music, &untuned), "alter"), "1 1 . .");
    assert_eq!(names("F0.44~$sharp | ~F0.44"), "F#4 F#4");
}

#[test]
fn decimal_alter_writes_the_exact_pitch_and_reads_back() {
    // With A at 440 Hz, C lies 5.87 cents below equal temperament.
    let output = converted_music(
        "C4:1/1 E4:5/4 F#4:11/8 A4:27/16 Bb4:7/4",
        &in_c_with(|options| options.decimal_alter = true),
    );
    assert_eq!(on_each_note(&output, "alter"), "-0.0587 -0.1955 0.4545 . -1.3704");
}
