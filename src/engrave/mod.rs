//! Finds and runs MuseScore, and patches the file that its import makes.
//!
//! `docs/engraving.md` gives the method and its reasons.

mod archive;
mod brief;
mod export;
mod find;
mod journey;
mod layout;
mod legend;
mod losses;
mod patch;
mod pipeline;
mod probe;
mod proof;
mod run;
mod tree;

use std::path::PathBuf;
use std::time::Duration;

use journey::Journey;
pub use pipeline::{Engraving, EngravingFormat, EngravingOptions, engrave};
use run::{Outputs, Task};

use crate::diagnostic::{Code, Diagnostic, Error};

/// An installed MuseScore 3 or 4.
#[derive(Clone, Debug)]
pub struct MuseScore {
    program: PathBuf,
    timeout: Option<Duration>,
    folder: PathBuf,
}

impl MuseScore {
    /// Stops MuseScore if one step on one score takes longer than this. By default it has five
    /// minutes, and one more for each megabyte of XML.
    #[must_use]
    pub fn with_timeout(self, timeout: Duration) -> Self {
        Self { timeout: Some(timeout), ..self }
    }

    /// Keeps MuseScore's working files in this folder, and not in the system's temporary one.
    #[must_use]
    pub fn with_working_folder(self, folder: impl Into<PathBuf>) -> Self {
        Self { folder: folder.into(), ..self }
    }
}

const LOOK_OR_TRY_ANOTHER: &str = "open the score in MuseScore to see what it objects to, or choose another version with `--musescore`";

/// MuseScore did not do what it was asked.
fn failure(message: impl Into<String>) -> Error {
    Diagnostic::new(Code::MusescoreFailed, message, LOOK_OR_TRY_ANOTHER).into()
}

/// We did not do what we meant to.
fn fault(cause: &str) -> Error {
    let message = format!("fjs could not prepare this score: {cause}");
    Diagnostic::new(Code::InternalError, message, "please report this, with the score").into()
}
