//! Scores that state their pitches in other ways than ratios: with the signs of other notations, or
//! with tunings in cents.

mod accidentals;
mod build;
mod cases;
mod chorales;
mod musicxml;
mod native;
mod texts;
mod tunings;
mod values;

use fjs::{Diagnostic, Options, Severity};

use build::{both, mscx, musicxml, musicxml_with};

fn options(change: impl FnOnce(&mut Options)) -> Options {
    let mut options = Options::default();
    change(&mut options);
    options
}

fn from_tuning() -> Options {
    options(|options| options.from = vec![fjs::Source::Tuning])
}

/// The ratio of each note, within one octave.
fn ratios(score: &str, options: &Options) -> String {
    let notes = fjs::notes(score.as_bytes(), options).unwrap().notes;
    notes.into_iter().map(|note| note.ratio.unwrap_or("none".into())).collect::<Vec<_>>().join(" ")
}

fn last_hertz(score: &str) -> f64 {
    fjs::notes(score.as_bytes(), &Options::default()).unwrap().notes.pop().unwrap().hz
}

fn converted(score: &str, options: &Options) -> String {
    String::from_utf8(fjs::convert(score.as_bytes(), options).unwrap().bytes).unwrap()
}

/// What `convert` says, whether or not it refuses.
fn diagnostics(score: &str, options: &Options) -> Vec<Diagnostic> {
    fjs::convert(score.as_bytes(), options)
        .map_or_else(|error| error.diagnostics().to_vec(), |conversion| conversion.diagnostics)
}

fn findings(score: &str) -> Vec<Diagnostic> {
    fjs::check(score.as_bytes(), None, &Options::default()).unwrap().diagnostics
}

/// The codes of the errors and warnings.
fn codes(diagnostics: &[Diagnostic]) -> String {
    let serious = diagnostics.iter().filter(|found| found.severity > Severity::Note);
    serious.map(|found| found.code.as_str()).collect::<Vec<_>>().join(" ")
}

/// The words of every diagnostic.
fn said(diagnostics: &[Diagnostic]) -> String {
    let words = |found: &Diagnostic| format!("{found} {:?} {:?}\n", found.note, found.help);
    diagnostics.iter().map(words).collect()
}

fn has_foreign_sign(score: &str) -> bool {
    ["Arrow", "Comma", "Quartertone", "Sagittal", "Johnston", "smufl", "slash-", "<Symbol>"]
        .iter()
        .any(|word| score.contains(word))
}

/// Asserts that a score has these ratios, and keeps them with no old sign left through `convert`
/// and through `ratios`. Returns the converted score.
#[track_caller]
fn assert_reads(score: &str, options: &Options, expected: &str) -> String {
    assert_eq!(ratios(score, options), expected, "{score}");
    let output = converted(score, options);
    let with_ratios =
        String::from_utf8(fjs::ratios(score.as_bytes(), options).unwrap().bytes).unwrap();
    for output in [&output, &with_ratios] {
        assert_eq!(ratios(output, &Options::default()), expected, "{output}");
        assert!(!has_foreign_sign(output), "{output}");
    }
    assert_eq!(converted(&output, options), output);
    let reference = fjs::Reference::read(score.as_bytes(), options).unwrap();
    let checked = fjs::check(output.as_bytes(), Some(&reference), options).unwrap().diagnostics;
    assert!(checked.iter().all(|found| found.severity < Severity::Error), "{}", said(&checked));
    output
}

#[track_caller]
fn assert_both_read(music: &str, options: &Options, expected: &str) {
    for score in both(music) {
        assert_reads(&score, options, expected);
    }
}
