//! A diagnostic that still points into the model. [`Score::diagnose`](super::Score::diagnose)
//! turns its place into words.

use super::{Moment, Staff};
use crate::diagnostic::{Code, Diagnostic, Severity};

/// Where a reader found something. The model only compares positions, to keep things in file order.
/// Each format decides what the number counts.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct FilePosition(pub(crate) u32);

/// Where something stands, in the file and in the music.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Place {
    pub(crate) position: FilePosition,
    /// The index of the part plus 1, or 0 outside the parts. This takes half the room of an `Option`.
    part: u32,
    pub(crate) staff: Staff,
    pub(crate) moment: Moment,
}

impl Place {
    pub(crate) fn new(position: FilePosition, part: usize, staff: Staff, moment: Moment) -> Self {
        Self { position, part: part as u32 + 1, staff, moment }
    }

    pub(crate) fn in_file(position: FilePosition) -> Self {
        Self { position, ..Self::default() }
    }

    /// The index of the part. `None` outside the parts.
    pub(crate) fn part(self) -> Option<usize> {
        (self.part as usize).checked_sub(1)
    }
}

/// An error, warning or note, with its place if it has one. It is boxed to keep results small.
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

    pub(crate) fn with_note(mut self, note: impl Into<String>) -> Self {
        self.0.0.note = Some(note.into());
        self
    }

    pub(crate) fn with_help(mut self, help: impl Into<String>) -> Self {
        self.0.0.help = Some(help.into());
        self
    }

    pub(crate) fn with_code(mut self, code: Code) -> Self {
        (self.0.0.code, self.0.0.severity) = (code, code.severity());
        self
    }

    pub(crate) fn is_error(&self) -> bool {
        self.0.0.severity == Severity::Error
    }

    pub(crate) fn code(&self) -> Code {
        self.0.0.code
    }

    pub(super) fn into_diagnostic(self) -> Diagnostic {
        self.0.0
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
