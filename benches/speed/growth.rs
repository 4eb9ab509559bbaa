//! How the time grows with ten times as much of each thing.

use std::hint::black_box;

use fjs::Options;

use crate::measure::typical_times;
use crate::scores::{Shape, generated};
use crate::side_by_side::{automatic, check, convert, with_ratios_kept};

const BASE: Shape =
    Shape { parts: 2, bars: 100, chords_in_bar: 8, notes_in_chord: 3, ..Shape::QUARTET };

/// The base for the rows that put thousands of notes at one moment. Its ratios are lyrics, since a
/// lyric could belong to any of those notes, which is what risks quadratic time.
const SPARSE: Shape =
    Shape { parts: 1, bars: 2, chords_in_bar: 1, has_lyrics: true, ..Shape::QUARTET };

pub(crate) fn run() {
    println!("\nten times the …           convert     auto    check  harmony");
    let rows = [
        ("bars", BASE, Shape { bars: 10 * BASE.bars, ..BASE }),
        ("parts", BASE, Shape { parts: 10 * BASE.parts, ..BASE }),
        ("notes in a bar", BASE, Shape { chords_in_bar: 10 * BASE.chords_in_bar, ..BASE }),
        ("notes in a chord", BASE, Shape { notes_in_chord: 10 * BASE.notes_in_chord, ..BASE }),
        ("voices in a bar", Shape { voices: 300, ..SPARSE }, Shape { voices: 3000, ..SPARSE }),
        ("grace notes in a row", Shape { graces: 300, ..SPARSE }, Shape { graces: 3000, ..SPARSE }),
    ];
    for (name, small, large) in rows {
        let scores = [small, large].map(|shape| generated(shape).into_bytes());
        let converted = scores.each_ref().map(|score| convert(score, &Options::default()));
        let kept = scores.each_ref().map(|score| with_ratios_kept(score));
        let factors = [
            factor(&scores, |score| drop(convert(score, &Options::default()))),
            factor(&scores, |score| drop(convert(score, &automatic()))),
            factor(&kept, check),
            factor(&converted, check),
        ];
        println!("  {name:22}{}", factors.map(|factor| format!("{factor:8.1}x")).concat());
    }
    errors();
}

/// Measures ten times the errors, in ten times the bars. Every 5/4 becomes a wrong ratio for
/// `convert`, and every mark 5 a wrong mark for `check`.
fn errors() {
    let scores = [BASE, Shape { bars: 10 * BASE.bars, ..BASE }].map(generated);
    let wrong_ratios = scores.each_ref().map(|score| score.replace(">5/4<", ">7/4<").into_bytes());
    let marked = scores
        .each_ref()
        .map(|score| String::from_utf8(with_ratios_kept(score.as_bytes())).expect("UTF-8"));
    let wrong_marks = marked.map(|score| score.replace(";5<", ";7<").into_bytes());
    let refuse = |score: &[u8]| {
        drop(black_box(fjs::convert(score, &Options::default()).expect_err("errors")))
    };
    println!(
        "  {:22}{:8.1}x{:17.1}x",
        "errors",
        factor(&wrong_ratios, refuse),
        factor(&wrong_marks, check)
    );
}

fn factor([small, large]: &[Vec<u8>; 2], work: impl Fn(&[u8])) -> f64 {
    let [small, large] = typical_times([&|| work(small), &|| work(large)]);
    large / small
}
