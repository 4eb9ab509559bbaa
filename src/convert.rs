//! Ratios in, FJS notation out.

use std::borrow::Cow;

use crate::diagnostic::{Code, Diagnostic, Error, counted};
use crate::engine::{Plan, Purpose, Reading, TonicSource};
use crate::options::{Courtesy, KeyChoice, LineChoice, Options};
use crate::reader::Document;
use crate::score::{Meaning, Problem, Score, stamp};
use crate::writer::{self, Edits};

/// A converted score.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Conversion {
    /// The whole output file.
    pub bytes: Vec<u8>,
    /// Warnings and notes, in the order of the file.
    pub diagnostics: Vec<Diagnostic>,
    /// What was done.
    pub summary: Summary,
}

/// What a conversion did, in numbers.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Serialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Summary {
    /// Pitched notes in the score.
    pub notes: usize,
    /// Notes whose pitch came from a ratio or a scale.
    pub tuned: usize,
    /// Notes whose letter, sharp or flat changed.
    pub respelled: usize,
    /// Marks in the output.
    pub marks: usize,
    /// Entries of FJS keys in the output, counted in each part.
    pub key_entries: usize,
    /// Transposition lines in the output.
    pub lines: usize,
}

/// Converts a MusicXML file, plain or compressed, whose notes carry ratios into FJS notation.
/// A score that is already in the FJS is notated anew, with the same pitches.
/// The file may be borrowed or owned; a `Vec` is reused for the output, which saves memory.
///
/// ```
/// let score = include_bytes!("../samples/chorale.musicxml");
/// let converted = fjs::convert(score, &fjs::Options::default())?;
/// assert_eq!(converted.summary.tuned, converted.summary.notes);
/// # Ok::<(), fjs::Error>(())
/// ```
///
/// # Errors
///
/// If the file is no score, or any ratio, mark, key or line in it is wrong.
pub fn convert<'a>(
    input: impl Into<Cow<'a, [u8]>>,
    options: &Options,
) -> Result<Conversion, Error> {
    let document = Document::open(input)?;
    let (score, mut problems) = document.read(options)?;
    let reading = Reading::of(&score, options, Purpose::Convert, &mut problems);
    report_ratios_left(&score, &reading, &mut problems);
    let passes_through = reading.declarations.tonic_source == TonicSource::Nowhere
        && !asks_for_notation(options)
        && !reading.declarations.dialects.is_news();
    let plan = (!passes_through).then(|| Plan::of(&score, &reading, options, &mut problems));
    Changes::of(score, reading, plan, problems, options)?.make(document, options)
}

/// What is to be done to a file. It outlives the model, whose memory is then free for the output.
pub(crate) struct Changes {
    edits: Edits,
    is_timewise: bool,
    diagnostics: Vec<Diagnostic>,
    summary: Summary,
}

impl Changes {
    /// Fails if there has been an error. With no plan, the score passes through.
    pub(crate) fn of(
        score: Score,
        reading: Reading,
        plan: Option<Plan>,
        problems: Vec<Problem>,
        options: &Options,
    ) -> Result<Self, Error> {
        let diagnostics = Error::unless_sound(score.diagnose(problems))?;
        let edits = plan
            .as_ref()
            .map_or_else(Edits::default, |plan| writer::edits_for(&score, &reading, plan, options));
        let summary = Summary::of(&score, &reading, plan.as_ref());
        Ok(Self { edits, is_timewise: score.is_timewise, diagnostics, summary })
    }

    pub(crate) fn make(self, document: Document, options: &Options) -> Result<Conversion, Error> {
        let Self { edits, is_timewise, diagnostics, summary } = self;
        let bytes = writer::render(document, edits, is_timewise, options)?;
        Ok(Conversion { bytes, diagnostics, summary })
    }
}

/// Whether a file is a score that `fjs` converted or engraved, and that no program has saved since.
pub fn is_written_by_fjs(input: &[u8]) -> bool {
    #[cfg(feature = "musescore")]
    if crate::musescore::stamp::is_on(input) {
        return true;
    }
    Document::open(input).is_ok_and(|document| stamp::is_our_conversion(&document.text))
}

fn asks_for_notation(options: &Options) -> bool {
    options.key != KeyChoice::Keep
        || options.lines != LineChoice::Keep
        || options.courtesy != Courtesy::None
        || options.style.is_some()
        || options.decimal_alter
}

fn report_ratios_left(score: &Score, reading: &Reading, problems: &mut Vec<Problem>) {
    let has_tonic = reading.declarations.tonic_source != TonicSource::Nowhere;
    let is_explained = |problem: &Problem| {
        matches!(problem.code(), Code::IgnoredRatios | Code::UnknownTonic | Code::InvalidTonic)
    };
    if !has_tonic && !problems.iter().any(is_explained) {
        let help = "type ratios such as 5/4 as lyrics, fingerings or staff text, and add the staff text `1/1 = C`";
        problems.push(Problem::new(
            Code::NoRatios,
            "this score has no ratios and no 1/1, so no pitch was changed",
            help,
        ));
    }
    let mut excluded = score
        .annotations()
        .filter(|(.., meaning)| matches!(meaning, Meaning::ExcludedRatios))
        .peekable();
    if let Some(&(_, first, _)) = excluded.peek().filter(|_| has_tonic) {
        let message = format!(
            "left {} with ratios in the score, outside `--from` or `--verse`",
            counted(excluded.count(), "text")
        );
        let help =
            "pass the same option whenever fjs reads the output, or they will be taken for ratios";
        problems.push(Problem::new(Code::IgnoredRatios, message, help).at(first.place));
    }
}

impl Summary {
    fn of(score: &Score, reading: &Reading, plan: Option<&Plan>) -> Self {
        let mut summary = Self::default();
        for (part, read) in score.parts.iter().zip(&reading.parts) {
            let notation = &read.notation;
            let planned = plan.map(|plan| &plan.parts[part.index]);
            let (marks, keys, lines) = planned
                .map_or((&notation.marks, &notation.keys, &notation.lines), |its| {
                    (&its.marks, &its.keys, &its.lines)
                });
            summary.notes += part.notes.len();
            summary.tuned += read.bases.iter().filter(|basis| basis.is_tuned()).count();
            summary.respelled += part
                .notes
                .iter()
                .zip(&read.pitches)
                .filter(|(note, pitch)| note.written != pitch.spelling)
                .count();
            summary.marks += marks.iter().flatten().count();
            summary.key_entries +=
                keys.changes().iter().map(|(_, key)| key.entries.len()).sum::<usize>();
            summary.lines += lines.all().len();
        }
        summary
    }
}
