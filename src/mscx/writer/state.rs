//! The writer's state. Its methods are spread over the modules named for what they write.

use crate::engine::{Analysis, Plan};
use crate::mscx::spans::{ScoreSpans, StaffSpans};
use crate::mscx::version::Version;
use crate::options::Options;
use crate::score::{Moment, Score, Time};
use crate::xml::{Edits, Span};

/// Writes one score: the main one, or a copy.
pub(super) struct Writer<'a> {
    pub(super) version: Version,
    pub(super) score: &'a Score<'a>,
    pub(super) spans: &'a ScoreSpans,
    pub(super) analysis: &'a Analysis,
    pub(super) plan: &'a Plan,
    pub(super) options: &'a Options,
    pub(super) writes_tunings: bool,
    /// For each text, whether it has been dealt with as a mark or as the label of a line.
    pub(super) is_text_done: Vec<bool>,
}

/// The edits to one document.
pub(super) struct DocumentEdits<'a> {
    pub(super) source: &'a str,
    pub(super) edits: Edits,
    /// The elements that go, whose links must then be repaired.
    pub(super) removed: Vec<Span>,
    /// A bar that needs a text, but has no voice to hold it.
    pub(super) empty_bar: Option<usize>,
}

impl Writer<'_> {
    /// Chooses between the names that MuseScore 3 and MuseScore 4 use for the same thing.
    pub(super) fn by_version(&self, in_3: &'static str, in_4: &'static str) -> &'static str {
        if self.version.is_musescore_3() { in_3 } else { in_4 }
    }
}

impl DocumentEdits<'_> {
    pub(super) fn remove(&mut self, element: Span) {
        self.edits.remove_element(self.source, element);
        self.removed.push(element);
    }

    pub(super) fn insert_after(&mut self, offset: u32, xml: &str) {
        self.edits.insert_element(self.source, offset, xml);
    }

    /// Adds `xml` before the element that starts at `offset`.
    pub(super) fn insert_before(&mut self, offset: u32, xml: &str) {
        self.insert_after(self.source[..offset as usize].trim_ascii_end().len() as u32, xml);
    }

    /// Replaces an element, or adds it if its span is empty.
    pub(super) fn set(&mut self, element: Span, xml: &str) {
        if element.is_empty() {
            self.insert_after(element.start, xml)
        } else {
            self.edits.replace(element, &[xml])
        }
    }

    /// Adds `xml` to the first voice of a staff. If no chord or rest of that voice starts at
    /// `moment`, it goes at the end of the voice, between a move to that time and a move back.
    pub(super) fn insert_at(&mut self, staff: &StaffSpans, moment: Moment, xml: &str) {
        if let Ok(index) = staff.anchors.binary_search_by_key(&moment, |&(moment, _)| moment) {
            return self.insert_before(staff.anchors[index].1, xml);
        }
        let in_bar = staff.voice_ends.binary_search_by_key(&moment.bar(), |(end, _)| end.bar());
        let Some((end, offset)) = in_bar.ok().map(|index| staff.voice_ends[index]) else {
            self.empty_bar = Some(moment.bar());
            return;
        };
        match moment.time.minus(end.time).zip(end.time.minus(moment.time)) {
            Some((there, _)) if there == Time::ZERO => self.insert_after(offset, xml),
            Some((there, back)) => {
                self.insert_after(offset, &[&location(0, there), xml, &location(0, back)].concat())
            }
            None => self.edits.fail(),
        }
    }
}

/// A move by so many bars, and by a time within the bar.
pub(super) fn location(bars: i64, time: Time) -> String {
    let mut xml = "<location>".to_owned();
    if bars != 0 {
        xml += &format!("<measures>{bars}</measures>");
    }
    if time != Time::ZERO {
        let (numerator, denominator) = time.times(Time::new(1, 4)).unwrap_or_default().terms();
        xml += &format!("<fractions>{numerator}/{denominator}</fractions>");
    }
    xml + "</location>"
}
