//! Reads MuseScore's format in one pass over each document, into a score and its table of spans.

mod chord;
mod document;
mod finish;
mod instruments;
mod links;
mod measure;
mod note_signs;
mod order;
mod pitches;
mod signatures;
mod spanners;
mod state;
mod staves;
mod texts;
mod tunings;
mod voice;

pub(crate) use document::read;
