//! `fjs notes`.

use crate::*;

#[test]
fn notes_are_listed_as_text_csv_and_json() {
    let desk = Desk::with(&[("song.xml", "{1/1 = A} A4'1/1=0.5 C#5'5/4")]);
    insta::assert_snapshot!(desk.run("notes song.xml").out, @r"
    part     measure  beat  staff  voice  name   ratio    cents       hz
    Voice 1  1        1         1  1      A4     1/1      0.000  440.000
    Voice 1  1        1.5       1  1      C#5^5  5/4    386.314  550.000
    ");
    assert!(
        desk.run("notes song.xml --format csv")
            .out
            .ends_with("\nVoice 1,1,1.5,1,1,C#5^5,5/4,386.314,550.000\n")
    );
    assert_eq!(desk.run("notes song.xml --format json").json()[1]["ratio"], "5/4");
}

#[test]
fn text_from_a_score_is_never_a_formula_or_a_control_code() {
    let desk = Desk::with(&[]);
    let named = |music: &str| {
        String::from_utf8(score(music)).unwrap().replace("Voice 1", "=1+1&#x9b;2J\u{1b}[0m\u{202e}")
    };
    desk.write("good.xml", named(GOOD));
    desk.write("bad.xml", named(BAD));
    assert!(desk.run("notes good.xml --format csv").out.contains("\n'=1+1"));
    for command in [
        "notes good.xml",
        "notes good.xml --format csv",
        "notes good.xml --format json",
        "convert bad.xml",
        "convert bad.xml --format json",
    ] {
        let Run { out, err, .. } = desk.run(command);
        let shown = out + &err;
        assert!(
            shown.contains("2J") && !shown.contains(['\u{9b}', '\u{1b}', '\u{202e}']),
            "{command}"
        );
    }
}

#[test]
fn a_scores_own_scale_tunes_its_plain_notes_back() {
    let desk =
        Desk::with(&[("song.xml", "{1/1 = A} A4'1/1 C#5'5/4 G5'7/4"), ("plain.xml", "A4 C#5 G5")]);
    let scale = desk.run("notes song.xml --format scl").out;
    assert_eq!(
        scale,
        "! song.scl\nThe pitches of song; 1/1 is A at 440.000 Hz\n 3\n 5/4 C#^5\n 7/4 G^7\n 2/1\n"
    );
    desk.write("song.scl", scale);
    assert_eq!(
        desk.run("notes plain.xml --tonic A --scale song.scl").out,
        desk.run("notes song.xml").out
    );
    assert_eq!(
        desk.run("ratios plain.xml --tonic A --scale song.scl").err,
        "wrote plain.ratios.xml: ratios on 3 notes\n"
    );
    assert!(
        desk.run("notes plain.ratios.xml --summary")
            .out
            .ends_with("1/1 is A; the prime limit is 7\n")
    );
}

#[test]
fn a_scale_in_cents_is_refused_with_its_line() {
    let desk = Desk::with(&[("song.xml", GOOD)]);
    desk.write("equal.scl", "Tritones\n2\n600.0\n2/1\n");
    let run = desk.run("convert song.xml --scale equal.scl");
    assert!(run.code == 1 && run.err.contains("--> equal.scl:3:1"), "{run:?}");
    assert_eq!(desk.files(), "equal.scl song.xml");
}
