//! Runs MuseScore on a list of files, and judges it by what it writes: it may exit 0 after an
//! error, or crash after good work.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use wait_timeout::ChildExt;

use super::{LOOK_OR_TRY_ANOTHER, MuseScore, archive, failure, find};
use crate::diagnostic::{Code, Diagnostic, Error, counted};

const BASE_TIMEOUT: Duration = Duration::from_secs(300);
const TIMEOUT_PER_MEGABYTE: Duration = Duration::from_secs(60);
const POLL: Duration = Duration::from_millis(100);
const ALLOW_MORE_TIME: &str =
    "allow more time with `--timeout SECONDS`, or see whether the score opens in MuseScore";
/// MuseScore 3 makes the paper of a PNG transparent unless its settings say otherwise.
const WHITE_PAPER: &str = "[export]\npng\\useTransparency=false\n";

/// One file for MuseScore to open and save.
pub(crate) struct Task {
    pub(super) input: Vec<u8>,
    pub(super) extension: &'static str,
    /// The size of the XML in it, which decides how long MuseScore may take.
    pub(super) size: usize,
    /// The extension of what is wanted beside the score.
    pub(super) product: Option<&'static str>,
    /// `mscz` or `musicxml`. It is written last, and shows whether it is whole, so it vouches
    /// for the pages before it.
    pub(super) score: &'static str,
    /// The file is known to come from MuseScore 3, which takes a folder of settings.
    pub(super) is_for_version_3: bool,
}

pub(crate) struct Outputs {
    /// One file, or one for each page.
    pub(super) product: Vec<Vec<u8>>,
    pub(super) score: Vec<u8>,
}

/// A task with a folder of its own.
struct Job<'a> {
    task: &'a Task,
    folder: PathBuf,
}

enum Ending {
    Exited(std::process::ExitStatus),
    Stopped(Duration),
}

impl MuseScore {
    /// Does all tasks in one start, and starts again only to get past one that fails.
    pub(crate) fn run(&self, tasks: &[Task]) -> Vec<Result<Outputs, Error>> {
        let mut results = Vec::new();
        while results.len() < tasks.len() {
            let rest = &tasks[results.len()..];
            match self.run_until_failure(rest) {
                Ok(more) => results.extend(more),
                Err(error) => results.extend(rest.iter().map(|_| Err(error.clone()))),
            }
        }
        results
    }

    /// The results of the first few tasks, and at least of one.
    fn run_until_failure(&self, tasks: &[Task]) -> Result<Vec<Result<Outputs, Error>>, Error> {
        let no_room = |error| no_room(&self.folder, error);
        let desk =
            tempfile::Builder::new().prefix("fjs-").tempdir_in(&self.folder).map_err(no_room)?;
        let job =
            |(index, task): (usize, _)| Job { task, folder: desk.path().join(index.to_string()) };
        let jobs: Vec<Job> = tasks.iter().enumerate().map(job).collect();
        let mut command = self.command(desk.path(), &jobs).map_err(no_room)?;
        let mut child = command.spawn().map_err(|error| {
            find::missing(format!("{} cannot be started: {error}", self.program.display()))
        })?;
        let ending = self.wait(&mut child, &jobs).map_err(|error| failure(error.to_string()))?;
        let mut results: Vec<_> = jobs.iter().map_while(Job::outputs).map(Ok).collect();
        // After a crash, only a task that came first is surely the one to blame.
        let is_to_blame = results.is_empty() || matches!(ending, Ending::Stopped(_));
        if is_to_blame && results.len() < jobs.len() {
            results.push(Err(self.explain(&ending, desk.path())));
        }
        Ok(results)
    }

    fn command(&self, desk: &Path, jobs: &[Job]) -> io::Result<Command> {
        let entries = jobs.iter().map(Job::lay_out).collect::<io::Result<Vec<_>>>()?;
        let list = desk.join("jobs.json");
        fs::write(&list, serde_json::to_vec(&entries)?)?;
        let log = File::create(desk.join("log"))?;
        let mut command = Command::new(&self.program);
        command.arg("-j").arg(list).stdin(Stdio::null()).stdout(log.try_clone()?).stderr(log);
        if jobs.iter().all(|job| job.task.is_for_version_3) {
            fs::create_dir(desk.join("MuseScore"))?;
            fs::write(desk.join("MuseScore").join("MuseScore3.ini"), WHITE_PAPER)?;
            command.arg("-c").arg(desk);
        }
        // The builds for macOS and Windows lack this platform, and need no display anyway.
        if cfg!(not(any(target_os = "macos", windows))) {
            command.env("QT_QPA_PLATFORM", "offscreen").env("MU_QT_QPA_PLATFORM", "offscreen");
        }
        Ok(command)
    }

