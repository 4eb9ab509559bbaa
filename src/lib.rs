//! Turns MuseScore and MusicXML scores that carry just-intonation ratios into the Functional Just
//! System.
//!
//! The FJS, by misotanni, writes any ratio as a Pythagorean note and a small number.
//! [`convert`] puts those numbers into a score, [`ratios`] takes them out again, [`check`] finds
//! the mistakes in one, and [`notes`] says what each note sounds. All work on the bytes of a file.
//!
//! [`Ratio`], [`Interval`], [`Pitch`] and [`Accidental`] are exact values to compute with, and
//! [`pitches`] gives the notes of a score as those types. A [`Dialect`] names a ratio in the FJS or
//! in M-yac's Neutral FJS.
//!
//! ```
//! let score = include_bytes!("../samples/bach-prelude.musicxml");
//! let converted = fjs::convert(score, &fjs::Options::default())?;
//! for note in fjs::notes(&converted.bytes, &fjs::Options::default())?.notes {
//!     println!("bar {}: {} at {:.1} Hz", note.measure, note.name, note.hz);
//! }
//! # Ok::<(), fjs::Error>(())
//! ```
//!
//! | feature | adds |
//! |---|---|
//! | `musescore` | `engrave` and `MuseScore::export`, which both run MuseScore |
//! | `schema` | `schemars::JsonSchema` for the types in reports |
//! | `cli`, the default | both of those, and the `fjs` command |

mod annotations;
mod api;
mod check;
mod diagnostic;
mod engine;
#[cfg(feature = "musescore")]
mod engrave;
mod file;
mod mscx;
mod musicxml;
mod options;
mod score;
mod sort;
mod theory;
mod xml;

pub use api::{
    Conversion, Findings, Mended, NoteList, NoteRow, PitchRow, PitchSummary, PitchedNote,
    ScorePitches, Summary, check, convert, fix, is_replaceable, is_written_by_fjs,
    musescore_version, notes, pitches, ratios,
};
pub use check::Reference;
pub use diagnostic::{Code, Diagnostic, Error, Severity};
#[cfg(feature = "musescore")]
pub use engrave::{EngravedPart, Engraving, EngravingFormat, EngravingOptions, MuseScore, engrave};
pub use options::{
    Container, Courtesy, KeyChoice, LineChoice, Marks, Options, RatioForm, Source, Unannotated,
};
pub use theory::{
    Accidental, Calculation, Comma, Dialect, Factor, Interval, KeySignature, Letter, ParseError,
    Pitch, Ratio, Scale, ScaleError, SignSystem, Style, ValueError,
};
pub use xml::LARGEST_XML;

/// Runs the programs in the manual as tests.
#[cfg(doctest)]
#[doc = include_str!("../docs/library.md")]
struct LibraryManual;
