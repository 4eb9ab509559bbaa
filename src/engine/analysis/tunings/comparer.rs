//! Measures how far the tuning of a note lies from a pitch.

use rustc_hash::FxHashMap;

use crate::engine::analysis::Declarations;
use crate::score::{Moment, NoteId, Part, Score, Sign, SignKind};
use crate::theory::Pitch;

/// A tuning agrees with a pitch within this many cents, which allows for whole cents typed by hand.
pub(crate) const AGREEMENT: f64 = 1.0;

/// Compares the tunings of notes with pitches. It caches each pitch's exact tuning, since a score
/// has few distinct pitches.
pub(crate) struct TuningComparer<'a> {
    score: &'a Score<'a>,
    declarations: &'a Declarations,
    /// By concert pitch, and by the bits of the frequency of A4.
    detunings: FxHashMap<(Pitch, u64), f64>,
}

impl<'a> TuningComparer<'a> {
    pub(crate) fn new(score: &'a Score, declarations: &'a Declarations) -> Self {
        Self { score, declarations, detunings: FxHashMap::default() }
    }

    /// The tuning with which a note, as it is spelled, would sound the written `pitch`.
    pub(crate) fn exact_tuning(&mut self, part: &Part, id: NoteId, pitch: &Pitch) -> f64 {
        let (note, declarations) = (&part.notes[id], self.declarations);
        let concert = pitch.moved(part.transposition(note.staff, note.moment));
        let detuning = self
            .detunings
            .entry((concert, declarations.a4(note.moment).to_bits()))
            .or_insert_with_key(|(concert, _)| declarations.detuning(concert, note.moment));
        *detuning + (pitch.spelling - note.written).tempered_cents()
    }

    /// How many cents above the written `pitch` a note is tuned. `None` if it has no tuning, and
    /// infinite if its sound cannot be known.
    pub(crate) fn error(&mut self, part: &Part, id: NoteId, pitch: &Pitch) -> Option<f64> {
        let note = &part.notes[id];
        let error = note.tuning()? - self.exact_tuning(part, id, pitch);
        // MuseScore's export leaves a quarter-tone sign out of the alteration of a tuned note.
        let left_out = match note.sign.map(Sign::kind) {
            Some(SignKind::Ordinary(alter))
                if !alter.is_whole() && !self.score.has_automatic_signs =>
            {
                100.0 * alter.semitones()
            }
            _ => 0.0,
        };
        Some(match error {
            _ if error.is_nan() => f64::INFINITY,
            _ if (error + left_out).abs() <= AGREEMENT => error + left_out,
            _ => error,
        })
    }
}

/// By how many cents the pitch standard must rise for 1/1 to sound as in equal temperament. People
/// who tune by hand usually leave 1/1 there.
pub(crate) fn tempered_tonic_shift(declarations: &Declarations) -> f64 {
    -declarations.detuning(declarations.first_tonic(), Moment::START)
}
