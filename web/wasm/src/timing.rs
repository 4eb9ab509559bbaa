//! When each note of a score sounds.
//!
//! The library gives a note's bar and beat, but neither its length nor that of its bar. So the
//! notes of a bar start at the right times, and the rest is an estimate.

use std::collections::{BTreeMap, HashMap};

use fjs::PitchedNote;

/// A bar, in an order that all parts share: how often the numbers have started again, the last
/// plain number, and how many bars without one have come since.
type Bar = (u32, u32, u32);

/// The start and length of each note, in beats. A note lasts until the next one in its voice, or
/// to the end of its bar.
pub(crate) fn times(notes: &[PitchedNote]) -> Vec<(f64, f64)> {
    let bars = bars(notes);
    let spans = bar_spans(notes, &bars);
    let mut times = vec![(0.0, 0.0); notes.len()];
    // For each voice, the start and the end of the chord that follows.
    let mut following: HashMap<(&str, &str, Bar), (f64, f64)> = HashMap::new();
    for (index, note) in notes.iter().enumerate().rev() {
        let (bar_start, bar_end) = spans[&bars[index]];
        let start = bar_start + note.beat - 1.0;
        let voice = (note.part.as_str(), note.voice.as_str(), bars[index]);
        let next = following.entry(voice).or_insert((start, bar_end));
        if start < next.0 {
            *next = (start, next.0);
        } else if start > next.0 {
            *next = (start, bar_end);
        }
        times[index] = (start, next.1 - start);
    }
    times
}

fn bars(notes: &[PitchedNote]) -> Vec<Bar> {
    let mut bars = Vec::with_capacity(notes.len());
    for part in notes.chunk_by(|one, next| one.part == next.part) {
        let mut bar: Bar = (0, 0, 0);
        for notes in part.chunk_by(|one, next| one.measure == next.measure) {
            bar = match notes[0].measure.parse::<u32>() {
                Ok(number) => (bar.0 + u32::from(number < bar.1), number, 0),
                Err(_) => (bar.0, bar.1, bar.2 + 1),
            };
            bars.extend(notes.iter().map(|_| bar));
        }
    }
    bars
}

/// The start and end of each bar. A bar is taken to be as long as the longest near it, since its
/// last note may be held. Bar 0 is an upbeat, and keeps its own length.
fn bar_spans(notes: &[PitchedNote], bars: &[Bar]) -> BTreeMap<Bar, (f64, f64)> {
    let mut last_beats: BTreeMap<Bar, f64> = BTreeMap::new();
    for (note, &bar) in notes.iter().zip(bars) {
        let last = last_beats.entry(bar).or_insert(1.0);
        *last = last.max(note.beat.floor());
    }
    let lengths: Vec<f64> = last_beats.values().copied().collect();
    let mut end = 0.0;
    let span = |(index, &bar): (usize, &Bar)| {
        let is_upbeat = bar == (0, 0, 0);
        let near = &lengths[index.saturating_sub(2)..lengths.len().min(index + 3)];
        let start = end;
        end += if is_upbeat { lengths[index] } else { near.iter().copied().fold(1.0, f64::max) };
        (bar, (start, end))
    };
    last_beats.keys().enumerate().map(span).collect()
}

#[test]
fn a_bar_of_the_prelude_is_four_beats_of_semiquavers() {
    let file = include_bytes!("../../../samples/bach-prelude.musicxml");
    let notes = fjs::pitches(file, &fjs::Options::default()).unwrap().notes;
    let times = times(&notes);
    let second_bar = notes.iter().position(|note| note.measure == "2").unwrap();
    // The right hand enters after a quaver's rest.
    assert_eq!(times[..2], [(0.5, 0.25), (0.75, 0.25)]);
    assert_eq!(times[second_bar], (4.5, 0.25));
}
