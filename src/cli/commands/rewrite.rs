//! The code shared by `convert` and `ratios`, which both read scores and write new ones.

use std::path::{Path, PathBuf};

use fjs::{Code, Container, Diagnostic, Options, Summary};

use super::import::{Converted, convert_to_native};
use crate::cli::export_check::Expected;
use crate::cli::musescore::MuseScoreFlags;
use crate::cli::native;
use crate::cli::outcome::{Outcome, UsageError};
use crate::cli::outputs::{Destination, Job};
use crate::cli::paths::canonical_path;
use crate::cli::report::{FileReport, ReportFormat, Reporter};
use crate::cli::{batch, files, inputs};

#[derive(clap::Args)]
pub(super) struct FileFlags {
    /// Scores (.musicxml, .xml, .mxl, .mscz, .mscx), folders of them, or - for standard input
    #[arg(required = true, value_name = "INPUT")]
    inputs: Vec<PathBuf>,
    /// A file, a folder, or - for standard output [default: beside each input]
    #[arg(short, long, value_name = "PATH")]
    output: Option<PathBuf>,
    /// The form of the outputs [default: what -o ends in, else MusicXML, zipped if the input is a .mxl]
    #[arg(long, value_name = "FORM", value_parser = ["musicxml", "mxl", "mscz", "mscx"])]
    to: Option<String>,
    /// Replace each input with its output; a .mscz or .mscx is first copied to fjs-backups
    #[arg(long, conflicts_with_all = ["output", "to"])]
    in_place: bool,
    /// Replace a file that is in the way, though never an input
    #[arg(long)]
    force: bool,
    /// The form of the report
    #[arg(long, default_value = "text")]
    format: ReportFormat,
}

/// What the scores are rewritten to have.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Target {
    Fjs,
    Ratios,
}

pub(super) struct Rewrite {
    pub(super) target: Target,
    pub(super) describe: fn(&Summary) -> String,
    pub(super) options: Options,
}

impl Rewrite {
    pub(super) fn run(
        &self,
        flags: &FileFlags,
        musescore: &MuseScoreFlags,
        quiet: bool,
    ) -> anyhow::Result<Outcome> {
        let destination = Destination {
            path: flags.output.as_deref(),
            extension: flags.to.as_deref(),
            extensions: &inputs::EXTENSIONS,
            suffix: if self.target == Target::Fjs { "fjs" } else { "ratios" },
            in_place: flags.in_place,
            report: flags.format,
        };
        let mut jobs = destination.jobs(&flags.inputs)?;
        inputs::identify(jobs.iter_mut().map(|job| &mut job.input));
        if self.options.decimal_alter && jobs.iter().any(|job| flags.writes_native(job)) {
            let message = "`--decimal-alter` is for MusicXML; a .mscz or .mscx plays in tune without it, so leave it out";
            return Err(UsageError(message.to_owned()).into());
        }
        self.export(&mut jobs, flags, musescore, quiet);
        let mut reporter = Reporter::new(flags.format, quiet);
        batch::run(&jobs, &mut reporter, |job| match self.rewrite(job, flags, musescore) {
            Ok(report) => Some(report),
            Err(error) => FileReport::of_failure(&job.input, &error),
        });
        let totals = reporter.finish()?;
        if jobs.len() != 1 || jobs[0].input.is_from_folder() {
            reporter.status(&totals.summary_line("converted"));
        }
        Ok(totals.outcome())
    }

    /// Has MuseScore export the native inputs that are to become MusicXML, and those in an old format.
    fn export(&self, jobs: &mut [Job], flags: &FileFlags, musescore: &MuseScoreFlags, quiet: bool) {
        // An export cannot take the place of an old format, so such a file is left to be refused.
        let needs_export = |job: &&mut Job| {
            !flags.in_place
                && job
                    .input
                    .native
                    .is_some_and(|format| format.needs_export() || !flags.writes_native(job))
        };
        let inputs = jobs.iter_mut().filter(needs_export).map(|job| &mut job.input).collect();
        // For `ratios`, `--tonic` is the new 1/1, and helps to read only a score that has none.
        let mut without_tonic = self.options.clone();
        without_tonic.tonic = None;
        let (options, fallback) = match self.target {
            Target::Fjs => (&self.options, None),
            Target::Ratios => (&without_tonic, Some(&self.options)),
        };
        let expect = |native: &[u8]| Expected::read(native, options, fallback).map(Some);
        musescore.export_checked(inputs, expect, quiet);
    }

