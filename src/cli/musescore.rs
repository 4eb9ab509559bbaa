//! The flags that choose MuseScore, and its export to MusicXML. That is how a file in one of its old
//! formats is read, and how any of its files becomes MusicXML.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::time::Duration;

use fjs::{Code, Diagnostic, MuseScore};
use indicatif::{ProgressBar, ProgressStyle};
use tempfile::{NamedTempFile, TempPath};

use super::export_check::{self, Expected, WRITE_NATIVE};
use super::inputs::{self, Input};
use super::interrupt::temp_folder;
use super::native::NativeFormat;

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

    /// Has MuseScore export the inputs that the library cannot read, so that `Input::read`
    /// returns something that it can.
    pub(super) fn export_old_formats<'i>(
        &self,
        inputs: impl Iterator<Item = &'i mut Input>,
        quiet: bool,
    ) {
        let mut inputs: Vec<&mut Input> = inputs.collect();
        inputs::identify(inputs.iter_mut().map(|input| &mut **input));
        inputs.retain(|input| input.native.is_some_and(NativeFormat::needs_export));
        self.export_checked(inputs, |_| Ok(None), quiet);
    }

    /// One score, ready to be read.
    pub(super) fn open(&self, path: &Path, quiet: bool) -> Input {
        let mut input = Input::new(path.to_owned(), None);
        self.export_old_formats([&mut input].into_iter(), quiet);
        input
    }

    /// Exports native files. `expect` reads one whose format allows it, for comparison.
    pub(super) fn export_checked<'o>(
        &self,
        mut native: Vec<&mut Input>,
        expect: impl Fn(&[u8]) -> Result<Option<Expected<'o>>, fjs::Error>,
        quiet: bool,
    ) {
        let count = native.len();
        for (index, batch) in native.chunks_mut(BATCH_SIZE).enumerate() {
            let spinner = spinner(quiet);
            spinner.set_message(format!("MuseScore has opened {} of {count}", index * BATCH_SIZE));
            let mut expectations: Vec<Option<Expected>> = Vec::new();
            expectations.resize_with(batch.len(), || None);
            let read = |(input, expected): (&&mut Input, &mut Option<Expected<'o>>)| {
                let bytes = input.read()?;
                if !input.native.is_some_and(NativeFormat::needs_export) {
                    *expected = expect(&bytes)?;
                }
                Ok(bytes)
            };
            let scores: Vec<ReadResult> = batch.iter().zip(&mut expectations).map(read).collect();
            let exports = self.export_all(&scores).into_iter().zip(expectations);
            for (input, (export, expected)) in batch.iter_mut().zip(exports) {
                input.export = Some(checked(export, expected).and_then(save_to_temp_file));
            }
        }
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

fn checked(export: ReadResult, expected: Option<Expected>) -> ReadResult {
    match (export, expected) {
        (Ok(musicxml), Some(expected)) => expected.check(&musicxml).map(|()| musicxml),
        (Err(error), Some(_)) if error.code() == Code::MusescoreMissing => {
            let Some(mut missing) = error.diagnostics().first().cloned() else { return Err(error) };
            missing.note = Some(format!(
                "only the export to MusicXML needs it; to do without, {WRITE_NATIVE}"
            ));
            Err(missing.into())
        }
        (Err(error), Some(_)) if error.code() == Code::MalformedFile => {
            Err(export_check::unreadable(&error))
        }
        (export, _) => export,
    }
}

/// Keeps an export on disk, so that memory does not grow with the number of files.
fn save_to_temp_file(musicxml: Vec<u8>) -> Result<TempPath, fjs::Error> {
    let mut file = temp_folder().and_then(NamedTempFile::new_in).map_err(temp_file_error)?;
    file.write_all(&musicxml).map_err(temp_file_error)?;
    Ok(file.into_temp_path())
}

fn temp_file_error(error: std::io::Error) -> Diagnostic {
    let message = format!("cannot write a temporary file: {error}");
    let variable = if cfg!(windows) { "TMP" } else { "TMPDIR" };
    let help = format!("free some space, or name another folder in {variable}");
    Diagnostic::new(Code::UnwritableFile, message, help)
}

/// The note for an input that was read through the export.
pub(super) fn export_note(input: &Input) -> Diagnostic {
    let message =
        "this was read through MuseScore's export, which leaves its styles and parts behind";
    let help = if input.native.is_some_and(NativeFormat::needs_export) {
        "the file itself is unchanged; once MuseScore 3 or 4 has saved it, fjs reads it directly"
            .to_owned()
    } else {
        format!("the file itself is unchanged; to keep them, {WRITE_NATIVE}")
    };
    Diagnostic::new(Code::ReadThroughMusescore, message, help)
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
