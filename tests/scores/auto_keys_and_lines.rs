//! `--key auto` and `--lines auto`.

use fjs::{KeyChoice, LineChoice};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::*;

const DOUBLE_BAR: &str = "`<barline><bar-style>light-light</bar-style></barline>`";
const KEY_CHANGE_COST: usize = 4;

fn auto_key() -> Options {
    in_c_with(|options| options.key = KeyChoice::Auto)
}

fn auto_lines() -> Options {
    in_c_with(|options| options.lines = LineChoice::Auto)
}

fn keys_in(xml: &str) -> Vec<&str> {
    xml.split("FJS key: ").skip(1).map(|rest| rest.split('<').next().unwrap()).collect()
}

fn keys(music: &str) -> String {
    keys_in(&converted_music(music, &auto_key())).join(" | ")
}

/// The notes as their letters, with `[5` and `]` where lines start and stop.
fn lines(music: &str) -> String {
    let xml = converted_music(music, &auto_lines());
    let document = roxmltree::Document::parse(&xml).unwrap();
    let shown = document.descendants().filter_map(|node| match node.tag_name().name() {
        "step" => Some(node.text()?.to_owned()),
        "words" => Some(format!("[{}", node.text()?.strip_prefix('\u{2060}')?)),
        "bracket" => (node.attribute("type")? == "stop").then(|| "]".to_owned()),
        _ => None,
    });
    shown.collect::<Vec<_>>().join(" ")
}

#[test]
fn the_prelude_gets_the_authors_key() {
    let options = with(|options| options.key = KeyChoice::Auto);
    let output = converted(include_bytes!("../../samples/bach-prelude.musicxml"), &options);
    let [key] = keys_in(&output)[..] else { panic!("one key") };
    assert!(key.contains("A5 E5 B5"), "{key}");
}

#[test]
fn all_parts_share_a_key_transposed_and_without_what_they_never_play() {
    let bars = |bar: &str| [bar; 4].join(" | ");
    let music = [bars("E4:5/4 A4:5/3"), format!("T-1,-2 {}", bars("F#4:5/4")), bars("C3:1/1")];
    assert_eq!(keys(&music.join(" // ")), "A5 E5 | F♯5");
}

#[test]
fn a_key_changes_only_where_a_musician_expects_it() {
    let (first, second) = (["E4:5/4"; 8].join(" | "), ["E4:81/64 B4:15/8"; 7].join(" | "));
    let rehearsal =
        "`<direction><direction-type><rehearsal>B</rehearsal></direction-type></direction>`";
    assert_eq!(keys(&format!("{first} | {second}")), "B5");
    for boundary in [format!("{DOUBLE_BAR} |"), "| K1".into(), format!("| {rehearsal}")] {
        assert_eq!(keys(&format!("{first} {boundary} {second}")), "E5 | B5");
    }
    assert_eq!(
        keys(&format!("{first} | {{1/1 = A}} {}", ["E4:3/2"; 7].join(" | ")).replacen(
            "E4",
            "{1/1 = C} E4",
            1
        )),
        "E5 | 1"
    );
}

#[test]
fn a_key_has_at_most_seven_entries_in_the_order_of_fifths() {
    let bar = "E4:5/4 A4:5/3 B4:15/8 F#4:45/32 Eb4:6/5 Bb4:7/4 Ab4:8/5";
    assert_eq!(
        keys(&format!("{bar} D4:10/9 | {bar} D4:10/9 | {bar}")),
        "A♭−5 E♭−5 B♭7 A5 E5 B5 F♯5"
    );
}

#[test]
fn the_inputs_own_key_stays_where_it_is_cheaper() {
    let music =
        format!("{{FJS key: E5}} {} {{FJS key: E7}} {}", "E4 | ".repeat(9), "E4 | ".repeat(9));
    assert_eq!(keys(&music), "E5 | E7");
}

#[test]
fn a_line_covers_a_shifted_passage_from_a_barline_or_rest_to_another() {
    assert_eq!(
        lines("C4:1/1 D4:9/8 | C4:80/81 D4:10/9 | G4:40/27 E4:5/4 | C4:1/1"),
        "C D [5 C D G E ] C"
    );
    assert_eq!(
        lines("C4:1/1 F4:4/3 r D4:10/9 G4:40/27 E4:5/4 A4:5/3 r C5:1/1 F5:4/3"),
        "C F [5 D G E A ] C F"
    );
    assert_eq!(
        lines("C4:1/1 F4:4/3 D4:10/9 G4:40/27 E4:5/4 A4:5/3 C5:1/1 F5:4/3"),
        "C F D G E A C F"
    );
    assert_eq!(lines("E4:5/4 A4:5/3"), "E A");
}

