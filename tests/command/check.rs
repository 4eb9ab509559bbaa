//! `fjs check` and `fjs explain`.

use crate::*;

const MISSING_CANCELLATION: &str = "{1/1 = C} E4!5'5/4 E4'81/64";
const WOLF: &str = "E4!5 | E4 // C3 | C3";

#[test]
fn findings_go_to_standard_output_and_fix_corrects_them_in_place() {
    let sandbox = Sandbox::with(&[("a.xml", MISSING_CANCELLATION)]);
    let run = sandbox.run("check a.xml");
    assert!(run.out.starts_with("error[missing-cancellation]"));
    assert_eq!(
        (run.code, run.err.as_str()),
        (1, "a.xml: 1 error, 0 warnings; 2 of 2 notes compared\n")
    );
    assert_eq!(
        sandbox.run("check a.xml --format json").json()["files"][0]["diagnostics"][0]["code"],
        "missing-cancellation"
    );
    assert_eq!(sandbox.read("a.xml"), score(MISSING_CANCELLATION));
    assert_eq!(
        [sandbox.run("check a.xml --fix").code, sandbox.run("check a.xml --strict").code],
        [0, 0]
    );
    assert_eq!(sandbox.files(), "a.xml");
}

#[test]
fn warnings_fail_only_when_strict_and_not_allowed() {
    let sandbox = Sandbox::with(&[("a.xml", WOLF)]);
    let codes = ["", " --strict", " --strict --allow suspect-wolf", " --allow wolf"]
        .map(|flags| sandbox.run(&format!("check a.xml{flags}")).code);
    assert_eq!(codes, [0, 1, 0, 2]);
    assert!(sandbox.run("check a.xml").err.contains("no ratios to compare with"));
}

#[test]
fn a_folder_is_checked_against_a_folder() {
    let sandbox = Sandbox::with(&[
        ("source/a.xml", GOOD),
        ("source/in/b.musicxml", GOOD),
        ("out/a.fjs.xml", "C4 E4!5"),
        ("out/in/b.xml", "C4 E4"),
    ]);
    let run = sandbox.run("check out --against source");
    assert!(run.out.contains("b.xml") && !run.out.contains("a.fjs.xml"), "{run:?}");
    assert!(run.err.ends_with("passed 1 of 2 scores: 1 error, 0 warnings\n"));
}

#[test]
fn a_bad_source_is_named_and_nothing_is_fixed() {
    let sandbox = Sandbox::with(&[("source.xml", BAD), ("a.xml", MISSING_CANCELLATION)]);
    let run = sandbox.run("check a.xml --against source.xml --fix");
    assert!(run.code == 1 && run.out.contains("--> source.xml:"), "{run:?}");
    assert_eq!(sandbox.read("a.xml"), score(MISSING_CANCELLATION));
}

#[test]
fn explain_lists_the_codes_or_describes_one() {
    let sandbox = Sandbox::with(&[]);
    assert_eq!(sandbox.run("explain").out.lines().count(), fjs::Code::all().count());
    assert!(sandbox.run("explain missing-mark").out.contains("good: 5 E | 5 E"));
}

#[test]
fn a_source_is_never_checked_or_fixed_against_itself() {
    let sandbox = Sandbox::with(&[("a.xml", GOOD), ("a.fjs.xml", "C4 E4")]);
    assert_eq!(sandbox.run("check a.xml --against a.xml").code, 2);
    for source in [".", "a.xml"] {
        assert_eq!(sandbox.run(&format!("check . --fix --against {source}")).code, 0);
        assert_eq!(sandbox.read("a.xml"), score(GOOD));
    }
}
