//! The result of the analysis: the pitch of every note, and where that pitch came from.

use super::resolver::Resolved;
use super::written::{MarkRule, Notation};
use super::{Declarations, PitchSource, TonicSource};
use crate::score::{NoteId, Part, Score};
use crate::theory::Pitch;

#[derive(Debug)]
pub(crate) struct Analysis {
    pub(crate) declarations: Declarations,
    /// Whether the score has ratios, and a 1/1 to measure them from.
    pub(crate) has_ratios: bool,
    /// Which figures that were typed by hand count as marks.
    pub(super) mark_rule: MarkRule,
    /// Whether real fingerings would be mistaken for marks if the converted score were read with
    /// default options.
    pub(crate) fingerings_could_mislead: bool,
    pub(crate) parts: Vec<PartAnalysis>,
}

#[derive(Debug)]
pub(crate) struct PartAnalysis {
    pub(crate) notation: Notation,
    /// The accidental that the marks, keys and lines give each note, whatever its ratio says.
    pub(crate) resolved: Vec<Resolved>,
    /// The intended pitch of each note, in written pitch.
    pub(crate) pitches: Vec<Pitch>,
    pub(crate) sources: Vec<PitchSource>,
}

impl Analysis {
    /// Prepares for writing ratios: sets the 1/1 to measure them from, and respells any pitch that
    /// has a Pythagorean comma the way that its ratio will be read.
    pub(crate) fn prepare_for_ratios(&mut self, new_tonic: Option<Pitch>) {
        let tonic = new_tonic.unwrap_or_else(|| self.declarations.first_tonic().clone());
        self.declarations.set_first_tonic(tonic, TonicSource::Caller);
        for pitch in self
            .parts
            .iter_mut()
            .flat_map(|part| &mut part.pitches)
            .filter(|pitch| pitch.accidental.has_pythagorean_comma())
        {
            *pitch = pitch.canonical().within_double_signs();
        }
    }

    /// Whether the score has a mark, a key or a line.
    pub(crate) fn has_notation(&self) -> bool {
        let mut notations = self.parts.iter().map(|part| &part.notation);
        notations.any(|notation| {
            !notation.mark_texts.is_empty()
                || !notation.key_texts.is_empty()
                || !notation.line_sources.is_empty()
        })
    }

    /// The notes of all parts that `select` picks, each part's in time order.
    pub(crate) fn notes_where<'s>(
        &'s self,
        score: &'s Score,
        select: impl Fn(&PartAnalysis, NoteId) -> bool + Copy + 's,
    ) -> impl Iterator<Item = (&'s Part, NoteId)> {
        score.parts.iter().zip(&self.parts).flat_map(move |(part, analysis)| {
            part.order.iter().filter(move |&&id| select(analysis, id)).map(move |&id| (part, id))
        })
    }
}
