//! Changes between MusicXML and MuseScore's own format, which take MuseScore.

use crate::*;

#[cfg(unix)]
mod with_a_mock {
    use std::os::unix::fs::PermissionsExt;

    use crate::native::mscx;
    use crate::*;

    /// Answers each job with `export.xml`.
    const MOCK: &str = r#"#!/bin/sh
PATH=/usr/bin:/bin
for argument; do
    case $argument in
        *.json) tr '"' '\n' <"$argument" | grep '\.musicxml$' | while read -r file; do
            cp "$(dirname "$0")/export.xml" "$file"
        done ;;
    esac
done"#;

    fn exporting(version: &str, music: &str) -> Sandbox {
        let sandbox = Sandbox::with(&[("bin/export.xml", music)]);
        sandbox.write("a.mscx", mscx(version, "5/4"));
        sandbox.write("bin/mscore", MOCK);
        fs::set_permissions(sandbox.path("bin/mscore"), fs::Permissions::from_mode(0o755)).unwrap();
        sandbox
    }

    #[test]
    fn a_bare_run_writes_musicxml_and_tells_of_the_other_ways() {
        let sandbox = exporting("3.01", GOOD);
        let run = sandbox.run("convert a.mscx --musescore bin/mscore");
        assert!(run.code == 0 && run.err.contains("`-o new.mscz` or `--in-place`"), "{run:?}");
        assert_eq!(sandbox.ratios("a.fjs.musicxml"), "1/1 5/4");
        assert_eq!(sandbox.run("ratios a.mscx --tonic G --musescore bin/mscore").code, 0);
        assert_eq!(sandbox.ratios("a.ratios.musicxml"), "4/3 5/3");
    }

    #[test]
    fn an_export_with_another_pitch_is_refused() {
        for (music, words) in [
            ("{1/1 = C} C4'1/1 E5'5/4", "such as this E4^5\n  --> a.mscx (Alto, bar 1, beat 3)"),
            ("T7,12 {1/1 = C} C3'1/1 E3'5/4", "at least 2 notes, such as this C4"),
            ("{1/1 = C} C4'1/1 F#4'5/4", "an error that the score itself does not have"),
        ] {
            let sandbox = exporting("3.01", music);
            for command in ["convert", "ratios"] {
                let run = sandbox.run(&format!("{command} a.mscx -o b.xml --musescore bin/mscore"));
                assert!(run.code == 1 && run.err.contains(words), "{run:?}");
                assert!(!sandbox.path("b.xml").exists());
            }
        }
    }

    #[test]
    fn an_old_format_is_read_through_the_export() {
        let sandbox = exporting("2.06", GOOD);
        let runs = [
            sandbox.run("notes a.mscx --musescore bin/mscore"),
            sandbox.pipe("notes - --musescore bin/mscore", &sandbox.read("a.mscx")),
        ];
        for run in runs {
            assert!(run.out.contains("Voice 1") && run.err.contains("read-through"), "{run:?}");
        }
    }
}

#[test]
#[ignore = "needs MuseScore 3, which FJS_MUSESCORE3 names"]
fn musescore_3_changes_the_format_and_no_pitch_changes_in_silence() {
    let musescore = std::env::var("FJS_MUSESCORE3").expect("FJS_MUSESCORE3");
    let sandbox = Sandbox::with_file("a.xml", fs::read("samples/duo.musicxml").unwrap());
    let run = |arguments: &str| {
        let mut command = std::process::Command::new(env!("CARGO_BIN_EXE_fjs"));
        command.current_dir(sandbox.path("")).env("FJS_MUSESCORE", &musescore);
        let output = command.args(arguments.split(' ')).output().unwrap();
        (output.status.success(), String::from_utf8(output.stderr).unwrap())
    };
    for (input, output) in [("a.xml", "b.mscx"), ("b.mscx", "c.musicxml")] {
        let (is_done, messages) = run(&format!("convert {input} -o {output} --key auto"));
        assert!(is_done, "{messages}");
        assert_eq!(sandbox.ratios(output), sandbox.ratios("a.xml"));
    }
    for case in ["piccolo-change.mscx", "clarinet-change.mscx", "ottava-22.mscx"] {
        sandbox.write(case, fs::read(Path::new("tests/command/cases").join(case)).unwrap());
        let (is_done, messages) = run(&format!("convert {case}"));
        assert!(!is_done && messages.contains("MuseScore's export"), "{case}: {messages}");
    }
}
