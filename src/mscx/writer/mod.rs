//! Writes a plan into a MuseScore file as edits: into the main score, and into each of its copies.
//! The documents are never rebuilt, so nothing else changes.

mod elements;
mod lines;
mod links;
mod marks;
mod notes;
mod output;
mod placement;
mod read_back;
mod scores;
mod signs;
mod state;
mod texts;

pub(crate) use output::Output;
pub(crate) use scores::edits_for;
