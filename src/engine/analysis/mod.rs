//! Works out which pitch each note is, and why.

mod copy;
mod declarations;
mod dialects;
mod passes;
mod ratios;
mod reports;
mod resolver;
mod result;
mod translation;
mod written;

pub(crate) use copy::Original;
pub(crate) use declarations::{Declarations, TonicSource};
pub(crate) use passes::analyze;
pub(crate) use ratios::PitchSource;
pub(crate) use resolver::Origin;
pub(super) use resolver::{AccidentalResolver, PartContext, StaffPitch, TrialKey};
pub(crate) use result::{Analysis, PartAnalysis};
pub(crate) use translation::Translator;
pub(super) use written::Notation;
#[cfg(feature = "musescore")]
pub(crate) use written::report_keys_without_words;
pub(crate) use written::{Key, Line, Lines, Purpose};
