//! Which notes get a mark, and how marks are read.

use fjs::{Courtesy, Marks, Style};

use crate::*;

const CLEF: &str = "`<attributes><clef><sign>F</sign><line>4</line></clef></attributes>`";
const OTTAVA: &str =
    r#"`<direction><direction-type><octave-shift type="down"/></direction-type></direction>`"#;
const SECOND_ENDING: &str =
    r#"`<barline location="left"><ending number="2" type="start"/></barline>`"#;
const COMMON_TIME: &str =
    "`<attributes><time><beats>4</beats><beat-type>4</beat-type></time></attributes>`";

#[test]
fn a_mark_lasts_for_its_pitch_octave_staff_and_bar() {
    assert_eq!(marks("E4:5/4 E4:5/4 E5:5/4 E4:5/4@2 | E4:5/4"), "5 . 5 5 5");
    assert_eq!(marks("C#5:25/24 C5:1/1 C#5:25/24 C#5:2187/2048"), "25 . . 1");
}

#[test]
fn marks_run_in_time_order_across_voices() {
    assert_eq!(marks("r E4:5/4 & E4:5/4 r E4:81/64"), ". 5 1");
    assert_eq!(marks("E4:5/4 & E4:5/4"), "5 .");
    assert_eq!(marks("gE4:5/4 E4:5/4"), "5 .");
    assert_eq!(names("E4 & E4!5"), "E4^5 E4^5");
}

#[test]
fn a_tie_keeps_its_pitch_and_does_not_affect_later_notes() {
    assert_eq!(marks("E4~:5/4 | ~E4~ | ~E4 E4:5/4"), "5 . . 5");
    assert_eq!(names("E4~!5 | {FJS key: E7} [11 ~E4 E4 ]"), "E4^5 E4^5 E4^77");
    assert_eq!(names("E4~!5 r | ~E4"), "E4^5 E4");
    assert_eq!(names("E4~!5 & E4~!7 | ~E4 & ~E4"), "E4^5 E4^7 E4^5 E4^7");
    assert_eq!(names("E4~!5 & C4=4 | ~E4"), "E4^5 C4 E4^5");
}

#[test]
fn a_tie_end_with_another_ratio_gets_a_mark_and_a_warning() {
    assert_eq!(marks("E4~:5/4 | ~E4:81/64"), "5 1");
    assert_eq!(codes("E4~:5/4 | ~E4:81/64"), "tie-changes-pitch");
}

#[test]
fn cautionary_marks_are_added_where_the_pitch_is_ambiguous() {
    assert_eq!(marks("E4~:5/4 | ~E4 E4:81/64 E4:81/64"), "5 . 1 .");
    assert_eq!(marks("E4:81/64 E4:5/4 E4:5/4 & E4:5/4"), "1 5 . 5");
    assert_eq!(marks("gE4:5/4 gE4:5/4 C4:1/1 & gE4:5/4 C4:1/1"), "5 5 . 5 .");
    assert_eq!(marks("gE4:5/4 C4:1/1 & r E4:5/4"), "5 . 5");
    assert_eq!(marks(&format!("E4:5/4 {CLEF} E4:5/4 E4:5/4")), "5 5 .");
    assert_eq!(marks(&format!("E4:5/4 {OTTAVA} E5:81/64")), "5 1");
    assert_eq!(marks("E4:5/4 {FJS key: A5} E4:5/4"), "5 5");
    assert_eq!(marks("E4:5/4 [7 E4:315/256 ] E4:5/4"), "5 5 5");
    assert_eq!(marks(&format!("{COMMON_TIME} E4:5/4=3 | E4:81/64 | E4:81/64=4")), "5 1 .");
    assert_eq!(marks(&format!("{COMMON_TIME} r=2 | E4:5/4=2 | E4:81/64=2 | r=2")), "5 .");
    assert_eq!(marks("E4:5/4 `<barline><bar-style>none</bar-style></barline>` | E4:81/64"), "5 1");
    assert_eq!(marks(&format!("E4~:5/4 | {SECOND_ENDING} ~E4")), "5 5");
    assert_eq!(marks(&format!("E4~:5/4 | ~E4 C4:1/1 | {SECOND_ENDING} ~E4:5/4")), "5 . . 5");
}

