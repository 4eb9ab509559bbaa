//! The changes to a MuseScore file that engraving makes beyond converting it. Most are made to a
//! *sheet*: a temporary copy of the full score or of one part, which MuseScore then prints.
//!
//! `docs/engraving.md` gives the method and its reasons.

mod drawings;
mod imported;
mod key_signature;
mod keys;
mod parts;
mod sheet;
pub(crate) mod tree;
mod words;

pub(crate) use drawings::{with_legend, without_drawings};
pub(crate) use imported::{Restoration, restored};
pub(crate) use sheet::{Sheet, format_of};
