//! Decides where each input's output goes, before anything is written.

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};

use fjs::{Code, Diagnostic, EngravingFormat};

use super::files::is_stdio;
use super::inputs::{self, Input};
use super::outcome::UsageError;
use super::paths::canonical_path;
use super::report::ReportFormat;
use super::{journal, native};

/// The forms that `engrave` writes, the default first.
pub(super) const ENGRAVING_FORMATS: [(&str, EngravingFormat); 8] = [
    ("pdf", EngravingFormat::Pdf),
    ("mscz", EngravingFormat::Mscz),
    ("png", EngravingFormat::Png),
    ("svg", EngravingFormat::Svg),
    ("wav", EngravingFormat::Wav),
    ("mp3", EngravingFormat::Mp3),
    ("ogg", EngravingFormat::Ogg),
    ("flac", EngravingFormat::Flac),
];

/// The arguments that decide where a command's outputs go.
pub(super) struct Destination<'a> {
    /// The value of `-o`.
    pub(super) path: Option<&'a Path>,
    /// The extension that `--to` asks for.
    pub(super) extension: Option<&'a str>,
    /// The extensions that the command can write.
    pub(super) extensions: &'a [&'a str],
    /// Added to the name of an output that is written beside its input: `fjs` in `song.fjs.mxl`.
    pub(super) suffix: &'a str,
    pub(super) in_place: bool,
    /// The report's format. A JSON report goes to standard output, so a score then cannot.
    pub(super) report: ReportFormat,
}

pub(super) struct Job {
    pub(super) input: Input,
    pub(super) output: PathBuf,
}

impl Destination<'_> {
    pub(super) fn jobs(&self, arguments: &[PathBuf]) -> Result<Vec<Job>, UsageError> {
        inputs::check_watchable(arguments)?;
        let folder = self.folder(arguments)?;
        let place = |input: Input| Job { output: self.output(&input, folder), input };
        let mut jobs: Vec<Job> = inputs::find(arguments, folder).into_iter().map(place).collect();
        if !self.in_place {
            if self.path.is_none() {
                // Skip the outputs of an earlier run. They are compared without their extensions,
                // since that run may have written another file type.
                let outputs: HashSet<PathBuf> =
                    jobs.iter().map(|job| job.output.with_extension("")).collect();
                jobs.retain(|job| {
                    !job.input.is_from_folder()
                        || !outputs.contains(&job.input.path.with_extension(""))
                });
            }
            check_collisions(&mut jobs, self.extensions.contains(&"musicxml"))?;
        }
        if self.report == ReportFormat::Json && jobs.iter().any(|job| is_stdio(&job.output)) {
            let message =
                "the score and the JSON report cannot both go to standard output; give `-o` a file";
            return Err(UsageError(message.to_owned()));
        }
        // Under `--watch`, only the scores that have been saved since the last run are done again.
        if !jobs.iter().all(|job| journal::is_done(&job.input.path)) {
            jobs.retain(|job| !journal::is_done(&job.input.path));
        }
        Ok(jobs)
    }

    /// The value of `-o`, if that is a folder.
    fn folder(&self, arguments: &[PathBuf]) -> Result<Option<&Path>, UsageError> {
        let has_stdio = arguments.iter().any(|path| is_stdio(path));
        let is_many = arguments.len() > 1 || !has_stdio && arguments[0].is_dir();
        if has_stdio && (is_many || self.in_place) {
            return Err(UsageError(
                "`-`, standard input, must be the only input, and cannot be changed in place"
                    .to_owned(),
            ));
        }
        let Some(path) = self.path else { return Ok(None) };
        let shown = path.display();
        let extension =
            path.extension().map(|extension| extension.to_string_lossy().to_lowercase());
        let is_known =
            extension.as_deref().is_some_and(|extension| self.extensions.contains(&extension));
        let ends_in_separator = path.to_string_lossy().ends_with(std::path::is_separator);
        let is_folder = !is_stdio(path)
            && (path.is_dir()
                || ends_in_separator
                || !path.exists() && (extension.is_none() || is_many && !is_known));
        match extension {
            _ if is_folder && has_stdio => Err(UsageError(format!(
                "standard input has no name to take into {shown}; give `-o` a file"
            ))),
            _ if is_folder => Ok(Some(path)),
            _ if is_many => {
                Err(UsageError(format!("several scores cannot go to {shown}; give `-o` a folder")))
            }
            Some(extension) if !is_known => {
                let is_engraving =
                    ENGRAVING_FORMATS.iter().any(|&(engraving, _)| engraving == extension);
                let hint = if is_engraving {
                    format!("; `fjs engrave` writes .{extension}")
                } else {
                    String::new()
                };
                Err(UsageError(format!(
                    "{shown} must end in .{}{hint}",
                    self.extensions.join(" or .")
                )))
            }
            Some(extension) if self.extension.is_some_and(|to| to != extension) => {
                Err(UsageError(format!("`--to` disagrees with the name {shown}; leave it out")))
            }
            _ => Ok(None),
        }
    }

    fn output(&self, input: &Input, folder: Option<&Path>) -> PathBuf {
        let exported = native::has_native_extension(&input.path).then_some(self.extensions[0]);
        let renamed = |path: PathBuf| {
            self.extension
                .or(exported)
                .map(|extension| path.with_extension(extension))
                .unwrap_or(path)
        };
        match (folder, self.path) {
            (Some(folder), _) => renamed(folder.join(input.relative())),
            (None, Some(file)) => file.to_owned(),
            (None, None) if self.in_place || is_stdio(&input.path) => input.path.clone(),
            (None, None) => {
                let own_extension = if inputs::has_score_extension(&input.path) {
                    input.path.extension()
                } else {
                    None
                };
                let mut name = if own_extension.is_some() {
                    input.path.with_extension("")
                } else {
                    input.path.clone()
                }
                .into_os_string();
                name.extend([
                    ".".as_ref(),
                    self.suffix.as_ref(),
                    ".".as_ref(),
                    own_extension.unwrap_or(self.extensions[0].as_ref()),
                ]);
                renamed(name.into())
            }
        }
    }
}

/// Fails each job whose output would replace an input, and the whole run if two jobs have the same
/// output. `has_in_place` says whether the command has that option to offer.
fn check_collisions(jobs: &mut [Job], has_in_place: bool) -> Result<(), UsageError> {
    let inputs: HashSet<PathBuf> = jobs.iter().map(|job| canonical_path(&job.input.path)).collect();
    let mut claimed: HashMap<PathBuf, usize> = HashMap::new();
    for index in 0..jobs.len() {
        let job = &jobs[index];
        if is_stdio(&job.output) || job.input.failure.is_some() {
            continue;
        }
        let (output, shown) = (canonical_path(&job.output), job.output.display());
        if inputs.contains(&output) {
            let message = format!("the output, {shown}, is an input");
            let help = if has_in_place {
                "choose another name with `-o`, or pass `--in-place` to replace each input"
            } else {
                "choose another name with `-o`"
            };
            jobs[index].input.failure =
                Some(Box::new(Diagnostic::new(Code::OutputInTheWay, message, help)));
        } else if let Some(other) = claimed.insert(output, index) {
            let (one, other) = (jobs[other].input.path.display(), job.input.path.display());
            return Err(UsageError(format!(
                "{one} and {other} would both be written to {shown}; rename one, or run them apart"
            )));
        }
    }
    Ok(())
}
