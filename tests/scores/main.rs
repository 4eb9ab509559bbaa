//! Tests of the library on small scores, with one case on each line. `support` explains the
//! shorthand, and `both_formats` runs the cases on MuseScore's format as well as on MusicXML.

mod auto_keys_and_lines;
mod both_formats;
mod checking;
mod declarations;
mod dialects;
mod files;
mod format_1;
mod irrationals;
mod keys_and_lines;
mod marks;
mod ratios;
mod scales;
mod schema;
mod simple_keys;
mod snapshots;
mod spelling;
#[path = "../support/mod.rs"]
mod support;
mod to_ratios;
mod worked_examples;
mod writing;
mod xml_cases;

use both_formats::{converted_music, in_both_formats, names_with};
use fjs::{Diagnostic, Options};
use support::score;

fn with(change: impl FnOnce(&mut Options)) -> Options {
    let mut options = Options::default();
    change(&mut options);
    options
}

fn in_c() -> Options {
    with(|options| options.tonic = Some("C".parse().unwrap()))
}

fn in_c_with(change: impl FnOnce(&mut Options)) -> Options {
    let mut options = in_c();
    change(&mut options);
    options
}

/// Converts, and asserts what must be true of every output: read with default options it has the
/// input's pitches, and converting it again changes nothing.
#[track_caller]
fn converted(input: &[u8], options: &Options) -> String {
    let output = fjs::convert(input, options).unwrap().bytes;
    assert_eq!(names_in(&output, &Options::default()), names_in(input, options));
    assert_eq!(fjs::convert(&output, options).unwrap().bytes, output);
    String::from_utf8(output).unwrap()
}

/// For each pitched note, the text of its `element`, or a dot.
fn on_each_note(xml: &str, element: &str) -> String {
    let options = roxmltree::ParsingOptions { allow_dtd: true, ..Default::default() };
    let document = roxmltree::Document::parse_with_options(xml, options).unwrap();
    let notes = document.descendants().filter(|node| node.has_tag_name("pitch")).map(|pitch| {
        let found = pitch.parent().unwrap().descendants().filter(|node| node.has_tag_name(element));
        let texts: Vec<_> =
            found.map(|node| node.text().unwrap().replace('\u{2060}', "")).collect();
        if texts.is_empty() { ".".to_owned() } else { texts.join("&") }
    });
    notes.collect::<Vec<_>>().join(" ")
}

#[track_caller]
fn marks_with(music: &str, options: &Options) -> String {
    on_each_note(&converted_music(music, options), "fingering")
}

/// The marks that converting gives, with C as 1/1.
#[track_caller]
fn marks(music: &str) -> String {
    marks_with(music, &in_c())
}

#[track_caller]
fn names_in(file: &[u8], options: &Options) -> String {
    let notes = fjs::notes(file, options).unwrap().notes;
    notes.into_iter().map(|note| note.name).collect::<Vec<_>>().join(" ")
}

/// The FJS name of each note after converting, with C as 1/1.
#[track_caller]
fn names(music: &str) -> String {
    names_in(converted_music(music, &in_c()).as_bytes(), &Options::default())
}

fn diagnostics(file: &[u8], options: &Options) -> Vec<Diagnostic> {
    fjs::convert(file, options)
        .map_or_else(|error| error.diagnostics().to_vec(), |done| done.diagnostics)
}

fn listed(diagnostics: &[Diagnostic]) -> String {
    diagnostics.iter().map(|found| found.code.as_str()).collect::<Vec<_>>().join(" ")
}

fn codes_with(music: &str, options: &Options) -> String {
    in_both_formats(music, |file| listed(&diagnostics(file, options)))
}

/// The codes that converting reports, with C as 1/1.
fn codes(music: &str) -> String {
    codes_with(music, &in_c())
}
