//! Runs a case on MuseScore's format too, and asserts that it comes out as it does on MusicXML.

use std::fmt::Debug;

use crate::support::mscx;
use crate::*;

/// What `run` makes of the music, which must be the same in every format that can hold it.
#[track_caller]
pub(crate) fn in_both_formats<T: PartialEq + Debug>(music: &str, run: impl Fn(&[u8]) -> T) -> T {
    let expected = run(&score(music));
    for file in native_scores(music) {
        assert_eq!(run(&file), expected, "in MuseScore's format: {music}");
    }
    expected
}

#[track_caller]
pub(crate) fn names_with(music: &str, options: &Options) -> String {
    in_both_formats(music, |file| names_in(file, options))
}

/// The converted MusicXML. The native result must have the same notes, fingerings and keys.
#[track_caller]
pub(crate) fn converted_music(music: &str, options: &Options) -> String {
    let xml = converted(&score(music), options);
    for file in native_scores(music) {
        let native = converted(&file, options);
        assert_eq!(notation(&native, "Fingering"), notation(&xml, "fingering"), "{music}");
    }
    xml
}

/// The music as MuseScore 3 and a late MuseScore 4 store it, unless only MusicXML can hold it.
fn native_scores(music: &str) -> Vec<Vec<u8>> {
    let versions: &[&str] = if mscx::can_hold(music) { &["3.02", "4.60"] } else { &[] };
    versions.iter().map(|version| mscx::score(version, music).into()).collect()
}

/// The two formats order notes and texts differently, so each list is sorted.
fn notation(xml: &str, fingering: &str) -> [Vec<String>; 3] {
    let notes = fjs::notes(xml.as_bytes(), &Options::default()).unwrap().notes;
    let notes = notes.iter().map(|note| {
        format!("{} {} {} {} {:.4}", note.part, note.measure, note.beat, note.name, note.hz)
    });
    let document = roxmltree::Document::parse(xml).unwrap();
    let texts = document.descendants().filter(|node| node.has_tag_name(fingering)).map(mscx::words);
    // Only MusicXML needs spacers.
    let texts = texts.filter(|text| !text.contains('•'));
    let keys = xml.split("FJS key").skip(1).map(|rest| rest.split('<').next().unwrap().to_owned());
    let mut lists: [Vec<String>; 3] = [notes.collect(), texts.collect(), keys.collect()];
    lists.iter_mut().for_each(|list| list.sort());
    lists
}
