//! `fjs engrave`, and MuseScore's export to MusicXML.

#[cfg(unix)]
#[expect(dead_code, reason = "the hard chords are for the tests of collisions")]
#[path = "../collisions/scores.rs"]
mod chords;
mod keys;
#[cfg(unix)]
mod mock_folder;
#[cfg(unix)]
mod mocks;
mod native;
mod page;
#[cfg(unix)]
mod printing_copies;
mod real;
mod sound;
#[path = "../support/mod.rs"]
mod support;
