//! What the rules are given to look at.

use super::slips::Slips;
use crate::engine::{Analysis, Marking, PartAnalysis};
use crate::score::{Part, Score};

/// All that a rule needs to know of one part.
pub(super) struct Subject<'a> {
    pub(super) score: &'a Score<'a>,
    pub(super) analysis: &'a Analysis,
    pub(super) part: &'a Part,
    pub(super) read: &'a PartAnalysis,
    pub(super) slips: &'a Slips,
    /// The marks that the part should have.
    pub(super) marking: &'a Marking,
}
