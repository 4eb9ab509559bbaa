//! Tests of the naive reader itself, on cases whose answers come from the definition of the FJS.

use super::{Score, text};

/// Builds a score from quarter notes such as `C#4`, `C#4:5` with a mark, or `E4~` and `~E4` with a
/// tie. `|` is a barline, `<` goes back a beat, and `[…]` is staff text or XML.
fn score(music: &str) -> Score {
    let mut xml = String::new();
    for (index, piece) in music.split(['[', ']']).enumerate() {
        if index % 2 == 0 {
            xml.extend(piece.split_whitespace().map(element));
        } else if piece.starts_with('<') {
            xml += piece;
        } else {
            xml += &format!("<direction><words>{piece}</words></direction>");
        }
    }
    Score::read(&format!("<score-partwise><part><measure>{xml}</measure></part></score-partwise>"))
}

fn element(word: &str) -> String {
    match word {
        "|" => return "</measure><measure>".into(),
        "<" => return "<backup><duration>1</duration></backup>".into(),
        _ => {}
    }
    let (name, mark) = word.trim_matches('~').split_once(':').unzip();
    let name = text::name(name.unwrap_or(word.trim_matches('~')));
    let pitch = name.expect("a note").pitch;
    let (step, alter, octave) = (pitch.letter(), pitch.alter(), pitch.octave());
    let tie = |is_there: bool, end| if is_there { end } else { "none" };
    format!(
        "<note><pitch><step>{step}</step><alter>{alter}</alter><octave>{octave}</octave></pitch>\
         <duration>1</duration><tie type='{}'/><tie type='{}'/>\
         <fingering>\u{2060}{}</fingering></note>",
        tie(word.starts_with('~'), "stop"),
        tie(word.ends_with('~'), "start"),
        mark.unwrap_or("•"),
    )
}

fn ratios(music: &str) -> String {
    let resolved = score(music).resolve();
    let ratios: Vec<_> = resolved.iter().map(|note| note.ratio.to_string()).collect();
    ratios.join(" ")
}

#[test]
fn marks_are_read_in_both_styles() {
    assert_eq!(ratios("Gb:7−5 F#:5/7 Eb:/5 C:3"), "7/5 10/7 6/5 531441/524288");
    assert_eq!(ratios("G#:5,5 F:11 Ab:13"), "25/16 11/8 13/8");
}

#[test]
fn a_mark_lasts_for_its_pitch_and_octave_until_the_barline() {
    assert_eq!(ratios("E:5 E E5 | E"), "5/4 5/4 81/64 81/64");
    assert_eq!(ratios("C#:5 C C# C#:1"), "135/128 1/1 135/128 2187/2048");
}

#[test]
fn marks_run_in_time_order() {
    assert_eq!(ratios("E E E < < E:5"), "81/64 5/4 5/4 5/4");
}

#[test]
fn a_tie_keeps_its_pitch_and_does_not_affect_later_notes() {
    assert_eq!(ratios("E:5~ | ~E E | ~E"), "5/4 5/4 81/64 81/64");
}

#[test]
fn a_mark_overrides_the_fjs_key_and_an_ordinary_key_change_does_not() {
    let key = |fifths| format!("[<attributes><key><fifths>{fifths}</fifths></key></attributes>]");
    let music = format!("{} [FJS key: F5] F# F#:1 | {} F#5 F", key(3), key(-4));
    assert_eq!(ratios(&music), "45/32 729/512 45/32 4/3");
    assert_eq!(ratios("[FJS key: E5] E [FJS key: 1] E"), "5/4 81/64");
}

#[test]
fn a_line_multiplies_the_marks_of_the_bar() {
    let line = "[<direction><words>5</words><bracket type='start'/></direction>]";
    assert_eq!(ratios(&format!("{line} E G#:5 [loco] G#")), "5/4 25/16 405/256");
}

#[test]
fn ratios_are_measured_in_concert_pitch_from_the_tonic_in_force() {
    let clarinet = "[<attributes><transpose><chromatic>-2</chromatic></transpose></attributes>]";
    let music = format!("{clarinet} E [1/1 = D] G#:5 [1/1 = E^5] F#:5");
    assert_eq!(ratios(&music), "1/1 5/4 1/1");
}

#[test]
fn a_sharp_that_is_not_printed_is_not_seen() {
    let score = score("F#");
    assert_eq!(score.printed_alter(&score.notes[0]), Some(0));
}
