//! The flags that choose MuseScore, and the sign of life that is shown while it runs.

use std::path::PathBuf;
use std::time::Duration;

use fjs::MuseScore;
use indicatif::{ProgressBar, ProgressStyle};

#[derive(clap::Args)]
#[command(next_help_heading = "MuseScore")]
pub(super) struct MuseScoreFlags {
    /// MuseScore 3 or 4 [default: FJS_MUSESCORE, else the one that is installed]
    #[arg(long, value_name = "PATH")]
    musescore: Option<PathBuf>,
    /// How long MuseScore may take for a step on a score [default: 300, and more for a long score]
    #[arg(long, value_name = "SECONDS", value_parser = clap::value_parser!(u32).range(1..))]
    timeout: Option<u32>,
}

impl MuseScoreFlags {
    pub(super) fn find(&self) -> Result<MuseScore, fjs::Error> {
        let found = MuseScore::find(self.musescore.as_deref())?;
        Ok(match self.timeout {
            Some(seconds) => found.with_timeout(Duration::from_secs(seconds.into())),
            None => found,
        })
    }
}

/// Shown on a terminal only, until it is dropped.
pub(super) fn spinner(quiet: bool) -> ProgressBar {
    let spinner = if quiet { ProgressBar::hidden() } else { ProgressBar::new_spinner() };
    if let Ok(style) = ProgressStyle::with_template("{spinner} {wide_msg} {elapsed}") {
        spinner.set_style(style);
    }
    spinner.enable_steady_tick(Duration::from_millis(120));
    spinner
}
