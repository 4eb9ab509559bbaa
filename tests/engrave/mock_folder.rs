//! A folder of scores, with a shell script that stands in for MuseScore.

use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::path::PathBuf;

use assert_cmd::Command;

use crate::native::zipped;
use crate::support::score;

pub(crate) const MUSIC: &str = "{1/1 = A} A4'1/1";
pub(crate) const NOTE: &str =
    "<Note><Fingering><text>fjs-note-0</text></Fingering><pitch>69</pitch><tpc>17</tpc></Note>";

/// Writes each output in the list of jobs from what lies beside the script, and logs the start.
/// A PDF is a copy of its input. It dies on a score that has the word `poison` in it.
pub(crate) const WORKING_SCRIPT: &str = r#"
here=$(dirname "$0")
echo "$@" >>"$here/starts"
[ "$1" != --version ] || exec echo MuseScore4 "${VERSION:-4.7.0}"
! grep -q '"out":\[' "$2" || exit 0
tr '"' '\n' <"$2" | grep / | while read -r file; do
    case $file in
        */input.*) ! grep -q poison "$file" || exit 3; input=$file ;;
        *.pdf) { cat "$input"; echo %%EOF; } >"$file" ;;
        *.mid | *.png | *.wav) echo something >"$file" ;;
        *.svg) for page in 1 2; do echo "<svg>$page</svg>" >"${file%.svg}-$page.svg"; done ;;
        *) cp "$here/answer.${file##*.}" "$file" ;;
    esac
done"#;

/// A folder of scores, and beside it one for a mock called `mscore`.
pub(crate) struct MockFolder(tempfile::TempDir);

impl MockFolder {
    pub(crate) fn with(script: &str) -> Self {
        let mock = Self(tempfile::tempdir().unwrap());
        mock.write("work/song.musicxml", score(MUSIC));
        mock.write("bin/answer.musicxml", score(MUSIC));
        mock.write("bin/answer.mscz", native(NOTE));
        mock.write("bin/mscore", format!("#!/bin/sh\nPATH=/usr/bin:/bin\n{script}\n"));
        fs::set_permissions(mock.path("bin/mscore"), fs::Permissions::from_mode(0o755)).unwrap();
        mock
    }

    pub(crate) fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub(crate) fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), bytes).unwrap();
    }

    pub(crate) fn files(&self) -> String {
        let entries = fs::read_dir(self.path("work")).unwrap().flatten();
        let mut names: Vec<_> =
            entries.map(|entry| entry.file_name().into_string().unwrap()).collect();
        names.sort();
        names.join(" ")
    }

    pub(crate) fn starts(&self) -> usize {
        fs::read_to_string(self.path("bin/starts")).unwrap_or_default().lines().count()
    }

    pub(crate) fn run(&self, arguments: &str) -> (i32, String) {
        self.run_with(arguments, &[])
    }

    /// The exit code, and all that was printed.
    pub(crate) fn run_with(&self, arguments: &str, variables: &[(&str, &str)]) -> (i32, String) {
        let mut command = Command::new(env!("CARGO_BIN_EXE_fjs"));
        command.current_dir(self.path("work")).env_remove("FJS_MUSESCORE");
        command.env("PATH", self.path("bin")).env("HOME", self.path("home"));
        let output = command.envs(variables.to_vec()).args(arguments.split(' ')).output().unwrap();
        let printed = String::from_utf8([output.stderr, output.stdout].concat()).unwrap();
        (output.status.code().unwrap(), printed)
    }

    #[track_caller]
    pub(crate) fn refuses(&self, arguments: &str, words: &[&str]) {
        let before = self.files();
        let (code, printed) = self.run(arguments);
        assert_eq!(code, 1, "{printed}");
        words.iter().for_each(|word| assert!(printed.contains(word), "no `{word}` in {printed}"));
        assert_eq!(self.files(), before);
    }
}

pub(crate) fn native(notes: &str) -> Vec<u8> {
    in_format("3.01", notes)
}

/// A file that only MuseScore can read.
pub(crate) fn old_native(notes: &str) -> Vec<u8> {
    in_format("2.06", notes)
}

fn in_format(version: &str, notes: &str) -> Vec<u8> {
    zipped(&format!(
        r#"<museScore version="{version}"><Score><Part><Staff/></Part><Staff><Measure><voice><Chord><durationType>whole</durationType>{notes}</Chord></voice></Measure></Staff></Score></museScore>"#
    ))
}
