//! MusicXML: a reader, a writer, and the table of spans that the reader fills for the writer.

mod reader;
mod signs;
mod spans;
mod writer;

pub(crate) use reader::{find_score, read};
pub(crate) use spans::Spans;
#[cfg(feature = "musescore")]
pub(crate) use writer::ImportLabeller;
pub(crate) use writer::{Output, edits_for};
