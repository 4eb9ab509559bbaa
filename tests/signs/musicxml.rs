//! What only MusicXML has.

use crate::*;

fn key_entry(letter: char, alter: i32, glyph: &str) -> String {
    format!(
        r#"<key-step>{letter}</key-step><key-alter>{alter}</key-alter><key-accidental smufl="{glyph}">other</key-accidental>"#
    )
}

#[test]
fn signs_in_a_key_hold_in_every_octave_and_leave_an_ordinary_key() {
    let sharp = key_entry('F', 1, "accidentalSharpOneArrowDown");
    let key = format!("<key>{sharp}{}</key>", key_entry('B', 0, "accidentalNaturalOneArrowDown"));
    let score = musicxml_with(&key, "F#4 F5 B3 B4,@Natural B4 | B4");
    let output = assert_reads(&score, &Options::default(), "45/32 45/32 15/8 243/128 243/128 15/8");
    assert!(output.contains("<key><fifths>1</fifths></key>"));
    let key =
        format!("<key>{sharp}{}</key>", key_entry('B', -1, "accidentalLowerOneSeptimalComma"));
    let output = assert_reads(&musicxml_with(&key, "F#4 Bb4"), &Options::default(), "45/32 7/4");
    assert!(output.contains("<key><key-step>B</key-step><key-alter>-1</key-alter><key-step>F"));
}

#[test]
fn both_signs_of_a_note_are_replaced_by_one() {
    let output = converted(&cases::case("two-signs.musicxml"), &Options::default());
    assert_eq!(output.matches("<accidental").count(), 1);
    assert!(output.contains("<accidental>flat</accidental>"));
}

#[test]
fn a_natural_before_a_flat_is_an_ordinary_flat() {
    let score = musicxml("{1/1_=_C} Eb4,@Natural,@Flat");
    assert_eq!(converted(&score, &Options::default()), score);
    assert_eq!(ratios(&score, &Options::default()), "32/27");
}

#[test]
fn an_empty_accidental_says_nothing() {
    let score = musicxml("Eb4,@Flat Eb4").replace(">flat<", "><");
    assert_eq!(ratios(&score, &Options::default()), "32/27 32/27");
}

#[test]
fn musicxmls_own_arrows_are_hejis_in_a_heji_score() {
    let arrow = r#"<accidental smufl="accidentalX">other"#;
    let score =
        musicxml("F#4,@X B4,@LowerOneSeptimalComma").replace(arrow, "<accidental>sharp-down");
    assert_reads(&score, &Options::default(), "45/32 15309/8192");
}

#[test]
fn an_alter_that_only_rounds_a_sign_is_no_tuning() {
    assert_reads(&musicxml("F4,@RaiseOneUndecimalQuartertone,~50"), &Options::default(), "11/8");
}

#[test]
fn a_sign_on_a_transposing_instrument_is_in_written_pitch() {
    let clarinet = "<transpose><diatonic>-1</diatonic><chromatic>-2</chromatic></transpose>";
    assert_reads(
        &musicxml_with(clarinet, "D4 F4,@SharpOneArrowDown"),
        &Options::default(),
        "1/1 5/4",
    );
}

#[test]
fn an_export_at_a_low_pitch_standard_keeps_its_spellings() {
    // At 415 Hz, the A is 101.27 cents flat. No note prints a sign.
    let music = "D4,~-103.23 F#4,!\u{2060}5,~-116.91 A4,~-101.27 C#5,!\u{2060}5,~-114.96";
    let key = "<key><fifths>2</fifths></key>";
    let score = musicxml_with(key, &format!("{{1/1_=_D}} {{A4_=_415_Hz}} {music}"));
    let notes = fjs::notes(score.as_bytes(), &Options::default()).unwrap();
    let names: Vec<&str> = notes.notes.iter().map(|note| note.name.as_str()).collect();
    assert_eq!(
        (names, said(&notes.diagnostics)),
        (vec!["D4", "F#4^5", "A4", "C#5^5"], String::new())
    );
    assert_reads(&score, &Options::default(), "1/1 5/4 3/2 15/8");
}

#[test]
fn an_export_may_leave_a_quarter_tone_out_of_a_tuned_alter() {
    let score =
        musicxml("{1/1_=_C} {FJS_dialect:_neutral} F4,@QuarterToneSharpStein,!\u{2060}11,~-4.55");
    assert_eq!(codes(&findings(&score)), "");
    assert_eq!(ratios(&score, &Options::default()), "11/8");
}

#[test]
fn a_sign_counts_even_where_the_alteration_or_the_name_leaves_it_out() {
    let heji = options(|options| options.signs = Some(fjs::SignSystem::Heji));
    let half_sharp =
        musicxml("E4,@NaturalOneArrowDown F4,@Sharp").replace(">sharp<", ">quarter-sharp<");
    assert_reads(&half_sharp, &heji, "5/4 11/8");
    assert!(converted(&half_sharp, &Options::default()).contains("<alter>0.5</alter>"));
    let arrow = musicxml("F#4,@QuarterToneSharpArrowDown").replace(">other<", ">sharp<");
    assert_reads(&arrow, &heji, "45/32");
}

#[test]
fn two_letters_at_415_hertz_are_no_flats() {
    let score = musicxml("{A4_=_415_Hz} {1/1_=_A} A4,~-101.27 E5,~-99.31");
    assert_reads(&score, &Options::default(), "1/1 3/2");
}

#[test]
fn figures_are_taken_for_cents_above_the_keynote() {
    let score = musicxml_with("<key><fifths>2</fifths></key>", "F#4,!-13 C5,@Natural,!-31");
    assert!(codes(&diagnostics(&score, &Options::default())).contains("marks-or-cents"));
}

#[test]
fn an_output_that_still_has_an_inexact_sign_opens_but_is_not_rewritten() {
    let score =
        musicxml("{1/1_=_C} E4,!\u{2060}5 B4,@KomaFlat") + "<!-- written by fjs, format 1 -->";
    assert!(ratios(&score, &Options::default()).starts_with("5/4 "));
    assert_eq!(codes(&findings(&score)), "unread-sign");
    assert_eq!(codes(&diagnostics(&score, &Options::default())), "inexact-sign");
}
