//! `fjs engrave`, and MuseScore's export to MusicXML.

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
