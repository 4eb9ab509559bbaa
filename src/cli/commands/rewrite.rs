//! The code shared by `convert` and `ratios`, which both read scores and write new ones.

use std::path::{Path, PathBuf};

use fjs::{Container, Conversion, Options, Summary};

use crate::cli::musescore::MuseScoreFlags;
use crate::cli::outcome::Outcome;
use crate::cli::outputs::{Destination, Job};
use crate::cli::report::{FileReport, ReportFormat, Reporter};
use crate::cli::{batch, files};

#[derive(clap::Args)]
pub(super) struct FileFlags {
    /// Scores (.musicxml, .xml, .mxl, .mscz, .mscx), folders of them, or - for standard input
    #[arg(required = true, value_name = "INPUT")]
    inputs: Vec<PathBuf>,
    /// A file, a folder, or - for standard output [default: beside each input]
    #[arg(short, long, value_name = "PATH")]
    output: Option<PathBuf>,
    /// The form of the outputs [default: that of each input]
    #[arg(long, value_name = "FORM", value_parser = ["musicxml", "mxl"])]
    to: Option<String>,
    /// Replace each input with its output
    #[arg(long, conflicts_with_all = ["output", "to"])]
    in_place: bool,
    /// Replace a file that is in the way, though never an input
    #[arg(long)]
    force: bool,
    /// The form of the report
    #[arg(long, default_value = "text")]
    format: ReportFormat,
}

pub(super) struct Rewrite {
    /// Added to the name of an output that is written beside its input: `fjs` in `song.fjs.mxl`.
    pub(super) suffix: &'static str,
    pub(super) transform: fn(Vec<u8>, &Options) -> Result<Conversion, fjs::Error>,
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
            extensions: &["musicxml", "xml", "mxl"],
            suffix: self.suffix,
            in_place: flags.in_place,
            report: flags.format,
        };
        let mut jobs = destination.jobs(&flags.inputs)?;
        musescore.export(jobs.iter_mut().map(|job| &mut job.input), quiet);
        let mut reporter = Reporter::new(flags.format, quiet);
        batch::run(&jobs, &mut reporter, |job| match self.rewrite(job, flags) {
            Ok(report) => Some(report),
            Err(error) => FileReport::of_failure(&job.input, &error),
        });
        let totals = reporter.finish()?;
        if jobs.len() != 1 || jobs[0].input.is_from_folder() {
            reporter.status(&totals.summary_line("converted"));
        }
        Ok(totals.outcome())
    }

    fn rewrite(&self, job: &Job, flags: &FileFlags) -> Result<FileReport, fjs::Error> {
        let input = job.input.read()?;
        let mut options = self.options.clone();
        options.container = (!flags.in_place).then(|| container(&job.output, flags.to.as_deref()));
        let original = flags.in_place.then(|| input.clone());
        let Conversion { bytes, diagnostics, summary, .. } = (self.transform)(input, &options)?;
        let is_unchanged = original.as_ref() == Some(&bytes);
        if !is_unchanged {
            files::write_output(&job.output, &bytes, flags.force || flags.in_place)?;
        }
        let output = job.output.display().to_string();
        let done = match output.as_str() {
            _ if is_unchanged => format!("left {output} as it was"),
            "-" => "wrote to standard output".to_owned(),
            _ => format!("wrote {output}"),
        };
        let mut report = FileReport::new(&job.input.path, diagnostics);
        report.summary_line = Some(format!("{done}: {}", (self.describe)(&summary)));
        (report.output, report.summary) = (Some(output), Some(summary));
        Ok(report)
    }
}

fn container(output: &Path, to: Option<&str>) -> Container {
    let is_compressed = to == Some("mxl")
        || output.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("mxl"));
    if is_compressed { Container::Compressed } else { Container::Plain }
}
