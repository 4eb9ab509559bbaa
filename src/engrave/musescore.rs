//! An installed MuseScore, and the settings to run it with.

use std::path::PathBuf;
use std::time::Duration;

/// An installed MuseScore 3 or 4.
#[derive(Clone, Debug)]
pub struct MuseScore {
    pub(super) program: PathBuf,
    pub(super) timeout: Option<Duration>,
    pub(super) folder: PathBuf,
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
