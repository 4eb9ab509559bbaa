//! Tests of finding MuseScore, and of handling one that misbehaves. Shell scripts stand in for it.

use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::path::PathBuf;

use assert_cmd::Command;

use crate::native::zipped;
use crate::support::score;

const MUSIC: &str = "{1/1 = A} A4'1/1";
const NOTE: &str =
    "<Note><Fingering><text>fjs-note-0</text></Fingering><pitch>69</pitch><tpc>17</tpc></Note>";

/// Writes each output in the list of jobs from what lies beside the script, and logs the start.
/// It dies on a score that has the word `poison` in it.
const WORKS: &str = r#"
here=$(dirname "$0")
echo start >>"$here/starts"
tr '"' '\n' <"$2" | grep / | while read -r file; do
    case $file in
        */input.*) ! grep -q poison "$file" || exit 3 ;;
        *.pdf) echo %PDF >"$file" ;;
        *.svg) for page in 1 2; do echo "<svg>$page</svg>" >"${file%.svg}-$page.svg"; done ;;
        *) cp "$here/answer.${file##*.}" "$file" ;;
    esac
done"#;

/// A folder of scores, and beside it one for a mock called `mscore`.
struct Desk(tempfile::TempDir);

impl Desk {
    fn with(script: &str) -> Self {
        let desk = Self(tempfile::tempdir().unwrap());
        desk.write("work/song.musicxml", score(MUSIC));
        desk.write("bin/answer.musicxml", score(MUSIC));
        desk.write("bin/answer.mscz", native(NOTE));
        desk.write("bin/mscore", format!("#!/bin/sh\nPATH=/usr/bin:/bin\n{script}\n"));
        fs::set_permissions(desk.path("bin/mscore"), fs::Permissions::from_mode(0o755)).unwrap();
        desk
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), bytes).unwrap();
    }

    fn files(&self) -> String {
        let entries = fs::read_dir(self.path("work")).unwrap().flatten();
        let mut names: Vec<_> =
            entries.map(|entry| entry.file_name().into_string().unwrap()).collect();
        names.sort();
        names.join(" ")
    }

    fn starts(&self) -> usize {
        fs::read_to_string(self.path("bin/starts")).unwrap_or_default().lines().count()
    }

    fn run(&self, arguments: &str) -> (i32, String) {
        self.run_with(arguments, &[])
    }

    /// The exit code, and all that was printed.
    fn run_with(&self, arguments: &str, variables: &[(&str, &str)]) -> (i32, String) {
        let mut command = Command::new(env!("CARGO_BIN_EXE_fjs"));
        command.current_dir(self.path("work")).env_remove("FJS_MUSESCORE");
        command.env("PATH", self.path("bin")).env("HOME", self.path("home"));
        let output = command.envs(variables.to_vec()).args(arguments.split(' ')).output().unwrap();
        let printed = String::from_utf8([output.stderr, output.stdout].concat()).unwrap();
        (output.status.code().unwrap(), printed)
    }

    #[track_caller]
    fn refuses(&self, arguments: &str, words: &[&str]) {
        let before = self.files();
        let (code, printed) = self.run(arguments);
        assert_eq!(code, 1, "{printed}");
        words.iter().for_each(|word| assert!(printed.contains(word), "no `{word}` in {printed}"));
        assert_eq!(self.files(), before);
    }
}

fn native(notes: &str) -> Vec<u8> {
    zipped(&format!(
        r#"<museScore version="3.01"><Score><Staff><Measure><voice><Chord>{notes}</Chord></voice></Measure></Staff></Score></museScore>"#
    ))
}

#[test]
fn musescore_is_found_on_the_path() {
    let desk = Desk::with(WORKS);
    let said = "wrote song.fjs.pdf: 1 of 1 note tuned, 0 respelled, 0 marks\n";
    assert_eq!(desk.run("engrave song.musicxml"), (0, said.to_owned()));
    assert_eq!(desk.files(), "song.fjs.pdf song.musicxml");
}

