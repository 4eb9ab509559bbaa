//! Reads MusicXML in one pass, into a score and its table of spans.

mod attributes;
mod barline;
mod clock;
mod container;
mod direction;
mod document;
mod durations;
mod elements;
mod measure;
mod note;
mod note_signs;
mod note_texts;
mod pieces;
mod scanner;
mod timewise;

pub(crate) use container::find_score;
pub(crate) use document::read;
