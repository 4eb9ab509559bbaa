//! One snapshot of converted XML for each thing that the writer does. `docs/format.md` says what
//! they should hold. After an intended change, update them with `cargo insta review`.

use fjs::{KeyChoice, LineChoice, RatioForm};

use crate::*;

/// Compares the whole output with its file in `snapshots/`, which also records the input.
#[track_caller]
fn assert_output(name: &str, input: &str, output: &[u8]) {
    insta::assert_snapshot!(name, str::from_utf8(output).unwrap(), input);
}

#[track_caller]
fn assert_converted(name: &str, music: &str, options: &Options) {
    assert_output(name, music, converted(&score(music), options).as_bytes());
}

#[test]
fn respelling() {
    assert_converted("respelling", "F#4:7/5 C5:125/64", &in_c());
}

#[test]
fn signs_added_and_removed() {
    assert_converted("signs", "F#4:7/5$sharp G4:3/2 F4:4/3$natural", &in_c());
}

#[test]
fn marks_come_after_real_fingerings() {
    assert_converted("marks", "E4:3'5/4 E4'5/4 E4'81/64 Eb4'6/5 F4'85/64", &in_c());
}

#[test]
fn spacers() {
    assert_converted("spacers", "C4:1/1 +E4:5/4 +G4:3/2", &in_c());
}

#[test]
fn hidden_notes() {
    assert_converted("hidden_notes", "E4:5/4? E4:5/4", &in_c());
}

#[test]
fn keys_are_in_written_pitch() {
    let key = KeyChoice::Given("E5 Bb7".parse().unwrap());
    let options = in_c_with(|options| options.key = key);
    assert_converted("keys", "E4:5/4 Bb4:7/4 // T-1,-2 K2 F#4:5/4 C5:7/4", &options);
}

#[test]
fn lines() {
    let options = in_c_with(|options| options.lines = LineChoice::Auto);
    assert_converted("lines", "D4:10/9 G4:40/27 E4:5/4 A4:5/3 | C4:1/1 F4:4/3", &options);
}

#[test]
fn an_inferred_tonic_is_written_in_the_first_part() {
    assert_converted("tonic", "D4:1/1 A4:3/2 // G3:4/3", &Options::default());
}

#[test]
fn dialect() {
    assert_converted("dialect", "E4:5/4", &in_c_with(|options| options.upward = true));
}

#[test]
fn tagged_marks_are_declared_where_fingerings_look_like_marks() {
    assert_converted("tagged_marks", "C4:1'1/1 G4:5'3/2", &in_c());
}

#[test]
fn ratios_are_removed_with_the_elements_that_they_leave_empty() {
    assert_converted("ratio_removal", "C4:1/1 D4'la'9/8 {4/3} F4", &in_c());
}

#[test]
fn playback_in_a_ratios_direction_is_kept() {
    let music = r#"`<direction><direction-type><words>3/2</words></direction-type><sound tempo="60"/></direction>` G4"#;
    assert_converted("kept_playback", music, &in_c());
}

#[test]
fn ratios_can_be_kept() {
    assert_converted("kept_ratios", "E4'5/4", &in_c_with(|options| options.keep_ratios = true));
}

#[test]
fn ratios_as_lyrics() {
    let music = "{FJS key: E5} E4'la C4!• +Bb4!7";
    let output = fjs::ratios(score(music), &in_c()).unwrap().bytes;
    assert_output("ratios_as_lyrics", music, &output);
}

#[test]
fn ratios_as_fingerings() {
    let music = "E4:2!5 [7 Bb4 ]";
    let options = in_c_with(|options| options.ratio_form = RatioForm::Fingerings);
    let output = fjs::ratios(score(music), &options).unwrap().bytes;
    assert_output("ratios_as_fingerings", music, &output);
}

#[test]
fn decimal_alter() {
    let options = in_c_with(|options| options.decimal_alter = true);
    assert_converted("decimal_alter", "A4:27/16 E4:5/4 Bb4:7/4", &options);
}

#[test]
fn quarter_tones() {
    let options = in_c_with(|options| options.dialect = Some(fjs::Dialect::neutral()));
    assert_converted("quarter_tones", "F4:11/8 Eb4:11/9$flat", &options);
}

#[test]
fn timewise_is_written_back_partwise() {
    let input = r#"<?xml version="1.0" encoding="UTF-8"?>
<score-timewise version="4.0">
<part-list><score-part id="P1"><part-name>A</part-name></score-part><score-part id="P2"><part-name>B</part-name></score-part></part-list>
<measure number="1">
<part id="P1"><note><pitch><step>E</step><octave>4</octave></pitch><duration>1</duration><lyric><text>5/4</text></lyric></note></part>
<part id="P2"><note><rest/><duration>1</duration></note></part>
</measure>
<measure number="2">
<part id="P1"><note><rest/><duration>2</duration></note></part>
<part id="P2"><note><rest/><duration>2</duration></note></part>
</measure>
</score-timewise>
"#;
    let output = converted(input.as_bytes(), &in_c());
    assert_output("timewise", "two timewise parts of two bars", output.as_bytes());
}

#[test]
fn only_a_changed_file_is_stamped() {
    assert_converted("stamp", "{1/1 = C} G4:3/2", &Options::default());
    assert_converted("no_stamp", "{1/1 = C} E4!5", &Options::default());
}

#[test]
fn fix() {
    let music = "{1/1 = C} E4!5'5/4 E4'81/64 A4!7'5/3";
    let output = fjs::fix(&score(music), None, &Options::default()).unwrap().bytes.unwrap();
    assert_output("fix", music, &output);
}
