//! Validates FJS notation, against the intended pitches where those are known.
//!
//! `invalid-mark`, `invalid-key` and `invalid-line` come from reading the notation, which
//! conversion needs too. `notes-differ` comes from `reference.rs`, and `outdated-part` from the
//! code for MuseScore's format. The other rules each have a file in `rules`.

mod context;
mod fix_guards;
mod inspection;
mod mistakes;
mod reference;
mod rules;

use context::RuleContext;
pub(crate) use inspection::Inspection;
pub use reference::Reference;
