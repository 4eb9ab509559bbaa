//! What the `fjs` command does differently on Windows. `.ci/windows` runs this under Wine.

#![cfg(windows)]

mod musescore;
mod open_files;
mod paths;
mod wildcards;

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

const FJS: &str = env!("CARGO_BIN_EXE_fjs");
const MSCZ: &[u8] = include_bytes!("../../samples/hymn.mscz");
const MUSICXML: &[u8] = include_bytes!("../../samples/chorale.musicxml");

/// A temporary folder to run `fjs` in. Its own name has a space and letters outside ASCII.
struct Folder(tempfile::TempDir);

#[derive(Debug)]
struct Run {
    code: i32,
    out: String,
    err: String,
}

impl Folder {
    /// A folder with a score of the chorale under each name, in the format that the name ends in.
    fn with(names: &[&str]) -> Self {
        let folder = Self(tempfile::TempDir::with_prefix("Dvořák 楽譜 ").unwrap());
        for name in names {
            let is_native = name.to_lowercase().ends_with(".mscz");
            folder.write(name, if is_native { MSCZ } else { MUSICXML });
        }
        folder
    }

    fn path(&self, name: impl AsRef<Path>) -> PathBuf {
        self.0.path().join(name)
    }

    fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), bytes).unwrap();
    }

    fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap()
    }

    /// The path of every file, including hidden ones, in order.
    fn files(&self) -> Vec<String> {
        let entries = walkdir::WalkDir::new(self.0.path()).sort_by_file_name().into_iter();
        entries
            .map(Result::unwrap)
            .filter(|entry| entry.file_type().is_file())
            .map(|file| file.path().strip_prefix(self.0.path()).unwrap().display().to_string())
            .collect()
    }

    /// `fjs`, on a system whose `Program Files` and temporary files are in this folder.
    fn command(&self) -> Command {
        let mut command = Command::new(FJS);
        command.current_dir(self.0.path()).env("PATH", "").env_remove("FJS_MUSESCORE");
        // Windows copies `ProgramW6432` over `ProgramFiles` when it starts a 64-bit program.
        command.env("ProgramFiles", self.path("Program Files"));
        command.env("ProgramW6432", self.path("Program Files"));
        command.env("ProgramFiles(x86)", self.path("Program Files (x86)"));
        command.env("TMP", self.0.path());
        command
    }

    fn run(&self, arguments: &[&str]) -> Run {
        Run::of(self.command().args(arguments))
    }

    /// Checks that a file is an FJS score that has the chorale's pitches.
    #[track_caller]
    fn assert_converted(&self, name: &str) {
        assert!(fjs::is_written_by_fjs(&self.read(name)), "{name}");
        let listing = self.run(&["notes", name, "--format", "json"]).success();
        let notes: Vec<serde_json::Value> = serde_json::from_str(&listing.out).unwrap();
        let ratios: Vec<_> = notes.iter().map(|note| note["ratio"].as_str().unwrap()).collect();
        let listed = include_str!("../fixtures/samples/chorale.ratios");
        let expected: Vec<_> = listed.split_whitespace().collect();
        assert_eq!(ratios, expected, "{name}");
    }
}

impl Run {
    fn of(command: &mut Command) -> Self {
        let output = command.output().unwrap();
        Self {
            code: output.status.code().unwrap(),
            out: String::from_utf8(output.stdout).unwrap(),
            err: String::from_utf8(output.stderr).unwrap(),
        }
    }

    #[track_caller]
    fn success(self) -> Self {
        assert_eq!(self.code, 0, "{self:?}");
        self
    }

    #[track_caller]
    fn assert_fails_with(&self, phrases: &[&str]) {
        assert_eq!(self.code, 1, "{self:?}");
        for phrase in phrases {
            assert!(self.err.contains(phrase), "no {phrase:?} in\n{}", self.err);
        }
    }
}
