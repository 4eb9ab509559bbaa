//! From the ratios in a score to the pitch of each note.

mod chords;
mod fit;
mod inference;
mod matching;
mod reach;
mod requests;
mod scale;

pub(super) use fit::Fitter;
pub(super) use inference::settle_tonic;
pub(crate) use reach::PitchSource;
pub(super) use reach::{Tuned, Tuning};
pub(super) use requests::Catalogue;
pub(super) use scale::ScaleTuner;
