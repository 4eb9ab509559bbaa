//! The theory of the FJS, with no knowledge of scores. All of it is exact.
//!
//! A [`Dialect`] gives each prime a [`Comma`], and so names any [`Ratio`] as an [`Interval`]:
//! a Pythagorean interval with an [`Accidental`]. A [`Pitch`] is such an interval above a note.

mod accidental;
mod calc;
mod cents;
mod comma;
mod cursor;
mod dialect;
mod error;
mod factor;
mod glyph;
mod interval;
mod key;
mod operators;
mod padding;
mod pitch;
mod powers;
mod primes;
mod pythagorean;
mod quality;
mod radius;
mod ratio;
pub(crate) mod ratio_text;
mod rational;
mod scale;
mod serialization;
mod simple_ratios;
mod size;
mod spelling;
mod spoken;

pub use accidental::{Accidental, Style};
pub use calc::Calculation;
pub use comma::Comma;
pub use dialect::Dialect;
pub use error::{ParseError, ValueError};
pub use factor::Factor;
pub use glyph::SignSystem;
pub use interval::Interval;
pub use key::KeySignature;
pub use pitch::Pitch;
pub use ratio::Ratio;
pub use scale::{Scale, ScaleError};
pub use spelling::Letter;

pub(crate) use cursor::MINUS_SIGNS;
pub(crate) use glyph::{Glyph, GlyphValue};
pub(crate) use key::KeyEntries;
pub(crate) use pythagorean::Pythagorean;
pub(crate) use simple_ratios::{Recognised, SimpleRatios};
pub(crate) use spelling::{Alter, PitchClass, Spelling};
