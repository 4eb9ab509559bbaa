//! The command on whole folders of other people's scores, which have no ratios.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::Value;

use crate::judge;
use crate::naive::Score;
use crate::untouched::STAMP;
use crate::{corpus, files, xml};

#[test]
#[ignore = "needs the MusicXML test suite and music21's scores"]
fn unannotated_scores_pass_through_a_folder_run_unharmed() {
    let scratch = tempfile::tempdir().unwrap();
    let [input, output] = ["in", "out"].map(|name| scratch.path().join(name));
    let names = gather(&input);

    let converted = run(Command::new(env!("CARGO_BIN_EXE_fjs"))
        .arg("convert")
        .arg(&input)
        .arg("-o")
        .arg(&output));
    let checked = run(Command::new(env!("CARGO_BIN_EXE_fjs")).arg("check").arg(&output));
    println!(
        "{} files\nconvert: {:?}\ncheck: {:?}",
        names.len(),
        tally(&converted),
        tally(&checked)
    );

    let mut faults = Vec::new();
    for name in &names {
        let (before, after) = (input.join(name), output.join(name));
        let original = files::read(&before);
        let verdict = match xml::try_parse(&original) {
            Err(_) => judge::ensure(!after.exists() && has_error(&converted[&before]), || {
                "not refused".into()
            }),
            Ok(_) if has_error(&converted[&before]) => Err("refused".into()),
            Ok(_) => is_unchanged(&original, &files::read(&after))
                .and_then(|()| are_true(&checked[&after], &original)),
        };
        faults.extend(verdict.err().map(|fault| format!("{}: {fault}", name.display())));
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

/// Copies the scores into one tree, and returns their paths in it.
fn gather(folder: &Path) -> Vec<PathBuf> {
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
fn tally(report: &BTreeMap<PathBuf, Vec<Value>>) -> BTreeMap<&str, (usize, usize)> {
    let mut tally: BTreeMap<&str, (usize, usize)> = BTreeMap::new();
    for diagnostics in report.values() {
        let mut codes: Vec<&str> =
            diagnostics.iter().filter_map(|found| found["code"].as_str()).collect();
        codes.sort_unstable();
        for same in codes.chunk_by(|a, b| a == b) {
            let (files, times) = tally.entry(same[0]).or_default();
            (*files, *times) = (*files + 1, *times + same.len());
        }
    }
    tally
}

/// A file that was only put into UTF-8 has the stamp.
fn is_unchanged(input: &str, output: &str) -> judge::Verdict {
    let output = output.trim_end();
    judge::same_text(input.trim_end(), output.strip_suffix(STAMP).unwrap_or(output).trim_end())
}

fn has_error(diagnostics: &[Value]) -> bool {
    diagnostics.iter().any(|found| found["severity"] == "error")
}

/// Nothing was taken for FJS notation, and each misprinted note is one to the naive reader too.
fn are_true(diagnostics: &[Value], xml: &str) -> judge::Verdict {
    let (mismatches, others): (Vec<&Value>, Vec<&Value>) =
        diagnostics.iter().partition(|found| found["code"] == "accidental-mismatch");
    // These two say that figures were left alone.
    let is_harmless = |found: &&Value| {
        ["ignored-ratios", "marks-or-fingerings"].iter().any(|code| found["code"] == *code)
    };
    if let Some(other) = others.into_iter().find(|found| !is_harmless(found)) {
        return Err(other.to_string());
    }
    if mismatches.is_empty() {
        return Ok(());
    }
    let score = Score::read(xml);
    let misprinted = score.notes.iter().filter(|note| !score.is_printed_right(note));
    let line_ends: Vec<usize> = xml.match_indices('\n').map(|(at, _)| at).collect();
    let line = |offset: usize| 1 + line_ends.partition_point(|&end| end < offset);
    let lines: Vec<Value> = misprinted.map(|note| line(note.span.start).into()).collect();
    let false_alarm = mismatches.into_iter().find(|found| !lines.contains(&found["line"]));
    false_alarm.map_or(Ok(()), |found| Err(found.to_string()))
}
