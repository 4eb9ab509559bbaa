//! Players' parts and linked staves, which repeat the music of the score.

use fjs::{KeyChoice, LineChoice};

use crate::corpus::links::link_targets;
use crate::*;

const DUO: &str = "{1/1 = C} E4'5/4 F#4:7/5 // T-1,-2 F#4:5/4 C5'7/4";
const COPIES: [(usize, &str); 2] = [(0, "{1/1 = C} E4'5/4 F#4:7/5"), (1, "T-1,-2 F#4:5/4 C5'7/4")];

fn edited(mut members: Members, edit: impl Fn(String) -> String) -> Members {
    for (_, content) in &mut members {
        *content = edit(String::from_utf8(content.clone()).unwrap()).into();
    }
    members
}

/// The documents of a file as one, with the main score first.
fn joined(file: &[u8]) -> String {
    let documents = unzipped(file).into_iter().map(|(_, xml)| String::from_utf8(xml).unwrap());
    let roots: String = documents.map(|xml| xml.split_once("?>").unwrap().1.to_owned()).collect();
    format!("<all>{roots}</all>")
}

#[track_caller]
fn converted_parts(members: &Members, options: &Options) -> String {
    joined(&converted_file(&zipped(members), options))
}

/// Marks a part as one that has only some voices: `source` of the score as its first.
fn with_one_voice(members: Members, source: u32) -> Members {
    let list =
        format!("<Tracklist sTrack=\"{source}\" dstTrack=\"0\"/><Part><Staff id=\"1\"><linkedTo>");
    edited(members, |xml| xml.replace("<Part><Staff id=\"1\"><linkedTo>", &list))
}

#[test]
fn every_change_reaches_every_part_and_the_links_survive() {
    for version in VERSIONS {
        let input = zipped(&mscx::with_parts(version, DUO, &COPIES));
        let output = converted_file(&input, &in_c());
        let xml = joined(&output);
        assert_eq!(on_each_note(&xml, "Fingering"), ["5 7−5 5 7"; 2].join(" "));
        assert_eq!(on_each_note(&xml, "tpc"), ["18 8 18 12"; 2].join(" "));
        assert_eq!(on_each_note(&xml, "tuning"), ["-19.551 -23.353 -19.551 -37.039"; 2].join(" "));
        assert!(!xml.contains("<Lyrics>"));
        assert_eq!(xml.matches("1/1 = C").count(), 3);
        assert_eq!(link_targets(&output), link_targets(&input));
        assert!(link_targets(&output).iter().all(Option::is_some));
    }
}

#[test]
fn a_part_states_the_dialect_even_if_the_score_does_so_on_another_staff() {
    let members =
        mscx::with_parts("4.20", "{FJS dialect: neutral} C4 // F4:11/8", &[(1, "F4:11/8")]);
    assert_eq!(converted_parts(&members, &in_c()).matches("FJS dialect: neutral").count(), 2);
}

#[test]
fn an_index_diff_that_counts_past_a_removed_lyric_is_lowered() {
    for version in ["3.02", "4.20"] {
        // The part lacks the chord's lyric, so the link of its note has to skip that.
        let members = edited(mscx::with_parts(version, "E4'5/4 r", &[(0, "E4 r")]), |xml| {
            xml.replace("<Note><linked>", "<Note><linked><indexDiff>1</indexDiff>")
        });
        let output = converted_file(&zipped(&members), &in_c());
        assert!(!joined(&output).contains("indexDiff"));
        assert_eq!(link_targets(&output), [0, 1, 2].map(Some));
        assert_eq!(link_targets(&zipped(&members)), [0, 1, 2].map(Some));
    }
}

#[test]
fn a_text_that_stays_in_a_part_loses_its_link_to_a_removed_one() {
    for version in VERSIONS {
        let input = zipped(&mscx::with_parts(version, "E4'5/4 r", &[(0, "E4'la r")]));
        let output = converted_file(&input, &in_c());
        assert!(joined(&output).contains("<Lyrics><text>la"), "{version}");
        assert_eq!(link_targets(&output), [0, 1, 2].map(Some));
    }
}

#[test]
fn a_sign_that_stays_in_a_part_loses_its_link_to_a_removed_one() {
    let members = mscx::with_parts("4.60", "F#4:11/8$sharp", &[(0, "F#4$sharp")]);
    let members = edited(members, |xml| match xml.contains("<name>") {
        true => xml.replace("<Accidental>", "<Accidental><linkedTo>sign</linkedTo><role>1</role>"),
        false => xml.replace("<Accidental>", "<Accidental><eid>sign</eid>"),
    });
    let output = converted_parts(&members, &in_c());
    assert_eq!(on_each_note(&output, "Accidental"), ". 1accidentalNatural");
}

