//! XML files, with no knowledge of music: zip archives, encodings, entities, a reader that gives
//! the position of each element, and edits at those positions.

mod archive;
mod document;
mod edits;
mod encoding;
mod entities;
mod error;
mod fast_path;
mod reader;
mod span;
pub(crate) mod stamp;

pub(crate) use archive::{Archive, new_archive};
pub(crate) use document::Document;
pub(crate) use edits::Edits;
pub use error::LARGEST_XML;
pub(crate) use error::{EXPORT_AGAIN, ReadError, Result, malformed, write_failure};
#[allow(unused_imports, reason = "the reader of MuseScore's format will use it")]
pub(crate) use reader::Content;
pub(crate) use reader::{Tag, Xml};
pub(crate) use span::{LineCounter, Span};
