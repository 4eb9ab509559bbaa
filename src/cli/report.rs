//! Tells people, or programs, what was found in each file.

use std::path::Path;

use fjs::{Code, Diagnostic, Severity, Summary};
use schemars::JsonSchema;
use serde::Serialize;

use super::flags::ReportFormat;
use super::inputs::Input;
use super::terminal::{self, ASIDE, BOLD, ERROR, WARNING, counted, printable};
use super::{Verdict, musescore};

/// What was found in one file, and what was done with it.
#[derive(Serialize, JsonSchema)]
pub(super) struct FileReport {
    /// The input, as it was named or found. `-` is standard input.
    path: String,
    /// Errors, warnings and notes, in the order of the file.
    pub(super) diagnostics: Vec<Diagnostic>,
    /// The file that was written, if any.
    pub(super) output: Option<String>,
    /// What went into that file.
    pub(super) summary: Option<Summary>,
    /// How many notes `check` compared with an intended pitch.
    pub(super) compared: Option<usize>,
    /// All that in words.
    #[serde(skip)]
    pub(super) closing: Option<String>,
}

impl FileReport {
    pub(super) fn new(path: &Path, mut diagnostics: Vec<Diagnostic>) -> Self {
        if musescore::is_own_file(path) {
            musescore::annotate(&mut diagnostics);
        }
        Self {
            path: path.display().to_string(),
            diagnostics,
            output: None,
            summary: None,
            compared: None,
            closing: None,
        }
    }

    /// `None` for XML in a folder that is not a score.
    pub(super) fn of_failure(input: &Input, error: &fjs::Error) -> Option<Self> {
        let is_passed_over = input.is_from_folder() && error.code() == Code::NotAScore;
        (!is_passed_over).then(|| Self::new(&input.path, error.diagnostics().to_vec()))
    }

    fn count(&self, severity: Severity) -> usize {
        self.diagnostics.iter().filter(|found| found.severity == severity).count()
    }
}

/// What is wrong with a file that the whole run depends on, such as a scale.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub(super) struct Refusal(String);

impl Refusal {
    pub(super) fn of(path: &Path, diagnostics: &[Diagnostic]) -> Self {
        Self(diagnostics.iter().map(|found| rendered(&path.display().to_string(), found)).collect())
    }
}

/// The totals of a run.
#[derive(Clone, Copy, Default)]
pub(super) struct Tally {
    pub(super) files: usize,
    pub(super) failed: usize,
    pub(super) errors: usize,
    pub(super) warnings: usize,
}

impl Tally {
    /// The last line of a run over several files. `verb` is what was done to each.
    pub(super) fn in_words(self, verb: &str) -> String {
        let (done, all) = (self.files - self.failed, counted(self.files, "score"));
        format!(
            "{verb} {done} of {all}: {}, {}",
            counted(self.errors, "error"),
            counted(self.warnings, "warning")
        )
    }

    pub(super) fn verdict(self) -> Verdict {
        if self.failed == 0 { Verdict::Done } else { Verdict::Failed }
    }
}

/// Prints each report as it comes, so that memory does not grow with the number of files.
pub(super) struct Reporter {
    format: ReportFormat,
    quiet: bool,
    /// Diagnostics are the command's result, and go to standard output.
    has_findings: bool,
    /// A warning fails a file too.
    is_strict: bool,
    tally: Tally,
    failure: Option<anyhow::Error>,
}

impl Reporter {
    pub(super) fn new(format: ReportFormat, quiet: bool) -> Self {
        Self {
            format,
            quiet,
            has_findings: false,
            is_strict: false,
            tally: Tally::default(),
            failure: None,
        }
    }

    pub(super) fn of_findings(self, is_strict: bool) -> Self {
        Self { has_findings: true, is_strict, ..self }
    }

    pub(super) fn is_quiet(&self) -> bool {
        self.quiet
    }

    pub(super) fn add(&mut self, report: &FileReport) {
        let printed = match self.format {
            ReportFormat::Json => self.add_json(report),
            ReportFormat::Text => self.add_text(report),
        };
        self.failure = self.failure.take().or(printed.err());
        let (errors, warnings) = (report.count(Severity::Error), report.count(Severity::Warning));
        self.tally.files += 1;
        self.tally.failed += usize::from(errors > 0 || self.is_strict && warnings > 0);
        self.tally.errors += errors;
        self.tally.warnings += warnings;
    }

    fn add_json(&self, report: &FileReport) -> anyhow::Result<()> {
        let lead = if self.tally.files == 0 { "{\"files\": [" } else { "," };
        terminal::print(&format!("{lead}\n  {}", terminal::json(report)?))
    }

    fn add_text(&self, report: &FileReport) -> anyhow::Result<()> {
        let least = match (self.quiet, self.is_strict) {
            (false, _) => Severity::Note,
            (true, true) => Severity::Warning,
            (true, false) => Severity::Error,
        };
        let shown = report.diagnostics.iter().filter(|found| found.severity >= least);
        let text: String = shown.map(|found| rendered(&report.path, found)).collect();
        if self.has_findings {
            terminal::print(&text)?
        } else {
            terminal::tell(&text)
        }
        report.closing.iter().for_each(|closing| self.say(closing));
        Ok(())
    }

    /// Prints a line for people, unless they asked for quiet or for JSON.
    pub(super) fn say(&self, line: &str) {
        if !self.quiet && self.format == ReportFormat::Text {
            terminal::tell(&format!("{}\n", printable(line)));
        }
    }

    pub(super) fn finish(&mut self) -> anyhow::Result<Tally> {
        if self.format == ReportFormat::Json {
            terminal::print(if self.tally.files == 0 { "{\"files\": []}\n" } else { "\n]}\n" })?;
        }
        self.failure.take().map_or(Ok(self.tally), Err)
    }
}

fn rendered(path: &str, found: &Diagnostic) -> String {
    let colour = match found.severity {
        Severity::Error => ERROR,
        Severity::Warning => WARNING,
        Severity::Note => ASIDE,
    };
    let position = found.line.zip(found.column).map(|(line, column)| format!(":{line}:{column}"));
    let place = found.place().map(|place| format!(" ({place})"));
    let location = format!("{path}{}{}", position.unwrap_or_default(), place.unwrap_or_default());
    let (severity, code, message) = (found.severity, found.code, printable(&found.message));
    let mut text = format!("{colour}{severity}[{code}]{colour:#}{BOLD}: {message}{BOLD:#}\n");
    for (label, line) in
        [("-->", Some(&location)), ("note:", found.note.as_ref()), ("help:", found.help.as_ref())]
    {
        text.extend(line.map(|line| format!("  {ASIDE}{label}{ASIDE:#} {}\n", printable(line))));
    }
    text + "\n"
}
