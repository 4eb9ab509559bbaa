//! Decides where each input's output goes, before anything is written.

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};

use fjs::{Code, Diagnostic, EngravingFormat};

use super::files::is_stream;
use super::flags::ReportFormat;
use super::inputs::{self, Input, identity};
use super::{Usage, musescore};

/// The forms that `engrave` writes, the default first.
pub(super) const ENGRAVINGS: [(&str, EngravingFormat); 4] = [
    ("pdf", EngravingFormat::Pdf),
    ("mscz", EngravingFormat::Mscz),
    ("png", EngravingFormat::Png),
    ("svg", EngravingFormat::Svg),
];

/// What a command was told about its outputs.
pub(super) struct Destination<'a> {
    /// The value of `-o`.
    pub(super) path: Option<&'a Path>,
    /// The extension that `--to` asks for.
    pub(super) extension: Option<&'a str>,
    /// The extensions that the command can write.
    pub(super) known: &'a [&'a str],
    /// Marks an output that lies beside its input: `song.fjs.mxl`.
    pub(super) suffix: &'a str,
    pub(super) in_place: bool,
    /// JSON goes to standard output, so no score can.
    pub(super) report: ReportFormat,
}

pub(super) struct Job {
    pub(super) input: Input,
    pub(super) output: PathBuf,
}

impl Destination<'_> {
    pub(super) fn jobs(&self, arguments: &[PathBuf]) -> Result<Vec<Job>, Usage> {
        let folder = self.folder(arguments)?;
        let place = |input: Input| Job { output: self.output(&input, folder), input };
        let mut jobs: Vec<Job> = inputs::find(arguments, folder).into_iter().map(place).collect();
        if self.in_place {
            musescore::keep_from("--in-place", jobs.iter_mut().map(|job| &mut job.input));
        } else {
            if self.path.is_none() {
                // By stem, since an earlier run may have written another form.
                let outputs: HashSet<PathBuf> =
                    jobs.iter().map(|job| job.output.with_extension("")).collect();
                jobs.retain(|job| {
                    !job.input.is_from_folder()
                        || !outputs.contains(&job.input.path.with_extension(""))
                });
            }
            protect(&mut jobs)?;
        }
        if self.report == ReportFormat::Json && jobs.iter().any(|job| is_stream(&job.output)) {
            let message =
                "the score and the JSON report cannot both go to standard output; give `-o` a file";
            return Err(Usage(message.to_owned()));
        }
        Ok(jobs)
    }

    /// The value of `-o`, if that is a folder.
    fn folder(&self, arguments: &[PathBuf]) -> Result<Option<&Path>, Usage> {
        let has_stream = arguments.iter().any(|path| is_stream(path));
        let is_many = arguments.len() > 1 || !has_stream && arguments[0].is_dir();
        if has_stream && (is_many || self.in_place) {
            return Err(Usage(
                "`-`, standard input, must be the only input, and cannot be changed in place"
                    .to_owned(),
            ));
        }
        let Some(path) = self.path else { return Ok(None) };
        let shown = path.display();
        let extension = path.extension().map(|its| its.to_string_lossy().to_lowercase());
        let is_known = extension.as_deref().is_some_and(|its| self.known.contains(&its));
        let ends_in_separator = path.to_string_lossy().ends_with(std::path::is_separator);
        let is_folder = !is_stream(path)
            && (path.is_dir()
                || ends_in_separator
                || !path.exists() && (extension.is_none() || is_many && !is_known));
        match extension {
            _ if is_folder && has_stream => Err(Usage(format!(
                "standard input has no name to take into {shown}; give `-o` a file"
            ))),
            _ if is_folder => Ok(Some(path)),
            _ if is_many => {
                Err(Usage(format!("several scores cannot go to {shown}; give `-o` a folder")))
            }
            Some(its) if !is_known => {
                let is_engraving = ENGRAVINGS.iter().any(|&(engraving, _)| engraving == its);
                let hint = if is_engraving {
                    format!("; `fjs engrave` writes .{its}")
                } else {
                    String::new()
                };
                Err(Usage(format!("{shown} must end in .{}{hint}", self.known.join(" or ."))))
            }
            Some(its) if self.extension.is_some_and(|to| to != its) => {
                Err(Usage(format!("`--to` disagrees with the name {shown}; leave it out")))
            }
            _ => Ok(None),
        }
    }

    fn output(&self, input: &Input, folder: Option<&Path>) -> PathBuf {
        let exported = musescore::is_own_file(&input.path).then_some(self.known[0]);
        let renamed = |path: PathBuf| {
            self.extension.or(exported).map(|its| path.with_extension(its)).unwrap_or(path)
        };
        match (folder, self.path) {
            (Some(folder), _) => renamed(folder.join(input.relative())),
            (None, Some(file)) => file.to_owned(),
            (None, None) if self.in_place || is_stream(&input.path) => input.path.clone(),
            (None, None) => {
                let own =
                    input.path.extension().filter(|_| inputs::has_score_extension(&input.path));
                let mut name =
                    if own.is_some() { input.path.with_extension("") } else { input.path.clone() }
                        .into_os_string();
                name.extend([
                    ".".as_ref(),
                    self.suffix.as_ref(),
                    ".".as_ref(),
                    own.unwrap_or(self.known[0].as_ref()),
                ]);
                renamed(name.into())
            }
        }
    }
}

/// Refuses outputs that would replace an input, or each other.
fn protect(jobs: &mut [Job]) -> Result<(), Usage> {
    let inputs: HashSet<PathBuf> = jobs.iter().map(|job| identity(&job.input.path)).collect();
    let mut claimed: HashMap<PathBuf, usize> = HashMap::new();
    for index in 0..jobs.len() {
        let job = &jobs[index];
        if is_stream(&job.output) || job.input.failure.is_some() {
            continue;
        }
        let (output, shown) = (identity(&job.output), job.output.display());
        if inputs.contains(&output) {
            let message = format!("the output, {shown}, is an input");
            let help = if musescore::is_own_file(&job.output) {
                "choose another name with `-o`"
            } else {
                "choose another name with `-o`, or pass `--in-place` to replace each input"
            };
            jobs[index].input.failure =
                Some(Box::new(Diagnostic::new(Code::OutputInTheWay, message, help)));
        } else if let Some(other) = claimed.insert(output, index) {
            let (one, other) = (jobs[other].input.path.display(), job.input.path.display());
            return Err(Usage(format!(
                "{one} and {other} would both be written to {shown}; rename one, or run them apart"
            )));
        }
    }
    Ok(())
}
