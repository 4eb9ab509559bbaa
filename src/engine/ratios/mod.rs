//! From the ratios in a score to the pitch of each note.

mod chords;
mod fit;
mod inference;
mod matching;
mod reach;
mod requests;

pub(super) use fit::Fitter;
pub(super) use inference::settle_tonic;
pub(crate) use reach::Basis;
pub(super) use reach::{Tuned, tune};
pub(super) use requests::Catalogue;
