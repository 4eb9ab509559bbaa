//! Reads the music of a `<Staff>`: its frames, and its bars with their numbers and repeat signs.

use super::state::{Cursor, Reader, SharedBar, VOICES, absurd_length, whole_notes};
use crate::mscx::pitch::top_line;
use crate::mscx::spans::StaffSpans;
use crate::score::{Bar, BarMarkers, FilePosition, Moment, Time};
use crate::xml::{Result, Tag, malformed};

/// The labels of the signs that a D.S. or a "to Coda" leads to.
const JUMP_TARGETS: [&str; 5] = ["segno", "varsegno", "codab", "varcoda", "codetta"];

/// What a `<Measure>` says of itself.
#[derive(Default)]
struct BarProperties {
    /// A pickup or the second half of a split bar, which the bar numbers skip.
    is_uncounted: bool,
    number_offset: i32,
    restarts_numbers: bool,
    voices: u32,
    /// The index of its first chord.
    first_chord: usize,
    /// The time at the end of its longest voice.
    furthest: Time,
}

impl<'a> Reader<'a, '_> {
    pub(super) fn staff(&mut self, staff: &Tag<'a>, index: usize) -> Result<()> {
        let Some(declaration) = self.staves.get(index).cloned() else {
            return Err(malformed(
                "it has music for a staff that no <Part> declares",
                staff.span.start,
            ));
        };
        if declaration.is_duplicate {
            std::mem::swap(&mut self.out, &mut self.other);
        }
        let number = declaration.original.map_or(1, |(_, number)| number);
        let is_drum_kit = self.instruments[declaration.instrument].is_drum_kit;
        self.at = Cursor {
            staff_index: index,
            part: declaration.part,
            staff: number,
            is_unpitched: declaration.is_percussion || is_drum_kit,
            ..Cursor::default()
        };
        let mut spans = StaffSpans { number, ..StaffSpans::default() };
        let clef = &declaration.clefs[usize::from(!self.out.spans.is_concert_pitch)];
        let usual_clef = if declaration.is_tablature { "TAB" } else { "G" };
        spans.top_lines.set(Moment::START, top_line(clef.as_deref().unwrap_or(usual_clef)));
        self.part_spans().staves.push(spans);
        self.part().tablature.extend(declaration.is_tablature.then_some(number));
        self.bars_and_frames(staff)?;
        if declaration.is_duplicate {
            std::mem::swap(&mut self.out, &mut self.other);
        }
        self.at = Cursor::default();
        Ok(())
    }

    fn bars_and_frames(&mut self, staff: &Tag<'a>) -> Result<()> {
        let (mut measures, mut bars) = (0, 0);
        while let Some(tag) = self.xml.child(staff)? {
            (self.at.voice, self.at.moment) = (0, Moment::start_of(bars));
            self.at.bar_start = self.start_of_bar(bars).ok_or_else(|| absurd_length(&tag))?;
            (self.at.is_in_multi_bar_rest, self.at.changes_in_bar) = (false, 0);
            match tag.name {
                "Measure" => {
                    self.measure(&tag, measures)?;
                    measures += 1;
                    bars += usize::from(!self.at.is_in_multi_bar_rest);
                }
                "VBox" | "HBox" | "TBox" | "FBox" => self.frame(&tag)?,
                _ => self.skip(&tag)?,
            }
        }
        Ok(())
    }

    fn start_of_bar(&self, bar: usize) -> Option<Time> {
        let before = self.bars[..bar.min(self.bars.len())].last();
        before.map_or(Some(Time::ZERO), |before| before.start.plus(before.length))
    }

    /// `index` counts the `<Measure>`s of the staff. A multi-bar rest is an extra one, which
    /// follows the first bar that it stands for.
    fn measure(&mut self, measure: &Tag<'a>, index: usize) -> Result<()> {
        if self.at.staff_index > 0 && self.multi_bar_rests.binary_search(&index).is_ok() {
            self.enter_multi_bar_rest();
        }
        let first_chord = self.out.spans.chords.len();
        let mut properties = BarProperties { first_chord, ..BarProperties::default() };
        let mut markers = std::mem::take(&mut self.at.next_markers);
        while let Some(tag) = self.xml.child(measure)? {
            match tag.name {
                "voice" if properties.voices == VOICES => {
                    return Err(malformed(
                        "a bar has more than four voices on a staff",
                        tag.span.start,
                    ));
                }
                "voice" => {
                    self.start_bar(measure, &properties);
                    self.at.voice = properties.voices;
                    properties.furthest = properties.furthest.max(self.voice(&tag, &mut markers)?);
                    properties.voices += 1;
                }
                "multiMeasureRest" => {
                    self.multi_bar_rests.extend((self.at.staff_index == 0).then_some(index));
                    self.enter_multi_bar_rest();
                    self.xml.skip(&tag)?;
                }
                _ => self.bar_property(&tag, &mut properties, &mut markers)?,
            }
        }
        if self.at.is_in_multi_bar_rest {
            self.at.next_markers = markers;
            return Ok(());
        }
        self.start_bar(measure, &properties);
        self.end_bar(measure, &properties, markers)
    }

    fn enter_multi_bar_rest(&mut self) {
        if !std::mem::replace(&mut self.at.is_in_multi_bar_rest, true) {
            let bar = self.at.moment.bar().saturating_sub(1);
            self.at.moment = Moment::start_of(bar);
            self.at.bar_start = self.start_of_bar(bar).unwrap_or_default();
        }
    }

    fn bar_property(
        &mut self,
        tag: &Tag<'a>,
        properties: &mut BarProperties,
        markers: &mut BarMarkers,
    ) -> Result<()> {
        match tag.name {
            "irregular" => properties.is_uncounted = self.flag(tag)?,
            "noOffset" => properties.number_offset = self.number(tag)?,
            "measureRepeatCount" => {
                let count = self.number(tag)?;
                self.record_bar_repeat(count);
            }
            "LayoutBreak" => properties.restarts_numbers |= self.restarts_numbers(tag)?,
            "Marker" => {
                let label = self.child_text(tag, "label")?;
                markers.jump_target |= JUMP_TARGETS.contains(&label.trim());
            }
            name => {
                markers.jump_target |= name == "startRepeat";
                markers.new_section |= name == "startRepeat";
                self.at.next_markers.new_section |= name == "endRepeat";
                self.skip(tag)?;
            }
        }
        Ok(())
    }

    /// Flags a bar that a measure repeat plays again. The current bar is number `count` of the
    /// repeat, so the bar to flag lies `count` bars before the repeat starts.
    pub(super) fn record_bar_repeat(&mut self, count: u8) {
        let repeated = (self.at.moment.bar() + 1).checked_sub(2 * usize::from(count));
        if let Some(bar) = repeated.and_then(|index| self.part().bars.get_mut(index)) {
            bar.is_repeated = true;
        }
    }

    /// Reads a `<LayoutBreak>`. After a section break the bars are numbered from 1 again.
    pub(super) fn restarts_numbers(&mut self, layout_break: &Tag<'a>) -> Result<bool> {
        let (mut is_section_break, mut starts_with_one) = (false, true);
        while let Some(tag) = self.xml.child(layout_break)? {
            match tag.name {
                "subtype" => is_section_break = self.xml.text(&tag)?.trim() == "section",
                "startWithMeasureOne" => starts_with_one = self.flag(&tag)?,
                _ => self.skip(&tag)?,
            }
        }
        Ok(is_section_break && starts_with_one)
    }

    /// Adds the bar to the score and to the part, unless an earlier staff or voice has.
    fn start_bar(&mut self, measure: &Tag<'a>, properties: &BarProperties) {
        let index = self.at.moment.bar();
        if self.at.is_in_multi_bar_rest {
            return;
        }
        if index == self.bars.len() {
            self.at.bar_count += i64::from(properties.number_offset);
            self.at.bar_count += i64::from(!properties.is_uncounted);
            let (start, number) = (self.at.bar_start, self.at.bar_count);
            self.bars.push(SharedBar { start, number, ..SharedBar::default() });
        }
        if index == self.part().bars.len() {
            let number = self.bars[index].number.to_string();
            let (position, beat) = (FilePosition(measure.span.start), self.at.metre.beat);
            self.part().add_bar(&number, Bar { position, beat, ..Bar::default() });
        }
    }

    fn end_bar(
        &mut self,
        measure: &Tag<'a>,
        properties: &BarProperties,
        markers: BarMarkers,
    ) -> Result<()> {
        let (index, metre) = (self.at.moment.bar(), self.at.metre);
        let length = match self.xml.attribute(measure, "len") {
            Some(text) => whole_notes(&text).filter(|&length| length > Time::ZERO),
            None => Some(metre.bar),
        };
        let length = length.ok_or_else(|| absurd_length(measure))?;
        let shared = &mut self.bars[index];
        if shared.length == Time::ZERO {
            (shared.length, shared.full_length, shared.markers) = (length, metre.bar, markers);
        }
        let SharedBar { length, full_length, markers, .. } = *shared;
        let is_top_staff = self.part_spans().staves.len() == 1;
        let bar = &mut self.part().bars[index];
        bar.length = bar.length.max(length).max(properties.furthest);
        bar.shortfall = full_length.minus(bar.length).unwrap_or_default().max(Time::ZERO);
        bar.markers = markers;
        if is_top_staff {
            bar.beat = metre.beat;
        }
        let chords = &mut self.out.spans.chords[properties.first_chord..];
        chords.iter_mut().for_each(|chord| chord.look.shares_staff = properties.voices > 1);
        if properties.restarts_numbers {
            self.at.bar_count = 0;
        }
        Ok(())
    }
}
