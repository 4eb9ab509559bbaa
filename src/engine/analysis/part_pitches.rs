//! The pitch of each note of a part, and what decided it.

use super::resolver::{Origin, Resolved};
use crate::score::{NoteId, Part};
use crate::theory::Pitch;

/// What decided a note's pitch.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum PitchSource {
    /// Its own ratio.
    Ratio,
    /// The ratio of an earlier note, through the bar or a tie.
    EarlierRatio,
    /// The caller's scale.
    Scale,
    /// The signs of another notation. In such a score, that includes having no sign.
    Signs,
    /// Its tuning in cents.
    Tuning,
    /// The matching note in the score that this one is checked against. That note has no ratio, so
    /// it may be Pythagorean only by oversight.
    Assumed,
    /// Its own mark, or a tie from a note with no ratio.
    MarkOrTie,
    /// Only the input's key, lines and earlier marks in the bar.
    Notation,
}

impl PitchSource {
    /// Whether the pitch is known independently of the score's own FJS notation.
    pub(crate) fn is_tuned(self) -> bool {
        !matches!(self, Self::MarkOrTie | Self::Notation)
    }

    /// Whether a ratio in the score gives the pitch, which overrules any tuning.
    pub(crate) fn is_ratio(self) -> bool {
        matches!(self, Self::Ratio | Self::EarlierRatio)
    }
}

/// The written pitch of each note of a part.
#[derive(Debug)]
pub(crate) struct PartPitches {
    pub(crate) pitches: Vec<Pitch>,
    pub(crate) sources: Vec<PitchSource>,
}

impl PartPitches {
    /// The pitches that the input's own notation gives.
    pub(crate) fn from_notation(part: &Part, resolved: &[Resolved]) -> Self {
        let pitch = |(id, resolved): (NoteId, &Resolved)| Pitch {
            spelling: part.notes[id].written,
            accidental: resolved.accidental.clone(),
        };
        let pitch_source = |(id, resolved): (NoteId, &Resolved)| match resolved.origin() {
            Origin::Tie(_) => PitchSource::MarkOrTie,
            Origin::Mark(marked) if marked == id => PitchSource::MarkOrTie,
            _ => PitchSource::Notation,
        };
        Self {
            pitches: resolved.iter().enumerate().map(pitch).collect(),
            sources: resolved.iter().enumerate().map(pitch_source).collect(),
        }
    }
}
