//! The flags that several commands share, and the library options that they become.

use std::path::{Path, PathBuf};

use clap::{Args, ValueEnum};
use fjs::{Code, Diagnostic, KeyChoice, LineChoice, Options, ParseError, Pitch, Scale};

use super::dialect::DialectFlags;
use super::files;
use super::musescore::MuseScoreFlags;
use super::outcome::UsageError;
use super::report::FatalError;

/// How to read a score.
#[derive(Args)]
#[command(next_help_heading = "Reading")]
pub(super) struct ReadingFlags {
    /// The note that is 1/1, such as D, Bb or E^5; replaces the score's first
    #[arg(long, value_name = "NOTE")]
    tonic: Option<Pitch>,
    /// A Scala scale on 1/1, to tune the notes that no ratio reaches
    #[arg(long, value_name = "FILE.scl")]
    scale: Option<PathBuf>,
    /// Where to look for ratios; `tuning` also reads tunings in cents as ratios [default: all text]
    #[arg(long, value_name = "PLACES", value_delimiter = ',')]
    from: Vec<Source>,
    /// The one verse of lyrics that holds ratios
    #[arg(long, value_name = "N")]
    verse: Option<u32>,
    /// The notation that the accidentals are in [default: the score's signs decide]
    #[arg(long, value_name = "SYSTEM")]
    signs: Option<Signs>,
    /// Discard the tunings in cents that the notes have
    #[arg(long)]
    ignore_tuning: bool,
    /// The largest prime in the ratios that `--from tuning` finds
    #[arg(long, value_name = "PRIME", default_value_t = Options::default().prime_limit, value_parser = clap::value_parser!(u64).range(3..))]
    limit: u64,
    /// How far a ratio may lie from its note
    #[arg(long, value_name = "CENTS", default_value_t = Options::default().tolerance, value_parser = parse_tolerance)]
    tolerance: f64,
    /// How long a ratio lasts
    #[arg(long, value_name = "RULE", default_value = "bar")]
    unannotated: Unannotated,
    /// Which fingerings are FJS marks
    #[arg(long, value_name = "WHICH", default_value = "auto")]
    marks: Marks,
    #[command(flatten)]
    dialect: DialectFlags,
    #[command(flatten)]
    pub(super) musescore: MuseScoreFlags,
}

/// How to notate it.
#[derive(Args)]
#[command(next_help_heading = "Notation")]
pub(super) struct NotationFlags {
    /// The FJS key of every part, in concert pitch, like 'F#5 C#5 G#5'; `simple` finds one that is
    /// easy to play from, and `auto` the fewest symbols [default: the score's own]
    #[arg(long, value_name = "TEXT|simple|auto|none", value_parser = parse_key)]
    key: Option<KeyChoice>,
    /// Transposition lines [default: the score's own]
    #[arg(long, value_name = "WHERE")]
    lines: Option<Lines>,
    /// Marks that only remind the player
    #[arg(long, value_name = "WHERE", default_value = "none")]
    courtesy: Courtesy,
    /// How to write utonal numbers [default: minus, and marks that are there stay as they are]
    #[arg(long)]
    style: Option<Style>,
    /// Leave the ratios in the score
    #[arg(long)]
    keep_ratios: bool,
    /// Put the exact pitch in the XML's alter element, for players that want it; not for MuseScore
    #[arg(long)]
    decimal_alter: bool,
}

#[derive(Clone, Copy, ValueEnum)]
enum Source {
    Lyrics,
    Fingerings,
    Text,
    Tuning,
}

#[derive(Clone, Copy, ValueEnum)]
enum Signs {
    /// Helmholtz-Ellis, with any plain arrows and quarter-tone signs as its own
    Heji,
    /// Sagittal
    Sagittal,
    /// Ben Johnston's, even if the score has none of his special signs
    Johnston,
}

#[derive(Clone, Copy, ValueEnum)]
enum Unannotated {
    /// To the barline, like an accidental
    Bar,
    /// For its pitch class, until the part gives another
    Carry,
    /// For its own note only
    Keep,
    /// For its own note only, and every note needs one
    Error,
}

#[derive(Clone, Copy, ValueEnum)]
enum Marks {
    /// Those that fjs wrote, and others unless they could be real fingerings
    Auto,
    /// Only those that fjs wrote
    Tagged,
    /// All that read as an FJS accidental
    All,
}

