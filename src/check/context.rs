//! The input to the rules.

use super::mistakes::Mistakes;
use crate::engine::{Analysis, Marking, PartAnalysis};
use crate::score::{Part, Score};

/// All that a rule needs to know of one part.
pub(super) struct RuleContext<'a> {
    pub(super) score: &'a Score<'a>,
    pub(super) analysis: &'a Analysis,
    pub(super) part: &'a Part,
    pub(super) analyzed: &'a PartAnalysis,
    pub(super) mistakes: &'a Mistakes,
    /// The marks that the part should have.
    pub(super) marking: &'a Marking,
}
