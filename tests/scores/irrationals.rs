//! Irrational numbers as ratios and as marks.

use crate::*;

#[test]
fn irrationals_are_ratios_in_lyrics_fingerings_and_staff_text() {
    assert_eq!(marks("Ab4:phi Eb4'3*phi/4 F4:e D4'γ {π/2} Ab4 E4:φ²"), "φ φ e γ π φ,φ");
    assert_eq!(names("Ab4:tau D4:omega E4'5/4 E4'1/φ"), "Ab4^pi D4^omega E4^5 E4_phi");
}

#[test]
fn irrationals_are_read_in_marks_keys_and_lines() {
    let music = "{FJS key: Abφ\nD^gamma} Ab4 D4 F4!e G4!5,pi−omega E4:-φ [tau C4 ]";
    assert_eq!(names(music), "Ab4^phi D4^gamma F4^e G4^5,pi_omega E4_phi C4^pi");
}

#[test]
fn a_bare_word_in_a_lyric_or_staff_text_is_a_word() {
    let dashes = r#"`<direction><direction-type><words>e</words></direction-type><direction-type><dashes type="start"/></direction-type></direction>`"#;
    let music = format!("F4'e Ab4'pi {{phi}} Ab4 {dashes} F4'(e) F4'e, F4'2e E4'5/4");
    let output = converted_music(&music, &in_c());
    assert_eq!(names_in(output.as_bytes(), &in_c()), "F4 Ab4 Ab4 F4 F4 F4 E4^5");
    assert_eq!(on_each_note(&output, "text"), "e pi . (e) e, 2e .");
}

#[test]
fn a_greek_letter_among_greek_lyrics_is_a_word() {
    assert_eq!(names("D4'Ω C4'γλυ D4'Ω/1"), "D4 C4 D4^omega");
}

#[test]
fn irrationals_count_only_if_the_score_has_other_ratios_or_a_tonic() {
    let music = "Ab4:phi F4:e Eb4'3*phi/4 G4:-e";
    assert_eq!(fjs::convert(score(music), &Options::default()).unwrap().bytes, score(music));
    let note_names = |music: &str| names_with(music, &Options::default());
    assert_eq!(note_names("C4:1/1 G4:3/2 Ab4:phi"), "C4 G4 Ab4^phi");
    assert_eq!(note_names("{1/1 = C} Ab4:phi"), "Ab4^phi");
}

#[test]
fn a_mistyped_or_mismatched_irrational_is_an_error() {
    assert_eq!(
        ["Ab4'phi/0", "Ab4'3*phi//4", "C4:phi"].map(codes),
        ["invalid-ratio", "invalid-ratio", "ratio-mismatch"]
    );
}
