//! The rules of `check`, and what `fix` corrects.

use fjs::Reference;

use crate::*;

fn findings(file: &[u8], against: Option<&Reference>) -> Vec<Diagnostic> {
    fjs::check(file, against, &in_c()).unwrap().diagnostics
}

fn found(music: &str) -> String {
    in_both_formats(music, |file| listed(&findings(file, None)))
}

/// The only finding, as `code bar.beat: cause`. Also asserts that `fix` leaves nothing to find.
#[track_caller]
fn only_finding(music: &str) -> String {
    in_both_formats(music, only_finding_in)
}

fn only_finding_in(file: &[u8]) -> String {
    let fixed = fjs::fix(file, None, &in_c()).unwrap();
    assert_eq!(listed(&fixed.findings.diagnostics), "");
    assert!(fjs::fix(&fixed.bytes.unwrap(), None, &in_c()).unwrap().bytes.is_none());
    let [only] = &findings(file, None)[..] else {
        panic!("found {}", listed(&findings(file, None)))
    };
    format!(
        "{} {}.{}: {}",
        only.code,
        only.measure.as_ref().unwrap(),
        only.beat.unwrap(),
        only.note.as_deref().unwrap_or_default()
    )
}

fn fixed(music: &str) -> Option<String> {
    fjs::fix(&score(music), None, &in_c())
        .unwrap()
        .bytes
        .map(|bytes| String::from_utf8(bytes).unwrap())
}

fn against(music: &str, source: &str) -> Vec<Diagnostic> {
    findings(&score(music), Some(&Reference::read(&score(source), &in_c()).unwrap()))
}

#[test]
fn a_missing_mark_names_the_earlier_mark_that_no_longer_applies() {
    assert_eq!(
        only_finding("E4!5:5/4 | E4:5/4 E4 E4"),
        "missing-mark 2.1: the 5 in bar 1, beat 1 lapsed at the barline; this also affects 2 later notes"
    );
    assert_eq!(
        only_finding("E4!5:5/4 E5:5/4"),
        "missing-mark 1.2: the 5 on beat 1 holds only for E4"
    );
    assert_eq!(
        only_finding("C#5!5:135/128 C5:160/81"),
        "missing-mark 1.2: the 5 on beat 1 holds only for C#5"
    );
    assert_eq!(
        only_finding("E4~!5:5/4 | ~E4 E4:5/4"),
        "missing-mark 2.2: a tie brings its accidental into the bar for the tied note alone"
    );
    assert_eq!(
        only_finding("E4~:5/4 | ~E4"),
        "missing-mark 1.1: no earlier mark in the bar, and no key, gives E4 an accidental; this also affects 1 later note"
    );
}

#[test]
fn a_missing_cancellation_names_what_is_inherited() {
    assert_eq!(
        only_finding("E4!5:5/4 r E4:81/64"),
        "missing-cancellation 1.3: the 5 on beat 1 lasts until the barline"
    );
    assert_eq!(
        only_finding("{FJS key: E5} E4:5/4 | E4:81/64"),
        "missing-cancellation 2.1: the FJS key in bar 1, beat 1 gives 5 to every E"
    );
    assert_eq!(
        findings(&score("E4!5:5/4 E4:81/64"), None)[0].message,
        "this E4 sounds E^5 (5/4), but should be E (81/64)"
    );
}

#[test]
fn a_wrong_mark_or_spelling_is_reported_once() {
    assert_eq!(
        only_finding("E4!7:5/4 E4~ | ~E4"),
        "wrong-mark 1.1: its own mark is 7; this also affects 2 later notes"
    );
    assert_eq!(
        (found("E4~!5:5/4 | ~E4!7"), fixed("E4~!5:5/4 | ~E4!7")),
        ("tie-changes-pitch".into(), None)
    );
    assert_eq!(
        only_finding("F#4!7−5:7/5 F#4"),
        "wrong-spelling 1.1: in the FJS, F#4 and Gb4 are different pitches; this also affects 1 later note"
    );
    assert_eq!((found("E4!−5:6/5"), fixed("E4!−5:6/5")), ("wrong-spelling".into(), None));
}