    /// Waits for MuseScore to end. Its time starts afresh with each job.
    fn wait(&self, child: &mut Child, jobs: &[Job]) -> io::Result<Ending> {
        let (mut current, mut since) = (0, Instant::now());
        loop {
            if let Some(status) = child.wait_timeout(POLL)? {
                return Ok(Ending::Exited(status));
            }
            while current + 1 < jobs.len() && jobs[current].score().exists() {
                (current, since) = (current + 1, Instant::now());
            }
            let megabytes = (jobs[current].task.size >> 20) as u32;
            let timeout = self.timeout.unwrap_or(BASE_TIMEOUT + TIMEOUT_PER_MEGABYTE * megabytes);
            if since.elapsed() > timeout {
                child.kill()?;
                child.wait()?;
                return Ok(Ending::Stopped(timeout));
            }
        }
    }

    fn explain(&self, ending: &Ending, desk: &Path) -> Error {
        let (message, help) = match ending {
            Ending::Stopped(timeout) => {
                let time = counted(timeout.as_secs() as usize, "second");
                (
                    format!("MuseScore had not finished after {time}, and was stopped"),
                    ALLOW_MORE_TIME,
                )
            }
            Ending::Exited(status) if status.success() => {
                ("MuseScore ended without writing the score".to_owned(), LOOK_OR_TRY_ANOTHER)
            }
            Ending::Exited(status) => {
                (format!("MuseScore failed on this score ({status})"), LOOK_OR_TRY_ANOTHER)
            }
        };
        let mut diagnostic = Diagnostic::new(Code::MusescoreFailed, message, help);
        let said = last_words(&fs::read(desk.join("log")).unwrap_or_default());
        let said = if said.is_empty() { "nothing" } else { &said };
        diagnostic.note = Some(format!("{} said: {said}", self.program.display()));
        diagnostic.into()
    }
}

impl Job<'_> {
    fn score(&self) -> PathBuf {
        self.folder.join("score").with_extension(self.task.score)
    }

    /// Writes the input, and returns the entry for MuseScore's list of jobs.
    fn lay_out(&self) -> io::Result<serde_json::Value> {
        let input = self.folder.join("input").with_extension(self.task.extension);
        let pages = self.folder.join("product");
        fs::create_dir_all(&pages)?;
        fs::write(&input, &self.task.input)?;
        let product = self.task.product.map(|its| pages.join("score").with_extension(its));
        let outputs: Vec<PathBuf> = product.into_iter().chain([self.score()]).collect();
        Ok(serde_json::json!({
            "in": serde_json::to_value(input)?,
            "out": serde_json::to_value(outputs)?,
        }))
    }

    /// `None` unless all is there.
    fn outputs(&self) -> Option<Outputs> {
        let score = fs::read(self.score()).ok()?;
        let is_whole = match self.task.score {
            "mscz" => archive::is_whole(&score),
            _ => score.trim_ascii_end().ends_with(b"</score-partwise>"),
        };
        let entries = fs::read_dir(self.folder.join("product")).ok()?;
        let mut pages: Vec<PathBuf> = entries.flatten().map(|entry| entry.path()).collect();
        // Page 9 comes before page 10, with or without a leading zero.
        pages.sort_by_key(|page| (page.as_os_str().len(), page.clone()));
        let read = |page| fs::read(page).ok().filter(|bytes| !bytes.is_empty());
        let product: Vec<Vec<u8>> = pages.iter().map(read).collect::<Option<_>>()?;
        let has_product = self.task.product.is_none() || !product.is_empty();
        (is_whole && has_product).then_some(Outputs { product, score })
    }
}

/// The end of MuseScore's log, without the lines that it always prints.
fn last_words(log: &[u8]) -> String {
    const ROUTINE: [&str; 4] = ["QStandardPaths", "convert <", "to <", "... success"];
    let log = String::from_utf8_lossy(log);
    let is_news =
        |line: &&str| !line.is_empty() && !ROUTINE.iter().any(|its| line.starts_with(its));
    let lines: Vec<&str> = log.lines().map(str::trim).filter(is_news).collect();
    lines[lines.len().saturating_sub(3)..].join("; ").chars().take(400).collect()
}

fn no_room(folder: &Path, error: io::Error) -> Error {
    let message =
        format!("cannot write MuseScore's working files in {}: {error}", folder.display());
    Diagnostic::new(
        Code::UnwritableFile,
        message,
        "free some space, or name another folder in TMPDIR",
    )
    .into()
}