    fn rewrite(
        &self,
        job: &Job,
        flags: &FileFlags,
        musescore: &MuseScoreFlags,
    ) -> Result<FileReport, fjs::Error> {
        let Converted { bytes, mut diagnostics, summary } = self.convert(job, flags, musescore)?;
        let is_unchanged = flags.in_place && files::holds(&job.output, &bytes);
        let backup = match flags.in_place {
            _ if is_unchanged => None,
            true => job.input.replace(&bytes)?,
            false => files::write_output(&job.output, &bytes, flags.force)?,
        };
        diagnostics.extend(flags.left_behind(job));
        let output = job.output.display().to_string();
        let done = match output.as_str() {
            _ if is_unchanged => format!("left {output} as it was"),
            "-" => "wrote to standard output".to_owned(),
            _ => format!("wrote {output}"),
        };
        let mut report = FileReport::of(&job.input, diagnostics).with_backup(backup);
        report.summary_line = Some(format!("{done}: {}", (self.describe)(&summary)));
        (report.output, report.summary) = (Some(output), Some(summary));
        Ok(report)
    }

    fn convert(
        &self,
        job: &Job,
        flags: &FileFlags,
        musescore: &MuseScoreFlags,
    ) -> Result<Converted, fjs::Error> {
        let input = job.input.read()?;
        let mut options = self.options.clone();
        options.container = flags.container(job);
        // The in-place stamp protects a file that a later run might take for its own output: a
        // MuseScore file, or one named like an output. Other MusicXML needs no such stamp, and
        // stays identical to what `-o` writes, which scripts may rely on.
        options.in_place =
            flags.in_place && (job.input.native.is_some() || has_name_of_output(&job.output));
        let needs_import = options.container.is_some_and(is_native)
            && (job.input.export.is_some() || job.input.native.is_none());
        if needs_import {
            // This reports a file that is no score, or has errors, without looking for MuseScore.
            options.container = None;
        }
        match (self.target, needs_import) {
            (Target::Fjs, false) => fjs::convert(input, &options).map(Converted::from),
            (Target::Ratios, false) => fjs::ratios(input, &options).map(Converted::from),
            (Target::Fjs, true) => {
                fjs::convert(&input, &options)?;
                options.container = flags.container(job);
                convert_to_native(&input, options, &musescore.find()?)
            }
            (Target::Ratios, true) => {
                fjs::ratios(input, &options)?;
                let message = "`fjs ratios` writes a .mscz or .mscx only from a file that MuseScore 3 or 4 has saved";
                let help = "save this score from MuseScore first, or write MusicXML and open that in MuseScore";
                Err(Diagnostic::new(Code::WrongFormat, message, help).into())
            }
        }
    }
}

fn is_native(container: Container) -> bool {
    matches!(container, Container::Mscz | Container::Mscx)
}

/// Whether a file is named like `song.fjs.musicxml`, which converting `song.musicxml` writes.
fn has_name_of_output(path: &Path) -> bool {
    let stem = path.with_extension("");
    native::has_extension(&stem, "fjs") || native::has_extension(&stem, "ratios")
}

impl FileFlags {
    /// The form of a job's output. `None` is the form of its input.
    fn container(&self, job: &Job) -> Option<Container> {
        let is_asked_for = |extension: &str| {
            self.to.as_deref() == Some(extension) || native::has_extension(&job.output, extension)
        };
        let is_native_pipe = self.to.is_none()
            && files::is_stdio(&job.input.path)
            && files::is_stdio(&job.output)
            && job.input.native.is_some_and(|format| !format.needs_export());
        if self.in_place || is_native_pipe {
            return None;
        }
        let named =
            [("mxl", Container::Compressed), ("mscz", Container::Mscz), ("mscx", Container::Mscx)];
        let named = named.into_iter().find(|(extension, _)| is_asked_for(extension));
        Some(named.map_or(Container::Plain, |(_, container)| container))
    }

    fn writes_native(&self, job: &Job) -> bool {
        self.container(job).map_or(job.input.native.is_some(), is_native)
    }

    /// A warning if the output is a native file that lacks the style or parts beside its input.
    fn left_behind(&self, job: &Job) -> Option<Diagnostic> {
        if self.in_place || !self.writes_native(job) || files::is_stdio(&job.input.path) {
            return None;
        }
        let folder = |path: &Path| canonical_path(&path.with_file_name("."));
        let finds_style = native::has_extension(&job.output, "mscx")
            && folder(&job.output) == folder(&job.input.path);
        job.input.native?.left_behind(&job.input.path, finds_style)
    }
}
