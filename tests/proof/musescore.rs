//! The samples, converted, and then opened and saved by MuseScore.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use fjs::{KeyChoice, LineChoice, Options, RatioForm};

use crate::files;
use crate::generate::{Feature, ScoreSpec};
use crate::naive::ResolvedNote;
use crate::verify::{self, TestResult, ensure};

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

/// Each sample's name and converted text.
pub(crate) fn converted_samples() -> Vec<(String, String)> {
    let convert = |path: PathBuf| {
        let name = path.file_stem()?.to_str()?.to_owned();
        // Skip files like `song.fjs.musicxml`, which are outputs that someone has left beside a
        // sample.
        (!name.contains('.')).then(|| {
            let output = verify::convert(&files::read(&path), &fjs::Options::default());
            let output = output.unwrap_or_else(|failure| panic!("{name}: {failure}"));
            (name, output)
        })
    };
    let paths = files::scores_in(&Path::new(ROOT).join("samples"));
    let samples: Vec<_> = paths.into_iter().filter_map(convert).collect();
    assert!(!samples.is_empty(), "no samples");
    samples
}

#[test]
fn the_samples_have_their_listed_ratios() {
    for (name, xml) in converted_samples() {
        let list = Path::new(ROOT).join(format!("tests/fixtures/samples/{name}.ratios"));
        let list = fs::read_to_string(list).unwrap_or_else(|e| panic!("{name}.ratios: {e}"));
        let listed: Vec<&str> = list.split_whitespace().collect();
        let resolved = resolve(&name, &xml);
        assert_eq!(resolved.len(), listed.len(), "{name}");
        for (note, ratio) in resolved.iter().zip(listed) {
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

#[test]
#[ignore = "needs MuseScore 3"]
fn chosen_notation_and_ratios_keep_their_pitches_through_musescore_3() {
    choices_keep_their_pitches("FJS_MUSESCORE3");
}

#[test]
#[ignore = "needs MuseScore 4"]
fn chosen_notation_and_ratios_keep_their_pitches_through_musescore_4() {
    choices_keep_their_pitches("FJS_MUSESCORE4");
}

fn samples_keep_their_pitches(variable: &str) {
    for (name, xml) in converted_samples() {
        assert_eq!(same_pitches(&name, &xml, &import_and_export(variable, &xml)), Ok(()));
    }
}

fn choices_keep_their_pitches(variable: &str) {
    let convert =
        |xml: &str, options| verify::convert(xml, &options).expect("a score without errors");
    let mut results = Vec::new();
    let mut lines = 0;
    for (index, (name, xml)) in converted_samples().into_iter().chain(keyboard_scores()).enumerate()
    {
        let mut chosen = [KeyChoice::Auto, KeyChoice::None]
            .map(|key| convert(&xml, verify::options_with(key, LineChoice::Auto)))
            .to_vec();
        chosen.dedup();
        for chosen in chosen.iter().filter(|chosen| **chosen != xml) {
            lines += chosen.matches(r#"<bracket type="start""#).count();
            results.push(same_pitches(&name, chosen, &import_and_export(variable, chosen)));
        }
        let mut options = Options::default();
        options.ratio_form = [RatioForm::Lyrics, RatioForm::Fingerings][index % 2];
        let saved = import_and_export(
            variable,
            &verify::ratios(&xml, &options).expect("a score without errors"),
        );
        let saved = verify::convert(&saved, &Options::default());
        results.push(saved.and_then(|saved| same_pitches(&format!("{name}.ratios"), &xml, &saved)));
    }
    println!("{variable}: {} scores, with {lines} lines", results.len());
    let failures: Vec<String> = results.into_iter().filter_map(Result::err).collect();
    assert!(failures.is_empty(), "{}", failures.join("\n"));
    assert!(lines >= 20, "too few lines were tested");
}

/// Scores with chords, and several voices on two staves, whose shifted passages call for lines.
fn keyboard_scores() -> impl Iterator<Item = (String, String)> {
    use Feature::{Chords, CommaShifts, Staves, Ties, Transposition, Voices};
    let features = vec![Chords, CommaShifts, Staves, Ties, Transposition, Voices];
    let scores = (0..).map(move |seed| {
        let spec = ScoreSpec { seed, parts: 1, bars: 12, features: features.clone() };
        (format!("keyboard-{seed}"), spec.score().xml)
    });
    let wanted = |xml: &str| xml.contains("<staves>2<") && xml.contains("<voice>4<");
    scores.filter(move |(_, xml)| wanted(xml)).take(3).map(|(name, xml)| {
        (name, verify::convert(&xml, &Options::default()).expect("a score without errors"))
    })
}

fn same_pitches(name: &str, xml: &str, saved: &str) -> TestResult {
    let [before, after] = [xml, saved].map(|xml| {
        // MuseScore is free to reorder voices and the notes of a chord.
        let mut resolved = resolve(name, xml);
        resolved.sort_by_cached_key(|ResolvedNote { place, pitch, .. }| {
            (place.part, place.time, place.staff, pitch.terms())
        });
        resolved
    });
    ensure(after == before, || {
        files::save(&format!("{name}.saved"), saved);
        let change = before.iter().zip(&after).find(|(before, after)| before != after);
        format!("{}: {change:?}", files::save(name, xml).display())
    })
}

fn resolve(name: &str, xml: &str) -> Vec<ResolvedNote> {
    verify::resolve_with_both_readers(xml).unwrap_or_else(|failure| {
        panic!("{}: {failure}", files::save(name, xml).display());
    })
}

/// Has the MuseScore that `variable` names import a score and export it again.
pub(crate) fn import_and_export(variable: &str, xml: &str) -> String {
    let folder = tempfile::tempdir().expect("a temporary folder");
    let [input, output] = ["in.musicxml", "out.musicxml"].map(|name| folder.path().join(name));
    fs::write(&input, xml).expect("a writable temporary folder");
    let run = Command::new(files::required(variable))
        .env("QT_QPA_PLATFORM", "offscreen")
        .arg("-o")
        .args([&output, &input])
        .output()
        .unwrap_or_else(|error| panic!("{variable} does not run: {error}"));
    // MuseScore may crash while exiting after a successful run, so look for the output instead of
    // at the exit status.
    let report = String::from_utf8_lossy(&run.stderr);
    assert!(output.exists(), "{variable} wrote nothing: {report}");
    files::read(&output)
}