#[test]
#[cfg(target_os = "linux")]
fn musescore_is_found_where_it_installs_itself() {
    let desk = Desk::with(WORKS);
    fs::create_dir_all(desk.path("home/.local")).unwrap();
    fs::rename(desk.path("bin/mscore"), desk.path("bin/mscore4portable")).unwrap();
    fs::rename(desk.path("bin"), desk.path("home/.local/bin")).unwrap();
    assert_eq!(desk.run("engrave song.musicxml").0, 0);
    assert!(desk.path("home/.local/bin/starts").exists());
}

#[test]
fn the_flag_comes_before_the_variable_and_that_before_the_path() {
    let (desk, absent) = (Desk::with(WORKS), [("FJS_MUSESCORE", "absent")]);
    let (code, printed) = desk.run_with("engrave song.musicxml", &absent);
    assert!(code == 1 && printed.contains("FJS_MUSESCORE names absent"), "{printed}");
    assert_eq!(desk.run_with("engrave song.musicxml --musescore ../bin/mscore", &absent).0, 0);
}

#[test]
fn a_missing_musescore_is_explained_and_convert_needs_none() {
    let desk = Desk::with(WORKS);
    let words = ["musescore-missing", "musescore.org", "`fjs convert` on MusicXML needs none"];
    desk.refuses("engrave song.musicxml --musescore absent", &words);
    assert_eq!(desk.run("convert song.musicxml --musescore absent").0, 0);
}

#[test]
fn a_musescore_that_fails_is_quoted() {
    Desk::with("echo out of paper >&2; exit 7").refuses(
        "engrave song.musicxml",
        &["musescore-failed", "song.musicxml", "7", "out of paper"],
    );
    Desk::with("exit 0").refuses("engrave song.musicxml", &["ended without writing"]);
}

#[test]
fn a_musescore_that_hangs_is_stopped() {
    Desk::with("exec sleep 600")
        .refuses("engrave song.musicxml --timeout 1", &["after 1 second", "--timeout"]);
}

#[test]
fn an_empty_or_cut_score_is_refused() {
    let desk = Desk::with(WORKS);
    desk.write("bin/answer.mscz", native(""));
    desk.refuses("engrave song.musicxml", &["an empty score"]);
    desk.write("bin/answer.mscz", &native(NOTE)[..60]);
    desk.refuses("engrave song.musicxml", &["musescore-failed"]);
}

#[test]
fn a_crash_after_good_work_is_forgiven() {
    assert_eq!(Desk::with(&format!("{WORKS}\nexit 139")).run("engrave song.musicxml").0, 0);
}

#[test]
fn an_engraving_that_reads_back_otherwise_gets_a_warning() {
    let desk = Desk::with(WORKS);
    desk.write("bin/answer.musicxml", score("A4!5"));
    let (_, printed) = desk.run("engrave song.musicxml");
    assert!(
        printed.contains("doubtful-engraving") && printed.contains("bar 1, beat 1"),
        "{printed}"
    );
}

#[test]
fn a_folder_shares_each_start() {
    let desk = Desk::with(WORKS);
    desk.write("work/air.musicxml", score(MUSIC));
    assert_eq!(desk.run("engrave .").0, 0);
    assert_eq!(desk.starts(), 2);
}

#[test]
fn a_score_that_kills_musescore_stops_no_other() {
    let desk = Desk::with(WORKS);
    desk.write("work/air.musicxml", score(MUSIC));
    desk.write("work/bad.musicxml", score(&format!("{{poison}} {MUSIC}")));
    let (code, printed) = desk.run("engrave .");
    assert!(code == 1 && printed.contains("engraved 2 of 3 scores"), "{printed}");
    assert_eq!(desk.files(), "air.fjs.pdf air.musicxml bad.musicxml song.fjs.pdf song.musicxml");
}

