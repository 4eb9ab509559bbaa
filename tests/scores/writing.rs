//! What the writer changes, and what it leaves byte for byte.

use std::io::{Cursor, Read};

use fjs::Container;

use crate::*;

const STAMP: &str = "<!-- written by fjs, format 1 -->\n";

#[test]
fn converting_removes_the_ratio_adds_the_mark_and_changes_nothing_else() {
    let music =
        |note: &str| format!("{{1/1 = C}} `<!-- mine --><unheard-of  a='1' />` C4:2'la {note}");
    let expected = String::from_utf8(score(&music("E4'lu"))).unwrap().replace(
        r#"<lyric number="1"><text>lu"#,
        r#"<notations><technical><fingering font-weight="bold">&#x2060;5</fingering></technical></notations><lyric number="1"><text>lu"#,
    );
    assert_eq!(converted(&score(&music("E4'lu'5/4")), &Options::default()), expected + STAMP);
}

#[test]
fn other_content_of_a_ratios_element_is_kept() {
    let sounding = r#"`<direction><direction-type><words>5/4<!-- why --></words></direction-type><sound tempo="60"/></direction>` E4"#;
    let output = converted_music(sounding, &in_c());
    assert!(output.contains(r#"<direction><direction-type><words/></direction-type><!-- why --><sound tempo="60"/></direction>"#));
    let bowed = String::from_utf8(score("E4:5/4"))
        .unwrap()
        .replace("</technical>", "<up-bow/></technical>");
    assert!(
        converted(bowed.as_bytes(), &in_c())
            .contains("<notations><technical><up-bow/></technical></notations>")
    );
}

#[test]
fn ratios_can_be_kept() {
    assert_eq!(
        marks_with("F#4:7/5 F#4", &in_c_with(|options| options.keep_ratios = true)),
        "7/5&7−5 ."
    );
}

#[test]
fn a_compressed_file_starts_with_its_type_and_holds_the_same_score() {
    let music = score("E4:5/4");
    let zipped =
        fjs::convert(&music, &in_c_with(|options| options.container = Some(Container::Compressed)))
            .unwrap()
            .bytes;
    assert_eq!(&zipped[30..72], b"mimetypeapplication/vnd.recordare.musicxml");
    let mut inside = String::new();
    let mut archive = zip::ZipArchive::new(Cursor::new(&zipped)).unwrap();
    archive.by_name("score.musicxml").unwrap().read_to_string(&mut inside).unwrap();
    assert_eq!(inside, converted(&music, &in_c()));
    assert_eq!(fjs::convert(&zipped, &in_c()).unwrap().bytes, zipped);
    assert!(fjs::is_written_by_fjs(&zipped) && !fjs::is_written_by_fjs(&music));
}
