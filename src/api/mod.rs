//! The public functions, which work on the bytes of a file in memory.

mod check;
mod convert;
pub(crate) mod engraving_stamp;
mod notes;
mod pitches;
mod ratios;
mod version;

pub use check::{Findings, Mended, check, fix};
pub use convert::{Conversion, Summary, convert, is_replaceable, is_written_by_fjs};
pub use notes::{NoteList, NoteRow, PitchRow, PitchSummary, notes};
pub use pitches::{PitchedNote, ScorePitches, pitches};
pub use ratios::ratios;
pub use version::musescore_version;
