//! Which pitch each note is, and which marks, keys and lines say so. No XML and no files.
//!
//! A [`Reading`] is what a score means; a [`Plan`] is the notation that will say it.

mod choice;
mod declarations;
mod dialects;
mod draft;
mod listener;
mod marking;
mod notation;
mod plan;
mod ratio_labels;
mod ratios;
mod reading;
mod signs;
mod translation;

pub(crate) use declarations::{Declarations, TonicSource};
pub(crate) use draft::{Brief, Draft, changing_tie};
pub(crate) use listener::Origin;
pub(crate) use marking::{Doubt, Marking, Reason};
#[cfg(feature = "musescore")]
pub(crate) use notation::report_keys_without_words;
pub(crate) use notation::{Key, Line, Lines, Notation};
pub(crate) use plan::{PartPlan, Plan};
pub(crate) use ratio_labels::RatioLabel;
pub(crate) use ratios::Basis;
pub(crate) use reading::{PartReading, Purpose, Reading};
pub(crate) use translation::Translator;
