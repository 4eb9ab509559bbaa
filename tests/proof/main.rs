//! End-to-end tests on generated and real scores: converting keeps every pitch and changes nothing
//! else, `ratios` undoes it, and `check` finds mistakes. `--nocapture` shows the counts.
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
mod files;
#[cfg(feature = "cli")]
mod folder;
mod generate;
mod mistakes;
mod musescore;
mod naive;
mod properties;
mod random;
mod round_trip;
mod suspect_wolf;
mod tune;
mod untouched;
mod verify;
mod xml;
