//! When each note of a score sounds.

use fjs::PitchedNote;

/// How long a grace note sounds before its main note, in quarter notes.
const GRACE: f64 = 0.125;

/// The start and length of each note, in quarter notes. It is `None` for a note that is not
/// struck: a cue note, or one that a tie holds.
pub(crate) fn times(notes: &[PitchedNote]) -> Vec<Option<(f64, f64)>> {
    let mut ends: Vec<f64> = notes.iter().map(|note| note.start + note.duration).collect();
    let mut is_held = vec![false; notes.len()];
    let mut latest_first: Vec<usize> = (0..notes.len()).rev().collect();
    latest_first.sort_by(|&one, &other| notes[other].start.total_cmp(&notes[one].start));
    for index in latest_first {
        // A tie that changes the pitch is played as two notes.
        if let Some(before) = notes[index].tied_from
            && notes[before].hz == notes[index].hz
        {
            (ends[before], is_held[index]) = (ends[index], true);
        }
    }
    let time = |(index, note): (usize, &PitchedNote)| {
        let start = if note.duration > 0.0 { note.start } else { note.start - GRACE };
        (!note.is_cue && !is_held[index]).then_some((start, ends[index] - start))
    };
    notes.iter().enumerate().map(time).collect()
}

#[test]
fn the_prelude_starts_with_a_held_bass_a_tied_tenor_and_semiquavers() {
    let file = include_bytes!("../../../samples/bach-prelude.musicxml");
    let notes = fjs::pitches(file, &fjs::Options::default()).unwrap().notes;
    let mut struck: Vec<(f64, f64)> = times(&notes).into_iter().flatten().collect();
    struck.sort_by(|one, other| one.0.total_cmp(&other.0));
    assert_eq!(struck[..4], [(0.0, 2.0), (0.25, 1.75), (0.5, 0.25), (0.75, 0.25)]);
    // Each bar has sixteen notes.
    assert_eq!(struck[16], (4.0, 2.0));
}
