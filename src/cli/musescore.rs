//! The flags that choose MuseScore, and the export through which every command reads MuseScore's
//! native files, `.mscz` and `.mscx`.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::time::Duration;

use fjs::{Code, Diagnostic, MuseScore};
use indicatif::{ProgressBar, ProgressStyle};
use tempfile::{NamedTempFile, TempPath};

use super::inputs::Input;
use super::interrupt::temp_folder;

/// How many scores are handled by one run of MuseScore. They are all in memory at once.
pub(super) const BATCH_SIZE: usize = 16;

#[derive(clap::Args)]
#[command(next_help_heading = "MuseScore")]
pub(super) struct MuseScoreFlags {
    /// MuseScore 3 or 4 [default: FJS_MUSESCORE, else the one that is installed]
    #[arg(long, value_name = "PATH")]
    musescore: Option<PathBuf>,
    /// How long MuseScore may take for a step on a score [default: 300, and more for a long score]
    #[arg(long, value_name = "SECONDS", value_parser = clap::value_parser!(u32).range(1..))]
    timeout: Option<u32>,
}

impl MuseScoreFlags {
    pub(super) fn find(&self) -> Result<MuseScore, fjs::Error> {
        let musescore = MuseScore::find(self.musescore.as_deref())?
            .with_working_folder(temp_folder().map_err(temp_file_error)?);
        Ok(match self.timeout {
            Some(seconds) => musescore.with_timeout(Duration::from_secs(seconds.into())),
            None => musescore,
        })
    }

    /// Has MuseScore export the inputs that are native files, so that `Input::read` returns
    /// MusicXML.
    pub(super) fn export<'i>(&self, inputs: impl Iterator<Item = &'i mut Input>, quiet: bool) {
        let mut native: Vec<&mut Input> =
            inputs.filter(|input| is_native_file(&input.path) && input.failure.is_none()).collect();
        let count = native.len();
        for (index, batch) in native.chunks_mut(BATCH_SIZE).enumerate() {
            let spinner = spinner(quiet);
            spinner.set_message(format!("MuseScore has opened {} of {count}", index * BATCH_SIZE));
            let scores: Vec<_> = batch.iter().map(|input| input.read()).collect();
            for (input, export) in batch.iter_mut().zip(self.export_all(&scores)) {
                input.export = Some(export.and_then(|musicxml| save_to_temp_file(&musicxml)));
            }
        }
    }

    /// Reads one score as MusicXML.
    pub(super) fn read(&self, path: &Path, quiet: bool) -> Result<Vec<u8>, fjs::Error> {
        let mut input = Input::new(path.to_owned(), None);
        self.export([&mut input].into_iter(), quiet);
        input.read()
    }

    fn export_all(&self, scores: &[ReadResult]) -> Vec<ReadResult> {
        let readable: Vec<&[u8]> = scores.iter().flatten().map(Vec::as_slice).collect();
        let mut exports = match self.find() {
            Ok(musescore) => musescore.export(&readable),
            Err(missing) => vec![Err(missing); readable.len()],
        }
        .into_iter();
        let export =
            |score: &ReadResult| if score.is_ok() { exports.next() } else { Some(score.clone()) };
        scores.iter().filter_map(export).collect()
    }
}

type ReadResult = Result<Vec<u8>, fjs::Error>;

/// Keeps an export on disk, so that memory does not grow with the number of files.
fn save_to_temp_file(musicxml: &[u8]) -> Result<TempPath, fjs::Error> {
    let mut file = temp_folder().and_then(NamedTempFile::new_in).map_err(temp_file_error)?;
    file.write_all(musicxml).map_err(temp_file_error)?;
    Ok(file.into_temp_path())
}

fn temp_file_error(error: std::io::Error) -> Diagnostic {
    let message = format!("cannot write a temporary file: {error}");
    let help = "free some space, or name another folder in TMPDIR";
    Diagnostic::new(Code::UnwritableFile, message, help)
}

pub(super) fn is_native_file(path: &Path) -> bool {
    let extension = path.extension().unwrap_or_default();
    ["mscz", "mscx"].iter().any(|native| extension.eq_ignore_ascii_case(native))
}

/// Marks each native file as failed, because `flag` would overwrite it.
pub(super) fn reject_native_files<'i>(flag: &str, inputs: impl Iterator<Item = &'i mut Input>) {
    for input in inputs.filter(|input| is_native_file(&input.path)) {
        let message =
            format!("`{flag}` never changes MuseScore's own files, which would lose their layout");
        let help = format!(
            "leave out `{flag}`, and make the changes in MuseScore or work on a MusicXML export"
        );
        input.failure = Some(Box::new(Diagnostic::new(Code::OutputInTheWay, message, help)));
    }
}

/// Adapts the diagnostics of an exported score to the native file that the user gave.
pub(super) fn adapt_diagnostics(diagnostics: &mut Vec<Diagnostic>) {
    // Lines and columns refer to the exported MusicXML, which the user never sees.
    diagnostics
        .iter_mut()
        .for_each(|diagnostic| (diagnostic.line, diagnostic.column) = (None, None));
    if diagnostics.iter().all(|diagnostic| diagnostic.severity != fjs::Severity::Error) {
        diagnostics.push(Diagnostic::new(
            Code::ReadThroughMusescore,
            "this was read through MuseScore's export, which leaves its styles and parts behind",
            "the file itself is unchanged, so keep it as your master copy",
        ));
    }
}

/// A spinner that is shown only on a terminal, and stops when it is dropped.
pub(super) fn spinner(quiet: bool) -> ProgressBar {
    let spinner = if quiet { ProgressBar::hidden() } else { ProgressBar::new_spinner() };
    if let Ok(style) = ProgressStyle::with_template("{spinner} {wide_msg} {elapsed}") {
        spinner.set_style(style);
    }
    spinner.enable_steady_tick(Duration::from_millis(120));
    spinner
}
