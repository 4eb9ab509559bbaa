//! The sizes and offsets that the layout works out.

use std::collections::BTreeMap;

use crate::score::Moment;

/// Font sizes in points, for a staff space of 5 points.
pub(super) const MARK_SIZE: f64 = 8.5;
/// Marks a third apart fit one above the other only if they are less than a space high.
pub(super) const STACKED_SIZE: f64 = 6.7;
pub(super) const GRACE_SIZE: f64 = 6.5;
pub(crate) const KEY_SIZE: f64 = 8.5;
/// The height of a figure, for each point of its size.
pub(crate) const FIGURE_HEIGHT: f64 = 0.138;
/// A move smaller than this disturbs nothing else.
pub(super) const NEGLIGIBLE_MOVE: f64 = 0.05;

pub(crate) struct Layout {
    pub(crate) notes: Vec<NoteLayout>,
    /// For each key, the number of its first glyph.
    pub(crate) first_glyphs: Vec<usize>,
    /// The offset of each glyph of each key from the note or rest after it.
    pub(crate) glyphs: Vec<f64>,
    /// The room that keys take at a moment, which is the same on every staff.
    pub(crate) rooms: BTreeMap<Moment, f64>,
}

/// Offsets from where MuseScore would put things.
#[derive(Clone, Copy, Default)]
pub(crate) struct NoteLayout {
    pub(crate) size: f64,
    /// A staff line runs through the mark.
    pub(crate) is_on_line: bool,
    pub(crate) mark: (f64, f64),
    pub(crate) sign: f64,
    pub(crate) arpeggio: f64,
    /// The same for all notes of a chord.
    pub(crate) chord: f64,
}
