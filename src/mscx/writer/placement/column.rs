//! The notes that start together on a staff, as far as they matter to the placing of marks.

use crate::score::SignKind;

/// The height of a figure, for each point of its size.
pub(super) const FIGURE_HEIGHT: f64 = 0.138;
/// The width of an em, for each point of size.
const EM: f64 = 0.2;
/// A comma hangs below the figures by this much of their height.
const COMMA_DEPTH: f64 = 0.26;

/// The minus sign, and the dashes that are typed for it.
pub(crate) const MINUSES: [char; 3] = ['−', '-', '–'];

#[derive(Default)]
pub(crate) struct Column {
    /// In the order of their voices.
    pub(crate) chords: Vec<Chord>,
    /// From the top down.
    pub(crate) notes: Vec<ColumnNote>,
    pub(crate) is_grace: bool,
    /// An arpeggio line passes here, which may belong to a chord on another staff.
    pub(crate) has_arpeggio: bool,
}

#[derive(Clone, Copy)]
pub(crate) struct Chord {
    pub(crate) stem: Stem,
    pub(crate) head_width: f64,
    pub(crate) dots: u8,
    pub(crate) is_hollow: bool,
}

impl Default for Chord {
    fn default() -> Self {
        Self { stem: Stem::Either, head_width: 1.3, dots: 0, is_hollow: false }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Stem {
    Up,
    Down,
    /// It depends on a beam, or on the version of MuseScore.
    Either,
}

impl Stem {
    /// The direction for a chord with no beam and no other voice: away from the outer note that is
    /// further from the middle line. Versions of MuseScore break a tie differently.
    pub(crate) fn automatic(top: i64, bottom: i64) -> Self {
        match (top + bottom).cmp(&8) {
            std::cmp::Ordering::Greater => Self::Up,
            std::cmp::Ordering::Less => Self::Down,
            std::cmp::Ordering::Equal => Self::Either,
        }
    }

    pub(crate) fn or(self, other: Self) -> Self {
        if self == other { self } else { Self::Either }
    }
}

#[derive(Clone, Default)]
pub(crate) struct ColumnNote {
    /// In steps below the top line of the staff.
    pub(crate) depth: i64,
    /// An index into the column's chords.
    pub(crate) chord: usize,
    pub(crate) sign: Option<SignKind>,
    pub(crate) has_brackets: bool,
    pub(crate) mark: Option<Mark>,
}

impl ColumnNote {
    pub(super) fn y(&self) -> f64 {
        self.depth as f64 / 2.0
    }
}

#[derive(Clone)]
pub(crate) struct Mark {
    pub(crate) words: String,
    /// Where it stands, if it is in the file already and stays as it is.
    pub(crate) kept: Option<KeptPosition>,
}

#[derive(Clone, Copy)]
pub(crate) struct KeptPosition {
    pub(crate) placement: Placement,
    /// MuseScore moves it left of the signs. Otherwise its offset counts from its own head.
    pub(crate) is_automatic: bool,
}

impl Mark {
    pub(super) fn is_automatic(&self) -> bool {
        self.kept.is_none_or(|kept| kept.is_automatic)
    }

    /// Its box, measured from the point that its offset counts from, on a note at height `y`.
    pub(super) fn bounds(&self, placement: Placement, y: f64) -> Rect {
        let ems = self.words.chars().map(|character| match character {
            '0'..='9' => 0.5,
            ',' | '.' | '/' => 0.28,
            '−' => 0.6,
            _ => 0.7,
        });
        let (baseline, height) = (y + placement.y, placement.size * FIGURE_HEIGHT);
        let depth = if self.words.contains(',') { COMMA_DEPTH * height } else { 0.0 };
        Rect {
            left: placement.x - ems.sum::<f64>() * placement.size * EM,
            right: placement.x,
            top: baseline - height,
            bottom: baseline + depth,
        }
    }
}

/// The offset of a mark's right edge and baseline, and its size in points.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Placement {
    pub(crate) x: f64,
    pub(crate) y: f64,
    pub(crate) size: f64,
    /// A staff line runs where a minus would be, so that is raised.
    pub(crate) is_on_line: bool,
}

impl Placement {
    /// For the mark of a hidden note, which is not drawn.
    pub(crate) const HIDDEN: Self = Self { x: -0.25, y: 0.59, size: 8.5, is_on_line: false };
}

#[derive(Clone, Copy)]
pub(super) struct Rect {
    pub(super) left: f64,
    pub(super) right: f64,
    pub(super) top: f64,
    pub(super) bottom: f64,
}

impl Rect {
    /// Whether the two share a height, or come within `gap` of doing so.
    pub(super) fn is_level_with(self, other: Self, gap: f64) -> bool {
        self.top < other.bottom + gap && other.top < self.bottom + gap
    }
}
