//! The model of a score: parts, bars, notes and texts in time. It knows no file format.
//!
//! Indices that are stored for every note take 32 bits to save memory. The limit on the size of a
//! file keeps them within that.

mod accidentals;
mod finish;
mod foreign_signs;
mod ids;
mod model;
mod note;
mod part;
mod problem;
mod spelling;
mod text;
mod ties;
mod time;

pub(crate) use accidentals::{LARGEST_TUNING, SignsInForce};
pub(crate) use finish::finish;
pub(crate) use foreign_signs::{ForeignSign, ForeignSigns, SignId};
pub(crate) use ids::{NoteId, Staff, TextId};
pub(crate) use model::{Score, Stamp};
pub(crate) use note::{Note, Semitones, Sign, SignKind, Tie};
pub(crate) use part::{Bar, BarMarkers, LineEnd, LineKind, OrdinaryKey, Part};
pub(crate) use problem::{FilePosition, Place, Problem};
pub(crate) use spelling::whole_sharps;
pub(crate) use text::{DRAWN, Declared, Figure, Meaning, Statement, TAG, Text, TextKind};
pub(crate) use ties::link_ties;
pub(crate) use time::{Moment, StaffTimeline, Time, Timeline};
