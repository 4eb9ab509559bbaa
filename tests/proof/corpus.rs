//! Other people's scores, tuned at random and converted.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use crate::generate::{Feature, Recipe, Tuned};
use crate::judge::{self, Verdict, ensure};
use crate::naive::Score;
use crate::{files, tune, untouched, xml};

/// One in so many of music21's scores makes the sample.
const STRIDE: usize = 16;

pub(crate) fn test_suite() -> Vec<PathBuf> {
    files::scores_in(Path::new(&files::required("FJS_TEST_SUITE")))
}

pub(crate) fn is_whole() -> bool {
    env::var_os("FJS_CORPUS").is_some_and(|choice| choice == "all")
}

/// A fixed sample of music21's scores, or all of them with `FJS_CORPUS=all`.
pub(crate) fn music21() -> Vec<PathBuf> {
    let scores = files::scores_in(&Path::new(&files::required("FJS_MUSIC21")).join("corpus"));
    if is_whole() {
        return scores;
    }
    // Two thirds are Bach chorales, which are much alike.
    let is_bach = |path: &PathBuf| path.parent().is_some_and(|folder| folder.ends_with("bach"));
    let (bach, others): (Vec<_>, Vec<_>) = scores.into_iter().partition(is_bach);
    let bach = bach.into_iter().step_by(STRIDE * 3);
    bach.chain(others.into_iter().step_by(STRIDE / 2)).collect()
}

/// Each well-formed score of the test suite and of [`music21`], as its name, seed and text.
/// Each is converted many times, so the sample has fewer of the former, and no long one.
pub(crate) fn real_scores() -> impl Iterator<Item = (String, u64, String)> {
    let open = |path: PathBuf| {
        let (name, xml) = (path.file_stem()?.to_string_lossy().into_owned(), files::read(&path));
        xml::try_parse(&xml).is_ok().then(|| (name, seed(&path), xml.clone()))
    };
    let (stride, longest) = if is_whole() { (1, usize::MAX) } else { (3, 500_000) };
    let scores = test_suite().into_iter().step_by(stride).chain(music21()).filter_map(open);
    scores.filter(move |(.., xml)| xml.len() <= longest)
}

/// How many generated scores to try: `PROPTEST_CASES`, or else `usual`.
pub(crate) fn cases(usual: u64) -> u64 {
    env::var("PROPTEST_CASES").map_or(usual, |cases| cases.parse().expect("a number of cases"))
}

/// A seed from the file's name, so that a score is tuned alike in the sample and in a full run.
pub(crate) fn seed(path: &Path) -> u64 {
    let name = path.file_name().unwrap_or_default().as_encoded_bytes();
    name.iter().fold(0, |seed: u64, byte| seed.wrapping_mul(31).wrapping_add(u64::from(*byte)))
}

#[test]
#[ignore = "needs the MusicXML test suite, the W3C schema and xmllint"]
fn the_test_suite_converts_faithfully() {
    survey(&test_suite());
}

#[test]
#[ignore = "needs music21's scores, the W3C schema and xmllint"]
fn real_scores_convert_faithfully() {
    survey(&music21());
}

#[test]
#[ignore = "needs the W3C schema and xmllint"]
fn generated_scores_are_valid_and_stay_so() {
    for seed in 0..20 {
        let recipe = Recipe {
            seed,
            parts: 3,
            bars: 8,
            features: [&Feature::PLAIN[..], &Feature::TANGLED].concat(),
        };
        let input = recipe.score().xml;
        let output = judge::convert(&input, &fjs::Options::default()).unwrap();
        assert_eq!(validate(&input), Ok(()), "seed {seed}");
        assert_eq!(validate(&output), Ok(()), "seed {seed}");
    }
}

#[derive(Debug, Default)]
struct Tally {
    converted: usize,
    malformed: usize,
    valid: usize,
    notes: usize,
    respelled: usize,
    marks: usize,
    lookalikes_replaced: usize,
}

/// Tries every score, so that one run reports every fault.
fn survey(paths: &[PathBuf]) {
    let mut tally = Tally::default();
    let mut faults = Vec::new();
    let options = fjs::Options::default();
    for path in paths {
        let original = files::read(path);
        let Ok(document) = xml::try_parse(&original) else {
            tally.malformed += 1;
            if judge::convert(&original, &options).is_ok() {
                faults.push(format!("{}: malformed, but not refused", path.display()));
            }
            continue;
        };
        tally.lookalikes_replaced += tune::lookalikes(document.root()).count();
        let tuned = tune::at_random(&original, seed(path));
        if let Err(fault) = examine(&original, &tuned, &mut tally) {
            let name = path.file_stem().unwrap_or_default().to_string_lossy();
            faults.push(judge::report(&name, &tuned.xml, &options, &fault));
        }
    }
    println!("{tally:?}");
    assert!(faults.is_empty(), "{}", faults.join("\n\n"));
    assert!(tally.notes > 0 && tally.valid > 0, "nothing was put to the test");
}

fn examine(original: &str, tuned: &Tuned, tally: &mut Tally) -> Verdict {
    let options = fjs::Options::default();
    let output = judge::convert(&tuned.xml, &options)?;
    let (before, after) = (Score::read(&tuned.xml), Score::read(&output));
    judge::sounds_as_intended(&output, &tuned.intended)?;
    judge::is_printed_right(&before, &after)?;
    untouched::only_notation_changed(&tuned.xml, &output)?;
    judge::same_text(&output, &judge::convert(&output, &options)?)?;
    if validate(original).is_ok() {
        validate(&output)?;
        tally.valid += 1;
    }

    let pairs = before.notes.iter().zip(&after.notes);
    tally.converted += 1;
    tally.notes += after.notes.len();
    tally.respelled += pairs.filter(|(old, new)| old.written != new.written).count();
    tally.marks += after.notes.iter().filter(|n| n.mark.is_some()).count();
    Ok(())
}

/// Holds a score against the W3C schema.
pub(crate) fn validate(xml: &str) -> Verdict {
    const INVALID: i32 = 3;
    let schema = PathBuf::from(files::required("FJS_SCHEMA"));
    let file = tempfile::NamedTempFile::new().expect("a temporary file");
    fs::write(&file, xml).expect("a writable temporary file");
    let run = Command::new("xmllint")
        .env("XML_CATALOG_FILES", schema.join("catalog.xml"))
        .args(["--nonet", "--noout", "--schema"])
        .arg(schema.join("musicxml.xsd"))
        .arg(file.path())
        .output()
        .expect("xmllint is installed");
    let report = String::from_utf8_lossy(&run.stderr);
    // A schema that does not load must not pass for a score that was never valid.
    let has_judged = matches!(run.status.code(), Some(0 | INVALID));
    assert!(has_judged, "xmllint failed: {report}");
    ensure(run.status.success(), || report.chars().take(600).collect())
}
