//! `fjs engrave`.

mod part_names;

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use fjs::{Code, Diagnostic, Engraving, EngravingOptions, MuseScore};

use super::convert::describe;
use crate::cli::files;
use crate::cli::flags::{NotationFlags, ReadingFlags};
use crate::cli::musescore::{BATCH_SIZE, spinner};
use crate::cli::outcome::{Outcome, UsageError};
use crate::cli::outputs::{Destination, ENGRAVING_FORMATS, Job};
use crate::cli::report::{FileReport, ReportFormat, Reporter};
use crate::cli::terminal::{counted, printable};
use part_names::part_paths;

pub(super) const EXAMPLES: &str = "\
Examples:
  fjs engrave song.mscz --parts --legend         the score and each part, with the primes explained
  fjs engrave song.mscz -o song.mp3              a recording to rehearse with
  fjs engrave scores -o pictures --to png        engrave a whole folder";

fn extensions() -> [&'static str; ENGRAVING_FORMATS.len()] {
    ENGRAVING_FORMATS.map(|(extension, _)| extension)
}

#[derive(clap::Args)]
#[group(skip)]
pub(in crate::cli) struct Arguments {
    /// Scores (.musicxml, .xml, .mxl, .mscz, .mscx), folders of them, or - for standard input
    #[arg(required = true, value_name = "INPUT")]
    inputs: Vec<PathBuf>,
    /// A file in one of the forms of --to, a folder, or - for standard output [default: beside each input]
    #[arg(short, long, value_name = "PATH")]
    output: Option<PathBuf>,
    /// The form of the outputs [default: what -o ends in, else pdf]
    #[arg(long, value_name = "FORM", value_parser = extensions())]
    to: Option<String>,
    /// Tell performers, under the title, what each prime in the piece does
    #[arg(long)]
    legend: bool,
    /// Also write each player's part, named like song-Viola.pdf
    #[arg(long)]
    parts: bool,
    /// The resolution of a PNG, in dots per inch [default: 300]
    #[arg(long, value_parser = clap::value_parser!(u32).range(10..=2400))]
    dpi: Option<u32>,
    /// Replace a file that is in the way, though never an input
    #[arg(long)]
    force: bool,
    /// The form of the report
    #[arg(long, default_value = "text")]
    format: ReportFormat,
    #[command(flatten)]
    reading: ReadingFlags,
    #[command(flatten)]
    notation: NotationFlags,
}

pub(super) fn run(arguments: &Arguments, quiet: bool) -> anyhow::Result<Outcome> {
    let (jobs, options) = (arguments.jobs()?, arguments.options()?);
    let mut reporter = Reporter::new(arguments.format, quiet);
    let musescore = match arguments.reading.musescore.find() {
        Ok(musescore) => musescore,
        Err(error) => {
            // Report a missing MuseScore once, and not for each score of a folder.
            reporter.add(&FileReport::new(&arguments.inputs[0], error.diagnostics().to_vec()));
            return Ok(reporter.finish()?.outcome());
        }
    };
    let claimed = jobs.iter().map(|job| job.output.clone()).collect();
    let mut engraver = Engraver { arguments, options, musescore, claimed, quiet };
    for (index, batch) in jobs.chunks(BATCH_SIZE).enumerate() {
        let title = match jobs.as_slice() {
            [only] => printable(&only.input.path.display().to_string()),
            _ => format!(
                "scores {} to {} of {}",
                index * BATCH_SIZE + 1,
                index * BATCH_SIZE + batch.len(),
                jobs.len()
            ),
        };
        engraver.engrave(batch, &title).iter().for_each(|report| reporter.add(report));
    }
    let totals = reporter.finish()?;
    if jobs.len() != 1 || jobs[0].input.is_from_folder() {
        reporter.status(&totals.summary_line("engraved"));
    }
    Ok(totals.outcome())
}

impl Arguments {
    fn extension(&self) -> &str {
        let named = self.output.as_deref().and_then(Path::extension).unwrap_or_default();
        let known = extensions().into_iter().find(|known| named.eq_ignore_ascii_case(known));
        self.to.as_deref().or(known).unwrap_or("pdf")
    }

    fn jobs(&self) -> Result<Vec<Job>, UsageError> {
        let destination = Destination {
            path: self.output.as_deref(),
            extension: Some(self.extension()),
            extensions: &extensions(),
            suffix: "fjs",
            in_place: false,
            report: self.format,
        };
        let jobs = destination.jobs(&self.inputs)?;
        let extension = self.extension();
        let problem = if self.parts && !matches!(extension, "pdf" | "png" | "svg") {
            format!("`--parts` writes .pdf, .png or .svg, not .{extension}")
        } else if self.parts && jobs.iter().any(|job| files::is_stdio(&job.output)) {
            "a score and its parts cannot all go to standard output; give `-o` a file".to_owned()
        } else if self.dpi.is_some() && extension != "png" {
            format!("`--dpi` is for .png, not .{extension}")
        } else {
            return Ok(jobs);
        };
        Err(UsageError(problem))
    }

    fn options(&self) -> anyhow::Result<EngravingOptions> {
        let mut options = EngravingOptions::default();
        options.conversion = self.notation.apply_to(self.reading.options()?);
        (options.legend, options.parts, options.dpi) = (self.legend, self.parts, self.dpi);
        let format =
            ENGRAVING_FORMATS.iter().find(|&&(extension, _)| extension == self.extension());
        options.format = format.map(|&(_, format)| format).unwrap_or_default();
        Ok(options)
    }
}

