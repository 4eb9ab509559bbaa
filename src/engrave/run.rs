//! Runs MuseScore on a list of files, and judges it by what it writes: it may exit 0 after an
//! error, or crash after good work.

use std::fs::{self, File};
use std::io;
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use super::errors::{LOOK_OR_TRY_ANOTHER, failure};
use super::process::ProcessGroup;
use super::task::{Files, Task, TaskFolder};
use super::{MuseScore, find};
use crate::diagnostic::{Code, Diagnostic, Error, counted};

const BASE_TIMEOUT: Duration = Duration::from_secs(300);
const TIMEOUT_PER_MEGABYTE: Duration = Duration::from_secs(60);
const POLL: Duration = Duration::from_millis(100);
const ALLOW_MORE_TIME: &str =
    "allow more time with `--timeout SECONDS`, or see whether the score opens in MuseScore";
/// MuseScore 3 makes the paper of a PNG transparent unless its settings say otherwise.
const WHITE_PAPER: &str = "[export]\npng\\useTransparency=false\n";

/// How to write PNGs.
#[derive(Clone, Copy)]
pub(super) struct PngSettings {
    pub(super) dpi: u32,
    /// The program is MuseScore 3, which takes a folder of settings.
    pub(super) is_version_3: bool,
}

enum RunEnd {
    Exited(std::process::ExitStatus),
    Stopped(Duration),
}

impl MuseScore {
    /// Runs all tasks in one start of MuseScore. It is started again only to go on after a task
    /// that fails.
    pub(super) fn run(
        &self,
        tasks: &[Task],
        png: Option<PngSettings>,
    ) -> Vec<Result<Files, Error>> {
        let mut results = Vec::new();
        while results.len() < tasks.len() {
            let rest = &tasks[results.len()..];
            match self.run_until_failure(rest, png) {
                Ok(more) => results.extend(more),
                Err(error) => results.extend(rest.iter().map(|_| Err(error.clone()))),
            }
        }
        results
    }

    /// The results of the first few tasks, and at least of one.
    fn run_until_failure(
        &self,
        tasks: &[Task],
        png: Option<PngSettings>,
    ) -> Result<Vec<Result<Files, Error>>, Error> {
        let unwritable_folder = |error| unwritable_folder(&self.folder, error);
        let run_folder = tempfile::Builder::new()
            .prefix("fjs-")
            .tempdir_in(&self.folder)
            .map_err(unwritable_folder)?;
        let job = |(index, task): (usize, _)| TaskFolder {
            task,
            folder: run_folder.path().join(index.to_string()),
        };
        let jobs: Vec<TaskFolder> = tasks.iter().enumerate().map(job).collect();
        let mut command =
            self.job_command(run_folder.path(), &jobs, png).map_err(unwritable_folder)?;
        let process = ProcessGroup::spawn(&mut command).map_err(|error| {
            find::missing(format!("{} cannot be started: {error}", self.program.display()))
        })?;
        let end = self.wait(process, &jobs).map_err(|error| failure(error.to_string()))?;
        let mut results: Vec<_> = jobs.iter().map_while(TaskFolder::files).map(Ok).collect();
        // After a crash, a task is reported as the cause only if it was the first of the run.
        let is_to_blame = results.is_empty() || matches!(end, RunEnd::Stopped(_));
        if is_to_blame && results.len() < jobs.len() {
            results.push(Err(self.explain(&end, run_folder.path())));
        }
        Ok(results)
    }

    /// The program, set up to need no display and no terminal.
    pub(super) fn command(&self) -> Command {
        let mut command = Command::new(&self.program);
        command.stdin(Stdio::null()).stderr(Stdio::null());
        // The builds for macOS and Windows lack this platform, and need no display anyway.
        if cfg!(not(any(target_os = "macos", windows))) {
            command.env("QT_QPA_PLATFORM", "offscreen").env("MU_QT_QPA_PLATFORM", "offscreen");
        }
        command
    }

