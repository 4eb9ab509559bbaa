//! `*` and `?`, which neither cmd nor PowerShell expands.

use std::os::windows::process::CommandExt;

use crate::*;

/// The files that a run creates among `names`. The command line is passed on as it is typed.
fn created(names: &[&str], command_line: &str) -> Vec<String> {
    let folder = Folder::with(names);
    Run::of(folder.command().raw_arg(command_line)).success();
    folder.files().into_iter().filter(|file| !names.contains(&file.as_str())).collect()
}

#[test]
fn a_star_matches_in_either_case() {
    let folder = Folder::with(&["a b.mscz", "Ü.MSCZ", "c.musicxml"]);
    folder.run(&["convert", "*.mscz", "--in-place"]).success();
    folder.assert_converted("a b.mscz");
    folder.assert_converted("Ü.MSCZ");
    assert_eq!(folder.read("c.musicxml"), MUSICXML);
}

#[test]
fn a_question_mark_matches_one_letter() {
    let names = ["a1.xml", "a12.xml", "aé.xml"];
    assert_eq!(created(&names, "convert a?.xml"), ["a1.fjs.xml", "aé.fjs.xml"]);
}

#[test]
fn quotes_do_not_stop_a_wildcard_and_brackets_are_letters() {
    let names = [r"op 1\a.xml", r"op [1]\b.xml"];
    assert_eq!(created(&names, r#"convert "op [1]\*.xml""#), [r"op [1]\b.fjs.xml"]);
}

#[test]
fn a_wildcard_may_follow_a_drive() {
    let folder = Folder::with(&["a.xml"]);
    folder.run(&["convert", folder.path("*.xml").to_str().unwrap()]).success();
    folder.assert_converted("a.fjs.xml");
}

#[test]
fn hidden_files_and_backups_match_only_when_named() {
    let names = [r"act\._a.xml", r"act\a.xml", r"fjs-backups\b.xml"];
    assert_eq!(created(&names, r"convert .\*\*.xml"), [r"act\a.fjs.xml"]);
    assert_eq!(created(&names, r"convert fjs-backups\*.xml"), [r"fjs-backups\b.fjs.xml"]);
}

#[test]
fn a_match_is_never_taken_for_a_flag() {
    assert_eq!(created(&["-a.xml"], "convert *.xml"), ["-a.fjs.xml"]);
}

#[test]
fn every_command_that_reads_scores_expands_them() {
    let folder = Folder::with(&["hymn.xml"]);
    for command in ["notes", "check", "ratios", "convert"] {
        let run = folder.run(&["--quiet", command, "h?mn.xml"]);
        assert!(run.code != 2 && !run.err.contains('?'), "{run:?}");
    }
    assert_eq!(folder.files(), ["hymn.fjs.xml", "hymn.ratios.xml", "hymn.xml"]);
    folder.run(&["engrave", "h?mn.xml"]).assert_fails_with(&["MuseScore was not found"]);
}

#[test]
fn a_wildcard_that_matches_nothing_is_an_error_and_stops_no_other_input() {
    let folder = Folder::with(&["a.xml"]);
    folder.run(&["convert", "*.mscz", "a.xml"]).assert_fails_with(&["no file matches", "*.mscz"]);
    folder.assert_converted("a.fjs.xml");
}

#[test]
fn an_output_is_not_expanded() {
    let folder = Folder::with(&["a.xml", "other.musicxml"]);
    let run = folder.run(&["convert", "a.xml", "-o", "*.musicxml", "--force"]);
    run.assert_fails_with(&["cannot write *.musicxml", "choose another name"]);
    assert_eq!(folder.files(), ["a.xml", "other.musicxml"]);
    assert_eq!(folder.read("other.musicxml"), MUSICXML);
}

#[test]
fn a_star_in_the_calculator_still_multiplies() {
    // As a pattern, the product would match this file.
    let run = Folder::with(&[r"3\2 and 5\4"]).run(&["calc", "3/2*5/4"]).success();
    assert!(run.out.contains("15/8"), "{run:?}");
}
