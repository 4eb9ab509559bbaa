//! What MuseScore is given to print. The script that stands in for it hands that back as the PDF.

use std::fs;

use fjs::Options;

use crate::chords;
use crate::mock_folder::{MockFolder, WORKING_SCRIPT};
use crate::native::{mscx, texts};
use crate::real::fixture;
use crate::support::mscx::{score, unzipped, with_parts, zipped};

const VERSIONS: [&str; 4] = ["3.01", "4.00", "4.40", "4.60"];

fn engraved(input: impl AsRef<[u8]>, arguments: &str) -> (MockFolder, String) {
    let mock = MockFolder::with(WORKING_SCRIPT);
    mock.write("work/in.mscz", input);
    let (code, printed) = mock.run(&format!("engrave in.mscz {arguments}"));
    assert_eq!(code, 0, "{printed}");
    (mock, printed)
}

fn output(mock: &MockFolder, name: &str) -> Vec<u8> {
    fs::read(mock.path("work").join(name)).unwrap()
}

fn sheet(mock: &MockFolder, name: &str) -> String {
    mscx(&output(mock, name))
}

/// The glyphs of all custom key signatures.
fn glyphs(sheet: &str) -> String {
    let names = sheet.split("<sym>").skip(1).map(|rest| rest.split('<').next().unwrap());
    names.collect::<Vec<&str>>().join(" ").replace("accidental", "").replace("figbass", "")
}

/// The staff texts of the last instrument, and the texts for all players.
fn words(sheet: &str) -> Vec<String> {
    let last = &sheet[sheet.rfind("<Staff id").unwrap()..sheet.rfind("</Score>").unwrap()];
    let mut all = [texts(last, "StaffText"), texts(sheet, "SystemText")].concat();
    all.sort();
    all
}

#[test]
fn only_the_printing_copy_has_the_key_in_its_signature() {
    for version in VERSIONS {
        let input = score(version, "K1 {1/1 = G; FJS key: F#5 Bb7} {FJS marks: tagged} F#4 Bb4");
        let printed = sheet(&engraved(&input, "-o a.pdf").0, "a.pdf");
        assert_eq!(glyphs(&printed), "7 ParensLeft Flat ParensRight 5 Sharp");
        assert!(!printed.contains("FJS") && printed.contains("1/1 = G"), "{printed}");
        assert_eq!(printed.matches("<KeySig>").count(), 1);
        let kept = sheet(&engraved(&input, "-o a.mscz").0, "a.mscz");
        assert!(!kept.contains("<custom>") && kept.contains("FJS key: F#5 Bb7"));
    }
}

/// The elements other than marks that have an offset, each with its direction.
fn moves(sheet: &str) -> Vec<String> {
    let document = roxmltree::Document::parse(sheet).unwrap();
    let offsets = document.descendants().filter(|node| node.has_tag_name("offset"));
    let described = offsets.map(|offset| {
        let way = if offset.attribute("x").unwrap().starts_with('-') { "left" } else { "right" };
        format!("{} {way}", offset.parent().unwrap().tag_name().name())
    });
    described.filter(|moved| moved.starts_with("Chord") || moved.starts_with("Arpeggio")).collect()
}

#[test]
fn only_a_printing_copy_has_notes_moved_even_if_the_score_was_converted_before() {
    let cases = [
        ("gD5 C5:5", "Chord left"),
        ("h~C4:5+E4:7+G4", "Arpeggio left"),
        ("A4:−5|A4:7", "Chord right"),
    ];
    for (bar, moved) in cases {
        let input = chords::score(&[bar]);
        let kept = output(&engraved(&input, "-o a.mscz").0, "a.mscz");
        assert_eq!(moves(&mscx(&kept)), [""; 0]);
        let printed = sheet(&engraved(&input, "-o a.pdf").0, "a.pdf");
        assert_eq!(moves(&printed), [moved]);
        let from_kept = sheet(&engraved(&kept, "-o a.pdf").0, "a.pdf");
        let music = |sheet: &str| sheet[sheet.find("<Measure").unwrap()..].to_owned();
        assert_eq!(music(&from_kept), music(&printed));
    }
}

/// The marks of a sheet, each with its size, offset and formatting.
fn placed_marks(sheet: &str) -> Vec<&str> {
    let fingerings = sheet.split("<Fingering>").skip(1);
    fingerings.map(|rest| rest.split("</Fingering>").next().unwrap()).collect()
}

/// One page of a score, printed directly and after a conversion.
fn printed_both_ways(input: &str, arguments: &str, name: &str) -> [String; 2] {
    let kept = output(&engraved(input, "-o a.mscz").0, "a.mscz");
    [input.as_bytes(), &kept].map(|file| sheet(&engraved(file, arguments).0, name))
}

#[test]
fn marks_close_up_when_a_key_takes_their_neighbours() {
    let input = chords::score(&["h~E4:5+F4:7+G4:−11 hE4:5+G4:−7"]);
    let [direct, converted] = printed_both_ways(&input, "-o a.pdf --key E5", "a.pdf");
    assert_eq!(placed_marks(&direct).len(), 3);
    assert_eq!(placed_marks(&converted), placed_marks(&direct));
    assert_eq!(moves(&converted), ["Arpeggio left"]);
}

