//! `fjs engrave`, and MuseScore's own files as input.

#[cfg(unix)]
mod mocks;
mod native;
mod page;
mod real;
#[path = "../support/mod.rs"]
mod support;
