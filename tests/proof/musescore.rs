//! The samples, converted, and then opened and saved by MuseScore.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use fjs::{KeyChoice, LineChoice, Options, RatioForm};

use crate::files;
use crate::generate::{Feature, Recipe};
use crate::judge::{self, Verdict, ensure};
use crate::naive::Heard;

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
        assert_eq!(same_pitches(&name, &xml, &round_trip(variable, &xml)), Ok(()));
    }
}

fn choices_keep_their_pitches(variable: &str) {
    let convert = |xml: &str, options| judge::convert(xml, &options).expect("a sound score");
    let mut verdicts = Vec::new();
    let mut lines = 0;
    for (index, (name, xml)) in converted_samples().into_iter().chain(keyboard_scores()).enumerate()
    {
        let mut chosen = [KeyChoice::Auto, KeyChoice::None]
            .map(|key| convert(&xml, judge::choosing(key, LineChoice::Auto)))
            .to_vec();
        chosen.dedup();
        for chosen in chosen.iter().filter(|chosen| **chosen != xml) {
            lines += chosen.matches(r#"<bracket type="start""#).count();
            verdicts.push(same_pitches(&name, chosen, &round_trip(variable, chosen)));
        }
        let mut options = Options::default();
        options.ratio_form = [RatioForm::Lyrics, RatioForm::Fingerings][index % 2];
        let saved = round_trip(variable, &judge::ratios(&xml, &options).expect("a sound score"));
        let saved = judge::convert(&saved, &Options::default());
        verdicts
            .push(saved.and_then(|saved| same_pitches(&format!("{name}.ratios"), &xml, &saved)));
    }
    println!("{variable}: {} scores, with {lines} lines", verdicts.len());
    let faults: Vec<String> = verdicts.into_iter().filter_map(Result::err).collect();
    assert!(faults.is_empty(), "{}", faults.join("\n"));
    assert!(lines >= 20, "too few lines were put to the test");
}

/// Scores with chords, and several voices on two staves, whose shifted passages call for lines.
fn keyboard_scores() -> impl Iterator<Item = (String, String)> {
    use Feature::{Chords, Shifts, Staves, Ties, Transposition, Voices};
    let features = vec![Chords, Shifts, Staves, Ties, Transposition, Voices];
    let scores = (0..).map(move |seed| {
        let recipe = Recipe { seed, parts: 1, bars: 12, features: features.clone() };
        (format!("keyboard-{seed}"), recipe.score().xml)
    });
    let wanted = |xml: &str| xml.contains("<staves>2<") && xml.contains("<voice>4<");
    scores.filter(move |(_, xml)| wanted(xml)).take(3).map(|(name, xml)| {
        (name, judge::convert(&xml, &Options::default()).expect("a sound score"))
    })
}

fn same_pitches(name: &str, xml: &str, saved: &str) -> Verdict {
    let [before, after] = [xml, saved].map(|xml| {
        // MuseScore is free to reorder voices and the notes of a chord.
        let mut heard = hear(name, xml);
        heard.sort_by_cached_key(|Heard { place, pitch, .. }| {
            (place.part, place.time, place.staff, pitch.terms())
        });
        heard
    });
    ensure(after == before, || {
        files::keep(&format!("{name}.saved"), saved);
        let change = before.iter().zip(&after).find(|(before, after)| before != after);
        format!("{}: {change:?}", files::keep(name, xml).display())
    })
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