#[test]
fn a_part_from_a_score_in_concert_pitch_has_its_marks_placed_for_its_own_notes() {
    // The B flat stands on a line, and the clarinet's C in a space.
    let input = score("3.01", "T-1,-2 K2 {1/1 = C} C5'9/5 D4'80/81").replacen(
        "<Part>",
        "<Style><concertPitch>1</concertPitch></Style><Part>",
        1,
    );
    let [direct, converted] = printed_both_ways(&input, "-o a.pdf --parts", "a-Voice_1.pdf");
    assert!(placed_marks(&direct)[0].contains("<b>−5</b>"), "{direct}");
    assert_eq!(placed_marks(&converted), placed_marks(&direct));
}

#[test]
fn voices_that_sound_alike_or_whose_marks_were_moved_keep_one_head() {
    let kept = mscx(&output(&engraved(chords::score(&["A4:5|A4:7"]), "-o a.mscz").0, "a.mscz"));
    for input in [chords::score(&["A4:5|A4:5"]), kept.replacen("x=\"-0.25\"", "x=\"-2\"", 1)] {
        assert_eq!(moves(&sheet(&engraved(input, "-o a.pdf").0, "a.pdf")), [""; 0]);
    }
}

#[test]
fn a_key_that_cannot_be_drawn_becomes_marks() {
    let hides_keys =
        r#"<Part><Staff id="1"><StaffType group="pitched"><keysig>0</keysig></StaffType>"#;
    for (mark, staff) in [("π", r#"<Part><Staff id="1">"#), ("5", hides_keys)] {
        let input = score("3.01", &format!("{{1/1 = C}} {{FJS key: E{mark}}} E4"));
        let (mock, said) = engraved(input.replace(r#"<Part><Staff id="1">"#, staff), "-o a.pdf");
        assert!(said.contains("doubtful-engraving"), "{said}");
        let printed = sheet(&mock, "a.pdf");
        assert_eq!(glyphs(&printed), "");
        assert_eq!(texts(&printed, "Fingering"), [format!("\u{2060}{mark}")]);
    }
}

#[test]
fn every_part_has_what_was_typed_on_another_staff() {
    const CLARINET: &str = "T-1,-2 K2 F#4'5/4 C5'7/4";
    let music = format!(
        "{{1/1 = C}} E4'5/4 // {{A4 = 442 Hz}} {{FJS dialect: neutral}} C4'1/1 // {CLARINET}"
    );
    for version in VERSIONS {
        let with_own = zipped(&with_parts(version, &music, &[(2, CLARINET)]));
        for (input, name) in
            [(with_own, "a-Flûte_3.pdf"), (score(version, &music).into(), "a-Voice_3.pdf")]
        {
            let (mock, _) = engraved(input, "-o a.pdf --parts --legend --key E5");
            let part = sheet(&mock, name);
            assert_eq!(
                words(&part),
                ["1/1 = C", "A4 = 442 Hz", "FJS dialect: neutral"],
                "{version} {name}"
            );
            assert!(
                glyphs(&part).ends_with("5 Sharp Sharp") && !part.contains("<linked"),
                "{part}"
            );
            assert_eq!(part.matches("Functional Just System").count(), 1);
            assert_eq!(texts(&part, "Fingering").last().unwrap(), "\u{2060}7");
        }
    }
}

#[test]
fn a_part_gets_the_standard_in_force_and_no_other_players_instructions() {
    let music = "{pizz. 1/1 = C} {A4 = 415 Hz} E4'5/4 // {dolce, A4 = 442 Hz} C4'1/1 // G4'3/2";
    let (mock, _) = engraved(score("4.20", music), "-o a.pdf --parts");
    assert_eq!(words(&sheet(&mock, "a-Voice_3.pdf")), ["1/1 = C", "A4 = 442 Hz"]);
}

#[test]
fn an_engraving_of_the_first_release_has_nothing_doubled() {
    let pitches = |file: &[u8]| -> Vec<String> {
        let notes = fjs::notes(file, &Options::default()).unwrap().notes;
        notes.iter().map(|note| format!("{} {:.2}", note.name, note.hz)).collect()
    };
    for name in ["key-and-line.3", "key-and-line.4", "duo-auto-key.3", "duo-auto-key.4"] {
        let old = fixture(&format!("format-1-mscz/{name}.mscz"));
        let kept = output(&engraved(&old, "-o a.mscz --legend").0, "a.mscz");
        let again = output(&engraved(&kept, "-o a.mscz --legend").0, "a.mscz");
        assert_eq!((pitches(&again), mscx(&again)), (pitches(&old), mscx(&kept)));
        assert_eq!(unzipped(&again).len(), unzipped(&old).len());
        let printed = sheet(&engraved(&old, "-o a.pdf --legend").0, "a.pdf");
        for xml in [mscx(&kept), printed] {
            assert!(texts(&xml, "StaffText").iter().all(|text| !text.contains('\u{2063}')));
            assert!(!xml.contains("<Symbol>") && !xml.contains("<leadingSpace>"), "{name}");
            assert_eq!(xml.matches("Functional Just System").count(), 1);
            assert_eq!(texts(&xml, "Fingering"), texts(&mscx(&old), "Fingering"));
        }
    }
}
