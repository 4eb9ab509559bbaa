//! `fjs check`.

use std::path::{Path, PathBuf};

use clap::builder::{PossibleValuesParser, TypedValueParser};
use fjs::{Code, Findings, Options, Reference, Severity};

use crate::cli::flags::ReadingFlags;
use crate::cli::inputs::{self, Input};
use crate::cli::outcome::{Outcome, UsageError};
use crate::cli::paths::canonical_path;
use crate::cli::report::{FileReport, ReportFormat, Reporter};
use crate::cli::terminal::counted;
use crate::cli::{batch, files};

pub(super) const EXAMPLES: &str = "\
Examples:
  fjs check song.mscz --watch                          by its own ratios or by ear, at each save
  fjs check song.fjs.musicxml --against song.musicxml  by the score that it came from
  fjs check scores --fix                               mend a whole folder";

#[derive(clap::Args)]
#[group(skip)]
pub(in crate::cli) struct Arguments {
    /// FJS scores, folders of them, or - for standard input
    #[arg(required = true, value_name = "INPUT")]
    inputs: Vec<PathBuf>,
    /// Take the intended pitches from this score, or from the scores of the same names in a folder
    #[arg(long, value_name = "SOURCE")]
    against: Option<PathBuf>,
    /// Mend, in place, what has one right answer; a .mscz or .mscx is first copied to fjs-backups
    #[arg(long)]
    fix: bool,
    /// Exit with 1 on a warning too
    #[arg(long)]
    strict: bool,
    /// Say nothing of this code; may be repeated
    #[arg(long, value_name = "CODE", value_delimiter = ',', value_parser = code_parser(), hide_possible_values = true)]
    allow: Vec<Code>,
    /// The form of the report
    #[arg(long, default_value = "text")]
    format: ReportFormat,
    #[command(flatten)]
    reading: ReadingFlags,
}

pub(super) fn code_parser() -> impl TypedValueParser<Value = Code> {
    PossibleValuesParser::new(Code::all().map(Code::as_str))
        .try_map(|name| Code::all().find(|code| code.as_str() == name).ok_or("no such code"))
}

/// Where the intended pitches come from.
enum Against<'a> {
    Nothing,
    Score(Reference),
    Folder(&'a Path),
}

pub(super) fn run(arguments: &Arguments, quiet: bool) -> anyhow::Result<Outcome> {
    let (options, mut inputs) = (arguments.reading.options()?, arguments.inputs()?);
    if arguments.fix {
        // The export of an old format cannot be put back, so such a file is left to be refused.
        inputs::identify(inputs.iter_mut());
    } else {
        arguments.reading.musescore.export_old_formats(inputs.iter_mut(), quiet);
    }
    let mut reporter = Reporter::new(arguments.format, quiet).for_check(arguments.strict);
    match against(arguments, &options) {
        Ok(against) => {
            batch::run(&inputs, &mut reporter, |input| arguments.report(input, &against, &options))
        }
        Err(report) => reporter.add(&report),
    }
    let totals = reporter.finish()?;
    if inputs.len() != 1 || inputs[0].is_from_folder() {
        reporter.status(&totals.summary_line("passed"));
    }
    Ok(totals.outcome())
}

fn against<'a>(
    arguments: &'a Arguments,
    options: &Options,
) -> Result<Against<'a>, Box<FileReport>> {
    match arguments.against.as_deref() {
        None => Ok(Against::Nothing),
        Some(folder) if folder.is_dir() => Ok(Against::Folder(folder)),
        Some(file) => reference(file, &arguments.reading, options).map(Against::Score),
    }
}

fn reference(
    path: &Path,
    flags: &ReadingFlags,
    options: &Options,
) -> Result<Reference, Box<FileReport>> {
    let source = flags.musescore.open(path, true);
    let read = source.read().and_then(|bytes| Reference::read(&bytes, options));
    read.map_err(|error| Box::new(FileReport::of(&source, error.diagnostics().to_vec())))
}

