//! Reads a `<measure>`: its children in order, and its length.

use super::durations::time_overflow;
use super::scanner::Scanner;
use crate::score::{Bar, FilePosition, Time};
use crate::xml::{Result, Tag};

impl<'a> Scanner<'a> {
    /// Reads one bar of one part. In a timewise file its `content` is a `<part>`.
    pub(super) fn measure(&mut self, measure: &Tag<'a>, content: &Tag<'a>) -> Result<()> {
        self.begin_bar(measure, (!content.is_closed).then_some(content.span.end));
        let mut has_music_begun = false;
        while let Some(tag) = self.xml.child(content)? {
            match tag.name {
                "note" => self.note(&tag)?,
                "backup" | "forward" => self.move_in_time(&tag)?,
                "direction" => self.direction(&tag)?,
                "attributes" => self.attributes(&tag)?,
                "barline" => self.barline(&tag)?,
                _ => self.xml.skip(&tag)?,
            }
            if tag.name != "direction" {
                self.state.last_words = None;
            }
            // New directions go after the elements that set the bar up. The schema asks for a left
            // barline to come first, so it counts as one of those.
            let is_left_barline = tag.name == "barline" && self.xml.has(&tag, "location", "left");
            has_music_begun |= !is_left_barline
                && !matches!(tag.name, "attributes" | "print" | "bookmark" | "link");
            if !has_music_begun {
                let (bar, opening) = (self.now().bar(), self.xml.position());
                self.current_spans().bar_openings[bar] = Some(opening);
                self.bar().position = FilePosition(opening);
            }
        }
        self.end_bar();
        Ok(())
    }

    /// Adds the bar for a `measure` of a timewise file that leaves out the current part.
    pub(super) fn absent_measure(&mut self, measure: &Tag<'a>) {
        self.begin_bar(measure, None);
        self.end_bar();
    }

    /// `opening` is the offset at which the bar's content starts, if it has any.
    fn begin_bar(&mut self, measure: &Tag<'a>, opening: Option<u32>) {
        let number = self.xml.attribute(measure, "number").filter(|number| !number.is_empty());
        let number =
            number.unwrap_or_else(|| (self.current_part().bars.len() + 1).to_string().into());
        self.current_spans().bar_openings.push(opening);
        self.score.is_multimetric |= self.xml.has(measure, "non-controlling", "yes");
        let bar = Bar {
            position: FilePosition(opening.unwrap_or(measure.span.start)),
            beat: self.state.metre.map_or(Time::QUARTER, |(_, beat)| beat),
            markers: std::mem::take(&mut self.state.next_markers),
            ..Bar::default()
        };
        self.current_part().add_bar(&number, bar);
    }

    fn end_bar(&mut self) {
        self.rank_graces();
        let length = self.clock().end_bar();
        let shortfall =
            self.state.metre.and_then(|(full, _)| full.minus(length)).unwrap_or_default();
        let bar = self.bar();
        (bar.length, bar.shortfall) = (length, shortfall.max(Time::ZERO));
        (self.state.chord, self.state.last_words) = (None, None);
        for id in self.state.last_in_voice.drain().flat_map(|(_, notes)| notes) {
            self.score.parts[self.part].notes[id].ends_voice = true;
        }
    }

    fn move_in_time(&mut self, step: &Tag<'a>) -> Result<()> {
        self.rank_graces();
        let mut duration = Time::ZERO;
        while let Some(tag) = self.xml.child(step)? {
            match tag.name {
                "duration" => duration = self.duration(&tag)?,
                _ => self.xml.skip(&tag)?,
            }
        }
        let moved = self.in_quarters(duration, None).and_then(|duration| match step.name {
            "backup" => self.clock().back_up(duration),
            _ => self.clock().advance(duration, None),
        });
        moved.ok_or_else(|| time_overflow(step))
    }
}
