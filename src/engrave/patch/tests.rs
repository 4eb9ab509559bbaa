//! The patch, on imports that are written out here.

use super::{Pass, apply};
use crate::diagnostic::Error;
use crate::engrave::content::Content;
use crate::engrave::layout::Layout;
use crate::engrave::tree;
use crate::options::Options;

const PLAIN_A: &str =
    "<note><pitch><step>A</step><octave>4</octave></pitch><duration>1</duration></note>";
const FINGERED_A7: &str = "<note><pitch><step>A</step><octave>4</octave></pitch><duration>1</duration>\
    <notations><technical><fingering>2</fingering><fingering>\u{2060}7</fingering></technical></notations></note>";

fn content(bar: &str) -> (Content, String) {
    let musicxml = format!(
        r#"<score-partwise><part-list><score-part id="P"><part-name>Oboe</part-name></score-part></part-list>
        <part id="P"><measure number="1"><attributes><divisions>1</divisions></attributes>{bar}</measure></part></score-partwise>"#
    );
    Content::of(musicxml.as_bytes(), &Options::default()).unwrap()
}

/// A native A4 with a placeholder, and with `more` in it.
fn a4(number: usize, more: &str) -> String {
    format!(
        "<Chord><Note><Fingering><text>fjs-note-{number}</text></Fingering><pitch>69</pitch><tpc>17</tpc>{more}</Note></Chord>"
    )
}

fn patched(version: &str, bar: &str, voice: &str) -> Result<String, Error> {
    let (mut content, _) = content(bar);
    content.legend.clear();
    let mscx = format!(
        r#"<museScore version="{version}"><Score><Staff><Measure><voice>{voice}</voice></Measure></Staff></Score></museScore>"#
    );
    apply(&tree::parse(&mscx)?, &content, &Layout::new(&content), Pass::Final)
}

fn words(text: &str) -> String {
    format!("<direction><direction-type><words>{text}</words></direction-type></direction>")
}

#[test]
fn musescore_is_given_placeholders_and_none_of_what_the_patch_makes() {
    let (_, musicxml) = content(&(words("\u{2063}5") + FINGERED_A7));
    assert!(musicxml.contains("<fingering>2</fingering>") && musicxml.contains("fjs-note-0"));
    assert!(!musicxml.contains(['\u{2060}', '\u{2063}']));
}

#[test]
fn a_placeholder_becomes_a_mark_in_the_format_of_each_version() {
    for (version, style) in [("3.01", "LH Guitar Fingering"), ("4.50", "guitar_fingering_lh")] {
        let mscx = patched(version, FINGERED_A7, &a4(0, "<eid>x</eid>")).unwrap();
        assert!(
            mscx.contains(style) && mscx.contains("\u{2060}<b>7</b>") && !mscx.contains("fjs-")
        );
        assert!(mscx.contains("<eid>x</eid><tuning>-27.264</tuning>"), "{mscx}");
    }
    assert!(patched("2.06", PLAIN_A, &a4(0, "")).unwrap_err().to_string().contains("older"));
}

#[test]
fn a_finger_is_put_back_only_if_the_import_lost_it() {
    for kept in ["", "<Fingering><text>2</text></Fingering>"] {
        let mscx = patched("3.01", FINGERED_A7, &a4(0, kept)).unwrap();
        assert_eq!(mscx.matches("<text>2</text>").count(), 1);
    }
}

#[test]
fn a_quarter_tone_is_tuned_once() {
    let bar = PLAIN_A.replace("<octave>", "<alter>0.5</alter><octave>");
    let bar = bar.replace("</note>", "<accidental>quarter-sharp</accidental></note>");
    let tuned = |version, more| patched(version, &bar, &a4(0, more)).unwrap();
    let sign = "<Accidental><subtype>accidentalQuarterToneSharpStein</subtype></Accidental>";
    assert!(tuned("4.00", "<tuning>50</tuning>").contains("</tpc><tuning>56.843</tuning>"));
    assert!(tuned("4.00", sign).contains("<tuning>56.843</tuning>"));
    assert!(tuned("4.40", sign).contains("<tuning>6.843</tuning>"));
    assert!(tuned("4.70", "<centOffset>50</centOffset>").contains("<tuning>6.843</tuning>"));
}

#[test]
fn a_lost_doubled_or_changed_note_is_named() {
    let error = |second: String| {
        patched("3.01", &PLAIN_A.repeat(2), &(a4(0, "") + &second)).unwrap_err().to_string()
    };
    let place = "(Oboe, bar 1, beat 2)";
    assert!(error(String::new()).ends_with(&format!("lost 1 note; the first is this A4 {place}")));
    assert!(error(a4(1, "").repeat(2)).contains("doubled 1 note"));
    for other in [a4(1, "").replace("69", "81"), a4(1, "<tpc2>5</tpc2>")] {
        assert!(error(other).ends_with(&format!("made another note of this A4 {place}")));
    }
}

#[test]
fn a_key_is_drawn_for_its_clef_with_the_signs_that_it_needs() {
    let bar = words("FJS key: F#5") + PLAIN_A;
    let clef = "<Clef><transposingClefType>F</transposingClefType></Clef>";
    let voice = format!("{clef}<StaffText><text>fjs-key-0</text></StaffText>{}", a4(0, ""));
    let mscx = patched("3.01", &bar, &voice).unwrap();
    let sharp =
        r#"<name>accidentalSharp</name><autoplace>0</autoplace><offset x="0.000" y="1.000"/>"#;
    assert!(mscx.contains("\u{2063}<b>5</b>") && mscx.contains(sharp), "{mscx}");
    assert!(patched("3.01", &bar, &a4(0, "")).unwrap_err().to_string().contains("lost an FJS key"));
}
