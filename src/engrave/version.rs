//! Asks MuseScore for its version, and compares that with the format of a file.

use std::cell::OnceCell;
use std::io::{Read, Seek};
use std::time::Duration;

use super::MuseScore;
use super::process::ProcessGroup;
use crate::diagnostic::{Code, Diagnostic, Error};

/// Every MuseScore from 3.0 on opens this format.
pub(super) const COMMON_FORMAT: (u32, u32) = (3, 1);
const TIMEOUT: Duration = Duration::from_secs(60);

/// The version of a MuseScore. Asking costs a start of the program, so it waits until it is needed.
pub(super) struct ProgramVersion<'a> {
    musescore: &'a MuseScore,
    numbers: OnceCell<Option<Vec<u32>>>,
}

impl<'a> ProgramVersion<'a> {
    pub(super) fn of(musescore: &'a MuseScore) -> Self {
        Self { musescore, numbers: OnceCell::new() }
    }

    /// At least two numbers. `None` if the program does not say.
    fn numbers(&self) -> Option<&[u32]> {
        self.numbers.get_or_init(|| version_in(&self.ask()?)).as_deref()
    }

    fn ask(&self) -> Option<String> {
        let mut answer = tempfile::tempfile_in(&self.musescore.folder).ok()?;
        let mut command = self.musescore.command();
        command.arg("--version").stdout(answer.try_clone().ok()?);
        ProcessGroup::spawn(&mut command)
            .ok()?
            .wait(self.musescore.timeout.unwrap_or(TIMEOUT))
            .ok()?;
        let mut bytes = Vec::new();
        answer.rewind().and_then(|()| answer.read_to_end(&mut bytes)).ok()?;
        Some(String::from_utf8_lossy(&bytes).into_owned())
    }

    pub(super) fn is_3(&self) -> bool {
        self.numbers().is_some_and(|numbers| numbers[0] == 3)
    }

    /// Fails if a file's format is newer than the program. If the program gives no version, it is
    /// left to refuse such a file itself, which it does since it is never run with `--force`.
    pub(super) fn check(&self, format: (u32, u32)) -> Result<(), Error> {
        if format <= COMMON_FORMAT {
            return Ok(());
        }
        let Some(numbers) = self.numbers() else { return Ok(()) };
        let (major, minor) = first_program_for(format);
        if (numbers[0], numbers[1]) >= (major, minor) {
            return Ok(());
        }
        let version: Vec<String> = numbers.iter().map(u32::to_string).collect();
        let message = format!(
            "this score needs MuseScore {major}.{minor} or later (its format is {}.{:02}), but {} is MuseScore {}",
            format.0,
            format.1,
            self.musescore.program.display(),
            version.join(".")
        );
        let help =
            "name a newer one with `--musescore`, or export the score as MusicXML and give that";
        Err(Diagnostic::new(Code::MusescoreFailed, message, help).into())
    }
}

/// The first version of the program that opens a format.
fn first_program_for(format: (u32, u32)) -> (u32, u32) {
    match format {
        (3, _) => (3, 6),
        (major, minor) => (major, minor / 10),
    }
}

/// The numbers in a line like `MuseScore4 4.4.2`. A launcher may print other lines around it.
fn version_in(answer: &str) -> Option<Vec<u32>> {
    let lines = answer.lines().filter(|line| line.trim_start().starts_with("MuseScore"));
    lines.flat_map(str::split_whitespace).find_map(|word| {
        let numbers = word.split(['.', '-']).map_while(|number| number.parse().ok());
        let numbers: Vec<u32> = numbers.take(3).collect();
        (numbers.len() >= 2).then_some(numbers)
    })
}

#[test]
fn the_version_is_found_among_other_words() {
    assert_eq!(version_in("MuseScore3 3.2.3\n"), Some(vec![3, 2, 3]));
    assert_eq!(version_in("libjack.so.0 1.9\nMuseScore Studio 4.6.5-dev"), Some(vec![4, 6, 5]));
    assert_eq!(version_in("MuseScore4"), None);
}
