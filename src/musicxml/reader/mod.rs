//! Reads MusicXML in one pass, into a score and its table of spans.

mod attributes;
mod clock;
mod container;
mod direction;
mod document;
mod measure;
mod note;
mod pieces;

pub(crate) use container::find_score;
pub(crate) use document::read;
