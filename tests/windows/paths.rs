//! Names with spaces and other alphabets, and the forms that a path has only on Windows.

use std::os::windows::process::CommandExt;

use crate::*;

#[test]
fn names_keep_their_spaces_and_letters() {
    for stem in ["Für Elise", "Весна священная", "春の海", "𝄞 50% & more (2)"]
    {
        let folder = Folder::with(&[&format!("{stem}.musicxml")]);
        let run = folder.run(&["convert", &format!("{stem}.musicxml")]).success();
        let output = format!("{stem}.fjs.musicxml");
        assert!(run.err.contains(&output), "{run:?}");
        folder.assert_converted(&output);
    }
}

#[test]
fn a_backup_keeps_them_too() {
    let folder = Folder::with(&[r"Mes œuvres\Été 1.mscz"]);
    folder.run(&["convert", r"Mes œuvres\Été 1.mscz", "--in-place"]).success();
    assert_eq!(folder.files(), [r"Mes œuvres\fjs-backups\Été 1.1.mscz", r"Mes œuvres\Été 1.mscz"]);
    assert_eq!(folder.read(r"Mes œuvres\fjs-backups\Été 1.1.mscz"), MSCZ);
    folder.assert_converted(r"Mes œuvres\Été 1.mscz");
}

#[test]
fn a_folder_is_converted_with_either_separator() {
    for (input, output) in [(r".\Mes œuvres\", r"ra ñ.d\"), ("./Mes œuvres/", "ra ñ.d/")] {
        let folder = Folder::with(&[r"Mes œuvres\Ärger\a b.musicxml"]);
        folder.run(&["convert", input, "-o", output]).success();
        folder.assert_converted(r"ra ñ.d\Ärger\a b.musicxml");
    }
}

#[test]
fn a_path_may_have_a_drive_or_be_verbatim() {
    let folder = Folder::with(&["a.musicxml"]);
    let verbatim = fs::canonicalize(folder.path("a.musicxml")).unwrap();
    assert!(verbatim.to_str().unwrap().starts_with(r"\\?\"));
    for path in [folder.path("a.musicxml"), verbatim] {
        let run = folder.run(&["convert", path.to_str().unwrap()]).success();
        assert_eq!(run.err.contains(r"\\?\"), path.to_str().unwrap().starts_with(r"\\?\"));
        folder.assert_converted("a.fjs.musicxml");
        fs::remove_file(folder.path("a.fjs.musicxml")).unwrap();
    }
}

#[test]
fn a_path_may_be_longer_than_260_characters() {
    let deep = r"a folder with a rather long name\".repeat(9);
    let folder = Folder::with(&[&format!("{deep}a.musicxml")]);
    folder.run(&["convert", &format!("{deep}a.musicxml")]).success();
    folder.assert_converted(&format!("{deep}a.fjs.musicxml"));
}

#[test]
fn an_input_is_not_replaced_under_a_name_in_other_case() {
    let folder = Folder::with(&["été.musicxml"]);
    let run = folder.run(&["convert", "été.musicxml", "-o", "ÉTÉ.musicxml", "--force"]);
    run.assert_fails_with(&["is an input"]);
    assert_eq!(folder.read("été.musicxml"), MUSICXML);
}

/// Windows reads `\"` as a quote that is part of the name.
#[test]
fn a_backslash_before_a_closing_quote_is_explained() {
    let folder = Folder::with(&[r"my scores\a.musicxml"]);
    let run = Run::of(folder.command().raw_arg(r#"convert "my scores\""#));
    run.assert_fails_with(&[r"leave out the `\` before the closing quote"]);
}
