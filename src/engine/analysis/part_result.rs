//! The result of the analysis for one part.

use super::PitchSource;
use super::resolver::Resolved;
use super::written::Notation;
use crate::score::{Note, NoteId, Score};
use crate::theory::Pitch;

#[derive(Debug)]
pub(crate) struct PartAnalysis {
    pub(crate) notation: Notation,
    /// The accidental that the marks, keys and lines give each note, whatever its ratio says.
    pub(crate) resolved: Vec<Resolved>,
    /// The intended pitch of each note, in written pitch.
    pub(crate) pitches: Vec<Pitch>,
    pub(crate) sources: Vec<PitchSource>,
}

impl PartAnalysis {
    /// Whether a note is under a sign that could not be read, and so must not be replaced.
    pub(crate) fn keeps_foreign_sign(&self, score: &Score, note: &Note, id: NoteId) -> bool {
        self.sources[id] == PitchSource::Notation && score.has_special_sign(note)
    }
}