struct Engraver<'a> {
    arguments: &'a Arguments,
    options: EngravingOptions,
    musescore: MuseScore,
    /// The output paths of this run, kept so that page 1 of `song` cannot replace the engraving of
    /// a score named `song-1`.
    claimed: HashSet<PathBuf>,
    quiet: bool,
}

impl Engraver<'_> {
    fn engrave(&mut self, jobs: &[Job], title: &str) -> Vec<FileReport> {
        let spinner = spinner(self.quiet);
        let scores: Vec<_> = jobs.iter().map(|job| job.input.read()).collect();
        let readable: Vec<&[u8]> = scores.iter().flatten().map(Vec::as_slice).collect();
        let show = |activity: &str| spinner.set_message(format!("{title}: {activity}"));
        let mut engravings =
            fjs::engrave(&readable, &self.options, &self.musescore, show).into_iter();
        let report = |(job, score): (&Job, Result<_, fjs::Error>)| {
            let engraving = score.err().map(Err).or_else(|| engravings.next())?;
            let written = engraving.and_then(|engraving| self.write(job, engraving));
            written.map_or_else(|error| FileReport::of_failure(&job.input, &error), Some)
        };
        jobs.iter().zip(scores).filter_map(report).collect()
    }

    fn write(&mut self, job: &Job, engraving: Engraving) -> Result<FileReport, fjs::Error> {
        let names = engraving.parts.iter().map(|part| part.name.as_str());
        let parts = part_paths(&job.output, names);
        self.claim(&parts)?;
        let pages = engraving.parts.iter().map(|part| &part.files);
        let (mut outputs, mut written, mut stale) = (Vec::new(), Vec::new(), None);
        for (output, pages) in
            [(&job.output, &engraving.files)].into_iter().chain(parts.iter().zip(pages))
        {
            let paths = self.paths(output, pages.len())?;
            written.push(match paths.as_slice() {
                [first, .., last] => format!("{} to {}", first.display(), last.display()),
                _ if files::is_stdio(output) => "to standard output".to_owned(),
                _ => output.display().to_string(),
            });
            stale = stale.or_else(|| self.stale_page(output, pages.len()));
            outputs.extend(paths.into_iter().zip(pages));
        }
        let outputs: Vec<(&Path, &[u8])> =
            outputs.iter().map(|(path, file)| (path.as_path(), file.as_slice())).collect();
        let backup = files::write_outputs(&outputs, self.arguments.force)?;
        let mut report =
            FileReport::new(&job.input.path, engraving.diagnostics).with_backup(backup);
        let stale = stale.map(|path| format!("; {} is left from an earlier run", path.display()));
        let written = written.join(", ");
        let (summary, stale) = (describe(&engraving.summary), stale.unwrap_or_default());
        report.summary_line = Some(format!("wrote {written}: {summary}{stale}"));
        report.output = outputs.first().map(|(path, _)| path.display().to_string());
        report.summary = Some(engraving.summary);
        Ok(report)
    }

    fn page_path(&self, output: &Path, page: usize) -> PathBuf {
        let mut name = output.file_stem().unwrap_or_default().to_owned();
        name.push(format!("-{page}."));
        name.push(output.extension().unwrap_or(self.arguments.extension().as_ref()));
        output.with_file_name(name)
    }

    /// Finds a page left over from an earlier engraving with a different number of pages. The user
    /// is told about it, since it could be printed by mistake.
    fn stale_page(&self, output: &Path, pages: usize) -> Option<PathBuf> {
        let is_paged = matches!(self.arguments.extension(), "png" | "svg");
        let others = match pages {
            1 => vec![self.page_path(output, 1)],
            _ => vec![output.to_owned(), self.page_path(output, pages + 1)],
        };
        others.into_iter().find(|path| {
            is_paged
                && path.is_file()
                && (path == output || !self.claimed.contains(path))
                && files::read(path).is_ok_and(|old| fjs::is_written_by_fjs(&old))
        })
    }

    /// The path of each page. A single page has the output's name, and several are numbered:
    /// `song-1.png`, `song-2.png`.
    fn paths(&mut self, output: &Path, pages: usize) -> Result<Vec<PathBuf>, fjs::Error> {
        if pages == 1 {
            return Ok(vec![output.to_owned()]);
        }
        if files::is_stdio(output) {
            let message = format!("{} cannot all go to standard output", counted(pages, "page"));
            let help = "give `-o` a file, or choose `--to pdf`";
            return Err(Diagnostic::new(Code::UnwritableFile, message, help).into());
        }
        let paths: Vec<PathBuf> = (1..=pages).map(|page| self.page_path(output, page)).collect();
        self.claim(&paths)?;
        Ok(paths)
    }

    fn claim(&mut self, paths: &[PathBuf]) -> Result<(), fjs::Error> {
        if let Some(taken) = paths.iter().find(|&path| !self.claimed.insert(path.clone())) {
            let message = format!("{} is also the output of another score", taken.display());
            let help = "rename one of the scores, or engrave them apart";
            return Err(Diagnostic::new(Code::OutputInTheWay, message, help).into());
        }
        Ok(())
    }
}