#[test]
fn no_visible_note_relies_on_a_hidden_one() {
    assert_eq!(marks("E4:5/4? E4:5/4 | E4:5/4? E4:81/64 | E4~:5/4? ~E4"), "5 5 5 1 5 5");
}

#[test]
fn unmarked_notes_of_a_marked_chord_get_spacers() {
    assert_eq!(marks("C4:1/1 +E4:5/4 +G4:3/2 C4:1/1 +E4:5/4"), "• 5 • . .");
    assert_eq!(marks("C4!• +E4!5:81/64"), ". .");
}

#[test]
fn small_primes_are_multiplied_and_the_rest_listed() {
    assert_eq!(marks("D4:35/32 F4:85/64 Bb4:1375/768 Eb4:6/5 Gb4:7/5"), "35 5,17 11,125 −5 7−5");
    assert_eq!(
        marks_with(
            "Eb4:6/5 Gb4!7−5:7/5",
            &in_c_with(|options| options.style = Some(Style::Stroke))
        ),
        "/5 7/5"
    );
}

#[test]
fn courtesy_marks() {
    let music = "E4:5/4 | E4:81/64 E4~:81/64 | ~E4 E4:81/64";
    assert_eq!(
        marks_with(music, &in_c_with(|options| options.courtesy = Courtesy::NextBar)),
        "5 1 . . ."
    );
    assert_eq!(
        marks_with(music, &in_c_with(|options| options.courtesy = Courtesy::All)),
        "5 1 1 . 1"
    );
    assert_eq!(marks("E4!5 E4!5 C4!1"), "5 5 1");
}

#[test]
fn marks_typed_by_hand_are_read_in_every_form() {
    let music = "E4:5 E5:+5 E3:^5 Eb4:-5 Eb5:–5 Eb3:_5 Eb2:/5 Gb4:7-5 D4:7,17 E4:1 E2:⁵";
    assert_eq!(names(music), "E4^5 E5^5 E3^5 Eb4_5 Eb5_5 Eb3_5 Eb2_5 Gb4^7_5 D4^119 E4 E2^5");
    assert_eq!(codes(music), "untagged-marks");
}

#[test]
fn real_fingerings_are_not_marks() {
    assert_eq!(names("C4:1 D4:2 E4:5 Bb4:7"), "C4 D4 E4 Bb4^7");
    assert_eq!(codes("C4:1 D4:2 E4:5 Bb4:7"), "marks-or-fingerings untagged-marks");
    assert_eq!(marks("C4:5-1'1/1 C5:5 G4:1-5'3/2"), "5-1 5 1-5");
    assert_eq!(marks("C4:1:1/1 D4:2:9/8 E4:3:5/4"), "1 2 3&5");
    assert_eq!(
        names_with("D4:2 E4:5 Gb4:7/5", &with(|options| options.marks = Marks::All)),
        "D4 E4^5 Gb4^7_5"
    );
    assert_eq!(
        marks_with("E4:5 Bb4:7", &in_c_with(|options| options.marks = Marks::Tagged)),
        "5 7"
    );
}

#[test]
fn thumbs_and_fifth_fingers_stay_fingers_once_the_ratios_are_gone() {
    let music = "C4:1'1/1 E4'5/4 G4:5'3/2 E4:1'5/4";
    assert_eq!(names(music), "C4 E4^5 G4 E4^5");
    assert!(converted_music(music, &in_c()).contains("FJS marks: tagged"));
}

#[test]
fn a_mark_that_is_no_accidental_is_an_error() {
    for mark in ["0", "10", "5−", "5/4"] {
        assert_eq!(codes(&format!("E4!{mark}")), "invalid-mark", "{mark}");
    }
    assert_eq!(codes("E4!5!7"), "invalid-mark");
}
