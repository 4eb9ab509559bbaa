//! Finds and runs MuseScore, and takes a score from its ratios to pages or sound.
//!
//! `docs/engraving.md` gives the method and its reasons.

mod archive;
mod errors;
mod export;
mod find;
mod import;
mod legend;
mod losses;
mod musescore;
mod native;
mod options;
mod pipeline;
mod process;
mod run;
mod task;
mod version;

pub use musescore::MuseScore;
pub use options::{EngravingFormat, EngravingOptions};
pub use pipeline::{EngravedPart, Engraving, engrave};
