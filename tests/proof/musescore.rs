//! The samples, converted, and then opened and saved by MuseScore.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use crate::naive::Heard;
use crate::{files, judge};

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

/// Each sample's name and converted text.
pub(crate) fn converted_samples() -> Vec<(String, String)> {
    let convert = |path: PathBuf| {
        let name = path.file_stem()?.to_str()?.to_owned();
        // `song.fjs.musicxml` is what running the command has left beside a sample.
        (!name.contains('.')).then(|| {
            let output = judge::convert(&files::read(&path), &fjs::Options::default());
            let output = output.unwrap_or_else(|fault| panic!("{name}: {fault}"));
            (name, output)
        })
    };
    let paths = files::scores_in(&Path::new(ROOT).join("samples"));
    let samples: Vec<_> = paths.into_iter().filter_map(convert).collect();
    assert!(!samples.is_empty(), "no samples");
    samples
}

#[test]
fn the_samples_sound_their_listed_ratios() {
    for (name, xml) in converted_samples() {
        let list = Path::new(ROOT).join(format!("tests/fixtures/samples/{name}.ratios"));
        let list = fs::read_to_string(list).unwrap_or_else(|e| panic!("{name}.ratios: {e}"));
        let listed: Vec<&str> = list.split_whitespace().collect();
        let heard = hear(&name, &xml);
        assert_eq!(heard.len(), listed.len(), "{name}");
        for (note, ratio) in heard.iter().zip(listed) {
            assert_eq!(note.ratio.to_string(), ratio, "{name}, {}", note.place);
        }
    }
}

#[test]
#[ignore = "needs MuseScore 3"]
fn the_samples_keep_their_pitches_through_musescore_3() {
    samples_keep_their_pitches("FJS_MUSESCORE3");
}

#[test]
#[ignore = "needs MuseScore 4"]
fn the_samples_keep_their_pitches_through_musescore_4() {
    samples_keep_their_pitches("FJS_MUSESCORE4");
}

fn samples_keep_their_pitches(variable: &str) {
    for (name, xml) in converted_samples() {
        let saved = round_trip(variable, &xml);
        let [before, after] = [&xml, &saved].map(|xml| {
            // MuseScore is free to reorder voices and the notes of a chord.
            let mut heard = hear(&name, xml);
            heard.sort_by_cached_key(|Heard { place, pitch, .. }| {
                (place.part, place.time, place.staff, pitch.terms())
            });
            heard
        });
        assert_eq!(after.len(), before.len(), "{name}");
        for (after, before) in after.iter().zip(&before) {
            assert_eq!(after, before, "{name}, {}", before.place);
        }
    }
}

fn hear(name: &str, xml: &str) -> Vec<Heard> {
    judge::hear_twice(xml).unwrap_or_else(|fault| {
        panic!("{}: {fault}", files::keep(name, xml).display());
    })
}

/// Has the MuseScore that `variable` names import a score and export it again.
pub(crate) fn round_trip(variable: &str, xml: &str) -> String {
    let folder = tempfile::tempdir().expect("a temporary folder");
    let [input, output] = ["in.musicxml", "out.musicxml"].map(|name| folder.path().join(name));
    fs::write(&input, xml).expect("a writable temporary folder");
    let run = Command::new(files::required(variable))
        .env("QT_QPA_PLATFORM", "offscreen")
        .arg("-o")
        .args([&output, &input])
        .output()
        .unwrap_or_else(|error| panic!("{variable} does not run: {error}"));
    // MuseScore may crash on its way out of a good run, so its exit status says little.
    let report = String::from_utf8_lossy(&run.stderr);
    assert!(output.exists(), "{variable} wrote nothing: {report}");
    files::read(&output)
}
