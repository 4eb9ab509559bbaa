//! The errors of a file that cannot be read or written.

use crate::diagnostic::{Code, Diagnostic, Error};

/// The most bytes of XML that are read, after unzipping and expanding entities: 1 GiB.
pub const LARGEST_XML: u64 = 1 << 30;

pub(crate) const EXPORT_AGAIN: &str =
    "export it again from your notation program, or restore it from a backup";

pub(crate) type Result<T> = std::result::Result<T, ReadError>;

/// Why a document cannot be read, with the offset of the cause if it has one. It is boxed to keep
/// the parser's results small.
#[derive(Debug)]
pub(crate) struct ReadError(Box<(Diagnostic, Option<u32>)>);

impl ReadError {
    pub(crate) fn new(code: Code, message: impl Into<String>, help: impl Into<String>) -> Self {
        Self(Box::new((Diagnostic::new(code, message, help), None)))
    }

    pub(crate) fn at(mut self, offset: u32) -> Self {
        self.0.1 = Some(offset);
        self
    }

    pub(crate) fn into_parts(self) -> (Diagnostic, Option<u32>) {
        *self.0
    }
}

pub(crate) fn malformed(cause: impl Into<String>, offset: u32) -> ReadError {
    let message = format!("this file is damaged: {}", cause.into());
    ReadError::new(Code::MalformedFile, message, EXPORT_AGAIN).at(offset)
}

pub(super) fn too_large() -> Error {
    let message = "this file holds more than 1 GiB of XML, once unzipped and expanded";
    Diagnostic::new(Code::LimitExceeded, message, "if it is a real score, split it into movements")
        .into()
}

/// The error for a bug in one of this crate's writers.
pub(crate) fn write_failure(cause: &str) -> Error {
    let message = format!("fjs could not write this score: {cause}");
    Diagnostic::new(Code::InternalError, message, "please report this, with the score").into()
}