/// The score in `folder` that `input` was made from: `song.mxl` for `song.fjs.musicxml`.
fn source_in(folder: &Path, input: &Input) -> PathBuf {
    let same = folder.join(input.relative());
    let stem = same.with_extension("");
    let plain = if stem.extension().is_some_and(|extension| extension == "fjs") {
        stem.clone()
    } else {
        same.clone()
    };
    let extensions =
        same.extension().into_iter().chain(inputs::EXTENSIONS.iter().map(AsRef::as_ref));
    extensions
        .map(|extension| plain.with_extension(extension))
        .find(|path| path.is_file())
        .unwrap_or(same)
}

impl Arguments {
    /// The scores to check, leaving out any that `--against` uses as a source.
    fn inputs(&self) -> Result<Vec<Input>, UsageError> {
        if self.fix && self.inputs.iter().any(|path| files::is_stdio(path)) {
            return Err(UsageError(
                "`--fix` mends a file in place, so it cannot read standard input".to_owned(),
            ));
        }
        inputs::check_watchable(&self.inputs)?;
        let mut found = inputs::find(&self.inputs, None);
        let Some(source) = self.against.as_deref() else { return Ok(found) };
        if found.is_empty() {
            return Ok(found);
        }
        found.retain(|input| {
            let input_source =
                if source.is_dir() { source_in(source, input) } else { source.to_owned() };
            canonical_path(&input_source) != canonical_path(&input.path)
        });
        if found.is_empty() {
            return Err(UsageError("a score cannot be checked against itself; give `--against` the score that it came from".to_owned()));
        }
        Ok(found)
    }

    fn report(&self, input: &Input, against: &Against, options: &Options) -> Option<FileReport> {
        let checked = |reference: Option<&Reference>| self.check(input, reference, options);
        let result = match against {
            Against::Nothing => checked(None),
            Against::Score(reference) => checked(Some(reference)),
            Against::Folder(folder) => {
                match reference(&source_in(folder, input), &self.reading, options) {
                    Ok(reference) => checked(Some(&reference)),
                    // The source's error is reported only if the input can be read as a score,
                    // since any other file needs no source.
                    Err(report) => input
                        .read()
                        .and_then(|bytes| fjs::check(&bytes, None, options))
                        .map(|_| *report),
                }
            }
        };
        result.map_or_else(|error| FileReport::of_failure(input, &error), Some)
    }

    fn check(
        &self,
        input: &Input,
        against: Option<&Reference>,
        options: &Options,
    ) -> Result<FileReport, fjs::Error> {
        let bytes = input.read()?;
        let mut backup = None;
        let (mut findings, fixed) = if self.fix {
            let fixed = fjs::fix(&bytes, against, options)?;
            backup = fixed.bytes.as_ref().map_or(Ok(None), |bytes| input.replace(bytes))?;
            (fixed.findings, fixed.bytes.map(|_| fixed.count))
        } else {
            (fjs::check(&bytes, against, options)?, None)
        };
        findings.diagnostics.retain(|diagnostic| !self.allow.contains(&diagnostic.code));
        let summary_line = format!("{}: {}", input.path.display(), self.describe(&findings, fixed));
        let mut report = FileReport::of(input, findings.diagnostics).with_backup(backup);
        // Filter again, because `FileReport::of` adds a note for an exported file.
        report.diagnostics.retain(|diagnostic| !self.allow.contains(&diagnostic.code));
        report.output = fixed.map(|_| input.path.display().to_string());
        (report.summary_line, report.compared) = (Some(summary_line), Some(findings.compared));
        Ok(report)
    }

    fn describe(&self, findings: &Findings, fixed: Option<usize>) -> String {
        let count = |severity: Severity| {
            findings.diagnostics.iter().filter(|diagnostic| diagnostic.severity == severity).count()
        };
        let found = format!(
            "{}, {}",
            counted(count(Severity::Error), "error"),
            counted(count(Severity::Warning), "warning")
        );
        let found = match fixed {
            Some(count) => format!("mended {}; left {found}", counted(count, "finding")),
            None if self.fix && count(Severity::Error) > 0 => {
                format!("{found}; nothing was changed, since an error has no one right answer")
            }
            None => found,
        };
        match findings.compared {
            0 => format!("{found}; no ratios to compare with (see `--against`)"),
            compared => {
                format!("{found}; {compared} of {} compared", counted(findings.notes, "note"))
            }
        }
    }
}
