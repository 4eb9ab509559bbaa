//! Reads MuseScore's own files, through its export to MusicXML.

use quick_xml::events::Event;

use super::errors::{failure, internal_error};
use super::losses::TextCounts;
use super::task::Task;
use super::version::ProgramVersion;
use super::{MuseScore, archive};
use crate::diagnostic::{Code, Diagnostic, Error, counted};
use crate::engine::report_keys_without_words;
use crate::file::{Parsed, ScoreFile};
use crate::mscx::printing::{format_of, tree};
use crate::mscx::style::style_setting;
use crate::options::Options;
use crate::xml::{Edits, tokens};

/// What the export must not lose.
struct Contents {
    notes: usize,
    texts: TextCounts,
}

impl MuseScore {
    /// Turns `.mscz` and `.mscx` files into MusicXML, with one result for each, in one start of
    /// MuseScore. The MusicXML has no styles or separate parts, and none of the figures that
    /// [`engrave`](crate::engrave()) drew only for display.
    pub fn export(&self, inputs: &[&[u8]]) -> Vec<Result<Vec<u8>, Error>> {
        let (mut tasks, version) = (Vec::new(), ProgramVersion::of(self));
        let mut plan = |input| {
            let (task, contents) = task(input, &version)?;
            tasks.push(task);
            Ok(contents)
        };
        let planned: Vec<Result<Contents, Error>> =
            inputs.iter().map(|input| plan(input)).collect();
        let mut results = self.run(&tasks, None).into_iter();
        let finish = |contents: Result<Contents, Error>| {
            let contents = contents?;
            let files = results.next().ok_or_else(|| internal_error("an export is missing"))??;
            checked(&files[0], &contents)
        };
        planned.into_iter().map(finish).collect()
    }
}

fn task(input: &[u8], version: &ProgramVersion) -> Result<(Task, Contents), Error> {
    let (text, extension) = match input {
        [b'P', b'K', ..] => (archive::score(input).map_err(|_| damaged())?, "mscz"),
        _ => (String::from_utf8_lossy(input).into_owned(), "mscx"),
    };
    let document = tree::parse(&text).map_err(|_| damaged())?;
    version.check(format_of(&text).unwrap_or_default())?;
    let contents = Contents {
        notes: tree::on_staves(&document, "Note").count(),
        texts: TextCounts::of_native(&document),
    };
    let input = match without_multi_bar_rests(&document) {
        None => input.to_vec(),
        Some(mscx) if extension == "mscx" => mscx.into_bytes(),
        Some(mscx) => archive::with_score(input, &mscx)
            .and_then(|mscz| archive::with_style(mscz, rests_turned_off))
            .map_err(|_| damaged())?,
    };
    let size = text.len();
    Ok((Task { input, input_extension: extension, size, output_extension: "musicxml" }, contents))
}

/// Turns multi-bar rests off, because MuseScore exports no text from them. Returns `None` if none
/// of them has a text that matters.
fn without_multi_bar_rests(document: &roxmltree::Document) -> Option<String> {
    let rests = tree::multi_bar_rests(document);
    rests.iter().find(|&&rest| TextCounts::finds_any_in(rest))?;
    let mut edits = Edits::default();
    rests.into_iter().for_each(|rest| edits.replace(tree::span(rest), &[]));
    Some(rests_turned_off(&edits.apply(document.input_text().to_owned())?))
}

fn rests_turned_off(document: &str) -> String {
    let mut document = document.to_owned();
    if let Some((_, setting)) = style_setting(&document, "createMultiMeasureRests") {
        let off = "<createMultiMeasureRests>0</createMultiMeasureRests>";
        document.replace_range(setting.range(), off);
    }
    document
}

/// Checks that the export has lost nothing, and removes the texts that `engrave` drew.
fn checked(musicxml: &[u8], expected: &Contents) -> Result<Vec<u8>, Error> {
    let file = ScoreFile::open(musicxml)?;
    let Parsed { score, spans, .. } = file.parse(&Options::default())?;
    let is_note = |event: &Event| matches!(event, Event::Start(tag) | Event::Empty(tag) if matches!(tag.name().0, "pitch" | "unpitched"));
    let notes = tokens(&file.document().text).filter(|token| is_note(&token.event)).count();
    if let lost @ 1.. = expected.notes.saturating_sub(notes) {
        let message = format!("MuseScore's export lost {}", counted(lost, "note"));
        return Err(failure(message));
    }
    let mut problems = expected.texts.missing_from(&score);
    if problems.is_empty() {
        report_keys_without_words(&score, &mut problems);
    }
    Error::fail_on_errors(file.diagnose(&score, problems))?;
    let text = file.import_labeller(&spans, score.drawn_texts())?.finish();
    Ok(text.ok_or_else(|| internal_error("two changes overlap"))?.into_bytes())
}

fn damaged() -> Error {
    let help = "save it again from MuseScore, or restore it from a backup";
    Diagnostic::new(Code::MalformedFile, "this MuseScore file is cut short or damaged", help).into()
}
