//! The tunings in cents that a file gives its notes: whether they agree with the pitches that were
//! read, and what they mean where they do not.

mod comparer;
mod disagreements;
mod naming;
mod rule;
mod stale_keys;
mod standard;

pub(super) use comparer::{AGREEMENT, TuningComparer, tempered_tonic_shift};
pub(super) use disagreements::Disagreements;
pub(super) use naming::name_tunings;
pub(super) use rule::TuningRule;
pub(super) use stale_keys::stale_key;
pub(super) use standard::infer_standard;
