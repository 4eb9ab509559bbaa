use super::column::{Chord, Column, ColumnNote, Mark, Placement, Stem};
use super::offsets::place;
use crate::score::SignKind;
use crate::theory::Alter;

/// The mark is empty for none, and follows `#` if the note has a sharp.
fn note(depth: i64, chord: usize, text: &str) -> ColumnNote {
    let words = text.trim_start_matches('#').to_owned();
    let sign = text.starts_with('#').then_some(SignKind::Ordinary(Alter::sharps(1)));
    let mark = (!words.is_empty()).then_some(Mark { words, kept: None });
    ColumnNote { depth, chord, sign, has_brackets: false, mark }
}

fn column(stems: &[Stem], notes: Vec<ColumnNote>) -> Column {
    let chords = stems.iter().map(|&stem| Chord { stem, ..Chord::default() }).collect();
    Column { chords, notes, ..Column::default() }
}

fn placed(column: &Column) -> Vec<Placement> {
    place(column).into_iter().flatten().collect()
}

/// The offsets of the marks of one chord, in hundredths of a space.
fn offsets(stem: Stem, notes: &[(i64, &str)]) -> Vec<i64> {
    let notes = notes.iter().map(|&(depth, text)| note(depth, 0, text)).collect();
    placed(&column(&[stem], notes)).iter().map(|mark| (mark.x * 100.0).round() as i64).collect()
}

#[test]
fn a_lone_mark_is_close_to_its_head_its_sign_or_its_ledger_line() {
    assert_eq!(offsets(Stem::Up, &[(5, "5")]), [-25]);
    assert_eq!(offsets(Stem::Up, &[(5, "#5")]), [-15]);
    assert_eq!(offsets(Stem::Up, &[(10, "5")]), [-50]);
    assert_eq!(offsets(Stem::Down, &[(-3, "5")]), [-50]);
}

#[test]
fn marks_a_third_apart_are_smaller_and_share_a_column() {
    let marks = placed(&column(&[Stem::Up], vec![note(4, 0, "5"), note(6, 0, "7")]));
    assert!(marks.iter().all(|mark| (mark.x, mark.size) == (-0.25, 6.7)));
}

#[test]
fn marks_a_second_apart_stand_side_by_side() {
    // The upper mark is 0.85 wide and wants a gap of 0.55. The lower counts from 1.2 further left.
    assert_eq!(offsets(Stem::Up, &[(6, "5"), (7, "7")]), [-25, -45]);
    assert_eq!(offsets(Stem::Down, &[(1, "5"), (2, "7")]), [-145, -165]);
    assert_eq!(offsets(Stem::Either, &[(6, "5"), (7, "7")]), [-145, -165]);
}

#[test]
fn a_mark_clears_the_sign_of_an_unmarked_note_only_if_it_is_level_with_it() {
    assert!(offsets(Stem::Up, &[(4, "#"), (6, "5")])[0] < -130);
    assert_eq!(offsets(Stem::Up, &[(0, "#"), (7, "5")]), [-25]);
}

#[test]
fn a_mark_comes_back_to_its_head_from_behind_a_distant_sign() {
    let [_, bare] = offsets(Stem::Up, &[(0, "#7"), (7, "5")])[..] else { panic!() };
    assert!((50..100).contains(&bare), "{bare}");
}

#[test]
fn two_marks_on_one_written_note_stand_one_above_the_other() {
    let unison = column(&[Stem::Up, Stem::Down], vec![note(5, 0, "5"), note(5, 1, "7")]);
    let [first, second] = placed(&unison)[..] else { panic!() };
    assert_eq!((first.x, second.x), (-0.25, -0.25));
    assert!((second.y - first.y - 1.0).abs() < 1e-9);
    assert!(first.is_on_line && second.is_on_line);
}

#[test]
fn a_pair_of_long_marks_a_second_apart_is_stacked() {
    let pair = column(&[Stem::Down], vec![note(1, 0, "5−7"), note(2, 0, "11")]);
    let [upper, lower] = placed(&pair)[..] else { panic!() };
    assert!((lower.y - upper.y - 0.5).abs() < 1e-9);
    assert_eq!(lower.x, -0.25);
}

#[test]
fn the_mark_of_a_voice_that_is_moved_aside_clears_the_other_voice() {
    let second = column(&[Stem::Up, Stem::Down], vec![note(4, 0, ""), note(5, 1, "7")]);
    assert!(placed(&second)[0].x < -1.5);
}

#[test]
fn a_stem_points_away_from_the_outer_note_that_is_further_from_the_middle() {
    assert_eq!(Stem::automatic(3, 8), Stem::Up);
    assert_eq!(Stem::automatic(0, 5), Stem::Down);
    assert_eq!(Stem::automatic(2, 6), Stem::Either);
}
