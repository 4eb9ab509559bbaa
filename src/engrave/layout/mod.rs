//! Works out, from a measured trial, the offsets that set marks and keys clear of other ink.
//! All lengths are in staff spaces.

mod keys;
mod marks;
mod pack;

use std::collections::BTreeMap;

pub(super) use keys::{Glyph, glyphs};

use super::brief::Brief;
use super::probe::Survey;
use crate::score::Moment;

/// Font sizes in points, for a staff space of 5 points.
const MARK_SIZE: f64 = 8.5;
/// Marks a third apart fit one above the other only if they are less than a space high.
const STACKED_SIZE: f64 = 6.7;
const GRACE_SIZE: f64 = 6.5;
pub(super) const KEY_SIZE: f64 = 8.5;
/// The height of a figure, for each point of its size.
pub(super) const FIGURE_HEIGHT: f64 = 0.138;
/// A move smaller than this disturbs nothing else.
const SLIGHT: f64 = 0.05;

pub(super) struct Layout {
    pub(super) notes: Vec<NoteLayout>,
    /// For each key, the number of its first glyph.
    pub(super) first_glyphs: Vec<usize>,
    /// The offset of each glyph of each key from the note or rest after it.
    pub(super) glyphs: Vec<f64>,
    /// The room that keys take at a moment, which is the same on every staff.
    pub(super) rooms: BTreeMap<Moment, f64>,
}

/// Offsets from where MuseScore would put things.
#[derive(Clone, Copy, Default)]
pub(super) struct NoteLayout {
    pub(super) size: f64,
    /// A staff line runs through the mark.
    pub(super) is_on_line: bool,
    pub(super) mark: (f64, f64),
    pub(super) sign: f64,
    pub(super) arpeggio: f64,
    /// The same for all notes of a chord.
    pub(super) chord: f64,
}

impl Layout {
    /// A first guess, which is right for a note that stands alone.
    pub(super) fn new(brief: &Brief) -> Self {
        let mut notes =
            vec![NoteLayout { size: MARK_SIZE, ..NoteLayout::default() }; brief.notes.len()];
        for (column, numbers) in brief.columns() {
            let marked =
                numbers.iter().map(|&its| &brief.notes[its]).filter(|its| its.mark.is_some());
            let steps: Vec<i64> = marked.map(|note| note.pitch.spelling.step()).collect();
            let is_stacked = steps.iter().any(|step| steps.contains(&(step + 2)));
            let size = match column.grace {
                0 if is_stacked => STACKED_SIZE,
                0 => MARK_SIZE,
                _ => GRACE_SIZE,
            };
            for number in numbers {
                notes[number].size = size;
                notes[number].mark = (-marks::HEAD_GAP, size * FIGURE_HEIGHT / 2.0);
            }
        }
        let (mut first_glyphs, mut count) = (Vec::new(), 0);
        for key in &brief.keys {
            first_glyphs.push(count);
            count += glyphs(key).count();
        }
        Self { notes, first_glyphs, glyphs: vec![0.0; count], rooms: BTreeMap::new() }
    }

    /// Corrects the offsets. Returns whether they are final: MuseScore places a mark from its
    /// note's sign, and a note from its marks, so some moves need another trial.
    pub(super) fn correct(&mut self, brief: &Brief, survey: &Survey) -> bool {
        let marks = marks::arrange(brief, survey, &mut self.notes);
        let keys_are_settled = keys::arrange(brief, survey, &marks.edges, self);
        marks.is_settled && keys_are_settled
    }
}
