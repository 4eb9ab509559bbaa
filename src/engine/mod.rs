//! Which pitch each note is, and which marks, keys and lines say so. It knows no file format.
//!
//! An [`Analysis`] is what a score means. A [`Plan`] is the notation that will say it.

mod analysis;
mod notation;

#[cfg(feature = "musescore")]
pub(crate) use analysis::report_keys_without_words;
pub(crate) use analysis::{
    Analysis, Declarations, Key, Line, Lines, Origin, PartAnalysis, PitchSource, Purpose,
    TonicSource, Translator, analyze,
};
pub(crate) use notation::{
    Doubt, Marking, PartPlanner, Plan, PlanInput, RatioLabel, Reason, TextChanges, changing_tie,
};
