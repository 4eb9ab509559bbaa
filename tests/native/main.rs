//! Tests of what only MuseScore's own format has. The engine's cases in `tests/scores` run on it too.

mod bad_input;
mod corpus;
mod editing_again;
mod parts;
mod reading;
#[allow(dead_code, reason = "these tests write no MusicXML")]
#[path = "../support/mod.rs"]
mod support;
mod writing;

use fjs::{Diagnostic, Options};
use support::mscx::{self, Members, unzipped, zipped};

/// One version for each way of storing parts and their links.
const VERSIONS: [&str; 3] = ["3.02", "4.20", "4.60"];

fn in_c() -> Options {
    let mut options = Options::default();
    options.tonic = Some("C".parse().unwrap());
    options
}

fn score(music: &str) -> String {
    mscx::score("3.02", music)
}

fn case(name: &str) -> String {
    std::fs::read_to_string(format!("tests/fixtures/cases/{name}.mscx")).unwrap()
}

/// Converts, and asserts that the pitches stay, that no part is out of date, and that converting
/// again changes nothing.
#[track_caller]
fn converted_file(file: &[u8], options: &Options) -> Vec<u8> {
    let output = fjs::convert(file, options).unwrap().bytes;
    assert_eq!(
        fjs::notes(&output, &Options::default()).unwrap().notes,
        fjs::notes(file, options).unwrap().notes
    );
    assert!(!findings(&output).contains("outdated-part"));
    assert!(fjs::convert(&output, options).unwrap().bytes == output);
    output
}

#[track_caller]
fn converted(xml: &str) -> String {
    String::from_utf8(converted_file(xml.as_bytes(), &in_c())).unwrap()
}

/// What `show` says of each note.
#[track_caller]
fn each_note(file: impl AsRef<[u8]>, show: impl Fn(&fjs::NoteRow) -> String) -> String {
    let notes = fjs::notes(file.as_ref(), &in_c()).unwrap().notes;
    notes.iter().map(show).collect::<Vec<_>>().join(" ")
}

#[track_caller]
fn names(file: impl AsRef<[u8]>) -> String {
    each_note(file, |note| note.name.clone())
}

fn listed(diagnostics: &[Diagnostic]) -> String {
    diagnostics.iter().map(|found| found.code.as_str()).collect::<Vec<_>>().join(" ")
}

fn diagnostics(file: impl AsRef<[u8]>) -> Vec<Diagnostic> {
    fjs::convert(file.as_ref(), &in_c())
        .map_or_else(|error| error.diagnostics().to_vec(), |done| done.diagnostics)
}

/// The codes that converting reports.
fn codes(file: impl AsRef<[u8]>) -> String {
    listed(&diagnostics(file))
}

/// The codes that checking reports.
fn findings(file: &[u8]) -> String {
    listed(&fjs::check(file, None, &Options::default()).unwrap().diagnostics)
}

/// For each `<Note>`, the words of its children with a name, or a dot.
fn on_each_note(xml: &str, child: &str) -> String {
    let document = roxmltree::Document::parse(xml).unwrap();
    let notes = document.descendants().filter(|node| node.has_tag_name("Note")).map(|note| {
        let words: String =
            note.children().filter(|node| node.has_tag_name(child)).map(mscx::words).collect();
        if words.is_empty() { ".".to_owned() } else { words.replace('\u{2060}', "") }
    });
    notes.collect::<Vec<_>>().join(" ")
}