#[test]
fn a_mistake_in_a_key_or_line_is_reported_and_fixed_there() {
    let key = "{FJS key: A5} A4:5/3 E4:5/4 | E4:5/4 | E5:5/4";
    assert_eq!(
        only_finding(key),
        "missing-mark 1.2: the FJS key on beat 1 has no E, yet each unmarked E needs 5; this also affects 2 later notes"
    );
    assert!(fixed(key).unwrap().contains(">FJS key: A5 E5<"));
    let line = "[7 E4:5/4 A4:5/3 ] C4:1/1";
    assert_eq!(
        only_finding(line),
        "wrong-mark 1.1: the 7 line that starts on beat 1 puts every note under it out; this also affects 1 later note"
    );
    assert!(fixed(line).unwrap().contains("<words>&#x2060;5<"));
    assert!(!fixed("[5 C4:1/1 G4:3/2 ]").unwrap().contains("direction"));
    assert_eq!(
        only_finding("C4:1/1 E4:5/4 A4:5/3 | B4:15/8"),
        "missing-mark 1.2: every note from here to the one in bar 2, beat 1 lacks 5; this also affects 2 later notes"
    );
}

#[test]
fn unreadable_notation_is_fixed_only_where_the_pitches_are_known() {
    assert_eq!(only_finding("E4!10:5/4 E4"), "invalid-mark 1.1: ");
    for (music, code) in
        [("{FJS key: E5 E7} E4:5/4 | E4:5/4", "invalid-key"), ("[5 E4:5/4", "invalid-line")]
    {
        let left = fjs::fix(&score(music), None, &in_c()).unwrap().findings.diagnostics;
        assert_eq!([found(music), listed(&left)], [code, "removed-notation"]);
    }
    assert_eq!(
        ["E4!10", "{FJS key: E} E4", "[5 E4", "E4:5/4 G4:3/0"].map(fixed),
        [None, None, None, None]
    );
}

#[test]
fn rules_that_need_no_ratios() {
    assert_eq!(found("E4!35−5"), "unreduced-mark");
    assert_eq!(on_each_note(&fixed("E4!35−5").unwrap(), "fingering"), "7");
    assert_eq!(found("E4~!5 ~E4!1"), "tie-changes-pitch");
    assert_eq!(found("E4!5 E4!5 C4!1"), "redundant-mark redundant-mark");
    assert_eq!(found("E4!5 | E4!1"), "");
}

/// MuseScore works out the signs of its own files whenever it opens them.
#[test]
fn only_musicxml_can_lack_a_sign() {
    let only_finding = |music: &str| only_finding_in(&score(music));
    assert_eq!(only_finding("F#4!5:45/32$sharp F4:4/3"), "accidental-mismatch 1.2: ");
    assert_eq!(
        listed(&findings(&score("F#4$sharp F4 F4 | F#4"), None)),
        "accidental-mismatch accidental-mismatch"
    );
    assert_eq!(found("F#4~$sharp | ~F#4 +F#5$sharp"), "");
    assert_eq!(found("F#4 F4"), "");
    assert_eq!(only_finding("C#4$sharp:2187/2048 F#4:729/512 F4:4/3"), "accidental-mismatch 1.2: ");
}

#[test]
fn an_ambiguous_pitch_is_fixed_only_if_it_has_a_ratio() {
    assert_eq!(
        (found("E4~!5 | ~E4 E4"), fixed("E4~!5 | ~E4 E4")),
        ("ambiguous-pitch".into(), None)
    );
    assert_eq!(
        only_finding("E4~!5:5/4 | ~E4 E4:81/64"),
        "ambiguous-pitch 2.2: the tie that ends on beat 1 brings another accidental into the bar"
    );
}

#[test]
fn the_harmony_alone_shows_a_forgotten_mark() {
    assert_eq!(found("E4!5 | E4 // C3 | C3"), "suspect-wolf");
    assert_eq!(found("A4!5 A4 // F3 D3"), "suspect-wolf");
    assert_eq!(found("E4!5 | E4 // T-1,-2 D3 | D3"), "suspect-wolf");
    assert_eq!(found("A4!5 A4!1 | A4 // F3 D3 | D3"), "");
    assert_eq!(found("E4!5 | E4 // C3 | A3"), "");
    assert_eq!(found("A4!5 A4 // D3=2"), "");
    assert_eq!(found("A4!5 A4=2 // F3 D3 F3"), "suspect-wolf");
    assert_eq!(found("{FJS key: A5} A4 // D3 +F#3!5"), "suspect-wolf");
    assert_eq!(found("{FJS key: A5} A4 // D3"), "");
    assert_eq!(found("E4!5:5/4 | E4:81/64 // C3:1/1 | C3:1/1"), "");
}

