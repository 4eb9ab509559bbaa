//! The command on whole folders of other people's scores, which have no ratios.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::Value;

use crate::naive::Score;
use crate::untouched::STAMP;
use crate::verify;
use crate::{corpus, files, xml};

#[test]
#[ignore = "needs the MusicXML test suite and music21's scores"]
fn a_folder_run_leaves_unannotated_scores_unchanged() {
    let temp = tempfile::tempdir().unwrap();
    let [input, output] = ["in", "out"].map(|name| temp.path().join(name));
    let names = copy_corpus(&input);

    let converted = run(Command::new(env!("CARGO_BIN_EXE_fjs"))
        .arg("convert")
        .arg(&input)
        .arg("-o")
        .arg(&output));
    let checked = run(Command::new(env!("CARGO_BIN_EXE_fjs")).arg("check").arg(&output));
    println!(
        "{} files\nconvert: {:?}\ncheck: {:?}",
        names.len(),
        counts(&converted),
        counts(&checked)
    );

    let mut failures = Vec::new();
    for name in &names {
        let (before, after) = (input.join(name), output.join(name));
        let original = files::read(&before);
        let result = match xml::try_parse(&original) {
            Err(_) => verify::ensure(!after.exists() && has_error(&converted[&before]), || {
                "not refused".into()
            }),
            Ok(_) if has_inexact_signs(&original) => verify::ensure(
                converted[&before].iter().any(|found| found["code"] == "inexact-sign"),
                || "its signs were not refused".into(),
            ),
            Ok(_) if has_error(&converted[&before]) => Err("refused".into()),
            Ok(_) => is_unchanged(&original, &files::read(&after))
                .and_then(|()| has_no_false_positives(&checked[&after], &original)),
        };
        failures.extend(result.err().map(|failure| format!("{}: {failure}", name.display())));
    }
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}

/// Whether a score has quarter-tone arrows or Turkish signs, which need ratios.
fn has_inexact_signs(xml: &str) -> bool {
    ["-down</accidental>", ">slash-flat<"].iter().any(|sign| xml.contains(sign))
}

/// Copies the scores into one tree, and returns their paths in it.
fn copy_corpus(folder: &Path) -> Vec<PathBuf> {
    let copy = |path: PathBuf| {
        let name = Path::new(path.parent()?.file_name()?).join(path.file_name()?);
        std::fs::create_dir_all(folder.join(&name).parent()?).ok()?;
        std::fs::copy(&path, folder.join(&name)).ok().map(|_| name)
    };
    let paths = corpus::test_suite().into_iter().chain(corpus::music21());
    paths.map(|path| copy(path).expect("a writable temporary folder")).collect()
}

/// The diagnostics of each file.
fn run(command: &mut Command) -> BTreeMap<PathBuf, Vec<Value>> {
    let run = command.args(["--format", "json"]).output().expect("the command runs");
    let report: Value = serde_json::from_slice(&run.stdout).expect("a JSON report");
    let entry = |file: &Value| {
        Some((file["path"].as_str()?.into(), file["diagnostics"].as_array()?.clone()))
    };
    let files = report["files"].as_array().expect("a list of files");
    files.iter().map(|file| entry(file).expect("a path and its diagnostics")).collect()
}

/// For each code, in how many files it is found, and how often in all.
fn counts(report: &BTreeMap<PathBuf, Vec<Value>>) -> BTreeMap<&str, (usize, usize)> {
    let mut counts: BTreeMap<&str, (usize, usize)> = BTreeMap::new();
    for diagnostics in report.values() {
        let mut codes: Vec<&str> =
            diagnostics.iter().filter_map(|diagnostic| diagnostic["code"].as_str()).collect();
        codes.sort_unstable();
        for same in codes.chunk_by(|a, b| a == b) {
            let (files, times) = counts.entry(same[0]).or_default();
            (*files, *times) = (*files + 1, *times + same.len());
        }
    }
    counts
}

/// Compares the texts without the stamp, which a file also gets when only its encoding has changed.
fn is_unchanged(input: &str, output: &str) -> verify::TestResult {
    let output = output.trim_end();
    verify::same_text(input.trim_end(), output.strip_suffix(STAMP).unwrap_or(output).trim_end())
}

fn has_error(diagnostics: &[Value]) -> bool {
    diagnostics.iter().any(|diagnostic| diagnostic["severity"] == "error")
}

/// Verifies that nothing was read as FJS notation, and that the naive reader agrees with each
/// `accidental-mismatch`.
fn has_no_false_positives(diagnostics: &[Value], xml: &str) -> verify::TestResult {
    let (mismatches, others): (Vec<&Value>, Vec<&Value>) =
        diagnostics.iter().partition(|diagnostic| diagnostic["code"] == "accidental-mismatch");
    // These two codes only say that some numbers were left alone.
    let is_harmless = |diagnostic: &&Value| {
        ["ignored-ratios", "marks-or-fingerings"].iter().any(|code| diagnostic["code"] == *code)
    };
    if let Some(other) = others.into_iter().find(|diagnostic| !is_harmless(diagnostic)) {
        return Err(other.to_string());
    }
    if mismatches.is_empty() {
        return Ok(());
    }
    let score = Score::read(xml);
    let misprinted = score.notes.iter().filter(|note| !score.is_printed_correctly(note));
    let line_ends: Vec<usize> = xml.match_indices('\n').map(|(at, _)| at).collect();
    let line = |offset: usize| 1 + line_ends.partition_point(|&end| end < offset);
    let lines: Vec<Value> = misprinted.map(|note| line(note.span.start).into()).collect();
    let false_positive =
        mismatches.into_iter().find(|diagnostic| !lines.contains(&diagnostic["line"]));
    false_positive.map_or(Ok(()), |diagnostic| Err(diagnostic.to_string()))
}
