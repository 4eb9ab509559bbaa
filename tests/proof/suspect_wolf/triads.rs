//! Tunes a chorale so that its triads are pure. Passing notes are tuned from the scale, so the
//! result has some wolf intervals, as real music does.

use crate::generate::Tuned;
use crate::naive::{Note, Ratio, Score};
use crate::random::Random;
use crate::tune::{self, five_limit};
use crate::xml::{self, Element};

/// Each note of a triad: its fifths above the note that the scale tunes, and its power of 5.
/// That note is the root of a major triad, and the third of a minor one.
type Triad = [(i32, i32); 3];
const TRIADS: [Triad; 2] = [[(0, 0), (1, 0), (4, 1)], [(0, 0), (3, 1), (4, 1)]];

pub(super) fn tune(xml: &str) -> Tuned {
    let score = Score::read(xml);
    let sharps =
        xml::parse(xml).root().all("key").find_map(|key| key.value("fifths")?.parse().ok());
    let mut accidentals: Vec<Option<Ratio>> = vec![None; score.notes.len()];
    let mut order: Vec<usize> = (0..score.notes.len()).collect();
    order.sort_by_key(|&index| score.notes[index].moment());
    for together in order.chunk_by(|&a, &b| score.notes[a].moment() == score.notes[b].moment()) {
        for &index in together {
            let start = score.tie_start(&score.notes[index]);
            let start = start.and_then(|start| score.notes.element_offset(start));
            accidentals[index] = start.and_then(|start| accidentals[start].clone());
        }
        let chord = sounding(&score, &score.notes[together[0]]);
        let chord: Vec<_> = chord.map(|i| (fifths(&score, i), accidentals[i].clone())).collect();
        for &index in together {
            let tuned = || in_chord(fifths(&score, index), &chord, sharps.unwrap_or(0));
            accidentals[index].get_or_insert_with(tuned);
        }
    }
    let exact = |(note, accidental): (&Note, Option<Ratio>)| {
        (note.written + score.transposition(note.place))
            .with_accidental(&accidental.expect("a tuning"))
    };
    let pitches = score.notes.iter().zip(accidentals).map(exact).collect();
    tune::annotate(xml, &score, "C", pitches, &mut Random::new(0))
}

fn fifths(score: &Score, index: usize) -> i32 {
    let note = &score.notes[index];
    (note.written + score.transposition(note.place)).fifths
}

/// The notes of all parts that sound as `note` starts.
fn sounding<'a>(score: &'a Score, note: &'a Note) -> impl Iterator<Item = usize> {
    (0..score.notes.len()).filter(move |&index| {
        let (other, now) = (&score.notes[index], note.place.time);
        let since = other.place.time;
        since.bar == now.bar && since <= now && now.onset < since.onset + other.duration
    })
}

/// The accidental of a note in a chord. Notes that are held from earlier already have theirs.
fn in_chord(own: i32, chord: &[(i32, Option<Ratio>)], sharps: i32) -> Ratio {
    let held =
        |fifths: i32| chord.iter().filter(|note| note.0 == fifths).find_map(|note| note.1.clone());
    let sounds = |fifths: i32| chord.iter().any(|note| note.0 == fifths);
    let triads = (own - 4..=own)
        .flat_map(|base| TRIADS.map(|triad| triad.map(|(up, fives)| (base + up, fives))));
    let size = |triad: &Triad| triad.iter().filter(|note| sounds(note.0)).count();
    // A triad may lack a note, but only if nothing else sounds.
    let is_all =
        |triad: &Triad| chord.iter().all(|note| triad.iter().any(|member| member.0 == note.0));
    let fitting = triads.filter(|triad| size(triad) == 3 || size(triad) == 2 && is_all(triad));
    let mut with_own =
        fitting.filter_map(|triad| Some((triad, triad.iter().find(|note| note.0 == own)?.1)));
    let Some((triad, fives)) = with_own.next() else {
        return held(own).unwrap_or_else(|| five_limit(own - sharps));
    };
    let five = Ratio::whole(5);
    let base = triad.iter().find_map(|&(note, fives)| Some(held(note)? / &five.pow(fives)));
    base.unwrap_or_else(|| five_limit(triad[0].0 - sharps)) * &five.pow(fives)
}
