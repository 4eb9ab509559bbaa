//! Adds staff text: declarations such as `1/1 = D`, and FJS keys.

use super::state::Writer;
use super::texts::escaped;
use crate::score::{Moment, Part, Staff, Time};

impl Writer<'_> {
    pub(super) fn add_declarations(&mut self) {
        let Some(first) = self.score.parts.first() else { return };
        // A 1/1 on the title page is repeated as staff text, since some programs drop credits.
        for text in self.plan.texts.declarations.texts(true) {
            self.add_words(first, Moment::START, text);
        }
    }

    pub(super) fn add_keys(&mut self, part: &Part) {
        for (moment, text) in &self.plan.texts.parts[part.index].new_keys {
            self.add_words(part, *moment, text);
        }
    }

    fn add_words(&mut self, part: &Part, moment: Moment, text: &str) {
        let words = format!("<direction-type><words>{}</words></direction-type>", escaped(text));
        if let Some(offset) = self.offset_before(part, None, moment) {
            let direction = format!(r#"<direction placement="above">{words}</direction>"#);
            self.edits.insert_element(self.source, offset, &direction);
        }
    }

    /// The offset at which a direction applies to the notes from `moment` on, and to no earlier note.
    pub(super) fn offset_before(
        &self,
        part: &Part,
        staff: Option<Staff>,
        moment: Moment,
    ) -> Option<u32> {
        let is_inside_bar = moment.time > Time::ZERO;
        let mut later = part.notes_from(moment).iter().copied();
        let next = later.find(|&id| staff.is_none_or(|staff| staff == part.notes[id].staff));
        match next.filter(|&id| is_inside_bar && part.notes[id].moment.bar() == moment.bar()) {
            Some(id) => {
                let chord_start = self.note_spans(part, id).chord_start as usize;
                Some(self.source[..chord_start].trim_ascii_end().len() as u32)
            }
            None => {
                let bar = moment.bar() + usize::from(is_inside_bar);
                self.spans.parts[part.index].bar_openings.get(bar..)?.iter().find_map(|&at| at)
            }
        }
    }
}
