//! Other people's scores, tuned at random and converted.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use crate::generate::{Feature, ScoreSpec, Tuned};
use crate::naive::Score;
use crate::verify::{self, TestResult, ensure};
use crate::{files, tune, untouched, xml};

/// The sample takes about one in this many of music21's scores.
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

/// The well-formed scores of the test suite and of [`music21`], each as its name, seed and text.
/// Callers convert each score many times, so the sample takes only a third of the test suite and no
/// long score.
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

/// A seed made from the file's name, so that a score gets the same ratios in the sample and in a
/// full run.
pub(crate) fn seed(path: &Path) -> u64 {
    let name = path.file_name().unwrap_or_default().as_encoded_bytes();
    name.iter().fold(0, |seed: u64, byte| seed.wrapping_mul(31).wrapping_add(u64::from(*byte)))
}

#[test]
#[ignore = "needs the MusicXML test suite, the W3C schema and xmllint"]
fn the_test_suite_converts_faithfully() {
    verify_all(&test_suite());
}

#[test]
#[ignore = "needs music21's scores, the W3C schema and xmllint"]
fn real_scores_convert_faithfully() {
    verify_all(&music21());
}

#[test]
#[ignore = "needs the W3C schema and xmllint"]
fn generated_scores_are_valid_and_stay_so() {
    for seed in 0..20 {
        let spec = ScoreSpec {
            seed,
            parts: 3,
            bars: 8,
            features: [&Feature::PLAIN[..], &Feature::COMPLEX].concat(),
        };
        let input = spec.score().xml;
        let output = verify::convert(&input, &fjs::Options::default()).unwrap();
        assert_eq!(validate(&input), Ok(()), "seed {seed}");
        assert_eq!(validate(&output), Ok(()), "seed {seed}");
    }
}

#[derive(Debug, Default)]
struct Counts {
    converted: usize,
    malformed: usize,
    valid: usize,
    notes: usize,
    respelled: usize,
    marks: usize,
    ratio_like_texts_replaced: usize,
}

/// Tests every score before failing, so that one run reports all failures.
fn verify_all(paths: &[PathBuf]) {
    let mut counts = Counts::default();
    let mut failures = Vec::new();
    let options = fjs::Options::default();
    for path in paths {
        let original = files::read(path);
        let Ok(document) = xml::try_parse(&original) else {
            counts.malformed += 1;
            if verify::convert(&original, &options).is_ok() {
                failures.push(format!("{}: malformed, but not refused", path.display()));
            }
            continue;
        };
        counts.ratio_like_texts_replaced += tune::ratio_like_texts(document.root()).count();
        let tuned = tune::at_random(&original, seed(path));
        if let Err(failure) = verify_one(&original, &tuned, &mut counts) {
            let name = path.file_stem().unwrap_or_default().to_string_lossy();
            failures.push(verify::save_failure(&name, &tuned.xml, &options, &failure));
        }
    }
    println!("{counts:?}");
    assert!(failures.is_empty(), "{}", failures.join("\n\n"));
    assert!(counts.notes > 0 && counts.valid > 0, "nothing was tested");
}

fn verify_one(original: &str, tuned: &Tuned, counts: &mut Counts) -> TestResult {
    let options = fjs::Options::default();
    let output = verify::convert(&tuned.xml, &options)?;
    let (before, after) = (Score::read(&tuned.xml), Score::read(&output));
    verify::has_intended_pitches(&output, &tuned.intended)?;
    verify::is_printed_correctly(&before, &after)?;
    untouched::only_notation_changed(&tuned.xml, &output)?;
    verify::same_text(&output, &verify::convert(&output, &options)?)?;
    if validate(original).is_ok() {
        validate(&output)?;
        counts.valid += 1;
    }

    let pairs = before.notes.iter().zip(&after.notes);
    counts.converted += 1;
    counts.notes += after.notes.len();
    counts.respelled += pairs.filter(|(old, new)| old.written != new.written).count();
    counts.marks += after.notes.iter().filter(|n| n.mark.is_some()).count();
    Ok(())
}

/// Validates a score against the W3C schema.
pub(crate) fn validate(xml: &str) -> TestResult {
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
    // If the schema cannot be loaded, that must not be mistaken for an invalid score.
    let has_validated = matches!(run.status.code(), Some(0 | INVALID));
    assert!(has_validated, "xmllint failed: {report}");
    ensure(run.status.success(), || report.chars().take(600).collect())
}
