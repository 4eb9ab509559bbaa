//! The distinct pitches of a score, and their places in a lattice.

use std::collections::HashMap;

use fjs::{Factor, Interval, Pitch, Ratio, ScorePitches};
use serde::Serialize;

/// A pitch in any octave, measured from the score's first 1/1.
#[derive(Serialize)]
pub(crate) struct Point {
    /// The name with no octave, such as `G♭⁷₅`.
    name: String,
    ratio: Option<String>,
    cents: f64,
    /// The frequency in the octave above 1/1.
    hz: f64,
    count: usize,
    /// The power of 3 in the ratio, which gives the column.
    threes: f64,
    /// The power of 5, which gives the row within a plane.
    fives: i64,
    /// The product of the ratio's other odd factors. Each value is one plane of the lattice.
    plane: String,
}

/// The points in the order in which the score first has them, and the point of each note.
pub(crate) fn points(score: &ScorePitches) -> (Vec<Point>, Vec<usize>) {
    let mut points: Vec<Point> = Vec::new();
    let mut by_pitch: HashMap<&Pitch, usize> = HashMap::new();
    let mut by_name: HashMap<String, usize> = HashMap::new();
    let mut indices = Vec::with_capacity(score.notes.len());
    for note in &score.notes {
        let index = *by_pitch.entry(&note.concert).or_insert_with(|| {
            let point = Point::of(score, &(&note.concert - &score.tonic), note.hz);
            *by_name.entry(point.name.clone()).or_insert_with(|| {
                points.push(point);
                points.len() - 1
            })
        });
        points[index].count += 1;
        indices.push(index);
    }
    (points, indices)
}

impl Point {
    fn of(score: &ScorePitches, interval: &Interval, hz: f64) -> Self {
        let dialect = &score.dialect;
        let ratio = dialect.ratio(interval).map(|ratio| ratio.reduced());
        // A note past double sharps is written with a 3, but belongs with the same ratio without.
        let named = ratio.as_ref().map_or(interval.clone(), |ratio| dialect.interval(ratio));
        let pitch = &score.tonic + &named;
        let whole_cents = dialect.cents(interval);
        let cents = ratio.as_ref().map_or(whole_cents.rem_euclid(1200.0), Ratio::cents);
        let power = |ratio: &Ratio, of: u64| {
            ratio.primes().find(|&(prime, _)| prime == of).map_or(0, |(_, power)| power)
        };
        Self {
            name: format!("{pitch:#}").replacen(&pitch.octave().to_string(), "", 1),
            cents,
            hz: hz * ((cents - whole_cents) / 1200.0).exp2() * octave_shift(&score.tonic),
            count: 0,
            threes: ratio.as_ref().map_or(interval.fifths(), |ratio| power(ratio, 3) as f64),
            fives: ratio.as_ref().map_or(0, |ratio| power(ratio, 5)),
            plane: ratio
                .as_ref()
                .map_or_else(|| format!("no ratio {:#}", named.accidental()), plane),
            ratio: ratio.map(|ratio| ratio.to_string()),
        }
    }
}

/// The factor that brings 1/1 into the octave of middle C, where any loudspeaker can sound it.
fn octave_shift(tonic: &Pitch) -> f64 {
    (4.0 - tonic.octave() as f64).exp2()
}

fn plane(ratio: &Ratio) -> String {
    let is_higher = |(factor, _): &(Factor, i64)| ![2, 3, 5].map(Factor::from).contains(factor);
    let higher = Ratio::from_factors(ratio.factors().filter(is_higher));
    higher.map(|ratio| ratio.to_string().trim_end_matches("/1").to_owned()).unwrap_or_default()
}
