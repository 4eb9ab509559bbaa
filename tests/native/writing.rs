//! What the writer changes in a single score, and what it leaves alone.

use fjs::{Container, Dialect, LineChoice};

use crate::*;

fn neutral() -> Options {
    let mut options = in_c();
    options.dialect = Some(Dialect::neutral());
    options
}

fn written(version: &str, music: &str, options: &Options) -> String {
    String::from_utf8(fjs::convert(mscx::score(version, music).as_bytes(), options).unwrap().bytes)
        .unwrap()
}

/// The bars of a score, without what says where a mark stands and how it looks.
fn bars(xml: &str) -> String {
    let bars = &xml[xml.find("<Measure").unwrap()..xml.rfind("</Staff>").unwrap()];
    let masked = bars.split_inclusive("</Fingering>").map(|piece| {
        let Some(start) = piece.find("<Fingering>") else { return piece.to_owned() };
        let words =
            mscx::words(roxmltree::Document::parse(&piece[start..]).unwrap().root_element());
        format!("{}<Fingering>{words}</Fingering>", &piece[..start])
    });
    masked.collect::<String>().replace('\u{2060}', "[tag]")
}

#[test]
fn snapshots() {
    insta::assert_snapshot!(
        "respelling",
        bars(&written("3.02", "T-1,-2 G#4$sharp'7/5 A4:3/2", &in_c()))
    );
    let mut options = in_c();
    (options.key, options.lines) = (fjs::KeyChoice::Given("E5".parse().unwrap()), LineChoice::Auto);
    let music = "Bb4:7/4 F4:21/16 G4:189/128 C4:63/32 | E4:5/4=4";
    insta::assert_snapshot!("key_and_line", bars(&written("4.20", music, &options)));
    let with_ratios = fjs::ratios(score("{1/1 = C} E4!5'la").as_bytes(), &in_c()).unwrap().bytes;
    insta::assert_snapshot!("ratios", bars(&String::from_utf8(with_ratios).unwrap()));
}

#[test]
fn a_mark_that_is_right_keeps_its_position_and_size() {
    let own = r#"<Fingering><size>14</size><offset x="-3" y="2"/>"#;
    let xml = score("{1/1 = C} E4!5'5/4").replace("<Fingering>", own);
    assert!(converted(&xml).contains(&format!("{own}<text>\u{2060}5</text></Fingering>")));
}

#[test]
fn from_format_4_20_a_quarter_tone_sign_plays_its_own_cents() {
    // 11/8 above C lies 45.453 cents above the tempered F.
    for (version, tunings) in [("4.10", "45.453 45.453 -7.82"), ("4.20", "-4.547 -4.547 -7.82")] {
        let xml = written(version, "F4:11/8 F4:11/8 F4:4/3", &neutral());
        assert_eq!(on_each_note(&xml, "tuning"), tunings);
        assert_eq!(on_each_note(&xml, "pitch"), "65 65 65");
        let half = "1accidentalQuarterToneSharpStein";
        assert_eq!(on_each_note(&xml, "Accidental"), format!("{half} {half} 1accidentalNatural"));
    }
    // A tied note shows no sign, so its tuning has all the cents.
    let tied = written("4.20", "F4~:11/8 | ~F4", &neutral());
    assert_eq!(on_each_note(&tied, "tuning"), "-4.547 45.453");
}

#[test]
fn format_5_is_read_but_not_written_and_an_unknown_4_gets_a_warning() {
    let xml = mscx::score("5.00", "E4:5/4");
    assert_eq!((names(&xml), codes(&xml)), ("E4^5".into(), "wrong-format".into()));
    assert!(fjs::fix(xml.as_bytes(), None, &in_c()).map_or(true, |fixed| fixed.bytes.is_none()));
    assert_eq!(codes(mscx::score("4.80", "E4:5/4")), "newer-format");
    assert_eq!(codes(mscx::score("2.06", "E4:5/4")), "wrong-format");
}

#[test]
fn the_other_members_of_an_archive_keep_their_names_and_bytes() {
    let mut members = mscx::with_parts("4.20", "E4:5/4", &[(0, "E4:5/4")]);
    members.push(("Pictures/楽譜 ♭.png".into(), (0..=255).collect()));
    let output = unzipped(&converted_file(&zipped(&members), &in_c()));
    assert_eq!(output.len(), members.len());
    for ((name, old), (new_name, new)) in members.iter().zip(&output) {
        assert_eq!((name, old != new), (new_name, name.ends_with(".mscx")));
    }
}

#[test]
fn either_container_is_written_from_the_other() {
    let mut options = in_c();
    options.container = Some(Container::Mscz);
    let archive = fjs::convert(score("E4:5/4").as_bytes(), &options).unwrap().bytes;
    assert!(archive.starts_with(b"PK"));
    options.container = Some(Container::Mscx);
    assert_eq!(
        fjs::convert(archive, &options).unwrap().bytes,
        converted(&score("E4:5/4")).as_bytes()
    );
    let with_part = zipped(&mscx::with_parts("4.20", "E4:5/4", &[(0, "E4:5/4")]));
    assert_eq!(listed(&fjs::convert(with_part, &options).unwrap().diagnostics), "left-out-style");
}

#[test]
fn a_text_goes_into_a_later_voice_if_the_first_is_empty() {
    let xml = score("E4:5/4").replace("<Measure><voice>", "<Measure><voice/><voice>");
    assert!(converted(&xml).contains("1/1 = C"));
    let empty_bar = score("E4:5/4").replace("<Measure>", "<Measure></Measure><Measure>");
    assert_eq!(codes(empty_bar), "malformed-file");
}
