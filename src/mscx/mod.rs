//! MuseScore's own format: a `.mscx`, or a `.mscz`, which is a zip around one.
//!
//! A file holds its music several times over: in the main score, in each player's part, and on any
//! linked staff. The model is the main score alone. The others are its *copies*, which the reader
//! keeps in the table of spans, and which the writer brings into line with the main score.

mod container;
mod copies;
mod pitch;
#[cfg(feature = "musescore")]
pub(crate) mod printing;
mod reader;
mod spans;
pub(crate) mod style;
mod text;
mod version;
mod writer;

pub(crate) use container::{Documents, is_mscx};
pub(crate) use copies::report_outdated_copies;
pub(crate) use reader::read;
pub(crate) use spans::Spans;
pub(crate) use version::version_of_document;
pub(crate) use writer::{Output, edits_for};
