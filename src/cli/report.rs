//! Reports what was found in each file, as text or as JSON.

use std::path::{Path, PathBuf};

use fjs::{Code, Diagnostic, Severity, Summary};
use schemars::JsonSchema;
use serde::Serialize;

use super::inputs::Input;
use super::outcome::Outcome;
use super::terminal::{self, BOLD, ERROR, INFO, WARNING, counted, printable};
use super::{musescore, native};

/// The form of a report.
#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub(super) enum ReportFormat {
    Text,
    Json,
}

/// What was found in one file, and what was done with it.
#[derive(Serialize, JsonSchema)]
pub(super) struct FileReport {
    /// The input, as it was named or found. `-` is standard input.
    path: String,
    /// Errors, warnings and notes, in the order of the file.
    pub(super) diagnostics: Vec<Diagnostic>,
    /// The file that was written, if any.
    pub(super) output: Option<String>,
    /// Where the old file is kept, if the output replaced one of MuseScore's own files.
    #[serde(skip_serializing_if = "Option::is_none")]
    backup: Option<String>,
    /// What went into the output.
    pub(super) summary: Option<Summary>,
    /// How many notes `check` compared with an intended pitch.
    pub(super) compared: Option<usize>,
    /// The line that ends this file's text report.
    #[serde(skip)]
    pub(super) summary_line: Option<String>,
}

impl FileReport {
    pub(super) fn new(path: &Path, mut diagnostics: Vec<Diagnostic>) -> Self {
        if native::has_extension(path, "mscz") {
            remove_lines_and_columns(&mut diagnostics);
        }
        Self {
            path: path.display().to_string(),
            diagnostics,
            output: None,
            backup: None,
            summary: None,
            compared: None,
            summary_line: None,
        }
    }

    /// The report for an input, which says if it was read through MuseScore's export.
    pub(super) fn of(input: &Input, mut diagnostics: Vec<Diagnostic>) -> Self {
        if input.export.is_some() || input.native.is_some_and(|format| format.is_zipped) {
            remove_lines_and_columns(&mut diagnostics);
        }
        let has_errors = diagnostics.iter().any(|found| found.severity == Severity::Error);
        if input.export.is_some() && !has_errors {
            diagnostics.push(musescore::export_note(input));
        }
        Self::new(&input.path, diagnostics)
    }

    pub(super) fn with_backup(self, backup: Option<PathBuf>) -> Self {
        Self { backup: backup.map(|path| path.display().to_string()), ..self }
    }

    /// The report for an input that failed. Returns `None` for an XML file that was found in a
    /// folder and is not a score, since such files are skipped.
    pub(super) fn of_failure(input: &Input, error: &fjs::Error) -> Option<Self> {
        let is_skipped = input.is_from_folder() && error.code() == Code::NotAScore;
        (!is_skipped).then(|| Self::of(input, error.diagnostics().to_vec()))
    }

    fn count(&self, severity: Severity) -> usize {
        self.diagnostics.iter().filter(|diagnostic| diagnostic.severity == severity).count()
    }
}

/// For diagnostics that refer to XML which the user never sees: an export, or a member of a zip.
fn remove_lines_and_columns(diagnostics: &mut [Diagnostic]) {
    diagnostics.iter_mut().for_each(|found| (found.line, found.column) = (None, None));
}

/// Prints an error that ended a run.
pub(super) fn print_error(error: &anyhow::Error) {
    if error.is::<FatalError>() {
        terminal::eprint(&error.to_string());
    } else {
        terminal::eprint(&format!("{ERROR}error{ERROR:#}: {}\n", printable(&format!("{error:#}"))));
    }
}

/// An error in a file that the whole run depends on, such as a scale. It holds the diagnostics,
/// already rendered.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub(super) struct FatalError(String);

impl FatalError {
    pub(super) fn of(path: &Path, diagnostics: &[Diagnostic]) -> Self {
        Self(
            diagnostics
                .iter()
                .map(|diagnostic| render(&path.display().to_string(), diagnostic))
                .collect(),
        )
    }
}

/// The totals of a run.
#[derive(Clone, Copy, Default)]
pub(super) struct Totals {
    pub(super) files: usize,
    pub(super) failed: usize,
    pub(super) errors: usize,
    pub(super) warnings: usize,
}

