//! Files as people save them give the same pitches as a clean one, or a clear refusal.

use std::io::{Cursor, Write};

use zip::write::SimpleFileOptions;

use crate::*;

const MUSIC: &str = "{1/1 = Bb} D4'5/4 D4'81/64 & r Ab4:7/4 | D4 // F4'3/2 | D5!5";
const NAMES: &str = "D4^5 D4 Ab4^7 D4 F4 D5^5";

fn clean() -> String {
    String::from_utf8(score(MUSIC)).unwrap().replace("Voice 1", "Flûte")
}

#[track_caller]
fn changed(from: &str, to: &str) -> String {
    assert!(clean().contains(from), "{from}");
    clean().replace(from, to)
}

/// Converts to plain XML, and asserts that the result has `NAMES` and declares UTF-8.
#[track_caller]
fn assert_reads(file: impl AsRef<[u8]>) -> String {
    let output =
        converted(file.as_ref(), &with(|options| options.container = Some(fjs::Container::Plain)));
    assert_eq!(names_in(output.as_bytes(), &Options::default()), NAMES);
    assert!(
        output
            .trim_start_matches('\u{feff}')
            .starts_with(r#"<?xml version="1.0" encoding="UTF-8"?>"#)
    );
    output
}

fn converted_names(file: impl AsRef<[u8]>) -> String {
    names_in(converted(file.as_ref(), &in_c()).as_bytes(), &Options::default())
}

#[track_caller]
fn refusal(file: impl AsRef<[u8]>) -> String {
    let error = fjs::convert(file.as_ref(), &in_c()).unwrap_err();
    assert!(error.diagnostics()[0].help.is_some());
    error.to_string()
}

fn zipped(members: &[(&str, &[u8])]) -> Vec<u8> {
    let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, bytes) in members {
        zip.start_file(*name, SimpleFileOptions::default()).unwrap();
        zip.write_all(bytes).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

fn utf_16(text: &str, order: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.replace("UTF-8", "UTF-16").encode_utf16().flat_map(order).collect()
}

fn with_doctype(subset: &str, text: &str) -> String {
    changed("<score-partwise ", &format!("<!DOCTYPE score-partwise [{subset}]><score-partwise "))
        .replace("5/4", text)
}

#[test]
fn every_version_and_layout() {
    assert_reads(changed(r#" version="4.0""#, ""));
    assert_reads(changed(
        "\"4.0\"",
        r#""5.1" xmlns="http://www.musicxml.org" xlink:type="simple""#,
    ));
    assert_reads(changed("\n", ""));
    assert_reads(format!("\n\n{}", clean()));
    assert!(!assert_reads(changed("\n", "\r\n")).replace("\r\n", "").contains('\n'));
}

#[test]
fn a_timewise_score_is_written_back_partwise() {
    let clean = clean();
    let bars: Vec<_> = clean
        .split("<measure")
        .skip(1)
        .map(|bar| bar.split_once('>').unwrap().1.split("</measure>").next().unwrap())
        .collect();
    let measure = |bar: usize| {
        format!(
            r#"<measure number="{bar}" id="m{bar}"><part id="P1">{}</part><!-- c --><part id="P2">{}</part></measure>"#,
            bars[bar],
            bars[bar + 2]
        )
    };
    let head = clean.split("<part id").next().unwrap().replace("partwise", "timewise");
    let output = assert_reads(format!("{head}{}{}</score-timewise>", measure(0), measure(1)));
    assert!(!output.contains("timewise"));
    assert_eq!([output.matches("id=\"m1\"").count(), output.matches("<!-- c -->").count()], [1, 2]);
    assert_eq!(on_each_note(&output, "fingering"), "5 1 7 . . 5");
}

#[test]
fn every_encoding() {
    let escaped = changed("\u{2060}", "&#x2060;");
    let latin: Vec<u8> = escaped.chars().map(|c| c as u8).collect();
    let declaring = |label: &str| {
        [format!(r#"<?xml version="1.0" encoding="{label}"?>"#).as_bytes(), &latin[38..]].concat()
    };
    let marked = format!("\u{feff}{}", clean());
    let well_labelled = [
        marked.clone().into(),
        utf_16(&marked, u16::to_le_bytes),
        utf_16(&marked, u16::to_be_bytes),
        utf_16(&clean(), u16::to_le_bytes),
        declaring("ISO-8859-1"),
        declaring("windows-1252"),
    ];
    let mislabelled =
        [changed("UTF-8", "UTF-16").into(), changed("UTF-8", "ISO-8859-1").into(), latin.clone()];
    for (files, is_guessed) in [(&well_labelled[..], false), (&mislabelled[..], true)] {
        for file in files {
            assert!(assert_reads(file).contains("Flûte"));
            assert_eq!(
                listed(&diagnostics(file, &Options::default())).contains("guessed-encoding"),
                is_guessed
            );
        }
    }
    let japanese = escaped
        .replace("UTF-8", "Shift_JIS")
        .replace("Flûte", "笛")
        .replace("1/1 = Bb", "1/1 = B♭")
        .replace("5/4", "５／４");
    assert!(assert_reads(encoding_rs::SHIFT_JIS.encode(&japanese).0).contains("笛"));
}

/// A file with the given part name, which is in `encoding` but declares `label`.
fn encoded(name: &str, encoding: &'static encoding_rs::Encoding, label: &str) -> Vec<u8> {
    encoding.encode(&changed("Flûte", name).replace("UTF-8", label)).0.into_owned()
}

#[track_caller]
fn assert_part_name(file: &[u8], name: &str, is_guessed: bool) {
    let output = assert_reads(file);
    assert_eq!(fjs::notes(output.as_bytes(), &Options::default()).unwrap().notes[0].part, name);
    let codes = listed(&diagnostics(file, &Options::default()));
    assert_eq!(codes.contains("guessed-encoding"), is_guessed, "{name}");
}

#[test]
fn a_legacy_encoding_under_the_wrong_label_is_guessed() {
    use encoding_rs::{SHIFT_JIS, WINDOWS_1250, WINDOWS_1251};
    for label in ["UTF-8", "UTF-16", "ISO-8859-1", "windows-1252"] {
        for name in ["フルート", "尺八", "合唱", "やあ", "第1ヴァイオリン"] {
            assert_part_name(&encoded(name, SHIFT_JIS, label), name, true);
        }
        assert_part_name(&encoded("Скрипка", WINDOWS_1251, label), "Скрипка", true);
    }
    assert_part_name(&encoded("フルート", SHIFT_JIS, "EUC-JP"), "フルート", true);
    assert_part_name(&encoded("Příčná flétna", WINDOWS_1250, "UTF-8"), "Příčná flétna", true);
}

#[test]
fn western_text_is_not_taken_for_another_script() {
    for name in [
        "Flûte",
        "Frédéric",
        "Hautbois d’amour",
        "Große Flöte",
        "Percussão",
        "Canção",
        "Þórður",
        "Viola ½",
        "1° Violino",
        "© Äänet",
        "Flûte à bec",
        "“Solo”",
        "I–II",
        "Ténor",
        "Été",
    ] {
        for (label, is_guessed) in [("ISO-8859-1", false), ("UTF-8", true)] {
            assert_part_name(&encoded(name, encoding_rs::WINDOWS_1252, label), name, is_guessed);
        }
    }
}

#[test]
fn stray_bytes_in_utf_8_leave_its_marks_and_flats() {
    for label in ["UTF-8", "ISO-8859-1"] {
        let text = changed("Bb", "B♭").replace("UTF-8", label);
        let (before, after) = text.split_once("Flûte").unwrap();
        for (bytes, name) in [(&b"Fl\xfbte"[..], "Flûte"), (b"\xe9t\xe9 \xe0 l\xe0", "été à là")]
        {
            assert_part_name(&[before.as_bytes(), bytes, after.as_bytes()].concat(), name, true);
        }
    }
}

#[test]
fn every_kind_of_zip_keeps_its_other_members() {
    let container =
        br#"<container><rootfiles><rootfile full-path="a/b &amp; c.xml"/></rootfiles></container>"#;
    let score = utf_16(&format!("\u{feff}{}", clean()), u16::to_le_bytes);
    let full = zipped(&[
        ("__MACOSX/._b.xml", b"x"),
        ("other.xml", b"<other/>"),
        ("META-INF/container.xml", container),
        ("a/b & c.xml", &score),
    ]);
    assert_reads(&full);
    assert_reads(zipped(&[("__MACOSX/._s.xml", b"x"), ("s.XML", clean().as_bytes())]));
    let mut output =
        zip::ZipArchive::new(Cursor::new(fjs::convert(&full, &Options::default()).unwrap().bytes))
            .unwrap();
    assert_eq!(
        (output.len(), std::io::read_to_string(output.by_name("other.xml").unwrap()).unwrap()),
        (4, "<other/>".into())
    );
}

#[test]
fn every_way_to_write_text() {
    for text in ["<![CDATA[5/4]]>", "&#53;&#x2F;4", " 5/4\n", "5&nbsp;/<!-- x -->4"] {
        assert_reads(changed("5/4", text));
    }
    assert_reads(with_doctype(r#"<!ENTITY four "4"><!ENTITY third '5/&four;'>"#, "&third;"));
    assert_reads(
        with_doctype(r#"<!ENTITY d "<step>D</step>">"#, "5/4")
            .replace("<pitch><step>D</step>", "<pitch>&d;"),
    );
    assert_reads(changed("<step>D</step>", "<step> D\n</step>").replace("<octave>", "<octave> "));
    assert_eq!(
        fjs::notes(changed("û", "&ucirc;").as_bytes(), &Options::default()).unwrap().notes[0].part,
        "Flûte"
    );
    for split in [
        "B</words><words>♭",
        "B</words><symbol>accidentalFlat</symbol><words>",
        "B</words></direction-type><direction-type><words>b",
        "Bb</words><words>dolce",
    ] {
        assert_reads(changed("Bb", split));
    }
}

#[test]
fn every_way_to_count_time() {
    let divisions = "<attributes><divisions>12</divisions></attributes>";
    assert_reads(changed(divisions, ""));
    assert_reads(changed(divisions, "").replacen("</note>", &format!("</note>{divisions}"), 1));
    assert_reads(changed(">12<", ">1/4<").replace(">24<", ">0.5<"));
    assert_reads(changed(">12<", ">1.5<").replace(">24<", ">3<"));
    assert_reads(changed("<duration>24", "<duration>25"));
    assert_reads(changed("<voice>1</voice>", "").replace("<voice>2</voice>", ""));
    assert_reads(
        changed(r#"<measure number="1""#, r#"<measure number="X1""#)
            .replace(r#"<measure number="2""#, "<measure"),
    );
    assert_reads(changed(r#"<measure number="2""#, r#"<measure number="1""#));
    assert_eq!(
        converted_names(score(
            "C4 `<attributes><divisions>24</divisions></attributes>` C4=2 E4!5=2 `<backup><duration>24</duration></backup>` E4"
        )),
        "C4 C4 E4^5 E4^5"
    );
    let shifted = "`<direction><direction-type><words>5/4</words></direction-type><offset>OFFSET</offset></direction>` E4 E5";
    assert_eq!(converted_names(score(&shifted.replace("OFFSET", "12"))), "E4 E5^5");
    assert_eq!(converted_names(score(&shifted.replace("OFFSET", "1"))), "E4^5 E5");
}

#[test]
fn rounded_tuplets_still_meet_the_other_voices() {
    let tuplet = "<type>eighth</type><time-modification><actual-notes>3</actual-notes><normal-notes>2</normal-notes></time-modification>";
    for (duration, backup) in [(85, 512), (85, 511), (86, 512), (86, 514)] {
        let triplet =
            format!("<note><rest/><duration>{duration}</duration>{tuplet}</note>").repeat(3);
        let music = format!(
            "`{triplet}` E4 +G4!7 `<backup><duration>{backup}</duration></backup>` r E4!5 +G4"
        );
        let file = String::from_utf8(score(&music)).unwrap().replace(">12<", ">256<");
        assert_eq!(converted_names(file), "E4^5 G4^7 E4^5 G4^7", "{duration} {backup}");
    }
}

#[test]
fn every_way_to_transpose_and_to_give_a_key() {
    let under = |attributes: &str, music: &str| {
        converted_names(score(&format!("`<attributes>{attributes}</attributes>` {music}")))
    };
    assert_eq!(under("<transpose><chromatic>-9</chromatic></transpose>", "C#5:5/4"), "C#5^5");
    assert_eq!(
        under(
            "<transpose><diatonic>-1</diatonic><chromatic>-2</chromatic><octave-change>-1</octave-change></transpose>",
            "F#4:5/4"
        ),
        "F#4^5"
    );
    assert_eq!(
        under(
            r#"<transpose number="2"><diatonic>-1</diatonic><chromatic>-2</chromatic></transpose>"#,
            "E4:5/4 F#4:5/4@2"
        ),
        "E4^5 F#4^5"
    );
    let key = r#"`<attributes><key number="2"><fifths>1</fifths></key></attributes>`"#;
    let untuned = in_c_with(|options| options.ignore_tuning = true);
    let output = converted(&score(&format!("{key} F0.44 F0.44@2")), &untuned);
    assert_eq!(names_in(output.as_bytes(), &Options::default()), "F4 F#4");
}

#[test]
fn a_file_that_is_no_score_is_told_what_it_is() {
    let files: [(&[u8], &str); 7] = [
        (b"MThd\0\0\0\x06", "a MIDI file"),
        (b"%PDF-1.7", "a PDF"),
        (&zipped(&[("song.mscx", b"<museScore/>")]), "MuseScore's own format"),
        (b"<opus><score/></opus>", "a MusicXML opus"),
        (b"<html></html>", "not a MusicXML score"),
        (b"5/4 3/2", "not a MusicXML file"),
        (b"", "empty"),
    ];
    for (file, what) in files {
        assert!(refusal(file).contains(what), "{what}");
    }
}

#[test]
fn a_file_cut_anywhere_is_refused() {
    let (plain, zip) = (clean().trim_end().to_owned(), zipped(&[("s.xml", clean().as_bytes())]));
    for file in [plain.as_bytes(), &zip] {
        assert!((0..file.len()).all(|length| fjs::convert(&file[..length], &in_c()).is_err()));
    }
    let cut = &plain[..plain.find("81/64").unwrap()];
    assert_eq!(
        refusal(cut),
        "error[malformed-file]: this file is cut short: it ends inside the score (Flûte, bar 1, beat 2)"
    );
}

#[test]
fn damage_is_refused_and_nothing_is_fetched() {
    let external = with_doctype(r#"<!ENTITY other SYSTEM "Cargo.toml">"#, "&other;");
    for file in [
        external,
        clean() + "<score-partwise/>",
        changed("<step>D", "<step>H"),
        changed(">12</duration", ">-1</duration"),
        changed("</note>", "</rest>"),
        changed("</step>", "</stem>"),
        changed("</pitch>", "<!-- --></pitches>"),
        changed("</pitch>", ""),
        clean() + "</part>",
    ] {
        assert!(refusal(file).starts_with("error[malformed-file]"));
    }
}

#[test]
fn each_limit_is_refused() {
    let nested: String = (1..12)
        .map(|n| format!(r#"<!ENTITY e{n} "{}">"#, format!("&e{};", n - 1).repeat(10)))
        .collect();
    let mut huge_zip = zipped(&[("s.xml", clean().as_bytes())]);
    let directory = huge_zip.windows(4).position(|bytes| bytes == b"PK\x01\x02").unwrap();
    huge_zip[directory + 27] = 0x50;
    let files = [
        with_doctype(&format!(r#"<!ENTITY e0 "">{nested}"#), "&e11;").into(),
        with_doctype(r#"<!ENTITY a "&b;"><!ENTITY b "&a;">"#, "&a;").into(),
        huge_zip,
        score(&format!("`{}{}`", "<a>".repeat(254), "</a>".repeat(254))),
        score(&format!("E4:{}/4", "5".repeat(1000))),
        score("E4:3^1001"),
        score("E4:340282366920938460843936948965011886881/2"),
    ];
    for file in files {
        assert!(refusal(file).starts_with("error[limit-exceeded]"));
    }
    assert_eq!(
        converted_names(score(&format!("`{}{}` C4", "<a>".repeat(253), "</a>".repeat(253)))),
        "C4"
    );
}