#[test]
fn marks_typed_by_hand_are_checked_among_real_fingerings() {
    assert_eq!(found("E4:5'5/4 E4:1'81/64"), "untagged-marks");
    assert_eq!(found("C4:2'1/1 Bb4:7'7/4 | Bb4:4'7/4"), "untagged-marks missing-mark");
    let music = "C4'1/1 +E4:5'5/4 | E4'5/4";
    assert_eq!(on_each_note(&fixed(music).unwrap(), "fingering"), ". 5 5");
    assert!(!fjs::is_written_by_fjs(fixed(music).unwrap().as_bytes()));
}

#[test]
fn a_source_gives_the_intended_pitches_however_chords_are_ordered() {
    assert_eq!(listed(&against("E4!5 +C4 Gb4!7−5", "C4:1/1 +E4:5/4 F#4:7/5")), "");
    assert_eq!(listed(&against("E4!5 | E4", "{FJS key: E5} E4 | E4")), "missing-mark");
    assert_eq!(listed(&against("T-1,-2 F#4!5", "E4:5/4")), "");
}

#[test]
fn the_first_note_that_differs_from_the_source_is_reported() {
    for (music, place) in [
        ("C4 | D4 A4", "bar 2, beat 2"),
        ("C4 | r E4", "bar 2, beat 1"),
        ("C4 | D4 E4 +G4", "bar 2, beat 2"),
        ("C4 | D4", "bar 2, beat 2"),
    ] {
        let found = against(music, "C4:1/1 | D4:9/8 E4:81/64");
        assert_eq!(
            (listed(&found), found[0].place().unwrap()),
            ("notes-differ".into(), format!("Voice 1, {place}"))
        );
    }
    assert_eq!(listed(&against("C4 // C4", "C4")), "notes-differ");
}

#[test]
fn the_correct_samples_have_no_findings() {
    for name in
        ["bach-prelude", "chorale", "dense-chords", "duo", "harmonic-series", "key-and-line"]
    {
        let source = std::fs::read(format!("samples/{name}.musicxml")).unwrap();
        let converted = fjs::convert(&source, &Options::default()).unwrap().bytes;
        assert_eq!(
            listed(&fjs::check(&converted, None, &Options::default()).unwrap().diagnostics),
            "",
            "{name}"
        );
    }
}

#[test]
fn fix_leaves_what_may_be_intended() {
    let unconverted =
        ["E4'5/4"; 5].join(" | ") + " | Bb4'7/4 | A4'5/3 | C4'1/1 | B4'15/8 | C4'1/1 | Eb4'6/5";
    assert_eq!((found(&unconverted), fixed(&unconverted)), ("missing-mark".into(), None));
    assert_eq!(fixed("E4:1'5/4 G4:5'3/2 C5:5'1/1 E5:5'5/4"), None);
    for source in ["E4 E4", "E4:5/4 | E4"] {
        let (music, source) = (
            source.replace(":5/4", "").replace("E4", "E4!5"),
            Reference::read(&score(source), &in_c()).unwrap(),
        );
        let left = fjs::fix(&score(&music), Some(&source), &in_c()).unwrap();
        assert!(
            left.bytes.is_none()
                && listed(&left.findings.diagnostics).contains("unannotated-notes")
        );
    }
}

#[test]
fn numbers_that_were_not_read_as_marks_are_reported() {
    assert_eq!(found("E4:5 C4:0 Eb4:-5"), "marks-or-fingerings");
    assert_eq!(found("{FJS marks: tagged} E4:5 Bb4:7"), "marks-or-fingerings");
    assert!(found("Eb4:/5 Gb4:7/5").contains("marks-or-fingerings"));
    let line = r#"{10} `<direction><direction-type><bracket type="start" line-end="none"/></direction-type></direction>`"#;
    assert_eq!(found(&format!("E4!5 {line} C4 ]")), "invalid-line");
}
