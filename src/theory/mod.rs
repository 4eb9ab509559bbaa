//! The theory of the FJS, with no knowledge of scores. All of it is exact.
//!
//! A [`Dialect`] gives each prime a [`Comma`], and so names any [`Ratio`] as an [`Interval`]:
//! a Pythagorean interval with an [`Accidental`]. A [`Pitch`] is such an interval above a note.

mod accidental;
mod calc;
mod comma;
mod cursor;
mod dialect;
mod error;
mod factor;
mod interval;
mod key;
mod pitch;
mod powers;
mod primes;
mod pythagorean;
mod quality;
mod radius;
mod ratio;
pub(crate) mod ratio_text;
mod scale;
mod spelling;
mod spoken;

pub use accidental::{Accidental, Style};
pub use calc::Calculation;
pub use comma::Comma;
pub use dialect::Dialect;
pub use error::ParseError;
pub use factor::Factor;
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
/// Sizes that are closer than this, in cents, are compared exactly.
const CLOSE_CALL: f64 = 1e-6;
