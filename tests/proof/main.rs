//! Evidence that converting a score keeps its pitches and touches nothing else, that it can be
//! undone, and that checking finds what went wrong. `--nocapture` shows the figures.
//!
//! `cargo test --test proof` runs what needs nothing but this repository. The rest runs with
//! `-- --ignored`, and fails if one of these variables is missing:
//!
//! | variable | names |
//! |---|---|
//! | `FJS_TEST_SUITE` | the folder of the MusicXML test suite |
//! | `FJS_MUSIC21` | the folder of the installed music21 package |
//! | `FJS_SCHEMA` | the folder of the W3C's `musicxml.xsd` and a `catalog.xml`, for `xmllint` |
//! | `FJS_MUSESCORE3`, `FJS_MUSESCORE4` | the MuseScore commands |
//!
//! `FJS_CORPUS=all` takes all of music21's scores instead of a sample, and `PROPTEST_CASES` sets the
//! number of generated scores for each property. A score that fails is left in `target/tmp`.

mod corpus;
mod dice;
mod files;
#[cfg(feature = "cli")]
mod folder;
mod generate;
mod judge;
mod musescore;
mod naive;
mod properties;
mod reversal;
mod slips;
mod tune;
mod untouched;
mod wolves;
mod xml;
