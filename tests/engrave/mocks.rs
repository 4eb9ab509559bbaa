//! Tests of finding and running MuseScore, and of handling one that misbehaves.

use std::fs;
use std::io::Read;
use std::process::Command;

use crate::mock_folder::{MUSIC, MockFolder, NOTE, WORKING_SCRIPT, native, old_native};
use crate::support::{mscx, score};

#[test]
fn musescore_is_found_on_the_path() {
    let mock = MockFolder::with(WORKING_SCRIPT);
    let said = "wrote song.fjs.pdf: 1 of 1 note tuned, 0 respelled, 0 marks\n";
    assert_eq!(mock.run("engrave song.musicxml"), (0, said.to_owned()));
    assert_eq!(mock.files(), "song.fjs.pdf song.musicxml");
}

#[test]
#[cfg(target_os = "linux")]
fn musescore_is_found_where_it_installs_itself() {
    let mock = MockFolder::with(WORKING_SCRIPT);
    fs::create_dir_all(mock.path("home/.local")).unwrap();
    fs::rename(mock.path("bin/mscore"), mock.path("bin/mscore4portable")).unwrap();
    fs::rename(mock.path("bin"), mock.path("home/.local/bin")).unwrap();
    assert_eq!(mock.run("engrave song.musicxml").0, 0);
    assert!(mock.path("home/.local/bin/starts").exists());
}

#[test]
fn the_flag_comes_before_the_variable_and_that_before_the_path() {
    let (mock, absent) = (MockFolder::with(WORKING_SCRIPT), [("FJS_MUSESCORE", "absent")]);
    let (code, printed) = mock.run_with("engrave song.musicxml", &absent);
    assert!(code == 1 && printed.contains("FJS_MUSESCORE names absent"), "{printed}");
    assert_eq!(mock.run_with("engrave song.musicxml --musescore ../bin/mscore", &absent).0, 0);
}

#[test]
fn a_missing_musescore_is_explained_and_convert_needs_none() {
    let mock = MockFolder::with(WORKING_SCRIPT);
    let words = ["musescore-missing", "musescore.org", "`fjs convert` on MusicXML needs none"];
    mock.refuses("engrave song.musicxml --musescore absent", &words);
    assert_eq!(mock.run("convert song.musicxml --musescore absent").0, 0);
}

#[test]
fn a_musescore_that_fails_is_quoted() {
    MockFolder::with("echo out of paper >&2; exit 7").refuses(
        "engrave song.musicxml",
        &["musescore-failed", "song.musicxml", "7", "out of paper"],
    );
    MockFolder::with("exit 0").refuses("engrave song.musicxml", &["ended without writing"]);
}

/// Runs `fjs` with a launcher that leaves a child behind, and returns once that child has ended.
fn outlast_child(then: &str, arguments: &str) -> (i32, String) {
    let mock = MockFolder::with(&format!(
        "exec 3>\"$(dirname \"$0\")/pipe\"\nsleep 60 && echo left >&3 &\n{then}\nwait"
    ));
    let pipe = mock.path("bin/pipe");
    assert!(Command::new("mkfifo").arg(&pipe).status().unwrap().success());
    // The pipe ends when the last process that holds it open has.
    let reader = std::thread::spawn(move || {
        let mut said = String::new();
        fs::File::open(pipe).unwrap().read_to_string(&mut said).unwrap();
        said
    });
    let run = mock.run(arguments);
    assert_eq!(reader.join().unwrap(), "");
    run
}

#[test]
fn a_musescore_that_hangs_is_stopped_with_all_that_it_started() {
    let (code, printed) = outlast_child("", "engrave song.musicxml --timeout 1");
    assert!(code == 1 && printed.contains("after 1 second") && printed.contains("--timeout"));
    assert_eq!(outlast_child("kill -INT $PPID", "engrave song.musicxml").0, 130);
}

#[test]
fn a_file_that_is_newer_than_musescore_is_never_opened() {
    let mock = MockFolder::with(WORKING_SCRIPT);
    mock.write("work/own.mscx", mscx::score("4.40", MUSIC));
    for command in ["engrave own.mscx", "convert own.mscx -o own.mxl"] {
        let (code, printed) = mock.run_with(command, &[("VERSION", "4.3.2")]);
        let names_both =
            printed.contains("needs MuseScore 4.4") && printed.contains("is MuseScore 4.3.2");
        assert!(code == 1 && names_both, "{printed}");
    }
    assert_eq!(fs::read_to_string(mock.path("bin/starts")).unwrap(), "--version\n--version\n");
    assert_eq!(mock.run_with("engrave own.mscx", &[("VERSION", "4.4.0")]).0, 0);
}