    fn job_command(
        &self,
        run_folder: &Path,
        jobs: &[TaskFolder],
        png: Option<PngSettings>,
    ) -> io::Result<Command> {
        let entries = jobs.iter().map(TaskFolder::write_input).collect::<io::Result<Vec<_>>>()?;
        let list = run_folder.join("jobs.json");
        fs::write(&list, serde_json::to_vec(&entries.concat())?)?;
        let log = File::create(run_folder.join("log"))?;
        let mut command = self.command();
        command.arg("-j").arg(list).stdout(log.try_clone()?).stderr(log);
        let Some(PngSettings { dpi, is_version_3 }) = png else { return Ok(command) };
        command.arg("-r").arg(dpi.to_string());
        if is_version_3 {
            fs::create_dir(run_folder.join("MuseScore"))?;
            fs::write(run_folder.join("MuseScore").join("MuseScore3.ini"), WHITE_PAPER)?;
            command.arg("-c").arg(run_folder);
        }
        Ok(command)
    }

    /// Waits for MuseScore to end, or else ends it. Its time starts afresh with each job.
    fn wait(&self, mut process: ProcessGroup, jobs: &[TaskFolder]) -> io::Result<RunEnd> {
        let (mut current, mut since) = (0, Instant::now());
        loop {
            if let Some(status) = process.wait(POLL)? {
                return Ok(RunEnd::Exited(status));
            }
            while current + 1 < jobs.len() && jobs[current].is_done() {
                (current, since) = (current + 1, Instant::now());
            }
            let megabytes = (jobs[current].task.size >> 20) as u32;
            let timeout = self.timeout.unwrap_or(BASE_TIMEOUT + TIMEOUT_PER_MEGABYTE * megabytes);
            if since.elapsed() > timeout {
                return Ok(RunEnd::Stopped(timeout));
            }
        }
    }

    fn explain(&self, end: &RunEnd, run_folder: &Path) -> Error {
        let (message, help) = match end {
            RunEnd::Stopped(timeout) => {
                let time = counted(timeout.as_secs() as usize, "second");
                (
                    format!("MuseScore had not finished after {time}, and was stopped"),
                    ALLOW_MORE_TIME,
                )
            }
            RunEnd::Exited(status) if status.success() => {
                ("MuseScore ended without writing the score".to_owned(), LOOK_OR_TRY_ANOTHER)
            }
            RunEnd::Exited(status) => {
                (format!("MuseScore failed on this score ({status})"), LOOK_OR_TRY_ANOTHER)
            }
        };
        let mut diagnostic = Diagnostic::new(Code::MusescoreFailed, message, help);
        let said = end_of_log(&fs::read(run_folder.join("log")).unwrap_or_default());
        let said = if said.is_empty() { "nothing" } else { &said };
        diagnostic.note = Some(format!("{} said: {said}", self.program.display()));
        diagnostic.into()
    }
}

/// The end of MuseScore's log, without the lines that it always prints.
fn end_of_log(log: &[u8]) -> String {
    const ROUTINE: [&str; 4] = ["QStandardPaths", "convert <", "to <", "... success"];
    let log = String::from_utf8_lossy(log);
    let is_news =
        |line: &&str| !line.is_empty() && !ROUTINE.iter().any(|routine| line.starts_with(routine));
    let lines: Vec<&str> = log.lines().map(str::trim).filter(is_news).collect();
    lines[lines.len().saturating_sub(3)..].join("; ").chars().take(400).collect()
}

fn unwritable_folder(folder: &Path, error: io::Error) -> Error {
    let message =
        format!("cannot write MuseScore's working files in {}: {error}", folder.display());
    let variable = if cfg!(windows) { "TMP" } else { "TMPDIR" };
    let help = format!("free some space, or name another folder in {variable}");
    Diagnostic::new(Code::UnwritableFile, message, help).into()
}
