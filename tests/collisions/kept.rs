//! What a second conversion does to marks, and how stems are read. These need no MuseScore.

use crate::convert;
use crate::scores::{HARD_BARS, random_bars, score};

fn converted(bar: &str) -> String {
    convert(score(&[bar]).as_bytes())
}

/// The `x` of each offset, in the order of the file.
fn offsets(score: &str) -> Vec<f64> {
    let number = |rest: &str| rest.split('"').next().unwrap().parse().unwrap();
    let marks = score.split("<Fingering>").skip(1);
    marks.map(|mark| number(mark.split_once("<offset x=\"").unwrap().1)).collect()
}

#[test]
fn converting_twice_changes_nothing() {
    let cases = [include_str!("piano.mscx"), include_str!("choir.mscx")].map(str::to_owned);
    for input in cases.into_iter().chain([score(&HARD_BARS), score(&random_bars(90))]) {
        let once = convert(input.as_bytes());
        assert_eq!(convert(once.as_bytes()), once);
    }
}

#[test]
fn a_mark_keeps_the_position_and_size_that_the_user_gave_it() {
    let placed = converted("wE4:5");
    for offset in [r#"x="-1.5" y="-2""#, r#"x="0.9" y="-1""#] {
        let edited = placed.replace(r#"x="-0.25" y="0.59""#, offset).replace(">8.5<", ">11<");
        assert!(edited.contains(offset) && edited.contains("<size>11<"));
        assert_eq!(convert(edited.as_bytes()), edited);
    }
}

#[test]
fn a_new_mark_goes_round_a_kept_one() {
    let added = "<Fingering><text>\u{2060}7</text></Fingering><pitch>67<";
    let edited = converted("wE4:5+G4").replace("<pitch>67<", added);
    let [kept, new] = offsets(&convert(edited.as_bytes()))[..] else { panic!() };
    assert_eq!(kept, -0.25);
    // The kept mark is of full size: 0.85 wide, and too high for another to stand a third above.
    assert!(new < kept - 0.85, "{new}");
}

#[test]
fn a_mark_left_on_its_head_by_an_edit_is_moved_off_it() {
    let sharp = "<Note><Accidental><subtype>accidentalSharp</subtype></Accidental>";
    let input = score(&["wE4:5+F#5:7"]);
    let (before, after) = input.rsplit_once("<Note>").unwrap();
    let placed = convert(format!("{before}{sharp}{after}").as_bytes());
    assert!(offsets(&placed)[0] > 0.0);
    let (start, end) = (placed.rfind("<Note>").unwrap(), placed.rfind("</Chord>").unwrap());
    let edited = format!("{}{}", &placed[..start], &placed[end..]);
    assert_eq!(offsets(&convert(edited.as_bytes())), [-0.25]);
}

#[test]
fn the_direction_of_a_stem_comes_from_the_chord_its_voice_or_its_beam() {
    let first = |bar| offsets(&converted(bar))[0];
    // With the stem down, the lower head of a second stands in the way of the upper one's mark.
    let (up, down) = (-0.25, -1.45);
    assert_eq!(first("F4+G4:7"), up);
    assert_eq!(first("D5+E5:7"), down);
    assert_eq!(first("_F4+G4:7"), down);
    assert_eq!(first("^D5+E5:7"), up);
    assert_eq!(first("D5+E5:7|C4"), up);
    assert_eq!(first("A5|F4+G4:7"), down);
    assert_eq!(first("eF4+G4:7 eE4"), up);
    assert_eq!(first("eF4+G4:7 eC6"), down);
}

#[test]
fn a_minus_on_a_staff_line_is_raised_off_it() {
    assert!(converted("wB4:−5").contains("<sup>−</sup>"));
    assert!(converted("wA4:−5").contains("<b>−5</b>"));
}

#[test]
fn a_minus_stays_clear_of_the_lines_when_its_note_is_moved() {
    let (on_line, in_space) = ("<pitch>71</pitch><tpc>19<", "<pitch>69</pitch><tpc>17<");
    let lowered = convert(converted("wB4:−5").replace(on_line, in_space).as_bytes());
    assert!(lowered.contains("<b>−5</b>"), "{lowered}");
    let raised = convert(lowered.replace(in_space, on_line).as_bytes());
    assert!(raised.contains("<sup>−</sup>"), "{raised}");
}

#[test]
fn a_minus_is_raised_if_it_was_typed_as_a_hyphen_or_comes_from_a_new_style() {
    let typed = converted("wB4:5").replace("<b>5<", "<b>-5<");
    assert!(convert(typed.as_bytes()).contains("<sup>-</sup>"));
    let restyled = |score: &str, style| {
        let mut options = fjs::Options::default();
        options.style = Some(style);
        String::from_utf8(fjs::convert(score.as_bytes(), &options).unwrap().bytes).unwrap()
    };
    let minus = converted("wB4:−5");
    let stroke = restyled(&minus, fjs::Style::Stroke);
    assert!(stroke.contains("<b>/5</b>"), "{stroke}");
    assert_eq!(restyled(&stroke, fjs::Style::Minus), minus);
}
