//! Lists what every note of a score sounds.

use rustc_hash::FxHashMap;
use serde::Serialize;

use super::pitches::for_each_note;
use crate::diagnostic::{Diagnostic, Error};
use crate::engine::Declarations;
use crate::options::Options;
use crate::score::Moment;
use crate::sort::SharedSort;
use crate::theory::{Dialect, Interval, Pitch};

/// The notes of a score.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct NoteList {
    /// Each pitched note, part by part and bar by bar.
    pub notes: Vec<NoteRow>,
    /// The distinct pitches among them.
    pub summary: PitchSummary,
    /// Warnings and notes about the score.
    pub diagnostics: Vec<Diagnostic>,
}

/// One pitched note.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct NoteRow {
    /// The name of the part.
    pub part: String,
    /// The bar's number, as the score gives it.
    pub measure: String,
    /// The beat in the bar, from 1, in the lower figure of the time signature.
    pub beat: f64,
    /// The staff in the part, from 1.
    pub staff: u32,
    /// The voice, as the score names it.
    pub voice: String,
    /// The written pitch in ASCII, such as `Gb4^7_5`.
    pub name: String,
    /// The ratio above 1/1, within one octave. A pitch with half a fifth left over has none.
    pub ratio: Option<String>,
    /// The size of that ratio in cents.
    pub cents: f64,
    /// The sounding frequency.
    pub hz: f64,
}

/// The pitches of a score in any octave, in concert pitch, measured from its first 1/1.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct PitchSummary {
    /// The name of that 1/1.
    pub tonic: String,
    /// Its frequency in the octave from middle C up.
    pub tonic_hz: f64,
    /// The largest prime in any of the ratios; 1 if there is none.
    pub prime_limit: u64,
    /// In rising order.
    pub pitches: Vec<PitchRow>,
}

/// One of a score's distinct pitches.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct PitchRow {
    /// The ratio above 1/1, within one octave. A pitch with half a fifth left over has none.
    pub ratio: Option<String>,
    /// The name in ASCII, with no octave, such as `Gb^7_5`.
    pub name: String,
    /// The size of the ratio in cents.
    pub cents: f64,
    /// How many notes have this pitch, the ends of ties included.
    pub count: usize,
}

/// Lists the pitch of every note in a ratio score or an FJS score, as text for a report.
/// [`pitches`](crate::pitches()) gives the same notes as values to compute with.
///
/// ```
/// let score = include_bytes!("../../samples/bach-prelude.musicxml");
/// let notes = fjs::notes(score, &fjs::Options::default())?.notes;
/// let third = notes.iter().find(|note| note.name == "E5^5").unwrap();
/// assert_eq!(third.ratio.as_deref(), Some("5/4"));
/// # Ok::<(), fjs::Error>(())
/// ```
///
/// # Errors
///
/// If the file is not a score, or any ratio, mark, key or line in it is wrong.
pub fn notes(input: &[u8], options: &Options) -> Result<NoteList, Error> {
    let mut sizes: FxHashMap<Interval, (Option<String>, f64)> = FxHashMap::default();
    let mut counts: FxHashMap<Pitch, usize> = FxHashMap::default();
    let mut notes = Vec::new();
    let (declarations, diagnostics) = for_each_note(input, options, |note, declarations| {
        let (ratio, cents) = sizes
            .entry(note.interval)
            .or_insert_with_key(|interval| size(interval, &declarations.dialect))
            .clone();
        *counts.entry(note.concert.canonical().in_middle_octave()).or_default() += 1;
        notes.push(NoteRow {
            part: note.part.to_owned(),
            measure: note.measure.to_owned(),
            beat: note.beat,
            staff: note.staff,
            voice: note.voice.to_owned(),
            name: note.written.to_string(),
            ratio,
            cents,
            hz: note.hz,
        });
    })?;
    Ok(NoteList { notes, summary: summary(&counts, &declarations), diagnostics })
}

fn summary(counts: &FxHashMap<Pitch, usize>, declarations: &Declarations) -> PitchSummary {
    let (tonic, dialect) = (declarations.first_tonic().in_middle_octave(), &declarations.dialect);
    let row = |(pitch, &count): (&Pitch, &usize)| {
        let (ratio, cents) = size(&(pitch - &tonic), dialect);
        PitchRow { ratio, name: pitch.class_name(), cents, count }
    };
    let mut pitches: Vec<PitchRow> = counts.iter().map(row).collect();
    pitches.shared_sort_by(|a, b| a.cents.total_cmp(&b.cents));
    let ratios = counts.keys().filter_map(|pitch| dialect.ratio(&(pitch - &tonic)));
    let prime_limit =
        ratios.filter_map(|ratio| Some(ratio.reduced().primes().last()?.0)).max().unwrap_or(1);
    PitchSummary {
        tonic: tonic.class_name(),
        tonic_hz: declarations.hertz(&tonic, Moment::START),
        prime_limit,
        pitches,
    }
}

/// The ratio and cents of an interval, within one octave.
fn size(interval: &Interval, dialect: &Dialect) -> (Option<String>, f64) {
    match dialect.ratio(interval).map(|ratio| ratio.reduced()) {
        Some(ratio) => (Some(ratio.to_string()), ratio.cents()),
        None => (None, dialect.cents(interval).rem_euclid(1200.0)),
    }
}
