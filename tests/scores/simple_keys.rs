//! `--key simple`.

use fjs::KeyChoice;

use crate::*;

fn simple() -> Options {
    in_c_with(|options| options.key = KeyChoice::Simple)
}

fn keys_in(xml: &str) -> String {
    let keys = xml.split("FJS key: ").skip(1).map(|rest| rest.split('<').next().unwrap());
    keys.collect::<Vec<_>>().join(" | ")
}

/// Each bar is played three times, so that an entry for any of its notes would save marks.
fn keys(sections: &[(&str, &str)]) -> String {
    let bars = sections.iter().map(|(start, bar)| format!("{start} {bar} | {bar} | {bar} |"));
    keys_in(&converted(&score(&bars.collect::<Vec<_>>().join(" ")), &simple()))
}

#[test]
fn the_prelude_gets_its_authors_key() {
    let prelude = include_bytes!("../../samples/bach-prelude.musicxml");
    assert_eq!(keys_in(&converted(prelude, &simple())), "A5 E5 B5");
}

#[test]
fn an_entry_is_one_prime_on_a_note_of_the_ordinary_key() {
    assert_eq!(keys(&[("", "E4:5/4 Bb4:7/4 F#4:45/32")]), "E5");
    assert_eq!(keys(&[("K-1", "E4:5/4 Bb4:7/4 B4:15/8")]), "B♭7 E5");
    assert_eq!(keys(&[("K-3", "Eb4:6/5 D4:35/32 A4:5/3")]), "E♭−5");
}

#[test]
fn the_four_entries_that_save_most_are_kept() {
    let four = "D4:10/9 E4:5/4 A4:5/3 B4:15/8";
    assert_eq!(keys(&[("", &format!("{four} F4:21/16")), ("", four)]), "D5 A5 E5 B5");
}

#[test]
fn the_key_changes_only_with_the_ordinary_key_or_the_tonic() {
    let double_bar = "`<barline location=\"left\"><bar-style>light-light</bar-style></barline>`";
    assert_eq!(keys(&[("", "E4:5/4"), (double_bar, "A4:5/3")]), "A5 E5");
    assert_eq!(keys(&[("", "E4:5/4"), ("K1", "F#4:45/32")]), "E5 | F♯5");
    assert_eq!(keys(&[("{1/1 = C}", "E4:5/4"), ("{1/1 = G}", "B4:5/4")]), "E5 | B5");
    assert_eq!(keys(&[("", "E4:5/4"), ("K1", "E4:5/4")]), "E5");
}

#[test]
fn a_transposing_part_has_the_same_key_in_its_written_pitch() {
    let music = "T-1,-2 K2 F#4:5/4 | F#4:5/4 | F#4:5/4 // E4:5/4 | E4:5/4 | C4:1/1";
    assert_eq!(keys_in(&converted(&score(music), &simple())), "F♯5 | E5");
}
