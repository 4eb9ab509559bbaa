//! Works out which pitch each note is, and why.

mod cents_figures;
mod copy;
mod declarations;
mod dialects;
mod part_pitches;
mod part_result;
mod passes;
mod pitches;
mod ratios;
mod reports;
mod resolver;
mod result;
mod signs;
mod translation;
mod tunings;
mod written;

pub(crate) use copy::Original;
pub(crate) use declarations::{Declarations, TonicSource};
pub(crate) use part_pitches::PitchSource;
pub(crate) use part_result::PartAnalysis;
pub(crate) use passes::analyze;
pub(crate) use resolver::Origin;
pub(super) use resolver::{AccidentalResolver, PartContext, StaffPitch, TrialKey};
pub(crate) use result::Analysis;
pub(crate) use translation::Translator;
pub(super) use written::Notation;
#[cfg(feature = "musescore")]
pub(crate) use written::report_keys_without_words;
pub(crate) use written::{Key, Line, Lines, Purpose};
