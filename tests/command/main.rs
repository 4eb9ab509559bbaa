//! The `fjs` command, as a user runs it.

mod calc;
mod check;
mod convert;
mod folders;
mod manual;
mod native;
mod notes;
#[path = "../support/mod.rs"]
mod support;
mod through_musescore;
mod watch;

use std::fs;
use std::path::{Path, PathBuf};

use support::score;

const GOOD: &str = "{1/1 = C} C4'1/1 E4'5/4";
const BAD: &str = "{1/1 = C} E4'6/5 | r G4'3/0";

/// A temporary folder to run `fjs` in.
struct Sandbox(tempfile::TempDir);

#[derive(Debug)]
struct Run {
    code: i32,
    out: String,
    err: String,
}

impl Sandbox {
    /// A folder with these scores in it.
    fn with(scores: &[(&str, &str)]) -> Self {
        let sandbox = Self(tempfile::tempdir().unwrap());
        scores.iter().for_each(|(name, music)| sandbox.write(name, score(music)));
        sandbox
    }

    fn path(&self, name: impl AsRef<Path>) -> PathBuf {
        self.0.path().join(name)
    }

    fn write(&self, name: impl AsRef<Path>, bytes: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(&name).parent().unwrap()).unwrap();
        fs::write(self.path(name), bytes).unwrap();
    }

    fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap()
    }

    /// The path of every file, including hidden ones, separated by spaces.
    fn files(&self) -> String {
        let entries =
            walkdir::WalkDir::new(self.0.path()).sort_by_file_name().into_iter().flatten();
        let files = entries.filter(|entry| entry.file_type().is_file());
        let names: Vec<_> = files
            .map(|file| file.path().strip_prefix(self.0.path()).unwrap().display().to_string())
            .collect();
        names.join(" ").replace('\\', "/")
    }

    /// Runs `fjs` with arguments that are separated by spaces, and with no MuseScore to be found.
    fn run(&self, arguments: &str) -> Run {
        self.pipe(arguments, b"")
    }

    fn pipe(&self, arguments: &str, input: &[u8]) -> Run {
        let mut command = assert_cmd::Command::new(env!("CARGO_BIN_EXE_fjs"));
        let output = command
            .current_dir(self.0.path())
            .env("PATH", "")
            .env("FJS_MUSESCORE", "absent")
            .args(arguments.split(' '))
            .write_stdin(input)
            .output()
            .unwrap();
        let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
        Run {
            code: output.status.code().unwrap(),
            out: text(&output.stdout),
            err: text(&output.stderr),
        }
    }
}

impl Run {
    fn json(&self) -> serde_json::Value {
        serde_json::from_str(&self.out).unwrap()
    }
}