#[test]
fn only_our_own_pages_are_replaced_unasked() {
    let desk = Desk::with(WORKS);
    desk.write("work/page-2.svg", "a drawing");
    desk.refuses("engrave song.musicxml -o page.svg", &["page-2.svg is in the way"]);
    assert_eq!(desk.run("engrave song.musicxml -o page.svg --force").0, 0);
    let page = fs::read_to_string(desk.path("work/page-2.svg")).unwrap();
    assert!(page.starts_with("<svg>2"));
    desk.write("work/page-2.svg", page.replace('2', "older"));
    assert_eq!(desk.run("engrave song.musicxml -o page.svg").0, 0);
    desk.write("work/page-3.svg", page);
    assert!(desk.run("engrave song.musicxml -o page.svg").1.contains("page-3.svg is left from"));
    desk.refuses("engrave song.musicxml -o - --to svg", &["2 pages cannot all go"]);
}

#[test]
fn every_command_reads_musescores_files_and_none_changes_them() {
    let desk = Desk::with(WORKS);
    desk.write("work/own.mscz", native(NOTE));
    for command in ["convert", "check", "notes", "ratios", "engrave"] {
        let (code, printed) = desk.run(&format!("{command} own.mscz"));
        assert!(code == 0 && printed.contains("styles and parts"), "{command}: {printed}");
    }
    assert_eq!(desk.run("check own.fjs.musicxml --against own.mscz").0, 0);
    desk.refuses("convert own.mscz --in-place", &["`--in-place` never changes"]);
    desk.refuses("check own.mscz --fix", &["`--fix` never changes"]);
    desk.refuses("engrave own.mscz -o own.mscz --force", &["is an input"]);
    desk.refuses("notes own.mscz --musescore absent", &["musescore-missing"]);
    assert_eq!(fs::read(desk.path("work/own.mscz")).unwrap(), native(NOTE));
    assert_eq!(
        desk.files(),
        "own.fjs.musicxml own.fjs.pdf own.mscz own.ratios.musicxml song.musicxml"
    );
}

#[test]
fn an_export_that_loses_notes_or_text_is_refused() {
    let desk = Desk::with(WORKS);
    desk.write("work/own.mscz", native(&NOTE.repeat(3)));
    desk.refuses("convert own.mscz", &["export lost 2 notes"]);
    desk.write("work/own.mscz", native(&NOTE.replace("fjs-note-0", "\u{2060}5")));
    desk.refuses("convert own.mscz", &["export lost 1 FJS mark, from bar 1"]);
    for (element, text, loss) in [
        ("StaffText", "FJS key: E5", "1 FJS key"),
        ("StaffText", "A4 = 442 Hz", "1 pitch standard"),
        ("Lyrics", "5/4", "1 ratio"),
    ] {
        let text = format!("<{element}><text>{text}</text></{element}>");
        desk.write(
            "work/own.mscz",
            native(&format!("{NOTE}{text}<Lyrics><text>1/1</text></Lyrics>")),
        );
        desk.refuses("notes own.mscz", &[&format!("export lost {loss}")]);
    }
    let tonic = "<StaffText><text>1/1 = A</text></StaffText>";
    let later = format!("{NOTE}</Chord></voice></Measure><Measure><voice>{tonic}<Chord>");
    desk.write("work/own.mscz", native(&later));
    desk.refuses("notes own.mscz", &["export lost 1 `1/1 =` text"]);
    let line = "<TextLine><beginText>7</beginText></TextLine>";
    desk.write("work/own.mscz", native(&format!("{NOTE}{line}")));
    desk.refuses("check own.mscz", &["export lost 1 transposition line"]);
    desk.write("work/own.mscz", &native(NOTE)[..60]);
    desk.refuses("convert own.mscz", &["malformed-file"]);
}

#[test]
fn no_temporary_file_outlasts_a_run_or_an_interrupt() {
    for (script, code) in [(WORKS, 0), ("kill -INT $PPID; exec sleep 5", 130)] {
        let desk = Desk::with(script);
        desk.write("work/own.mscz", native(NOTE));
        let temporary = desk.path("tmp");
        fs::create_dir(&temporary).unwrap();
        let run = desk.run_with("engrave own.mscz", &[("TMPDIR", temporary.to_str().unwrap())]);
        assert_eq!((run.0, fs::read_dir(temporary).unwrap().count()), (code, 0));
    }
}
