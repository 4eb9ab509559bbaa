//! Reads a `<barline>`: repeats, endings, and the other marks that divide a piece into sections.

use super::scanner::Scanner;
use crate::score::BarMarkers;
use crate::xml::{Result, Tag};

impl<'a> Scanner<'a> {
    pub(super) fn barline(&mut self, barline: &Tag<'a>) -> Result<()> {
        let location = self.xml.attribute(barline, "location");
        if location.as_deref() == Some("middle") {
            let now = self.now();
            self.current_part().interruptions.set(None, now, ());
            return self.xml.skip(barline);
        }
        let is_left = location.as_deref() == Some("left");
        let mut found = if is_left { self.bar().markers } else { self.state.next_markers };
        while let Some(tag) = self.xml.child(barline)? {
            self.barline_child(&tag, &mut found)?;
        }
        *if is_left { &mut self.bar().markers } else { &mut self.state.next_markers } = found;
        Ok(())
    }

    fn barline_child(&mut self, tag: &Tag<'a>, found: &mut BarMarkers) -> Result<()> {
        let text = self.xml.text(tag)?;
        match (tag.name, text.trim()) {
            ("bar-style", "none") => found.hidden_barline = true,
            ("bar-style", style) => found.new_section |= style.contains('-'),
            ("repeat", _) => {
                found.new_section = true;
                found.jump_target |= self.xml.has(tag, "direction", "forward");
            }
            ("ending", _) if self.xml.has(tag, "type", "start") => {
                let numbers = self.xml.attribute(tag, "number").unwrap_or_default();
                let first = numbers.split([',', ' ']).next().and_then(|number| number.parse().ok());
                found.ending = first.or(Some(2));
                found.jump_target |= first != Some(1);
            }
            ("segno" | "coda", _) => found.jump_target = true,
            _ => {}
        }
        Ok(())
    }
}
