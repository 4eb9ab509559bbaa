//! XML files, with no knowledge of music: zip archives, encodings, entities, a reader that gives
//! the position of each element, and edits at those positions.

mod archive;
mod attributes;
mod doctype;
mod document;
mod edits;
mod encoding;
mod entities;
mod error;
mod fast_path;
mod guess;
mod reader;
mod span;
mod splice;
pub(crate) mod stamp;
#[cfg(test)]
mod tests;
mod tokens;

pub(crate) use archive::{Archive, new_archive};
pub(crate) use doctype::split_at_subset;
pub(crate) use document::Document;
pub(crate) use edits::Edits;
pub use error::LARGEST_XML;
pub(crate) use error::{EXPORT_AGAIN, ReadError, Result, malformed, write_failure};
pub(crate) use reader::{Content, Tag, Xml};
pub(crate) use span::{LineCounter, Span};
pub(crate) use tokens::{Token, attribute_range, tokens};