#[test]
fn none_spells_everything_out_again() {
    let options =
        in_c_with(|options| (options.key, options.lines) = (KeyChoice::None, LineChoice::None));
    let output = converted_music("{FJS key: E5} E4 | [7 E4 C4 ] | [5 A4 {loco} A4", &options);
    assert_eq!(on_each_note(&output, "fingering"), "5 35 7 5 1");
    assert_eq!(output.matches("<direction").count() - output.matches("<direction-type").count(), 1);
}

/// Notes, indexed by part, section and bar. A note is an index into `LETTERS` and one into `MARKS`.
type Piece = Vec<Vec<Vec<Vec<(usize, usize)>>>>;
const LETTERS: [&str; 3] = ["A4", "E4", "B4"];
const MARKS: [&str; 3] = ["1", "5", "7"];

fn pieces() -> impl Strategy<Value = Piece> {
    use prop::collection::vec;
    let section = |bars: usize| {
        (0..3_usize).prop_flat_map(move |usual| {
            vec(vec((0..3_usize, prop_oneof![4 => Just(usual), 1 => 0..3_usize]), 1..4), bars)
        })
    };
    vec(1..7_usize, 1..5).prop_flat_map(move |lengths| {
        vec(lengths.into_iter().map(section).collect::<Vec<_>>(), 1..3)
    })
}

/// The number of marks and key entries that `key` needs over some sections.
fn cost_of(piece: &Piece, sections: std::ops::Range<usize>, key: [usize; 3]) -> usize {
    let mut cost = 0;
    for bars in piece.iter().map(|part| part[sections.clone()].concat()) {
        cost += (0..3)
            .filter(|&letter| key[letter] != 0 && bars.concat().iter().any(|note| note.0 == letter))
            .count();
        for bar in bars {
            let mut held = key;
            cost += bar
                .iter()
                .filter(|&&(letter, mark)| std::mem::replace(&mut held[letter], mark) != mark)
                .count();
        }
    }
    cost
}

/// Tries every key on every way to split the sections from `first` on.
fn least_cost(piece: &Piece, first: usize) -> usize {
    let sections = piece[0].len();
    let with_change_at = |end: usize| {
        let rest = if end < sections { KEY_CHANGE_COST + least_cost(piece, end) } else { 0 };
        rest + (0..27)
            .map(|key| cost_of(piece, first..end, [key % 3, key / 3 % 3, key / 9]))
            .min()
            .unwrap()
    };
    (first + 1..=sections).map(with_change_at).min().unwrap()
}

fn shorthand(piece: &Piece) -> String {
    let bar = |notes: &Vec<(usize, usize)>| {
        notes
            .iter()
            .map(|&(letter, mark)| format!("{}!{} ", LETTERS[letter], MARKS[mark]))
            .collect::<String>()
    };
    let section = |bars: &Vec<_>| bars.iter().map(bar).collect::<Vec<_>>().join("| ") + DOUBLE_BAR;
    piece
        .iter()
        .map(|part| part.iter().map(section).collect::<Vec<_>>().join(" | "))
        .collect::<Vec<_>>()
        .join(" // ")
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 200, rng_seed: RngSeed::Fixed(846), failure_persistence: None, ..Default::default() })]

    #[test]
    fn the_chosen_keys_cost_what_an_exhaustive_search_finds(piece in pieces()) {
        let xml = converted_music(&shorthand(&piece), &auto_key());
        let marks = on_each_note(&xml, "fingering").split(' ').filter(|&mark| mark != ".").count();
        let entries = keys_in(&xml).join(" ").split_whitespace().filter(|&entry| entry != "1").count();
        let bars = xml.split("<measure number=\"").filter(|bar| bar.contains("FJS key")).map(|bar| bar.split('"').next().unwrap());
        let changes = bars.filter(|&number| number != "1").collect::<std::collections::BTreeSet<_>>().len();
        prop_assert_eq!(marks + entries + changes * KEY_CHANGE_COST, least_cost(&piece, 0));
    }
}
