//! `fjs engrave`, and MuseScore's export to MusicXML.

#[cfg(unix)]
#[expect(dead_code, reason = "the hard chords are for the tests of collisions")]
#[path = "../collisions/scores.rs"]
mod chords;
#[cfg(unix)]
mod desk;
mod keys;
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
