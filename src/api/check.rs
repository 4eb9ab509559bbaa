//! Finds the slips in an FJS score, and fixes them.

use crate::check::{Inspection, Reference};
use crate::diagnostic::{Code, Diagnostic, Error, Severity};
use crate::engine::{Purpose, analyze};
use crate::file::{Parsed, ScoreFile, Spans};
use crate::options::Options;
use crate::score::{Problem, Score};

/// What checking a score found.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Findings {
    /// Errors, warnings and notes, in the order of the file.
    pub diagnostics: Vec<Diagnostic>,
    /// Pitched notes in the score.
    pub notes: usize,
    /// Notes whose intended pitch was known. If this is 0, only the rules that need no intended
    /// pitch have run.
    pub compared: usize,
}

/// A score after [`fix`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Mended {
    /// The mended file. `None` if nothing needed mending, or an error has no one right answer.
    pub bytes: Option<Vec<u8>>,
    /// How many findings are gone.
    pub count: usize,
    /// What checking still finds after the fixes.
    pub findings: Findings,
}

/// Checks the FJS notation of a score. The intended pitches come from `against`, or else
/// from ratios in the score.
///
/// ```
/// let score = include_bytes!("../../samples/slips.musicxml");
/// let findings = fjs::check(score, None, &fjs::Options::default())?;
/// assert!(findings.diagnostics.iter().any(|found| found.code == fjs::Code::MissingCancellation));
/// # Ok::<(), fjs::Error>(())
/// ```
///
/// # Errors
///
/// Only if the file cannot be read as a score. What is wrong in a score is a finding.
pub fn check(
    input: &[u8],
    against: Option<&Reference>,
    options: &Options,
) -> Result<Findings, Error> {
    let (file, options) = (ScoreFile::open(input)?, &options.for_reading());
    let Parsed { score, spans, problems } = file.parse(options)?;
    Ok(Findings::of(&file, (&score, &spans), Inspection::of(&score, problems, against, options)))
}

/// Mends what [`check`] finds, where there is one right answer. A note that already has the right
/// pitch keeps it.
///
/// # Errors
///
/// Only if the file cannot be read as a score.
pub fn fix(input: &[u8], against: Option<&Reference>, options: &Options) -> Result<Mended, Error> {
    let (file, options) = (ScoreFile::open(input)?, &options.for_reading());
    let Parsed { score, spans, problems } = file.parse(options)?;
    let inspection = Inspection::of(&score, problems, against, options);
    let mut unwritable = Vec::new();
    let edits = inspection.plan_fixes().map(|plan| {
        file.edits((&score, &spans), &inspection.analysis, Some(&plan), options, &mut unwritable)
    });
    let mut edits = edits.transpose()?;
    let mut before = Findings::of(&file, (&score, &spans), inspection);
    if unwritable.iter().any(Problem::is_error)
        && edits.take().is_some_and(|edits| !edits.is_empty())
    {
        before.diagnostics.extend(file.diagnose(&score, unwritable));
    }
    let Some(edits) = edits.filter(|edits| !edits.is_empty()) else {
        return Ok(Mended { bytes: None, count: 0, findings: before });
    };
    drop((score, spans));
    let bytes = file.write(edits, options)?;
    let mut after = check(&bytes, against, options)?;
    if after.count(Severity::Error) > 0 {
        return Ok(Mended { bytes: None, count: 0, findings: before });
    }
    let count = before.count(Severity::Warning).saturating_sub(after.count(Severity::Warning));
    let removed = before
        .diagnostics
        .into_iter()
        .filter(|found| matches!(found.code, Code::InvalidKey | Code::InvalidLine));
    after.diagnostics.splice(0..0, removed.map(as_removed));
    Ok(Mended { bytes: Some(bytes), count, findings: after })
}

fn as_removed(unreadable: Diagnostic) -> Diagnostic {
    let (code, message) =
        (Code::RemovedNotation, "removed this, and marked the notes instead".to_owned());
    let help = Some("type it again, or run `fjs convert --key auto --lines auto`".to_owned());
    Diagnostic {
        code,
        severity: code.severity(),
        message,
        note: Some(unreadable.message),
        help,
        line: None,
        column: None,
        ..unreadable
    }
}

impl Findings {
    fn of(file: &ScoreFile, (score, spans): (&Score, &Spans), inspection: Inspection) -> Self {
        let sources = inspection.analysis.parts.iter().flat_map(|part| &part.sources);
        let notes = sources.clone().count();
        let compared = sources.filter(|source| source.is_tuned()).count();
        let mut problems = Vec::new();
        spans.report_outdated_parts(score, &inspection.analysis, &mut problems);
        problems.extend(inspection.into_problems());
        Self { diagnostics: file.diagnose(score, problems), notes, compared }
    }

    fn count(&self, at_least: Severity) -> usize {
        self.diagnostics.iter().filter(|found| found.severity >= at_least).count()
    }
}

impl Reference {
    /// Reads the pitches of a score.
    ///
    /// # Errors
    ///
    /// If the file is no score, or any ratio, mark, key or line in it is wrong.
    pub fn read(source: &[u8], options: &Options) -> Result<Self, Error> {
        let file = ScoreFile::open(source)?;
        let Parsed { score, mut problems, .. } = file.parse(options)?;
        let analysis = analyze(&score, options, Purpose::Convert, &mut problems);
        analysis.report_tunings_replaced(&score, &mut problems);
        Error::fail_on_errors(file.diagnose(&score, problems))?;
        Ok(Self::of(&score, analysis))
    }
}