#[test]
fn a_native_score_and_its_parts_take_one_start() {
    let mock = MockFolder::with(WORKING_SCRIPT);
    mock.write("work/own.mscx", mscx::score("3.01", &format!("{MUSIC} // A3'1/1")));
    assert_eq!((mock.run("engrave own.mscx -o own.mscz").0, mock.starts()), (0, 0));
    assert_eq!((mock.run("engrave own.mscx -o a.pdf --parts").0, mock.starts()), (0, 1));
    assert_eq!(mock.files(), "a-Voice_1.pdf a-Voice_2.pdf a.pdf own.mscx own.mscz song.musicxml");
}

#[test]
fn a_replaced_score_is_kept_and_the_report_says_where() {
    let (mock, old) = (MockFolder::with(WORKING_SCRIPT), native(NOTE));
    mock.write("work/own.mscx", mscx::score("3.01", MUSIC));
    mock.write("work/tuned.mscz", &old);
    let (code, printed) = mock.run("engrave own.mscx -o tuned.mscz --force");
    assert_eq!(code, 0, "{printed}");
    assert!(printed.contains("kept the old file as fjs-backups/tuned.1.mscz"), "{printed}");
    assert_eq!(fs::read(mock.path("work/fjs-backups/tuned.1.mscz")).unwrap(), old);
}

#[test]
fn a_png_always_gets_a_resolution() {
    let mock = MockFolder::with(WORKING_SCRIPT);
    for (arguments, passed) in [("-o a.png", " -r 300\n"), ("-o b.png --dpi 72", " -r 72\n")] {
        assert_eq!(mock.run(&format!("engrave song.musicxml {arguments}")).0, 0);
        assert!(fs::read_to_string(mock.path("bin/starts")).unwrap().ends_with(passed));
    }
}

#[test]
fn options_that_cannot_apply_are_refused() {
    for arguments in ["--dpi 72", "--parts -o a.mscz", "--parts -o -"] {
        assert_eq!(
            MockFolder::with(WORKING_SCRIPT).run(&format!("engrave song.musicxml {arguments}")).0,
            2
        );
    }
}

#[test]
fn pages_that_may_be_incomplete_are_refused() {
    MockFolder::with(&WORKING_SCRIPT.replace("*.mid |", "*.mid) exit 139 ;;"))
        .refuses("engrave song.musicxml -o page.svg", &["musescore-failed"]);
}

#[test]
fn an_empty_or_cut_score_is_refused() {
    let mock = MockFolder::with(WORKING_SCRIPT);
    mock.write("bin/answer.mscz", native(""));
    mock.refuses("engrave song.musicxml", &["an empty score"]);
    mock.write("bin/answer.mscz", &native(NOTE)[..60]);
    mock.refuses("engrave song.musicxml", &["musescore-failed"]);
}

#[test]
fn a_crash_after_good_work_is_forgiven() {
    assert_eq!(
        MockFolder::with(&format!("{WORKING_SCRIPT}\nexit 139")).run("engrave song.musicxml").0,
        0
    );
}

#[test]
fn an_import_that_changes_a_pitch_is_refused() {
    let mock = MockFolder::with(WORKING_SCRIPT);
    mock.write("bin/answer.mscz", native(&NOTE.replace("69", "81")));
    mock.refuses("engrave song.musicxml", &["changed the pitch of 1 note", "bar 1, beat 1"]);
    mock.write("bin/answer.mscz", native(&NOTE.repeat(2)));
    mock.refuses("engrave song.musicxml", &["doubled 1 note"]);
    mock.write("bin/answer.mscz", native(NOTE));
    mock.write("work/song.musicxml", score(&format!("{{A4 = 415 Hz}} {MUSIC}")));
    mock.refuses("engrave song.musicxml", &["changed the pitch of 1 note"]);
    mock.write("work/song.musicxml", score(&format!("{MUSIC} A4")));
    mock.refuses("engrave song.musicxml", &["lost 1 note", "bar 1, beat 2"]);
}

#[test]
fn a_folder_shares_each_start() {
    let mock = MockFolder::with(WORKING_SCRIPT);
    mock.write("work/air.musicxml", score(MUSIC));
    assert_eq!(mock.run("engrave .").0, 0);
    assert_eq!(mock.starts(), 2);
}

#[test]
fn a_score_that_kills_musescore_stops_no_other() {
    let mock = MockFolder::with(WORKING_SCRIPT);
    mock.write("work/air.musicxml", score(MUSIC));
    mock.write("work/bad.musicxml", score(&format!("{{poison}} {MUSIC}")));
    let (code, printed) = mock.run("engrave .");
    assert!(code == 1 && printed.contains("engraved 2 of 3 scores"), "{printed}");
    assert_eq!(mock.files(), "air.fjs.pdf air.musicxml bad.musicxml song.fjs.pdf song.musicxml");
}

