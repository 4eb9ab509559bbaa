//! The result of the analysis: the pitch of every note, and where that pitch came from.

use super::signs::SignRule;
use super::tunings::Disagreements;
use super::written::MarkRule;
use super::{Declarations, PartAnalysis, TonicSource};
use crate::score::{NoteId, Part, Problem, Score};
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
    pub(super) sign_rule: SignRule,
    /// Whether tunings were read as ratios.
    pub(super) names_tunings: bool,
    pub(super) disagreements: Disagreements,
    pub(crate) parts: Vec<PartAnalysis>,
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

    /// Whether the score has signs or tunings for a conversion to replace, even if it has no 1/1.
    pub(crate) fn has_signs_or_tunings(&self, score: &Score) -> bool {
        self.sign_rule.applies_to(score)
            || !score.foreign_signs.is_empty() && self.has_notation()
            || self.names_tunings
            || self.retuned_notes() > 0
            || self.declarations.inferred_standard().is_some()
    }

    /// How many notes have a tuning that disagrees with their pitch, and that a conversion replaces.
    pub(crate) fn retuned_notes(&self) -> usize {
        self.disagreements.replaced()
    }

    /// Warns of tunings that disagree with the pitches, for a command that leaves them in the file.
    pub(crate) fn report_tunings_left(&self, score: &Score, problems: &mut Vec<Problem>) {
        self.disagreements.report_for_reading(score, problems);
    }

    /// Reports the tunings that writing the score replaces. Any of the composer's is an error.
    pub(crate) fn report_tunings_replaced(&self, score: &Score, problems: &mut Vec<Problem>) {
        self.disagreements.report_for_writing(score, problems);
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
