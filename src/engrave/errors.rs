//! The errors that several steps of engraving share.

use crate::diagnostic::{Code, Diagnostic, Error};

pub(super) const LOOK_OR_TRY_ANOTHER: &str = "open the score in MuseScore to see what it objects to, or choose another version with `--musescore`";

/// An error for when MuseScore did not do what it was asked.
pub(super) fn failure(message: impl Into<String>) -> Error {
    Diagnostic::new(Code::MusescoreFailed, message, LOOK_OR_TRY_ANOTHER).into()
}

/// An error for a bug in `fjs` itself.
pub(super) fn internal_error(cause: &str) -> Error {
    let message = format!("fjs could not prepare this score: {cause}");
    Diagnostic::new(Code::InternalError, message, "please report this, with the score").into()
}
