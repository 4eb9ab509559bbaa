//! Turns MusicXML scores that carry just-intonation ratios into the Functional Just System.
//!
//! The FJS, by misotanni, writes any ratio as a Pythagorean note and a small number.
//! [`convert`] puts those numbers into a score, [`ratios`] takes them out again, [`check`] finds
//! the slips in one, and [`notes`] says what each note sounds. All work on the bytes of a file.
//! [`Dialect`] names single ratios, also in M-yac's Neutral FJS.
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
//! | `musescore` | `engrave`, and reading MuseScore's own files; both run MuseScore |
//! | `schema` | `schemars::JsonSchema` for the types in reports |
//! | `cli`, the default | both of those, and the `fjs` command |

mod check;
mod convert;
mod diagnostic;
mod engine;
#[cfg(feature = "musescore")]
mod engrave;
#[cfg(feature = "musescore")]
mod musescore;
mod notes;
mod options;
mod ratios;
mod reader;
mod score;
mod theory;
mod writer;

pub use check::{Findings, Mended, Reference, check, fix};
pub use convert::{Conversion, Summary, convert, is_written_by_fjs};
pub use diagnostic::{Code, Diagnostic, Error, Severity};
#[cfg(feature = "musescore")]
pub use engrave::{Engraving, EngravingFormat, EngravingOptions, engrave};
#[cfg(feature = "musescore")]
pub use musescore::MuseScore;
pub use notes::{NoteList, NoteRow, PitchRow, PitchSummary, notes};
pub use options::{
    Container, Courtesy, KeyChoice, LineChoice, Marks, Options, RatioForm, Source, Unannotated,
};
pub use ratios::ratios;
pub use reader::LARGEST_XML;
pub use theory::{
    Accidental, Calculation, Comma, Dialect, Factor, Interval, KeySignature, ParseError, Pitch,
    Ratio, Scale, ScaleError, Style,
};
