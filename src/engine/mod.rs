//! Works out the pitch of each note, and chooses the marks, keys and lines that notate it. Nothing
//! here depends on a file format.
//!
//! An [`Analysis`] holds the pitches of a score. A [`Plan`] holds the notation to write for them.

mod analysis;
mod notation;

#[cfg(feature = "musescore")]
pub(crate) use analysis::report_keys_without_words;
pub(crate) use analysis::{
    Analysis, Declarations, Key, Line, Lines, Origin, Original, PartAnalysis, PitchSource, Purpose,
    TonicSource, Translator, analyze,
};
pub(crate) use notation::{
    Caution, Marking, PartPlanner, Plan, PlanInput, RatioLabel, Reason, TextChanges, changing_tie,
};
