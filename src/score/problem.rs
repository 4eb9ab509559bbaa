//! Diagnostics while they still point into the model, and their translation for people.

use super::{Moment, Score, Staff};
use crate::diagnostic::{Code, Diagnostic, Severity, rounded_beat};

/// Where something stands, in the file and in the music.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Place {
    pub(crate) offset: u32,
    /// Counted from 1, and 0 outside the parts.
    part: u32,
    pub(crate) staff: Staff,
    pub(crate) moment: Moment,
}

impl Place {
    pub(crate) fn new(offset: u32, part: usize, staff: Staff, moment: Moment) -> Self {
        Self { offset, part: part as u32 + 1, staff, moment }
    }

    pub(crate) fn in_file(offset: u32) -> Self {
        Self { offset, ..Self::default() }
    }

    /// The index of the part. `None` outside the parts.
    pub(crate) fn part(self) -> Option<usize> {
        (self.part as usize).checked_sub(1)
    }
}

/// A diagnostic whose place has yet to be put into words. Boxed, to keep results small.
#[derive(Clone, Debug)]
pub(crate) struct Problem(Box<(Diagnostic, Option<Place>)>);

impl Problem {
    pub(crate) fn new(code: Code, message: impl Into<String>, help: impl Into<String>) -> Self {
        Diagnostic::new(code, message, help).into()
    }

    pub(crate) fn at(mut self, place: Place) -> Self {
        self.0.1 = Some(place);
        self
    }

    pub(crate) fn because(mut self, note: impl Into<String>) -> Self {
        self.0.0.note = Some(note.into());
        self
    }

    pub(crate) fn recoded(mut self, code: Code) -> Self {
        (self.0.0.code, self.0.0.severity) = (code, code.severity());
        self
    }

    pub(crate) fn is_error(&self) -> bool {
        self.0.0.severity == Severity::Error
    }

    pub(crate) fn code(&self) -> Code {
        self.0.0.code
    }

    pub(crate) fn place(&self) -> Option<Place> {
        self.0.1
    }
}

impl From<Diagnostic> for Problem {
    fn from(diagnostic: Diagnostic) -> Self {
        Self(Box::new((diagnostic, None)))
    }
}

impl Score<'_> {
    /// Puts problems in file order, and their places into words, in one pass over the source.
    pub(crate) fn diagnose(&self, mut problems: Vec<Problem>) -> Vec<Diagnostic> {
        problems.sort_by_key(|problem| problem.place().map(|place| place.offset));
        let mut position = Position::default();
        let locate = |problem: Problem| {
            let (mut diagnostic, place) = *problem.0;
            if let Some(place) = place {
                position.advance(self.source, place.offset as usize);
                diagnostic.line = Some(position.line + 1);
                diagnostic.column = Some(position.column + 1);
                self.name_place(place, &mut diagnostic);
            }
            diagnostic
        };
        problems.into_iter().map(locate).collect()
    }

    fn name_place(&self, place: Place, diagnostic: &mut Diagnostic) {
        let Some(part) = place.part().and_then(|index| self.parts.get(index)) else { return };
        diagnostic.part = Some(part.name.clone());
        if let Some(number) = part.bar_number(place.moment.bar()) {
            diagnostic.measure = Some(number.to_owned());
            diagnostic.beat = Some(part.beat(place.moment));
            diagnostic.staff = Some(place.staff.into());
        }
    }

    /// A second place, for a message about `from`: `on beat 1`, or `in bar 3, beat 1`.
    pub(crate) fn describe(&self, place: Place, from: Place) -> String {
        let Some(part) = place.part().map(|index| &self.parts[index]) else {
            return "on the title page".to_owned();
        };
        let beat = rounded_beat(part.beat(place.moment));
        let bar = part.bar_number(place.moment.bar()).unwrap_or_default();
        match (place.part() == from.part(), place.moment.bar() == from.moment.bar()) {
            (true, true) => format!("on beat {beat}"),
            (true, false) => format!("in bar {bar}, beat {beat}"),
            (false, _) => format!("in {}, bar {bar}, beat {beat}", part.name),
        }
    }
}

/// A line and column, both from 0.
#[derive(Default)]
struct Position {
    offset: usize,
    line: usize,
    column: usize,
}

impl Position {
    fn advance(&mut self, source: &str, offset: usize) {
        let offset = offset.clamp(self.offset, source.len());
        let mut passed = &source.as_bytes()[self.offset..offset];
        if let Some(last) = memchr::memrchr(b'\n', passed) {
            self.line += memchr::memchr_iter(b'\n', passed).count();
            self.column = 0;
            passed = &passed[last + 1..];
        }
        let starts_character = |byte: &&u8| !matches!(byte, 0x80..0xC0);
        self.column += passed.iter().filter(starts_character).count();
        self.offset = offset;
    }
}
