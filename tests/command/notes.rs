//! `fjs notes`.

use crate::*;

#[test]
fn notes_are_listed_as_text_csv_and_json() {
    let sandbox = Sandbox::with(&[("song.xml", "{1/1 = A} A4'1/1=0.5 C#5'5/4")]);
    insta::assert_snapshot!(sandbox.run("notes song.xml").out, @r"
    part     measure  beat  staff  voice  name   ratio    cents       hz
    Voice 1  1        1         1  1      A4     1/1      0.000  440.000
    Voice 1  1        1.5       1  1      C#5^5  5/4    386.314  550.000
    ");
    assert!(
        sandbox
            .run("notes song.xml --format csv")
            .out
            .ends_with("\nVoice 1,1,1.5,1,1,C#5^5,5/4,386.314,550.000\n")
    );
    assert_eq!(sandbox.run("notes song.xml --format json").json()[1]["ratio"], "5/4");
}

#[test]
fn text_from_a_score_is_never_a_formula_or_a_control_code() {
    let sandbox = Sandbox::with(&[]);
    let named = |music: &str| {
        String::from_utf8(score(music)).unwrap().replace("Voice 1", "=1+1&#x9b;2J\u{1b}[0m\u{202e}")
    };
    sandbox.write("good.xml", named(GOOD));
    sandbox.write("bad.xml", named(BAD));
    assert!(sandbox.run("notes good.xml --format csv").out.contains("\n'=1+1"));
    for command in [
        "notes good.xml",
        "notes good.xml --format csv",
        "notes good.xml --format json",
        "convert bad.xml",
        "convert bad.xml --format json",
    ] {
        let Run { out, err, .. } = sandbox.run(command);
        let shown = out + &err;
        assert!(
            shown.contains("2J") && !shown.contains(['\u{9b}', '\u{1b}', '\u{202e}']),
            "{command}"
        );
    }
}

#[test]
fn a_scale_exported_from_a_score_gives_plain_notes_the_same_pitches() {
    let sandbox = Sandbox::with(&[
        ("song.xml", "{1/1 = A} A4'1/1 C#5'5/4 G5'7/4"),
        ("plain.xml", "A4 C#5 G5"),
    ]);
    let scale = sandbox.run("notes song.xml --format scl").out;
    assert_eq!(
        scale,
        "! song.scl\nThe pitches of song; 1/1 is A at 440.000 Hz\n 3\n 5/4 C#^5\n 7/4 G^7\n 2/1\n"
    );
    sandbox.write("song.scl", scale);
    assert_eq!(
        sandbox.run("notes plain.xml --tonic A --scale song.scl").out,
        sandbox.run("notes song.xml").out
    );
    assert_eq!(
        sandbox.run("ratios plain.xml --tonic A --scale song.scl").err,
        "wrote plain.ratios.xml: ratios on 3 notes\n"
    );
    assert!(
        sandbox
            .run("notes plain.ratios.xml --summary")
            .out
            .ends_with("1/1 is A; the prime limit is 7\n")
    );
}

#[test]
fn a_scale_in_cents_is_refused_with_its_line() {
    let sandbox = Sandbox::with(&[("song.xml", GOOD)]);
    sandbox.write("equal.scl", "Tritones\n2\n600.0\n2/1\n");
    let run = sandbox.run("convert song.xml --scale equal.scl");
    assert!(run.code == 1 && run.err.contains("--> equal.scl:3:1"), "{run:?}");
    assert_eq!(sandbox.files(), "equal.scl song.xml");
}

#[test]
fn columns_are_aligned_by_display_width() {
    let sandbox = Sandbox::with(&[]);
    // Kanji and kana fill two columns, half-width kana one, and a combining accent none.
    let xml = String::from_utf8(score("A4 // A4 // A4 // A4")).unwrap();
    let names = ["尺八", "ヴァイオリン", "ｺﾄ", "Flu\u{302}te"];
    let named =
        (1..).zip(names).fold(xml, |xml, (n, name)| xml.replace(&format!("Voice {n}"), name));
    sandbox.write("song.xml", named);
    let table = sandbox.run("notes song.xml --tonic A").out;
    let starts = [
        "part          measure",
        "尺八          1  ",
        "ヴァイオリン  1  ",
        "ｺﾄ            1  ",
        "Flu\u{302}te         1  ",
    ];
    assert_eq!(table.lines().count(), starts.len());
    assert!(table.lines().zip(starts).all(|(line, start)| line.starts_with(start)), "{table}");
}
