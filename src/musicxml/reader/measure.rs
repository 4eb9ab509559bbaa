//! Reads a `<measure>`: its time, its barlines, and the order of what is in it.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::clock::Clock;
use super::document::Scanner;
use crate::score::{Bar, BarMarkers, FilePosition, NoteId, TextId, Time};
use crate::xml::{ReadError, Result, Tag, malformed};

/// What the reader remembers of a part as it goes.
#[derive(Debug, Default)]
pub(super) struct PartState {
    pub(super) clock: Clock,
    pub(super) divisions: Option<Time>,
    /// The length of a full bar, and of its beat.
    pub(super) metre: Option<(Time, Time)>,
    /// What a right barline has said of the next bar.
    pub(super) coming: BarMarkers,
    /// The last note element without `<chord/>`.
    pub(super) chord: Option<Chord>,
    /// The first note of each grace chord that still waits for its main note.
    pub(super) graces: Vec<NoteId>,
    /// The pitched notes of the last chord or rest of each voice in this bar.
    pub(super) last_in_voice: FxHashMap<u32, Range<NoteId>>,
    /// The words of the direction just read, if nothing has come since.
    pub(super) last_words: Option<TextId>,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Chord {
    pub(super) number: u32,
    pub(super) offset: u32,
    pub(super) onset: Time,
    pub(super) duration: Time,
    pub(super) first_note: NoteId,
    pub(super) voice: u32,
    pub(super) staff: u16,
}

impl<'a> Scanner<'a> {
    /// Reads one bar of one part. In a timewise file its `content` is a `<part>`.
    pub(super) fn measure(&mut self, measure: &Tag<'a>, content: &Tag<'a>) -> Result<()> {
        self.begin_bar(measure, content);
        let mut has_begun = false;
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
            // A left barline must come before any direction.
            let is_left_barline = tag.name == "barline" && self.xml.has(&tag, "location", "left");
            has_begun |= !is_left_barline
                && !matches!(tag.name, "attributes" | "print" | "bookmark" | "link");
            if !has_begun {
                let (bar, opening) = (self.now().bar(), self.xml.position());
                self.current_spans().bar_openings[bar] = Some(opening);
                self.bar().position = FilePosition(opening);
            }
        }
        self.end_bar();
        Ok(())
    }

    pub(super) fn bar(&mut self) -> &mut Bar {
        let index = self.now().bar();
        &mut self.current().bars[index]
    }

    fn begin_bar(&mut self, measure: &Tag<'a>, content: &Tag<'a>) {
        let number = self.xml.attribute(measure, "number").filter(|number| !number.is_empty());
        let number = number.unwrap_or_else(|| (self.current().bars.len() + 1).to_string().into());
        let opening = (!content.is_closed).then_some(content.span.end);
        self.current_spans().bar_openings.push(opening);
        self.score.is_multimetric |= self.xml.has(measure, "non-controlling", "yes");
        let bar = Bar {
            position: FilePosition(opening.unwrap_or_default()),
            beat: self.state.metre.map_or(Time::QUARTER, |(_, beat)| beat),
            markers: std::mem::take(&mut self.state.coming),
            ..Bar::default()
        };
        self.current().add_bar(&number, bar);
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

    /// Numbers the waiting grace chords back from the main note that they lead to.
    pub(super) fn rank_graces(&mut self) {
        let notes = &mut self.score.parts[self.part].notes;
        let mut end = notes.len();
        for (rank, first) in (1..).zip(self.state.graces.drain(..).rev()) {
            notes[first..end].iter_mut().for_each(|note| note.grace = -rank);
            end = first;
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
        moved.ok_or_else(|| too_fine(step))
    }

    /// Reads a length in divisions.
    pub(super) fn duration(&mut self, tag: &Tag<'a>) -> Result<Time> {
        self.xml.value(tag, "a length", |text| Time::parse(text).filter(|&time| time >= Time::ZERO))
    }

    /// Converts divisions to quarter notes. `printed` is the note's value, if it has one.
    pub(super) fn in_quarters(&mut self, length: Time, printed: Option<Time>) -> Option<Time> {
        if self.state.divisions.is_none() && length != Time::ZERO {
            let from_value = printed.and_then(|printed| length.over(printed));
            self.state.divisions = self.late_divisions().or(from_value).or(Some(Time::QUARTER));
        }
        length.over(self.state.divisions.unwrap_or(Time::QUARTER))
    }

    fn late_divisions(&self) -> Option<Time> {
        let unread = self.xml.unread();
        let rest_of_part = unread.split_once("</part>").map_or(unread, |(rest, _)| rest);
        let (text, _) = rest_of_part.split_once("<divisions>")?.1.split_once('<')?;
        Time::parse(text).filter(|&divisions| divisions > Time::ZERO)
    }

    fn barline(&mut self, barline: &Tag<'a>) -> Result<()> {
        let location = self.xml.attribute(barline, "location");
        if location.as_deref() == Some("middle") {
            let now = self.now();
            self.current().interruptions.set(None, now, ());
            return self.xml.skip(barline);
        }
        let is_left = location.as_deref() == Some("left");
        let mut found = if is_left { self.bar().markers } else { self.state.coming };
        while let Some(tag) = self.xml.child(barline)? {
            self.landmark(&tag, &mut found)?;
        }
        *if is_left { &mut self.bar().markers } else { &mut self.state.coming } = found;
        Ok(())
    }

    fn landmark(&mut self, tag: &Tag<'a>, found: &mut BarMarkers) -> Result<()> {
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

pub(super) fn too_fine(tag: &Tag) -> ReadError {
    malformed("its durations are too long or too fine to add up", tag.span.start)
}
