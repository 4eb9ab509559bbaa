//! Works out, from a trial rendering, the offsets that keep marks and keys clear of everything else
//! on the page. All lengths are in staff spaces.

mod keys;
mod marks;
mod offsets;
mod pack;

use std::collections::BTreeMap;

pub(super) use keys::{Glyph, glyphs};
pub(super) use offsets::{FIGURE_HEIGHT, KEY_SIZE, Layout};

use super::content::Content;
use super::measure::Measurements;
use offsets::{GRACE_SIZE, MARK_SIZE, NoteLayout, STACKED_SIZE};

impl Layout {
    /// A first guess, which is right for a note that stands alone.
    pub(super) fn new(content: &Content) -> Self {
        let mut notes =
            vec![NoteLayout { size: MARK_SIZE, ..NoteLayout::default() }; content.notes.len()];
        for (column, numbers) in content.columns() {
            let marked = numbers
                .iter()
                .map(|&number| &content.notes[number])
                .filter(|note| note.mark.is_some());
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
        for key in &content.keys {
            first_glyphs.push(count);
            count += glyphs(key).count();
        }
        Self { notes, first_glyphs, glyphs: vec![0.0; count], rooms: BTreeMap::new() }
    }

    /// Corrects the offsets. Returns whether they are final: MuseScore places a mark from its
    /// note's sign, and a note from its marks, so some moves need another trial.
    pub(super) fn correct(&mut self, content: &Content, measurements: &Measurements) -> bool {
        let marks = marks::arrange(content, measurements, &mut self.notes);
        let keys_are_settled = keys::arrange(content, measurements, &marks.edges, self);
        marks.is_settled && keys_are_settled
    }
}
