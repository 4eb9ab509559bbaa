//! From the ratios in a score to the pitch of each note.

mod chords;
mod fit;
mod inference;
mod matching;
mod note_index;
mod propagation;
mod scale;
mod texts;

pub(super) use fit::Fitter;
pub(super) use inference::{find_transposed_tonic, infer_tonic};
pub(super) use propagation::RatioSources;
pub(super) use scale::ScaleTuner;
pub(super) use texts::RatioTable;
