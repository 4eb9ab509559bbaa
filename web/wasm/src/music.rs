//! What the page needs to draw a score's pitches and to play it.

use fjs::{Dialect, Interval, PitchedNote, ScorePitches};
use serde::Serialize;

use crate::lattice::{self, Point};
use crate::timing;

#[derive(Serialize)]
pub(crate) struct Music {
    points: Vec<Point>,
    /// In time order.
    notes: Vec<Note>,
}

#[derive(Serialize)]
struct Note {
    start: f64,
    length: f64,
    bar: String,
    hz: f64,
    /// The frequency in equal temperament.
    tempered: f64,
    /// An index into the points.
    point: usize,
}

impl Music {
    pub(crate) fn of(score: &ScorePitches) -> Self {
        let (points, indices) = lattice::points(score);
        let note = |((note, (start, length)), point): ((&PitchedNote, (f64, f64)), usize)| Note {
            start,
            length,
            bar: note.measure.clone(),
            hz: note.hz,
            tempered: tempered(note.hz, &(&note.concert - &score.tonic), &score.dialect),
            point,
        };
        let timed = score.notes.iter().zip(timing::times(&score.notes)).zip(indices);
        let struck = timed.filter_map(|((note, time), point)| Some(((note, time?), point)));
        let mut notes: Vec<Note> = struck.map(note).collect();
        notes.sort_by(|one, other| one.start.total_cmp(&other.start));
        Self { points, notes }
    }
}

/// The frequency of a note as it is spelled, in the equal temperament that has the same 1/1.
fn tempered(hz: f64, above_tonic: &Interval, dialect: &Dialect) -> f64 {
    let cents = above_tonic.fifths() * 700.0 + above_tonic.octaves() as f64 * 1200.0;
    hz * ((cents - dialect.cents(above_tonic)) / 1200.0).exp2()
}
