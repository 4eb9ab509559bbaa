//! MuseScore's own files, read and written with no MuseScore.

use crate::*;

/// A bar in C with a ratio under each of its two notes, in a given version of the format.
pub(crate) fn mscx(version: &str, third: &str) -> String {
    let chord = |ratio: &str, pitch: u8, tpc: u8| {
        format!(
            "<Chord><durationType>half</durationType><Lyrics><text>{ratio}</text></Lyrics>\
             <Note><pitch>{pitch}</pitch><tpc>{tpc}</tpc></Note></Chord>"
        )
    };
    format!(
        r#"<?xml version="1.0" encoding="UTF-8"?>
<museScore version="{version}"><Score><Division>480</Division>
<Part><Staff id="1"/><trackName>Alto</trackName><Instrument><trackName>Alto</trackName></Instrument></Part>
<Staff id="1"><Measure><voice><TimeSig><sigN>4</sigN><sigD>4</sigD></TimeSig>
<StaffText><text>1/1 = C</text></StaffText>
{}
{}
</voice></Measure></Staff></Score></museScore>
"#,
        chord("1/1", 60, 14),
        chord(third, 64, 18)
    )
}

pub(crate) fn hymn() -> Vec<u8> {
    fs::read("samples/hymn.mscz").unwrap()
}

impl Sandbox {
    pub(crate) fn with_file(name: &str, bytes: impl AsRef<[u8]>) -> Self {
        let sandbox = Self::with(&[]);
        sandbox.write(name, bytes);
        sandbox
    }

    pub(crate) fn ratios(&self, name: &str) -> String {
        let notes = self.run(&format!("notes {name} --format json")).json();
        let ratios = notes.as_array().unwrap().iter().map(|note| note["ratio"].as_str().unwrap());
        ratios.collect::<Vec<_>>().join(" ")
    }

    /// Writes `a.mscx`, whose E has kept its ratio 5/4 but has lost its mark.
    fn with_a_slip() -> Self {
        let sandbox = Self::with_file("a.mscx", mscx("3.01", "5/4"));
        let converted = sandbox.run("convert a.mscx -o - --to mscx --keep-ratios").out;
        let (before, rest) = converted.split_once("<Fingering>").unwrap();
        let slip = before.to_owned() + rest.split_once("</Fingering>").unwrap().1;
        Self::with_file("a.mscx", slip)
    }
}

#[test]
fn the_sample_has_the_pitches_of_the_chorale_in_every_form() {
    let sandbox = Sandbox::with_file("a.mscz", hymn());
    let listed = fs::read_to_string("tests/fixtures/samples/chorale.ratios").unwrap();
    let lines = listed.lines().filter(|line| !line.starts_with('#'));
    let expected: Vec<_> =
        lines.flat_map(str::split_whitespace).filter(|word| word.contains('/')).collect();
    assert_eq!(sandbox.ratios("a.mscz"), expected.join(" "));
    for (command, output, start) in [
        ("convert a.mscz -o b.mscz", "b.mscz", "PK"),
        ("convert a.mscz -o c.MSCX", "c.MSCX", "<?xml"),
        ("convert a.mscz --to mscx", "a.fjs.mscx", "<?xml"),
        ("convert c.MSCX -o out --to mscz", "out/c.mscz", "PK"),
        ("ratios b.mscz --to mscz", "b.ratios.mscz", "PK"),
    ] {
        let run = sandbox.run(command);
        assert!(run.code == 0 && run.err.lines().count() == 1, "{command}: {run:?}");
        assert!(sandbox.read(output).starts_with(start.as_bytes()), "{command}");
        assert_eq!(fjs::musescore_version(&sandbox.read(output)), Some(301));
        assert_eq!(sandbox.ratios(output), expected.join(" "), "{command}");
    }
    assert_eq!(sandbox.read("a.mscz"), hymn());
}

#[test]
fn what_the_export_gets_wrong_is_read_right() {
    for (name, ratios) in [
        ("piccolo-change", "1/1 5/4 1/1 5/4"),
        ("clarinet-change", "1/1 5/4 1/1 5/4 3/2 5/3"),
        ("bar-repeat", "1/1 5/4 3/2 7/4 1/1"),
        ("ottava-22", "1/1 5/4 3/2 7/4 5/4"),
    ] {
        let case = fs::read(format!("tests/command/cases/{name}.mscx")).unwrap();
        let sandbox = Sandbox::with_file("a.mscx", case);
        assert_eq!(sandbox.run("convert a.mscx --in-place").code, 0, "{name}");
        assert_eq!(sandbox.ratios("a.mscx"), ratios, "{name}");
    }
}