#[test]
fn a_part_with_one_voice_gets_that_voices_pitches_and_the_marks_that_it_relied_on() {
    for version in VERSIONS {
        let members = mscx::with_parts(version, "E4:5/4 r & r E4:5/4", &[(0, "r E4:5/4")]);
        assert_eq!(
            on_each_note(&converted_parts(&with_one_voice(members, 1), &in_c()), "Fingering"),
            "5 . 5"
        );
        for (voice, tuning) in [(0, "-19.551"), (1, "1.955")] {
            let unison =
                with_one_voice(mscx::with_parts(version, "E4:5/4 & E4:81/64", &[(0, "E4")]), voice);
            assert_eq!(
                on_each_note(&converted_parts(&unison, &in_c()), "tuning"),
                format!("-19.551 1.955 {tuning}")
            );
        }
    }
}

#[test]
fn a_part_that_cannot_be_matched_is_named_and_nothing_is_written() {
    for version in VERSIONS {
        for part in ["E4:5/4 A4", "E4:5/4 r", "E4:5/4 G4:3/2"] {
            let file = zipped(&mscx::with_parts(version, "E4:5/4 G4", &[(0, part)]));
            let error = fjs::convert(file, &in_c()).unwrap_err();
            assert_eq!(error.code(), fjs::Code::UnmatchedPart);
            assert!(error.to_string().contains("Flûte 1"));
        }
        assert_eq!(
            codes(zipped(&mscx::with_parts(version, "E4:5/4 r", &[(0, "E4:5/4 G4")]))),
            "notes-only-in-part"
        );
    }
}

#[test]
fn a_stale_mark_in_a_part_is_reported_and_mended() {
    for version in VERSIONS {
        let file = zipped(&mscx::with_parts(version, "{1/1 = C} E4!5", &[(0, "{1/1 = C} E4!7")]));
        assert_eq!(findings(&file), "outdated-part");
        let fixed = fjs::fix(&file, None, &Options::default()).unwrap().bytes.unwrap();
        assert_eq!(
            (on_each_note(&joined(&fixed), "Fingering"), findings(&fixed)),
            ("5 5".into(), "".into())
        );
    }
}

#[test]
fn keys_and_lines_are_added_to_parts_and_removed_from_them() {
    let music = "Bb4:7/4 F4:21/16 G4:189/128 C4:63/32 | E4:5/4=4";
    for version in VERSIONS {
        let mut options = in_c();
        (options.key, options.lines) = (KeyChoice::Given("E5".parse().unwrap()), LineChoice::Auto);
        let added =
            converted_file(&zipped(&mscx::with_parts(version, music, &[(0, music)])), &options);
        let counts =
            |file| ["FJS key: E5", "<Spanner"].map(|text| joined(file).matches(text).count());
        assert_eq!(counts(&added), [2, 4]);
        (options.key, options.lines) = (KeyChoice::None, LineChoice::None);
        let removed = converted_file(&added, &options);
        assert_eq!(counts(&removed), [0, 0]);
        assert_eq!(on_each_note(&joined(&removed), "Fingering"), ["7 7 7 7 5"; 2].join(" "));
    }
}

#[test]
fn linked_tablature_is_counted_once_and_its_frets_follow_the_pitch() {
    let xml = score("F#4:11/8 // F#4:11/8")
        .replace(
            "<Staff id=\"2\"></Staff>",
            "<Staff id=\"2\"><linkedTo>1</linkedTo><StaffType group=\"tablature\"/></Staff>",
        )
        .replace("</tpc>", "</tpc><fret>2</fret><string>0</string>");
    let output = converted(&xml);
    assert_eq!(names(&output), "F4^11");
    assert_eq!(
        ["pitch", "fret", "tuning"].map(|child| on_each_note(&output, child)),
        ["65 65", "1 1", "45.453 45.453"]
    );
}

#[test]
fn a_note_that_a_part_at_concert_pitch_cannot_store_is_refused_with_its_cause() {
    // On a clarinet in B flat, a written F double flat sounds E triple flat.
    let music = "{1/1 = C} T-1,-2 D4!5 Fbb4";
    let members = edited(mscx::with_parts("3.01", music, &[(0, music)]), |xml| {
        let xml = xml.replace("<tpc>-3</tpc>", "<tpc>9</tpc>");
        let style = "<Style><concertPitch>1</concertPitch></Style><Part><Staff id=\"1\"><linkedTo>";
        xml.replace("<Part><Staff id=\"1\"><linkedTo>", style)
    });
    let found = diagnostics(zipped(&members));
    assert_eq!(listed(&found), "limit-exceeded");
    assert!(found[0].note.as_ref().unwrap().contains("Flûte 1"));
}
