//! Validates FJS notation, against the intended pitches where those are known.
//!
//! `invalid-mark`, `invalid-key` and `invalid-line` come from reading the notation, which
//! conversion needs too. Every other rule has a file in `rules`.

mod misgivings;
mod reference;
mod rules;
mod slips;

pub use reference::Reference;

use crate::diagnostic::{Code, Diagnostic, Error, Severity};
use crate::engine::{Brief, Draft, Marking, PartReading, Plan, Purpose, Reading};
use crate::options::{Marks, Options};
use crate::reader::Document;
use crate::score::{Part, Problem, Score};
use crate::writer::{self, Edits};
use slips::Slips;

/// What checking a score found.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Findings {
    /// Errors, warnings and notes, in the order of the file.
    pub diagnostics: Vec<Diagnostic>,
    /// Pitched notes in the score.
    pub notes: usize,
    /// Notes whose intended pitch was known. With none, only the rules that need none have run.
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
    /// What is left to find.
    pub findings: Findings,
}

/// Checks the FJS notation of a MusicXML file. The intended pitches come from `against`, or else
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
    let document = Document::open(input)?;
    let (score, problems) = document.read(options)?;
    Ok(Inspection::of(&score, problems, against, &options.for_reading()).findings())
}

/// Mends what [`check`] finds, where there is one right answer. No right pitch changes.
///
/// # Errors
///
/// Only if the file cannot be read as a score.
pub fn fix(input: &[u8], against: Option<&Reference>, options: &Options) -> Result<Mended, Error> {
    let (document, options) = (Document::open(input)?, &options.for_reading());
    let (score, problems) = document.read(options)?;
    let inspection = Inspection::of(&score, problems, against, options);
    let edits = inspection.edits();
    let before = inspection.findings();
    let Some(edits) = edits.filter(|edits| !edits.is_empty()) else {
        return Ok(Mended { bytes: None, count: 0, findings: before });
    };
    let is_timewise = score.is_timewise;
    let bytes = writer::render(document, edits, is_timewise, options)?;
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
    fn count(&self, at_least: Severity) -> usize {
        self.diagnostics.iter().filter(|found| found.severity >= at_least).count()
    }
}

/// A score that has been through the rules.
struct Inspection<'a> {
    score: &'a Score<'a>,
    options: &'a Options,
    reading: Reading,
    slips: Vec<Slips>,
    problems: Vec<Problem>,
    may_mend: bool,
}

/// All that a rule needs to know of one part.
struct Subject<'a> {
    score: &'a Score<'a>,
    reading: &'a Reading,
    part: &'a Part,
    read: &'a PartReading,
    slips: &'a Slips,
    /// The marks that the part should have.
    marking: &'a Marking,
}

impl<'a> Inspection<'a> {
    fn of(
        score: &'a Score,
        mut problems: Vec<Problem>,
        against: Option<&Reference>,
        options: &'a Options,
    ) -> Self {
        let mut reading = Reading::of(score, options, Purpose::Check, &mut problems);
        if let Some(reference) = against {
            problems.retain(|problem| problem.code() != Code::UnannotatedNotes);
            reference.impose(score, &mut reading, &mut problems);
        }
        let slips: Vec<Slips> = score
            .parts
            .iter()
            .zip(&reading.parts)
            .map(|(part, read)| Slips::find(part, read))
            .collect();
        if let Some(unconverted) =
            misgivings::unconverted(score, &reading, &slips).filter(|_| against.is_none())
        {
            problems.push(unconverted);
            return Self { score, options, reading, slips, problems, may_mend: false };
        }
        let fingerings = misgivings::fingerings(score, &reading, &slips)
            .filter(|_| options.marks == Marks::Auto);
        let may_mend =
            fingerings.is_none() && !misgivings::contradicts_assumptions(&reading, &slips);
        problems.extend(fingerings);
        for (draft, slips) in Draft::all(score, &reading, options).iter().zip(&slips) {
            let (part, read, marking) =
                (draft.part, draft.read, &draft.marking(&slips.brief(), None));
            rules::check_part(
                &Subject { score, reading: &reading, part, read, slips, marking },
                &mut problems,
            );
        }
        rules::check_score(score, &reading, &mut problems);
        Self { score, options, reading, slips, problems, may_mend }
    }

    fn findings(self) -> Findings {
        let bases = self.reading.parts.iter().flat_map(|part| &part.bases);
        let (notes, compared) =
            (bases.clone().count(), bases.filter(|basis| basis.is_tuned()).count());
        let problems = self.problems.into_iter().map(rules::as_finding).collect();
        Findings { diagnostics: self.score.diagnose(problems), notes, compared }
    }

    /// `None` if an error has no one right answer.
    fn edits(&self) -> Option<Edits> {
        if !self.may_mend || !self.problems.iter().all(|problem| self.can_mend(problem)) {
            return None;
        }
        let mut failures = Vec::new();
        let plan_part = |(draft, slips): (Draft, &Slips)| {
            let mut wrong_signs = rules::wrong_signs(self.score, draft.part);
            wrong_signs.retain(|&id| draft.read.bases[id].is_tuned());
            draft.plan(
                Brief { restates_only_tuned: true, wrong_signs, ..slips.brief() },
                &mut failures,
            )
        };
        let drafts = Draft::all(self.score, &self.reading, self.options);
        let plan = Plan {
            parts: drafts.into_iter().zip(&self.slips).map(plan_part).collect(),
            only_mends: true,
        };
        let is_sound = !failures.iter().any(Problem::is_error);
        is_sound.then(|| writer::edits_for(self.score, &self.reading, &plan, self.options))
    }

    /// Notation that cannot be read can be replaced only where every pitch is known without it.
    fn can_mend(&self, problem: &Problem) -> bool {
        let Some((place, part)) = problem.place().and_then(|place| Some((place, place.part()?)))
        else {
            return !problem.is_error();
        };
        let (part, bases) = (&self.score.parts[part], &self.reading.parts[part].bases);
        let are_known = |notes: &[usize]| notes.iter().all(|&id| bases[id].is_tuned());
        match problem.code() {
            Code::MissingMark
            | Code::MissingCancellation
            | Code::WrongMark
            | Code::WrongSpelling => true,
            Code::InvalidMark => are_known(part.notes_at(place.moment)),
            Code::InvalidKey | Code::InvalidLine => are_known(part.notes_from(place.moment)),
            _ => !problem.is_error(),
        }
    }
}
