//! `fjs ratios`.

use fjs::{RatioForm, Summary};

use super::rewrite::{FileFlags, Rewrite, Target};
use crate::cli::flags::ReadingFlags;
use crate::cli::outcome::Outcome;
use crate::cli::terminal::counted;

pub(super) const EXAMPLES: &str = "\
Examples:
  fjs ratios song.musicxml                  write song.ratios.musicxml, with ratios as lyrics
  fjs ratios song.mscz --in-place           go back to ratios in the score itself
  fjs ratios song.mxl --tonic G             measure the same pitches from G";

#[derive(clap::Args)]
#[group(skip)]
pub(in crate::cli) struct Arguments {
    #[command(flatten)]
    files: FileFlags,
    /// What to write the ratios as
    #[arg(long = "as", value_name = "FORM", default_value = "lyrics")]
    form: Form,
    #[command(flatten)]
    reading: ReadingFlags,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Form {
    /// Verses of their own, and fingerings where lyrics would not read back exactly
    Lyrics,
    /// Fingerings on every note
    Fingerings,
}

pub(super) fn run(arguments: &Arguments, quiet: bool) -> anyhow::Result<Outcome> {
    let mut options = arguments.reading.options()?;
    options.ratio_form = match arguments.form {
        Form::Lyrics => RatioForm::Lyrics,
        Form::Fingerings => RatioForm::Fingerings,
    };
    let describe = |summary: &Summary| format!("ratios on {}", counted(summary.notes, "note"));
    Rewrite { target: Target::Ratios, describe, options }.run(
        &arguments.files,
        &arguments.reading.musescore,
        quiet,
    )
}
