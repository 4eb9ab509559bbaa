//! Finds and runs MuseScore, and patches the file that its import makes.
//!
//! `docs/engraving.md` gives the method and its reasons.

mod archive;
mod content;
mod errors;
mod export;
mod find;
mod job;
mod layout;
mod legend;
mod losses;
mod measure;
mod musescore;
mod patch;
mod pipeline;
mod run;
mod tree;
mod verify;

pub use musescore::MuseScore;
pub use pipeline::{Engraving, EngravingFormat, EngravingOptions, engrave};
