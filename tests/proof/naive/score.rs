//! The naive reader's model: notes and signs, each with its time.

use std::fmt;
use std::ops::Range;

use num_rational::Rational64;

use super::text::KeyEntry;
use super::{Name, Pitch, Ratio};

#[derive(Clone, Debug, Default)]
pub(crate) struct Score {
    /// The pitched notes, in file order.
    pub(crate) notes: Vec<Note>,
    /// Sorted by part.
    pub(crate) signs: Vec<Sign>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Time {
    /// Counted from 0, whatever number the bar prints.
    pub(crate) bar: usize,
    /// Quarter notes since the barline.
    pub(crate) onset: Rational64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Place {
    pub(crate) part: usize,
    pub(crate) staff: u32,
    pub(crate) time: Time,
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (part, bar, beat) = (self.part + 1, self.time.bar + 1, self.time.onset + 1);
        let staff = self.staff;
        write!(f, "part {part}, staff {staff}, bar {bar}, quarter {beat}")
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Note {
    pub(crate) place: Place,
    pub(crate) voice: String,
    /// 0 for a main note, −1 for the grace note just before it, and so on.
    pub(crate) grace: i32,
    pub(crate) duration: Rational64,
    /// Whether it reaches the barline, or nothing follows it in its voice.
    pub(crate) closes_bar: bool,
    pub(crate) written: Pitch,
    /// The `<alter>` as it stands, which need not be whole.
    pub(crate) alter: f64,
    /// The name of the printed sharp, flat or other sign.
    pub(crate) accidental: Option<String>,
    pub(crate) mark: Option<Ratio>,
    pub(crate) starts_tie: bool,
    pub(crate) stops_tie: bool,
    pub(crate) hidden: bool,
    /// The bytes of its `<note>`.
    pub(crate) span: Range<usize>,
}

impl Note {
    /// Orders notes as they are played.
    pub(crate) fn moment(&self) -> (Time, i32) {
        (self.place.time, self.grace)
    }

    pub(crate) fn has_decimal_alter(&self) -> bool {
        self.alter.fract() != 0.0
    }

    /// Whether signs on `other` apply to this note. Those of a hidden note do not apply to a
    /// visible one.
    pub(crate) fn is_affected_by(&self, other: &Self) -> bool {
        self.hidden || !other.hidden
    }
}

/// Anything other than a note that affects a pitch, or that a player might think does.
#[derive(Clone, Debug)]
pub(crate) struct Sign {
    pub(crate) part: usize,
    /// `None` stands for every staff of the part.
    pub(crate) staff: Option<u32>,
    pub(crate) time: Time,
    pub(crate) kind: Kind,
}

impl Sign {
    pub(crate) fn is_on_staff_of(&self, place: Place) -> bool {
        self.part == place.part && self.staff.is_none_or(|staff| staff == place.staff)
    }
}

/// MusicXML numbers brackets and dashes separately, so the end of the dashes of a "cresc." does not
/// end a bracket.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum LineNumber {
    Bracket(u32),
    Dashes(u32),
}

#[derive(Clone, Debug)]
pub(crate) enum Kind {
    /// An ordinary key, as the pitch that it gives to each letter that it names.
    Key(Vec<Pitch>),
    FjsKey(Vec<KeyEntry>),
    Tonic(Name),
    /// The interval from written to concert pitch.
    Transpose(Pitch),
    LineStart {
        number: LineNumber,
        accidental: Ratio,
    },
    /// "loco" has no number, and stops any line.
    LineStop {
        number: Option<LineNumber>,
    },
    /// A clef, or either end of an 8va.
    ClefOrOttava,
    /// A repeat sign or either end of an ending.
    Jump,
    HiddenBarline,
}
