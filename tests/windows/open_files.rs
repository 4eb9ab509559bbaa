//! Files that another program has open. Here that program is the test itself.

use std::fs::File;
use std::os::windows::fs::OpenOptionsExt;

use crate::*;

/// What the program lets others do meanwhile, as Windows' `FILE_SHARE_` flags.
const SHARE_NOTHING: u32 = 0;
const SHARE_READING: u32 = 1;
const SHARE_READING_AND_WRITING: u32 = 3;
const SHARE_MODES: [u32; 3] = [SHARE_NOTHING, SHARE_READING, SHARE_READING_AND_WRITING];

const CAUSE: &str = "another program has it open";
const CURE: &str = "close it there, and run the command again";

fn hold(folder: &Folder, name: &str, share_mode: u32) -> File {
    File::options().read(true).share_mode(share_mode).open(folder.path(name)).unwrap()
}

#[test]
fn an_open_score_and_its_earlier_backup_stay_as_they_are_until_it_is_closed() {
    let folder = Folder::with(&["a.mscz"]);
    folder.write(r"fjs-backups\a.1.mscz", "an earlier backup");
    for share_mode in SHARE_MODES {
        let held = hold(&folder, "a.mscz", share_mode);
        folder
            .run(&["convert", "a.mscz", "--in-place"])
            .assert_fails_with(&["a.mscz", CAUSE, CURE]);
        drop(held);
        assert_eq!(folder.files(), ["a.mscz", r"fjs-backups\a.1.mscz"]);
        assert_eq!(folder.read("a.mscz"), MSCZ);
    }
    folder.run(&["convert", "a.mscz", "--in-place"]).success();
    folder.assert_converted("a.mscz");
    assert_eq!(folder.read(r"fjs-backups\a.1.mscz"), b"an earlier backup");
    assert_eq!(folder.read(r"fjs-backups\a.2.mscz"), MSCZ);
}

#[test]
fn an_open_output_stays_as_it_is_even_with_force() {
    for (input, output) in [("a.musicxml", "b.musicxml"), ("a.mscz", "b.mscz")] {
        let folder = Folder::with(&[input]);
        folder.run(&["convert", input, "-o", output, "--keep-ratios"]).success();
        let earlier = folder.read(output);
        for share_mode in SHARE_MODES {
            let _held = hold(&folder, output, share_mode);
            for force in [&[][..], &["--force"]] {
                let run = folder.run(&[&["convert", input, "-o", output], force].concat());
                run.assert_fails_with(&[&format!("cannot write {output}"), CAUSE, CURE]);
            }
        }
        assert_eq!(folder.files(), [input, output]);
        assert_eq!(folder.read(output), earlier);
    }
}

#[test]
fn an_open_score_can_be_read_if_its_program_allows_that() {
    let folder = Folder::with(&["a.musicxml"]);
    let _held = hold(&folder, "a.musicxml", SHARE_READING);
    folder.run(&["convert", "a.musicxml"]).success();
    folder.assert_converted("a.fjs.musicxml");
}

#[test]
fn an_open_score_stops_no_other() {
    let folder = Folder::with(&["a.mscz", "b.mscz"]);
    let _held = hold(&folder, "a.mscz", SHARE_READING);
    folder.run(&["convert", ".", "--in-place"]).assert_fails_with(&["a.mscz", CAUSE]);
    assert_eq!(folder.files(), ["a.mscz", "b.mscz", r"fjs-backups\b.1.mscz"]);
    folder.assert_converted("b.mscz");
}

#[test]
fn a_read_only_score_is_not_said_to_be_open() {
    let folder = Folder::with(&["a.mscz"]);
    let writable = fs::metadata(folder.path("a.mscz")).unwrap().permissions();
    let mut read_only = writable.clone();
    read_only.set_readonly(true);
    fs::set_permissions(folder.path("a.mscz"), read_only).unwrap();
    let run = folder.run(&["convert", "a.mscz", "--in-place"]);
    fs::set_permissions(folder.path("a.mscz"), writable).unwrap();
    run.assert_fails_with(&["allowed to write"]);
    assert_eq!(folder.files(), ["a.mscz"]);
}
