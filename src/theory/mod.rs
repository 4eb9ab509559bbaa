//! The theory of the FJS, with no knowledge of scores. All of it is exact.
//!
//! A [`Dialect`] gives each prime a [`Comma`], and so names any [`Ratio`] as an [`Interval`]:
//! a Pythagorean interval with an [`Accidental`]. A [`Pitch`] is such an interval above a note.

mod accidental;
mod cursor;
mod dialect;
mod error;
mod interval;
mod key;
mod pitch;
mod powers;
mod pythagorean;
mod ratio;
pub(crate) mod ratio_text;
mod scale;
mod spelling;

pub use accidental::{Accidental, Style};
pub use dialect::{Comma, Dialect};
pub use error::ParseError;
pub use interval::Interval;
pub use key::KeySignature;
pub use pitch::Pitch;
pub use ratio::Ratio;
pub use scale::{Scale, ScaleError};

pub(crate) use cursor::MINUS_SIGNS;
pub(crate) use key::KeyEntries;
pub(crate) use pythagorean::Pythagorean;
pub(crate) use spelling::{Alter, Letter, PitchClass, Spelling};

const CENTS_PER_OCTAVE: f64 = 1200.0;