impl Totals {
    /// The last line of a run over several files. `verb` is what was done to each.
    pub(super) fn summary_line(self, verb: &str) -> String {
        let (done, all) = (self.files - self.failed, counted(self.files, "score"));
        format!(
            "{verb} {done} of {all}: {}, {}",
            counted(self.errors, "error"),
            counted(self.warnings, "warning")
        )
    }

    pub(super) fn outcome(self) -> Outcome {
        if self.failed == 0 { Outcome::Success } else { Outcome::Failure }
    }
}

/// Prints each report as it comes, so that memory does not grow with the number of files.
pub(super) struct Reporter {
    format: ReportFormat,
    quiet: bool,
    /// Whether diagnostics go to standard output, as they do when they are the command's result.
    prints_to_stdout: bool,
    /// Whether a file with a warning counts as failed.
    is_strict: bool,
    totals: Totals,
    failure: Option<anyhow::Error>,
}

impl Reporter {
    pub(super) fn new(format: ReportFormat, quiet: bool) -> Self {
        Self {
            format,
            quiet,
            prints_to_stdout: false,
            is_strict: false,
            totals: Totals::default(),
            failure: None,
        }
    }

    pub(super) fn for_check(self, is_strict: bool) -> Self {
        Self { prints_to_stdout: true, is_strict, ..self }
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
        self.totals.files += 1;
        self.totals.failed += usize::from(errors > 0 || self.is_strict && warnings > 0);
        self.totals.errors += errors;
        self.totals.warnings += warnings;
    }

    fn add_json(&self, report: &FileReport) -> anyhow::Result<()> {
        let prefix = if self.totals.files == 0 { "{\"files\": [" } else { "," };
        terminal::print(&format!("{prefix}\n  {}", terminal::json(report)?))
    }

    fn add_text(&self, report: &FileReport) -> anyhow::Result<()> {
        let min_severity = match (self.quiet, self.is_strict) {
            (false, _) => Severity::Note,
            (true, true) => Severity::Warning,
            (true, false) => Severity::Error,
        };
        let shown =
            report.diagnostics.iter().filter(|diagnostic| diagnostic.severity >= min_severity);
        let text: String = shown.map(|diagnostic| render(&report.path, diagnostic)).collect();
        if self.prints_to_stdout {
            terminal::print(&text)?
        } else {
            terminal::eprint(&text)
        }
        report.summary_line.iter().for_each(|summary_line| self.status(summary_line));
        if let Some(backup) = &report.backup {
            self.status(&format!("kept the old file as {backup}"));
            self.status("if the score is open in MuseScore, close it without saving and reopen it");
        }
        Ok(())
    }

    /// Prints a status line to standard error, unless `--quiet` or JSON was asked for.
    pub(super) fn status(&self, line: &str) {
        if !self.quiet && self.format == ReportFormat::Text {
            terminal::eprint(&format!("{}\n", printable(line)));
        }
    }

    pub(super) fn finish(&mut self) -> anyhow::Result<Totals> {
        if self.format == ReportFormat::Json {
            terminal::print(if self.totals.files == 0 { "{\"files\": []}\n" } else { "\n]}\n" })?;
        }
        self.failure.take().map_or(Ok(self.totals), Err)
    }
}

fn render(path: &str, diagnostic: &Diagnostic) -> String {
    let colour = match diagnostic.severity {
        Severity::Error => ERROR,
        Severity::Warning => WARNING,
        Severity::Note => INFO,
    };
    let position =
        diagnostic.line.zip(diagnostic.column).map(|(line, column)| format!(":{line}:{column}"));
    let place = diagnostic.place().map(|place| format!(" ({place})"));
    let location = format!("{path}{}{}", position.unwrap_or_default(), place.unwrap_or_default());
    let (severity, code, message) =
        (diagnostic.severity, diagnostic.code, printable(&diagnostic.message));
    let mut text = format!("{colour}{severity}[{code}]{colour:#}{BOLD}: {message}{BOLD:#}\n");
    for (label, line) in [
        ("-->", Some(&location)),
        ("note:", diagnostic.note.as_ref()),
        ("help:", diagnostic.help.as_ref()),
    ] {
        text.extend(line.map(|line| format!("  {INFO}{label}{INFO:#} {}\n", printable(line))));
    }
    text + "\n"
}
