//! `fjs convert` on one file.

use crate::*;

#[test]
fn the_output_goes_beside_the_input_and_a_summary_is_printed() {
    let sandbox = Sandbox::with(&[("song.xml", GOOD)]);
    let run = sandbox.run("convert song.xml");
    assert_eq!((run.code, run.out.as_str()), (0, ""));
    assert_eq!(run.err, "wrote song.fjs.xml: 2 of 2 notes tuned, 0 respelled, 1 mark\n");
    assert_eq!(sandbox.read("song.xml"), score(GOOD));
    assert_eq!(sandbox.run("convert song.xml --quiet").err, "");
}

#[test]
fn the_extension_chooses_the_container() {
    let sandbox = Sandbox::with(&[("song.xml", GOOD)]);
    sandbox.run("convert song.xml -o packed.MXL");
    sandbox.run("convert packed.MXL --to musicxml");
    assert!(sandbox.read("packed.MXL").starts_with(b"PK"));
    assert_eq!(
        sandbox.read("packed.fjs.musicxml"),
        sandbox.pipe("convert -", &score(GOOD)).out.as_bytes()
    );
}

#[test]
fn a_bad_score_reports_every_error_and_writes_nothing() {
    let sandbox = Sandbox::with(&[("song.xml", BAD)]);
    let run = sandbox.run("convert song.xml");
    assert_eq!((run.code, sandbox.files().as_str()), (1, "song.xml"));
    insta::assert_snapshot!(run.err, @r"
    error[ratio-mismatch]: 6/5 does not fit this E4: it lies 84 cents below it
      --> song.xml:8:111 (Voice 1, bar 1, beat 1)
      note: 1/1 is C, so 6/5 is Eb_5
      help: write 5/4 for E, or change the note to Eb; `--tolerance` allows more than 75 cents

    error[invalid-ratio]: `3/0` is not a ratio that can be read: a number here cannot be 0, or start with 0
      --> song.xml:12:111 (Voice 1, bar 2, beat 2)
      help: write it like `5/4`; if it is no ratio, narrow the search with `--from` or `--verse`
    ");
}

#[test]
fn the_json_report_has_the_place() {
    let report = Sandbox::with(&[("song.xml", BAD)]).run("convert song.xml --format json").json();
    let (file, found) = (&report["files"][0], &report["files"][0]["diagnostics"][1]);
    assert_eq!(file["path"], "song.xml");
    let fields = ["severity", "code", "part", "measure", "beat", "staff", "line"]
        .map(|field| found[field].to_string());
    assert_eq!(fields.join(" "), r#""error" "invalid-ratio" "Voice 1" "2" 2.0 1 12"#);
}

#[test]
fn an_input_is_replaced_only_in_place() {
    let sandbox = Sandbox::with(&[("song.xml", GOOD)]);
    for output in ["song.xml", "./new/../song.xml", "."] {
        assert_eq!(sandbox.run(&format!("convert song.xml --force -o {output}")).code, 1);
        assert_eq!(sandbox.read("song.xml"), score(GOOD));
    }
    assert_eq!(sandbox.run("convert song.xml --in-place").code, 0);
    assert!(fjs::is_written_by_fjs(&sandbox.read("song.xml")));
    assert_eq!(sandbox.files(), "song.xml");
}

#[test]
fn a_file_that_fjs_did_not_write_is_replaced_only_with_force() {
    let sandbox = Sandbox::with(&[("song.xml", GOOD), ("song.fjs.xml", "G4")]);
    let refused = sandbox.run("convert song.xml");
    assert!(refused.code == 1 && refused.err.contains("--force"), "{refused:?}");
    assert_eq!(sandbox.read("song.fjs.xml"), score("G4"));
    assert_eq!(sandbox.run("convert song.xml --force").code, 0);
    assert_eq!(sandbox.run("convert song.xml --courtesy all").code, 0);
}

#[test]
fn bad_usage_exits_with_2() {
    let sandbox = Sandbox::with(&[("a.xml", GOOD), ("b.xml", GOOD)]);
    let usages = [
        "",
        "a.xml --tonic H",
        "a.xml --key E",
        "a.xml --tolerance NaN",
        "a.xml -o a.doc",
        "a.xml b.xml -o c.xml",
        "a.xml -o - --format json",
    ];
    for usage in usages {
        assert_eq!(sandbox.run(format!("convert {usage}").trim()).code, 2, "{usage}");
    }
    assert_eq!(sandbox.run("convert missing.xml").code, 1);
    assert_eq!(sandbox.files(), "a.xml b.xml");
}

#[test]
fn an_output_that_was_changed_in_place_is_replaced_only_by_force() {
    let sandbox = Sandbox::with(&[("own.fjs.xml", GOOD), ("other.xml", "{1/1 = C} A4'5/3")]);
    for change in ["convert own.fjs.xml", "convert own.fjs.xml --key E5", "ratios own.fjs.xml"] {
        assert_eq!(sandbox.run(&format!("{change} --in-place")).code, 0);
        let own = sandbox.read("own.fjs.xml");
        assert_eq!(sandbox.run("convert other.xml -o own.fjs.xml").code, 1, "{change}");
        assert_eq!(sandbox.read("own.fjs.xml"), own);
    }
    assert_eq!(sandbox.run("convert own.fjs.xml -o new.xml").code, 0);
    assert_eq!(sandbox.run("convert other.xml -o new.xml").code, 0);
}

#[test]
fn a_large_file_is_read_whole() {
    let sandbox = Sandbox::with(&[]);
    let padding = format!("`<!--{}-->`", "0123456".repeat(1_500_001));
    let input = score(&format!("{{1/1 = C}} E4'5/4 {padding} Bb4'7/4"));
    sandbox.write("large.xml", &input);
    assert_eq!(sandbox.run("convert large.xml -o out.xml").code, 0);
    let expected = fjs::convert(&input, &fjs::Options::default()).unwrap().bytes;
    assert!(sandbox.read("out.xml") == expected);
}
