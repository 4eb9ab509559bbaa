//! Whole folders.

use crate::*;

#[test]
fn a_tree_is_mirrored_and_one_bad_file_stops_no_other() {
    let sandbox = Sandbox::with(&[
        ("in/b/two words.XML", GOOD),
        ("in/a.xml", BAD),
        ("in/c.musicxml", GOOD),
        ("in/.hidden/d.xml", GOOD),
    ]);
    sandbox.write("in/settings.xml", "<settings/>");
    sandbox.write("in/notes.txt", "5/4");
    let run = sandbox.run("convert in -o out");
    assert_eq!(run.code, 1);
    assert!(sandbox.files().ends_with("in/settings.xml out/b/two words.XML out/c.musicxml"));
    let positions = ["a.xml", "two words", "c.musicxml"].map(|name| run.err.find(name).unwrap());
    assert!(positions.is_sorted());
    assert!(run.err.ends_with("converted 2 of 3 scores: 2 errors, 0 warnings\n"));
}

#[test]
fn a_second_run_skips_what_the_first_wrote() {
    for (command, files) in
        [("convert .", "a.fjs.xml a.xml"), ("convert . -o out", "a.xml out/a.xml")]
    {
        let sandbox = Sandbox::with(&[("a.xml", GOOD)]);
        assert_eq!([sandbox.run(command).code, sandbox.run(command).code], [0, 0]);
        assert_eq!(sandbox.files(), files);
    }
}

#[test]
fn an_earlier_output_with_another_extension_is_skipped_too() {
    let sandbox = Sandbox::with(&[("a.xml", GOOD), ("Op. 1 no.2", GOOD)]);
    sandbox.run("convert . --to mxl");
    sandbox.run("convert .");
    assert_eq!(sandbox.files(), "Op. 1 no.2 a.fjs.mxl a.fjs.xml a.xml");
}

#[test]
fn two_inputs_with_one_output_stop_the_run_before_it_writes() {
    let sandbox = Sandbox::with(&[("in/a.xml", GOOD), ("in/b.musicxml", GOOD), ("in/b.xml", GOOD)]);
    let run = sandbox.run("convert in -o out --to mxl");
    assert!(run.code == 2 && run.err.contains("would both be written"), "{run:?}");
    assert!(!sandbox.path("out").exists());
}

#[test]
fn an_output_that_cannot_be_written_leaves_nothing_behind() {
    let sandbox = Sandbox::with(&[("in/a/a.xml", GOOD), ("in/b.xml", GOOD), ("out/a", "C4")]);
    let run = sandbox.run("convert in -o out");
    assert!(run.code == 1 && run.err.contains("unwritable-file"), "{run:?}");
    assert_eq!(sandbox.files(), "in/a/a.xml in/b.xml out/a out/b.xml");
}

#[test]
fn a_read_only_score_is_not_replaced() {
    let sandbox = Sandbox::with(&[("a.xml", GOOD)]);
    let mut permissions = fs::metadata(sandbox.path("a.xml")).unwrap().permissions();
    permissions.set_readonly(true);
    fs::set_permissions(sandbox.path("a.xml"), permissions).unwrap();
    assert_eq!((sandbox.run("convert . --in-place").code, sandbox.read("a.xml")), (1, score(GOOD)));
}

#[cfg(target_os = "linux")]
mod on_linux {
    use std::ffi::OsStr;
    use std::io::{BufRead, BufReader};
    use std::os::unix::ffi::OsStrExt;
    use std::os::unix::fs::symlink;
    use std::process::{Command, Stdio};

    use crate::*;

    #[test]
    fn links_that_loop_or_repeat_and_names_not_in_utf_8_work() {
        let sandbox = Sandbox::with(&[("in/z/a.xml", GOOD), ("elsewhere/b.xml", GOOD)]);
        let latin = OsStr::from_bytes(b"caf\xe9.xml");
        sandbox.write(Path::new("in").join(latin), score(GOOD));
        for (target, link) in [
            ("..", "in/z/up"),
            ("z", "in/again"),
            ("self", "in/self"),
            ("z/a.xml", "in/alias.xml"),
            ("../elsewhere", "in/more"),
        ] {
            symlink(target, sandbox.path(link)).unwrap();
        }
        assert!(
            sandbox
                .run("convert in -o out")
                .err
                .ends_with("converted 3 of 3 scores: 0 errors, 0 warnings\n")
        );
        assert!(
            [Path::new(latin), "z/a.xml".as_ref(), "more/b.xml".as_ref()]
                .iter()
                .all(|name| sandbox.path("out").join(name).is_file())
        );
        assert_eq!(sandbox.run("convert in/alias.xml --in-place").code, 0);
        assert!(
            sandbox.path("in/alias.xml").is_symlink()
                && fjs::is_written_by_fjs(&sandbox.read("in/z/a.xml"))
        );
    }

    #[test]
    fn a_write_that_runs_out_of_room_leaves_the_input_whole() {
        let long = format!("{GOOD}{}", " | E4'5/4".repeat(50));
        let sandbox = Sandbox::with(&[("a.xml", &long)]);
        let script = r#"trap '' XFSZ; ulimit -f 1; exec "$0" convert a.xml --in-place"#;
        let output = Command::new("sh")
            .args(["-c", script, env!("CARGO_BIN_EXE_fjs")])
            .current_dir(sandbox.path(""))
            .output()
            .unwrap();
        assert!(String::from_utf8_lossy(&output.stderr).contains("unwritable-file"));
        assert_eq!((sandbox.files(), sandbox.read("a.xml")), ("a.xml".into(), score(&long)));
    }

    #[test]
    fn an_interrupt_leaves_each_score_either_old_or_new() {
        let sandbox = Sandbox::with(&[]);
        let old = score(&format!("{GOOD}{}", " | E4'5/4".repeat(200)));
        let new = fjs::convert(&old, &Default::default()).unwrap().bytes;
        (0..200).for_each(|number| sandbox.write(format!("{number}.xml"), &old));
        let mut command = Command::new(env!("CARGO_BIN_EXE_fjs"));
        let mut child = command
            .args(["convert", ".", "--in-place"])
            .current_dir(sandbox.path(""))
            .stderr(Stdio::piped())
            .spawn()
            .unwrap();
        let mut messages = BufReader::new(child.stderr.take().unwrap());
        messages.read_line(&mut String::new()).unwrap();
        Command::new("sh").args(["-c", &format!("kill -INT {}", child.id())]).status().unwrap();
        child.wait().unwrap();
        assert_eq!(sandbox.files().split(' ').count(), 200);
        assert!(sandbox.files().split(' ').all(|name| [&old, &new].contains(&&sandbox.read(name))));
    }

    #[test]
    fn a_closed_pipe_is_no_error() {
        let sandbox = Sandbox::with(&[("a.xml", &"C4 | ".repeat(3000))]);
        let mut command = Command::new(env!("CARGO_BIN_EXE_fjs"));
        let mut child = command
            .args(["notes", "a.xml"])
            .current_dir(sandbox.path(""))
            .stdout(Stdio::piped())
            .spawn()
            .unwrap();
        drop(child.stdout.take());
        assert!(child.wait().unwrap().success());
    }
}