#[test]
fn standard_input_may_be_native() {
    let sandbox = Sandbox::with(&[]);
    let converted = sandbox.pipe("convert -", mscx("4.20", "5/4").as_bytes()).out;
    assert!(converted.contains(r#"<museScore version="4.20">"#) && !converted.contains("5/4"));
    assert!(sandbox.pipe("notes -", converted.as_bytes()).out.contains("E4^5"));
    assert!(sandbox.pipe("ratios -", converted.as_bytes()).out.contains("<text>5/4</text>"));
    assert_eq!(sandbox.pipe("check -", &hymn()).code, 1);
    assert_eq!(sandbox.pipe("convert - -o a.mscz", &hymn()).code, 0);
    assert_eq!(sandbox.pipe("check a.mscz --against -", &hymn()).code, 0);
}

#[test]
fn a_source_may_be_in_either_format() {
    let sandbox = Sandbox::with(&[]);
    sandbox.write("native/a.mscx", mscx("3.01", "5/4"));
    sandbox.write("other.mscx", mscx("3.01", "81/64"));
    sandbox.write("xml/a.xml", score("{1/1 = C} C4=2'1/1 E4=2'5/4"));
    sandbox.run("convert xml -o done/1");
    sandbox.run("convert native -o done/2 --to mscz");
    for done in ["done/1", "done/2"] {
        for (source, code) in [("xml", 0), ("native", 0), ("other.mscx", 1)] {
            let run = sandbox.run(&format!("check {done} --against {source}"));
            assert!(run.code == code && run.err.contains("2 of 2 notes compared"), "{run:?}");
        }
    }
}

#[test]
fn each_replacement_keeps_a_backup_of_its_own() {
    let sandbox = Sandbox::with_file("a.mscz", hymn());
    let run = sandbox.run("convert a.mscz --in-place");
    assert!(run.err.contains("a.1.mscz") && run.err.contains("reopen"), "{run:?}");
    let first = sandbox.read("a.mscz");
    let run = sandbox.run("convert . --in-place");
    assert!(run.err.contains("as it was") && run.err.contains("1 of 1 score"), "{run:?}");
    assert_eq!(sandbox.files(), "a.mscz fjs-backups/a.1.mscz");
    let report = sandbox.run("ratios a.mscz --in-place --format json").json();
    let backup = report["files"][0]["backup"].as_str().unwrap();
    assert_eq!(Path::new(backup), Path::new("fjs-backups/a.2.mscz"));
    assert_eq!([sandbox.read("fjs-backups/a.1.mscz"), sandbox.read(backup)], [hymn(), first]);
    fs::remove_file(sandbox.path("fjs-backups/a.1.mscz")).unwrap();
    sandbox.run("convert a.mscz --in-place");
    assert_eq!(sandbox.files(), "a.mscz fjs-backups/a.2.mscz fjs-backups/a.3.mscz");
}

#[test]
fn a_replaced_output_is_backed_up_unless_it_stays_the_same() {
    let sandbox = Sandbox::with_file("a.mscz", hymn());
    sandbox.write("b.mscz", "damaged");
    assert_eq!(sandbox.run("convert a.mscz -o b.mscz").code, 1);
    for _ in 0..2 {
        assert_eq!(sandbox.run("convert a.mscz -o b.mscz --force").code, 0);
        assert_eq!(sandbox.files(), "a.mscz b.mscz fjs-backups/b.1.mscz");
    }
    let ours = sandbox.read("b.mscz");
    assert_eq!(sandbox.run("convert a.mscz -o b.mscz --key auto").code, 0);
    assert_eq!(sandbox.read("fjs-backups/b.1.mscz"), b"damaged");
    assert_eq!(sandbox.read("fjs-backups/b.2.mscz"), ours);
}

#[test]
fn a_fix_keeps_a_backup() {
    let sandbox = Sandbox::with_a_slip();
    let slip = sandbox.read("a.mscx");
    assert_eq!(sandbox.run("check a.mscx").code, 1);
    assert!(sandbox.run("check a.mscx --fix").err.contains("a.1.mscx"));
    assert_eq!(sandbox.run("check . --fix").code, 0);
    assert_eq!(sandbox.files(), "a.mscx fjs-backups/a.1.mscx");
    assert_eq!(sandbox.read("fjs-backups/a.1.mscx"), slip);
}

#[test]
fn without_a_backup_nothing_is_written() {
    let sandbox = Sandbox::with_a_slip();
    let slip = sandbox.read("a.mscx");
    sandbox.write("fjs-backups", "a file where the folder should be");
    for command in ["convert a.mscx --in-place", "check a.mscx --fix"] {
        let run = sandbox.run(command);
        assert!(run.code == 1 && (run.err + &run.out).contains("cannot write a backup"));
        assert_eq!(sandbox.read("a.mscx"), slip);
    }
}

#[test]
fn a_folder_run_passes_over_backups_and_parts_but_not_a_converted_score() {
    let sandbox = Sandbox::with(&[]);
    for name in [
        "in/a.mscx",
        "in/.a.mscx,",
        "in/.mscbackup/a.mscx",
        "in/Excerpts/b.mscx",
        "in/c/c.mscx",
        "in/c/Excerpts/0_Alto/0_Alto.mscx",
    ] {
        sandbox.write(name, mscx("4.20", "5/4"));
    }
    sandbox.write("in/c/score_style.mss", "<museScore/>");
    sandbox.write("in/a.mscx", mscx("3.01", "5/4"));
    assert_eq!(sandbox.run("convert in/a.mscx --in-place").code, 0);
    assert_eq!(sandbox.run("convert in -o out --to mscx").code, 0);
    let outputs = sandbox.files().split_once(" out/").unwrap().1.to_owned();
    assert_eq!(outputs, "Excerpts/b.mscx out/a.mscx out/c/c.mscx");
}

#[test]
fn an_unpacked_score_is_not_parted_from_its_style_or_parts_in_silence() {
    let sandbox = Sandbox::with_file("a.mscx", mscx("4.20", "5/4"));
    sandbox.write("score_style.mss", "<museScore/>");
    for (output, warns) in [("b.mscx", false), ("b.mscz", true), ("out/a.mscx", true)] {
        let run = sandbox.run(&format!("convert a.mscx -o {output}"));
        assert_eq!((run.code, run.err.contains("left-out-style")), (0, warns), "{output}");
    }
    sandbox.write("Excerpts/0_Alto/0_Alto.mscx", mscx("4.20", "5/4"));
    for command in ["convert a.mscx --in-place", "convert b.mscz -o a.mscx --force"] {
        let run = sandbox.run(command);
        assert!(run.code == 1 && run.err.contains("as a .mscz"), "{run:?}");
    }
    assert_eq!(sandbox.read("a.mscx"), mscx("4.20", "5/4").as_bytes());
    assert!(!sandbox.path("fjs-backups").exists());
}

#[test]
fn only_a_bare_mscx_has_lines_and_columns() {
    let sandbox = Sandbox::with_file("a.mscx", mscx("3.01", "6/5"));
    let run = sandbox.run("notes a.mscx");
    assert!(run.err.contains("a.mscx:7:") && run.err.contains("(Alto, bar 1, beat 3)"), "{run:?}");
    let run = sandbox.pipe("check -", &hymn());
    assert!(run.out.contains("--> - (Tenor, bar 0, beat 1)"), "{run:?}");
}

#[test]
fn what_cannot_be_written_is_refused_with_the_cure() {
    let sandbox = Sandbox::with(&[("a.xml", GOOD)]);
    for (name, version) in [("old.mscx", "2.06"), ("a.mscx", "3.01"), ("new.mscx", "5.00")] {
        sandbox.write(name, mscx(version, "5/4"));
    }
    sandbox.write("cut.mscz", &hymn()[..500]);
    for (command, code, words) in [
        ("convert a.mscx", 1, "`-o new.mscz` or `--in-place`"),
        ("convert a.xml -o b.mscz", 1, "musescore-missing"),
        ("notes old.mscx", 1, "musescore-missing"),
        ("convert old.mscx --in-place", 1, "save it again"),
        ("check old.mscx --fix", 1, "save it again"),
        ("convert new.mscx --in-place", 1, "export the score"),
        ("convert cut.mscz", 1, "malformed-file"),
        ("convert cut.mscz -o b.mscz", 1, "malformed-file"),
        ("ratios a.xml -o b.mscz", 1, "save this score from MuseScore"),
        ("convert a.mscx -o a.mscx --force", 1, "`--in-place`"),
        ("convert a.mscx --in-place --decimal-alter", 2, "`--decimal-alter`"),
        ("convert a.xml --to mscz --decimal-alter", 2, "`--decimal-alter`"),
    ] {
        let run = sandbox.run(command);
        let printed = run.err + &run.out;
        assert!(run.code == code && printed.contains(words), "{command}: {printed}");
    }
    assert_eq!(sandbox.files(), "a.mscx a.xml cut.mscz new.mscx old.mscx");
}
