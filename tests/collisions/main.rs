//! Checks where marks stand in MuseScore's own files.

#[cfg(feature = "musescore")]
mod ink;
mod kept;
#[cfg(feature = "musescore")]
mod rendered;
mod scores;

use fjs::{Container, Options};

/// Converts a `.mscz` or a `.mscx` to a `.mscx`.
fn convert(score: &[u8]) -> String {
    let mut options = Options::default();
    options.container = Some(Container::Mscx);
    String::from_utf8(fjs::convert(score, &options).unwrap().bytes).unwrap()
}
