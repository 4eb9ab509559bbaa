//! The flags that choose a dialect, which every command about pitch takes.

use clap::{Args, ValueEnum};
use fjs::Dialect;

#[derive(Args)]
pub(super) struct DialectFlags {
    /// The dialect of the FJS [default: a score's own, else standard]
    #[arg(long, value_name = "NAME", help_heading = "Dialect")]
    dialect: Option<Preset>,
    /// Another radius of tolerance: a ratio, a root like 'sqrt(33/31)', or cents like 50c
    #[arg(long, value_name = "R", value_parser = Dialect::with_radius, conflicts_with = "dialect")]
    #[arg(allow_hyphen_values = true, help_heading = "Dialect")]
    radius: Option<Dialect>,
    /// Invert the commas that lower, so that a plain number always raises
    #[arg(long, help_heading = "Dialect")]
    pub(super) upward: bool,
}

#[derive(Clone, Copy, ValueEnum)]
enum Preset {
    /// A radius of 65/63
    Standard,
    /// The first radius, sqrt(33/31)
    Original,
    /// FloraC's radius, which makes 31 a unison
    Flora,
    /// The Neutral FJS, with half-sharps and half-flats
    Neutral,
}

impl DialectFlags {
    /// The dialect that `--dialect` or `--radius` gives, if either was passed.
    pub(super) fn named(&self) -> Option<Dialect> {
        let preset = self.dialect.map(|preset| match preset {
            Preset::Standard => Dialect::standard(),
            Preset::Original => Dialect::original(),
            Preset::Flora => Dialect::flora(),
            Preset::Neutral => Dialect::neutral(),
        });
        preset.or_else(|| self.radius.clone())
    }

    /// The dialect for a command that reads no score: the one in the flags, or else the standard.
    pub(super) fn or_standard(&self) -> Dialect {
        let dialect = self.named().unwrap_or_default();
        if self.upward { dialect.upward() } else { dialect }
    }
}