#[test]
fn only_our_own_pages_are_replaced_unasked() {
    let mock = MockFolder::with(WORKING_SCRIPT);
    mock.write("work/page-2.svg", "a drawing");
    mock.refuses("engrave song.musicxml -o page.svg", &["page-2.svg is in the way"]);
    assert_eq!(mock.run("engrave song.musicxml -o page.svg --force").0, 0);
    let page = fs::read_to_string(mock.path("work/page-2.svg")).unwrap();
    assert!(page.starts_with("<svg>2"));
    mock.write("work/page-2.svg", page.replace('2', "older"));
    assert_eq!(mock.run("engrave song.musicxml -o page.svg").0, 0);
    mock.write("work/page-3.svg", page);
    assert!(mock.run("engrave song.musicxml -o page.svg").1.contains("page-3.svg is left from"));
    mock.refuses("engrave song.musicxml -o - --to svg", &["2 pages cannot all go"]);
}

#[test]
fn every_command_reads_an_old_format_and_none_changes_them() {
    let mock = MockFolder::with(WORKING_SCRIPT);
    mock.write("work/own.mscz", old_native(NOTE));
    for command in ["convert", "check", "notes", "ratios"] {
        let (code, printed) = mock.run(&format!("{command} own.mscz"));
        assert!(code == 0 && printed.contains("styles and parts"), "{command}: {printed}");
    }
    assert_eq!(mock.run("engrave own.mscz").0, 0);
    assert_eq!(mock.run("check own.fjs.musicxml --against own.mscz").0, 0);
    mock.refuses("convert own.mscz --in-place", &["save it again"]);
    mock.refuses("check own.mscz --fix", &["save it again"]);
    mock.refuses("engrave own.mscz -o own.mscz --force", &["is an input"]);
    mock.refuses("notes own.mscz --musescore absent", &["musescore-missing"]);
    assert_eq!(fs::read(mock.path("work/own.mscz")).unwrap(), old_native(NOTE));
    assert_eq!(
        mock.files(),
        "own.fjs.musicxml own.fjs.pdf own.mscz own.ratios.musicxml song.musicxml"
    );
}

#[test]
fn an_export_that_loses_notes_or_text_is_refused() {
    let mock = MockFolder::with(WORKING_SCRIPT);
    mock.write("work/own.mscz", old_native(&NOTE.repeat(3)));
    mock.refuses("convert own.mscz", &["export lost 2 notes"]);
    mock.write("work/own.mscz", old_native(&NOTE.replace("fjs-note-0", "\u{2060}5")));
    mock.refuses("convert own.mscz", &["export lost 1 FJS mark, from bar 1"]);
    for (element, text, loss) in [
        ("StaffText", "FJS key: E5", "1 FJS key"),
        ("StaffText", "A4 = 442 Hz", "1 pitch standard"),
        ("Lyrics", "5/4", "1 ratio"),
    ] {
        let text = format!("<{element}><text>{text}</text></{element}>");
        mock.write(
            "work/own.mscz",
            old_native(&format!("{NOTE}{text}<Lyrics><text>1/1</text></Lyrics>")),
        );
        mock.refuses("notes own.mscz", &[&format!("export lost {loss}")]);
    }
    let tonic = "<StaffText><text>1/1 = A</text></StaffText>";
    let later = format!("{NOTE}</Chord></voice></Measure><Measure><voice>{tonic}<Chord>");
    mock.write("work/own.mscz", old_native(&later));
    mock.refuses("notes own.mscz", &["export lost 1 `1/1 =` text"]);
    let line = "<TextLine><beginText>7</beginText></TextLine>";
    mock.write("work/own.mscz", old_native(&format!("{NOTE}{line}")));
    mock.refuses("check own.mscz", &["export lost 1 transposition line"]);
    mock.write("work/own.mscz", &old_native(NOTE)[..60]);
    mock.refuses("convert own.mscz", &["malformed-file"]);
}

#[test]
fn no_temporary_file_outlasts_a_run_or_an_interrupt() {
    for (script, code) in [(WORKING_SCRIPT, 0), ("kill -INT $PPID; exec sleep 5", 130)] {
        let mock = MockFolder::with(script);
        mock.write("work/own.mscz", old_native(NOTE));
        let temporary = mock.path("tmp");
        fs::create_dir(&temporary).unwrap();
        let run = mock.run_with("engrave own.mscz", &[("TMPDIR", temporary.to_str().unwrap())]);
        assert_eq!((run.0, fs::read_dir(temporary).unwrap().count()), (code, 0));
    }
}
