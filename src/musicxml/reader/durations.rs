//! Reads lengths of time, which MusicXML counts in divisions of a quarter note.

use super::scanner::Scanner;
use crate::score::Time;
use crate::xml::{ReadError, Result, Tag, malformed};

impl<'a> Scanner<'a> {
    /// Reads a length in divisions.
    pub(super) fn duration(&mut self, tag: &Tag<'a>) -> Result<Time> {
        self.xml.value(tag, "a length", |text| Time::parse(text).filter(|&time| time >= Time::ZERO))
    }

    /// Converts divisions to quarter notes. `printed` is the note's value, if it has one.
    ///
    /// If the part has given no `<divisions>` yet, its next one is used. Failing that, the
    /// divisions are worked out from `printed`.
    pub(super) fn in_quarters(&mut self, length: Time, printed: Option<Time>) -> Option<Time> {
        if self.state.divisions.is_none() && length != Time::ZERO {
            let from_value = printed.and_then(|printed| length.over(printed));
            self.state.divisions = self.late_divisions().or(from_value).or(Some(Time::QUARTER));
        }
        length.over(self.state.divisions.unwrap_or(Time::QUARTER))
    }

    fn late_divisions(&self) -> Option<Time> {
        let text = self.xml.peek_text("divisions", "part")?;
        Time::parse(&text).filter(|&divisions| divisions > Time::ZERO)
    }
}

pub(super) fn time_overflow(tag: &Tag) -> ReadError {
    malformed("its durations are too long or too fine to add up", tag.span.start)
}
