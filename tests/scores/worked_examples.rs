//! The seven examples that close misotanni's formal description of the FJS. Each is read as the
//! author notates it, and written from its ratios.

use crate::*;

fn on(tonic: &str) -> Options {
    with(|options| options.tonic = Some(tonic.parse().unwrap()))
}

#[test]
fn two_compound_accidentals() {
    assert_eq!(names("Gb4!7−5 F#4!5−7"), "Gb4^7_5 F#4^5_7");
    assert_eq!(marks("Gb4:7/5 F#4:10/7"), "7−5 5−7");
}

#[test]
fn a_mark_lasts_for_its_pythagorean_pitch() {
    assert_eq!(
        names("C#5!5 C#5 | C#5!5 C#5!1 | C#5!5 C5 | C#5!5 C5!5"),
        "C#5^5 C#5^5 C#5^5 C#5 C#5^5 C5 C#5^5 C5^5"
    );
    let ratios = "C#5:135/128 C#5:135/128 | C#5:135/128 C#5:2187/2048 | C#5:135/128 C5:1/1 | C#5:135/128 C5:160/81";
    assert_eq!(marks(ratios), "5 . 5 1 5 . 5 5");
}

#[test]
fn a_major_in_just_intonation() {
    let key = "K3 {FJS key: F5 C5 G5}";
    assert_eq!(
        names(&format!("{key} A3 B3 C#4 D4 E4 F#4 G#4 A4")),
        "A3 B3 C#4^5 D4 E4 F#4^5 G#4^5 A4"
    );
    let ratios = "A3:1/1 B3:9/8 C#4:5/4 D4:4/3 E4:3/2 F#4:5/3 G#4:15/8 A4:2/1";
    assert_eq!(marks_with(&format!("{key} {ratios}"), &on("A")), ". . . . . . . .");
}

#[test]
fn the_harmonic_series_as_a_key() {
    let flat = |step| format!("<key-step>{step}</key-step><key-alter>-1</key-alter>");
    let key = format!(
        "`<attributes><key>{}{}</key></attributes>` {{FJS key: A5 E5 B11 D13 E(b)7}}",
        flat("B"),
        flat("D")
    );
    assert_eq!(
        names(&format!("{key} F4 G4 A4 Bb4 C5 Db5 Eb5 E5 F5")),
        "F4 G4 A4^5 Bb4^11 C5 Db5^13 Eb5^7 E5^5 F5"
    );
    let ratios = "F4:8/8 G4:9/8 A4:10/8 Bb4:11/8 C5:12/8 Db5:13/8 Eb5:14/8 E5:15/8 F5:16/8";
    assert_eq!(marks_with(&format!("{key} {ratios}"), &on("F")), ". . . . . . . . .");
}

#[test]
fn diminished_sevenths_under_a_key_of_six_entries() {
    let key = "{FJS key: E5 B5 F(#)5 C(#)5 B(b)17 A(b)17}";
    let written =
        format!("G4!7 F#4 & E4!1 D4 | F4!7 E4 & D4 C4 // {key} Bb3 A3 & C#3 D3 | Ab3 G3 & B2 C3");
    let expected = "G4^7 F#4^5 E4 D4 F4^7 E4^5 D4 C4 Bb3^17 A3 C#3^5 D3 Ab3^17 G3 B2^5 C3";
    assert_eq!(names(&format!("{key} {written}")), expected);
    let ratios = "C#3'135/128'10:12:14:17 +E4 +G4 +Bb4 | B2'15/8'10:12:14:17 +D4 +F4 +Ab4";
    assert_eq!(marks(&format!("{key} {ratios}")), "• 1 7 • • • 7 •");
}

#[test]
fn an_fjs_key_outlasts_a_change_of_the_ordinary_key() {
    let music = "K3 {FJS key: F5 C5 G5} A4 G#4 A4 A4 & C#4 B3 C#4 C#4 & A2 E2 A2 G2!7 | K2 A4 G4 F#4 G#4 | G4!7 F#4";
    assert_eq!(
        names(music),
        "A4 G#4^5 A4 A4 C#4^5 B3 C#4^5 C#4^5 A2 E2 A2 G2^7 A4 G4 F#4^5 G#4^5 G4^7 F#4^5"
    );
    let ratios = "K3 {FJS key: F5 C5 G5} G#4:15/8 G2:7/4 | K2 G4:16/9 F#4:5/3 G#4:15/8 | G4:7/4";
    assert_eq!(marks_with(ratios, &on("A")), ". 7 . . . 7");
}

#[test]
fn a_transposition_line() {
    let music = "C3 D4 G3 | [5 E3 A3 B3 ] | {loco} F3 G3 C3 | D3 G3 A3";
    assert_eq!(names(music), "C3 D4 G3 E3^5 A3^5 B3^5 F3 G3 C3 D3 G3 A3");
    assert_eq!(marks("G3:3/2 | [5 E3:5/4 A3:5/3 B3:15/8 ] | A3:27/16"), ". . . . .");
}
