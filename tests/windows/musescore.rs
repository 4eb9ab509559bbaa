//! Finding and starting MuseScore. Mock programs stand in for it.

use crate::*;

/// The installers' folders and names, from `build/Packaging.cmake` in MuseScore 3's source and
/// `SetupWindowsPackaging.cmake` in MuseScore 4's. Only MuseScore 3 has a 32-bit build.
const VERSION_4: &str = r"Program Files\MuseScore 4\bin\MuseScore4.exe";
const VERSION_3: &str = r"Program Files\MuseScore 3\bin\MuseScore3.exe";
const VERSION_3_32_BIT: &str = r"Program Files (x86)\MuseScore 3\bin\MuseScore3.exe";

/// Installs a program that refuses MuseScore's arguments, so that the error says which was run.
fn install(folder: &Folder, program: &str) {
    fs::create_dir_all(folder.path(program).parent().unwrap()).unwrap();
    fs::copy(FJS, folder.path(program)).unwrap();
}

#[track_caller]
fn assert_starts(command: &mut Command, program: &Path) {
    let run = Run::of(command.args(["engrave", "a.musicxml"]));
    run.assert_fails_with(&[&format!("{} said: ", program.display())]);
}

#[test]
fn the_newest_installed_version_is_started() {
    let folder = Folder::with(&["a.musicxml"]);
    let run = folder.run(&["engrave", "a.musicxml"]);
    run.assert_fails_with(&["MuseScore was not found", "--musescore PATH"]);
    assert!(!run.err.contains("apt install"), "{run:?}");
    for program in [VERSION_3_32_BIT, VERSION_3, VERSION_4] {
        install(&folder, program);
        assert_starts(&mut folder.command(), &folder.path(program));
    }
}

#[test]
fn one_on_the_path_or_in_the_variable_comes_before_an_installed_one() {
    let folder = Folder::with(&["a.musicxml"]);
    install(&folder, VERSION_4);
    install(&folder, r"my tools\MuseScore3.exe");
    let program = folder.path(r"my tools\MuseScore3.exe");
    assert_starts(folder.command().env("PATH", folder.path("my tools")), &program);
    assert_starts(folder.command().env("FJS_MUSESCORE", &program), &program);
    assert_starts(folder.command().env("FJS_MUSESCORE", program.with_extension("")), &program);
}

#[test]
fn an_export_is_read_and_the_working_files_are_removed() {
    let folder = Folder::with(&[r"my tools\export.xml"]);
    folder.write("a.mscx", r#"<museScore version="2.06"><Score/></museScore>"#);
    // `%~dp2` is the folder of the list of jobs, and the first job's folder in it is `0`.
    let mock = r#"@if "%1"=="-j" copy /b "%~dp0export.xml" "%~dp20\output\score.musicxml""#;
    folder.write(r"my tools\mock.cmd", mock);
    folder.run(&["convert", "a.mscx", "--musescore", r"my tools\mock.cmd"]).success();
    folder.assert_converted("a.fjs.musicxml");
    assert_eq!(
        folder.files(),
        ["a.fjs.musicxml", "a.mscx", r"my tools\export.xml", r"my tools\mock.cmd"]
    );
}

#[test]
fn one_that_hangs_is_stopped_and_its_working_files_are_removed() {
    let folder = Folder::with(&["a.musicxml"]);
    folder.write("mock.cmd", "@echo off\r\n:again\r\ngoto again\r\n");
    let run =
        folder.run(&["engrave", "a.musicxml", "--musescore", r".\mock.cmd", "--timeout", "1"]);
    run.assert_fails_with(&["was stopped"]);
    assert_eq!(folder.files(), ["a.musicxml", "mock.cmd"]);
}

#[test]
fn a_missing_temporary_folder_is_cured_by_the_variable_that_windows_reads() {
    let folder = Folder::with(&["a.musicxml"]);
    install(&folder, VERSION_4);
    let mut command = folder.command();
    let run = Run::of(command.env("TMP", folder.path("absent")).args(["engrave", "a.musicxml"]));
    run.assert_fails_with(&["another folder in TMP\n"]);
}