#[derive(Clone, Copy, ValueEnum)]
enum Lines {
    /// Wherever one saves symbols
    Auto,
    /// Nowhere
    None,
}

#[derive(Clone, Copy, ValueEnum)]
enum Courtesy {
    /// Nowhere
    None,
    /// On a pitch that the bar before had otherwise
    NextBar,
    /// On every note
    All,
}

#[derive(Clone, Copy, ValueEnum)]
enum Style {
    /// 7−5
    Minus,
    /// 7/5
    Stroke,
}

impl ReadingFlags {
    pub(super) fn options(&self) -> anyhow::Result<Options> {
        let mut options = Options::default();
        options.scale = self.scale.as_deref().map(read_scale).transpose()?;
        options.tonic.clone_from(&self.tonic);
        (options.dialect, options.upward) = (self.dialect.named(), self.dialect.upward);
        options.verse = self.verse;
        options.tolerance = self.tolerance;
        (options.ignore_tuning, options.prime_limit) = (self.ignore_tuning, self.limit);
        options.signs = self.signs.map(|signs| match signs {
            Signs::Heji => fjs::SignSystem::Heji,
            Signs::Sagittal => fjs::SignSystem::Sagittal,
            Signs::Johnston => fjs::SignSystem::Johnston,
        });
        if !self.from.is_empty() {
            options.from = self.from.iter().map(|source| source.to_option()).collect();
        }
        if self.ignore_tuning && options.from.contains(&fjs::Source::Tuning) {
            let message = "`--from tuning` reads the tunings and `--ignore-tuning` discards them; give only one";
            return Err(UsageError(message.to_owned()).into());
        }
        options.unannotated = match self.unannotated {
            Unannotated::Bar => fjs::Unannotated::Bar,
            Unannotated::Carry => fjs::Unannotated::Carry,
            Unannotated::Keep => fjs::Unannotated::Keep,
            Unannotated::Error => fjs::Unannotated::Error,
        };
        options.marks = match self.marks {
            Marks::Auto => fjs::Marks::Auto,
            Marks::Tagged => fjs::Marks::Tagged,
            Marks::All => fjs::Marks::All,
        };
        Ok(options)
    }
}

impl Source {
    fn to_option(self) -> fjs::Source {
        match self {
            Self::Lyrics => fjs::Source::Lyrics,
            Self::Fingerings => fjs::Source::Fingerings,
            Self::Text => fjs::Source::Text,
            Self::Tuning => fjs::Source::Tuning,
        }
    }
}

impl NotationFlags {
    pub(super) fn apply_to(&self, mut options: Options) -> Options {
        options.key = self.key.clone().unwrap_or_default();
        options.lines = match self.lines {
            Some(Lines::Auto) => LineChoice::Auto,
            Some(Lines::None) => LineChoice::None,
            None => LineChoice::Keep,
        };
        options.keep_ratios = self.keep_ratios;
        options.decimal_alter = self.decimal_alter;
        options.courtesy = match self.courtesy {
            Courtesy::None => fjs::Courtesy::None,
            Courtesy::NextBar => fjs::Courtesy::NextBar,
            Courtesy::All => fjs::Courtesy::All,
        };
        options.style = self.style.map(|style| match style {
            Style::Minus => fjs::Style::Minus,
            Style::Stroke => fjs::Style::Stroke,
        });
        options
    }
}

fn read_scale(path: &Path) -> Result<Scale, FatalError> {
    let bytes = files::read(path).map_err(|error| FatalError::of(path, error.diagnostics()))?;
    Scale::from_scala(&bytes).map_err(|error| {
        let help = "a scale needs a description, a count, and then ratios such as 5/4, the last of them 2/1";
        let mut diagnostic = Diagnostic::new(Code::InvalidScale, error.to_string(), help);
        (diagnostic.line, diagnostic.column) = (Some(error.line()), Some(1));
        FatalError::of(path, &[diagnostic])
    })
}

fn parse_tolerance(text: &str) -> Result<f64, &'static str> {
    text.parse()
        .ok()
        .filter(|cents: &f64| cents.is_finite() && *cents >= 0.0)
        .ok_or("give a number of cents, such as 75")
}

fn parse_key(text: &str) -> Result<KeyChoice, ParseError> {
    match text {
        "auto" => Ok(KeyChoice::Auto),
        "simple" => Ok(KeyChoice::Simple),
        "none" => Ok(KeyChoice::None),
        _ => text.parse().map(KeyChoice::Given),
    }
}
