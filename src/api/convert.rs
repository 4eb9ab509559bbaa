//! Ratios in, FJS notation out.

use std::borrow::Cow;

use super::engraving_stamp;
use crate::diagnostic::{Code, Diagnostic, Error, counted};
use crate::engine::{Analysis, Plan, Purpose, TonicSource, analyze};
use crate::file::{FileEdits, Parsed, ScoreFile};
use crate::options::{Courtesy, KeyChoice, LineChoice, Options};
use crate::score::{Meaning, Problem, Score, Stamp};
use crate::xml::stamp;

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
    /// Notes whose pitch came from a ratio, a scale, a tuning or another system's signs.
    pub tuned: usize,
    /// Notes whose letter, sharp or flat changed.
    pub respelled: usize,
    /// Marks in the output.
    pub marks: usize,
    /// Entries of FJS keys in the output, counted in each part.
    pub key_entries: usize,
    /// Transposition lines in the output.
    pub lines: usize,
    /// Notes whose tuning in the input disagreed with their pitch, and was replaced.
    pub retuned: usize,
}

/// Converts a score whose notes carry ratios into FJS notation. The file may be MusicXML, plain or
/// compressed, or a `.mscz` or `.mscx` from MuseScore 3 or 4, and the output has the same format.
/// A score that is already in the FJS is notated anew, with the same pitches. So is one in
/// Helmholtz-Ellis, Sagittal or Johnston's notation.
/// The file may be borrowed or owned; a `Vec` is reused for the output, which saves memory.
///
/// ```
/// let score = include_bytes!("../../samples/chorale.musicxml");
/// let converted = fjs::convert(score, &fjs::Options::default())?;
/// assert_eq!(converted.summary.tuned, converted.summary.notes);
/// # Ok::<(), fjs::Error>(())
/// ```
///
/// # Errors
///
/// If the file is no score, if any ratio, mark, key or line in it is wrong, or if a sign or a
/// tuning states a pitch that would be lost.
pub fn convert<'a>(
    input: impl Into<Cow<'a, [u8]>>,
    options: &Options,
) -> Result<Conversion, Error> {
    let file = ScoreFile::open(input)?;
    let mut parsed = file.parse(options)?;
    let Parsed { score, problems, .. } = &mut parsed;
    let analysis = analyze(score, options, Purpose::Convert, problems);
    analysis.report_tunings_replaced(score, problems);
    report_ratios_left(score, &analysis, problems);
    let has_nothing_to_write = analysis.declarations.tonic_source == TonicSource::Nowhere
        && !analysis.has_signs_or_tunings(score)
        && !asks_for_notation(options)
        && !analysis.declarations.dialects.must_be_written();
    let plan = (!has_nothing_to_write).then(|| Plan::of(score, &analysis, options, problems));
    Changes::of(&file, parsed, analysis, plan, options)?.write(file, options)
}

/// A conversion that is ready to be written. It borrows nothing from the score, so the score's
/// memory can be freed before the output is built.
pub(super) struct Changes {
    edits: FileEdits,
    diagnostics: Vec<Diagnostic>,
    summary: Summary,
}

impl Changes {
    /// Fails if there has been an error. With no plan, the score is left as it is.
    pub(super) fn of(
        file: &ScoreFile,
        Parsed { score, spans, problems }: Parsed,
        mut analysis: Analysis,
        plan: Option<Plan>,
        options: &Options,
    ) -> Result<Self, Error> {
        // An unread sign is only a warning when a score is read. When it is written, that is an
        // error, since a new mark or key could override the sign.
        let as_error = |problem: Problem| match problem.code() {
            Code::UnreadSign => problem.with_code(Code::InexactSign),
            _ => problem,
        };
        let mut problems: Vec<Problem> = problems.into_iter().map(as_error).collect();
        let summary = Summary::of(&score, &analysis, plan.as_ref());
        // No writer needs these, and freeing them first lowers the peak of memory.
        analysis.parts.iter_mut().for_each(|part| part.resolved = Vec::new());
        // A plan for a score with errors may not be complete enough to turn into edits.
        let has_errors = problems.iter().any(Problem::is_error);
        let to_write = if has_errors { None } else { plan.as_ref() };
        let edits = file.edits((&score, &spans), &analysis, to_write, options, &mut problems)?;
        let diagnostics = Error::fail_on_errors(file.diagnose(&score, problems))?;
        Ok(Self { edits, diagnostics, summary })
    }

    pub(super) fn write(self, file: ScoreFile, options: &Options) -> Result<Conversion, Error> {
        let Self { edits, diagnostics, summary } = self;
        Ok(Conversion { bytes: file.write(edits, options)?, diagnostics, summary })
    }
}

/// Whether a file is a score that `fjs` converted or engraved, and that no program has saved since.
pub fn is_written_by_fjs(input: &[u8]) -> bool {
    engraving_stamp::is_on(input)
        || ScoreFile::open(input).is_ok_and(|file| file.stamp() == Stamp::Converted)
}

/// Whether a file may be replaced without asking: it [is written by `fjs`](is_written_by_fjs) as a
/// new file, so running `fjs` again would make it anew.
pub fn is_replaceable(input: &[u8]) -> bool {
    match ScoreFile::open(input) {
        Ok(file) if stamp::is_stamped_as_original(&file.document().text) => false,
        Ok(file) if file.stamp() == Stamp::Converted => true,
        _ => engraving_stamp::is_on(input),
    }
}

fn asks_for_notation(options: &Options) -> bool {
    options.key != KeyChoice::Keep
        || options.lines != LineChoice::Keep
        || options.courtesy != Courtesy::None
        || options.style.is_some()
        || options.decimal_alter
}

fn report_ratios_left(score: &Score, analysis: &Analysis, problems: &mut Vec<Problem>) {
    let has_tonic = analysis.declarations.tonic_source != TonicSource::Nowhere;
    let is_explained = |problem: &Problem| {
        matches!(
            problem.code(),
            Code::IgnoredRatios | Code::UnknownTonic | Code::InvalidTonic | Code::UnexplainedTuning
        )
    };
    if !has_tonic && !analysis.has_signs_or_tunings(score) && !problems.iter().any(is_explained) {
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
    fn of(score: &Score, analysis: &Analysis, plan: Option<&Plan>) -> Self {
        let mut summary = Self { retuned: analysis.retuned_notes(), ..Self::default() };
        for (part, analyzed) in score.parts.iter().zip(&analysis.parts) {
            let notation = &analyzed.notation;
            let planned = plan.map(|plan| &plan.parts[part.index]);
            let (marks, keys, lines) = planned
                .map_or((&notation.marks, &notation.keys, &notation.lines), |plan| {
                    (&plan.marks, &plan.keys, &plan.lines)
                });
            summary.notes += part.notes.len();
            summary.tuned += analyzed.sources.iter().filter(|source| source.is_tuned()).count();
            summary.respelled += part
                .notes
                .iter()
                .zip(&analyzed.pitches)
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
