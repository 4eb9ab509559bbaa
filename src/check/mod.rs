//! Validates FJS notation, against the intended pitches where those are known.
//!
//! `invalid-mark`, `invalid-key` and `invalid-line` come from reading the notation, which
//! conversion needs too. Every other rule has a file in `rules`.

mod fix_guards;
mod inspection;
mod reference;
mod rules;
mod slips;
mod subject;

pub(crate) use inspection::Inspection;
pub use reference::Reference;
use subject::Subject;
