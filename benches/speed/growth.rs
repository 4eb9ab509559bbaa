//! How the time grows with ten times as much of each thing.

use std::hint::black_box;

use fjs::Options;

use crate::measure::typical;
use crate::scores::{Shape, generated};
use crate::side_by_side::{automatic, check, convert, with_ratios_kept};

const BASE: Shape = Shape { parts: 2, bars: 100, chords_in_bar: 8, notes_in_chord: 3 };

pub(crate) fn run() {
    println!("\nten times the …      convert     auto    check   by ear");
    let larger = [
        ("bars", Shape { bars: 10 * BASE.bars, ..BASE }),
        ("parts", Shape { parts: 10 * BASE.parts, ..BASE }),
        ("notes in a bar", Shape { chords_in_bar: 10 * BASE.chords_in_bar, ..BASE }),
        ("notes in a chord", Shape { notes_in_chord: 10 * BASE.notes_in_chord, ..BASE }),
    ];
    for (name, shape) in larger {
        let scores = [BASE, shape].map(|shape| generated(shape).into_bytes());
        let converted = scores.each_ref().map(|score| convert(score, &Options::default()));
        let kept = scores.each_ref().map(|score| with_ratios_kept(score));
        let factors = [
            factor(&scores, |score| drop(convert(score, &Options::default()))),
            factor(&scores, |score| drop(convert(score, &automatic()))),
            factor(&kept, check),
            factor(&converted, check),
        ];
        println!("  {name:18}{}", factors.map(|factor| format!("{factor:8.1}x")).concat());
    }
    errors();
}

/// Ten times the errors, in ten times the bars: a bad ratio, or a wrong mark, for every 5/4.
fn errors() {
    let scores = [BASE, Shape { bars: 10 * BASE.bars, ..BASE }].map(generated);
    let misfits = scores.each_ref().map(|score| score.replace(">5/4<", ">7/4<").into_bytes());
    let marked = scores
        .each_ref()
        .map(|score| String::from_utf8(with_ratios_kept(score.as_bytes())).expect("UTF-8"));
    let slips = marked.map(|score| score.replace(";5<", ";7<").into_bytes());
    let refuse = |score: &[u8]| {
        drop(black_box(fjs::convert(score, &Options::default()).expect_err("errors")))
    };
    println!("  {:18}{:8.1}x{:17.1}x", "errors", factor(&misfits, refuse), factor(&slips, check));
}

fn factor([small, large]: &[Vec<u8>; 2], work: impl Fn(&[u8])) -> f64 {
    let [small, large] = typical([&|| work(small), &|| work(large)]);
    large / small
}
