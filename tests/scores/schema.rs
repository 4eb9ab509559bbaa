//! Edge cases of MusicXML that the documentation of its schema describes.

use crate::*;

fn edited(music: &str, from: &str, to: &str) -> Vec<u8> {
    let xml = String::from_utf8(score(music)).unwrap();
    assert!(xml.contains(from), "{from}");
    xml.replace(from, to).into()
}

#[test]
fn a_tie_may_join_two_spellings() {
    assert_eq!(names("G#4~:25/16 | ~Ab4"), "G#4^25 G#4^25");
    assert_eq!(marks("G#4~:25/16 | ~Ab4"), "25 .");
    assert_eq!(codes("G#4~!25 | ~Ab4"), "tie-changes-pitch");
}

#[test]
fn a_tie_that_may_not_hold_gets_its_mark_again() {
    let once =
        edited("E4~:5/4 | ~E4", r#"<tie type="stop"/>"#, r#"<tie type="stop" time-only="1"/>"#);
    let half = edited(
        "E4~:5/4 | E4:5/4",
        "5/4</fingering></technical>",
        r#"5/4</fingering></technical><tied type="start"/><tied type="stop"/>"#,
    );
    for file in [once, half] {
        assert_eq!(on_each_note(&converted(&file, &in_c()), "fingering"), "5 5");
    }
}

#[test]
fn brackets_with_one_number_pair_up_in_file_order() {
    let plain = r#"`<direction><direction-type><bracket type="start" line-end="none"/></direction-type></direction>`"#;
    assert_eq!(names(&format!("[5 C4 D4 ] E4 & r {plain} r r ]")), "C4^5 D4^5 E4");
    assert_eq!(names("r C4 ] D4 & [5 G3"), "C4^5 D4 G3^5");
}

#[test]
fn a_left_barline_stays_first_in_its_bar() {
    let output = converted(
        &score(r#"`<barline location="left"><repeat direction="forward"/></barline>` E4:5/4"#),
        &in_c(),
    );
    assert!(output.find("</barline>").unwrap() < output.find("1/1 = C").unwrap());
}

#[test]
fn a_hidden_mark_on_a_visible_note_is_an_error() {
    let file = edited("E4!5", "<notations>", r#"<notations print-object="no">"#);
    assert_eq!(listed(&diagnostics(&file, &in_c())), "invalid-mark");
}

#[test]
fn a_hidden_notes_mark_is_hidden_where_the_version_allows() {
    let hides = |version| {
        converted(&edited("E4:5/4?", "4.0", version), &in_c()).contains("<notations print-object")
    };
    assert_eq!(["2.0", "3.0"].map(hides), [false, true]);
}

#[test]
fn a_tonic_cannot_change_where_bars_do_not_line_up() {
    let file = edited(
        "{1/1 = C} C4 | {1/1 = D} D4 // C4 | D4",
        r#"measure number="2""#,
        r#"measure number="2" non-controlling="yes""#,
    );
    assert_eq!(listed(&diagnostics(&file, &Options::default())), "invalid-tonic");
}

#[test]
fn a_cue_note_is_marked_but_makes_no_wolf() {
    let file = edited("E4!5 | E4 // C3 | C3", "<note><pitch><step>C", "<note><cue/><pitch><step>C");
    assert!(fjs::check(&file, None, &in_c()).unwrap().diagnostics.is_empty());
    assert_eq!(
        on_each_note(&converted(&edited("E4:5/4", "<note>", "<note><cue/>"), &in_c()), "fingering"),
        "5"
    );
}
