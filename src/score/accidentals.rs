//! The rule of ordinary accidentals: a sign lasts for its line or space until the barline.

use rustc_hash::FxHashMap;

use super::{Moment, Note, Part, Staff};
use crate::theory::{Alter, Spelling};

/// In a file that prints no sign at all, a decimal alteration that differs from the key by more
/// semitones than this is taken for a sharp or flat, and not for a tuning.
pub(crate) const LARGEST_TUNING: f64 = 0.75;

/// The sharps and flats that a player remembers while reading a part in time order.
pub(crate) struct SignsInForce<'p, T = Alter> {
    part: &'p Part,
    printed: FxHashMap<(Staff, i64), (Moment, T)>,
}

impl<'p, T: Copy + From<Alter>> SignsInForce<'p, T> {
    pub(crate) fn new(part: &'p Part) -> Self {
        Self { part, printed: FxHashMap::default() }
    }

    /// What a note with no sign would be on the line or space of `spelling`.
    pub(crate) fn implied(&self, note: &Note, spelling: Spelling) -> T {
        self.printed(note, spelling).unwrap_or_else(|| {
            let key = self.part.keys.at(note.staff, note.moment);
            key.map_or(Alter::NATURAL, |key| key.alter(spelling.letter())).into()
        })
    }

    /// The earlier sign in the bar that holds on the line or space of `spelling`.
    pub(crate) fn printed(&self, note: &Note, spelling: Spelling) -> Option<T> {
        self.printed_since(note, spelling).map(|(_, sign)| sign)
    }

    /// The same, with the moment at which the sign stands.
    pub(crate) fn printed_since(&self, note: &Note, spelling: Spelling) -> Option<(Moment, T)> {
        let &(since, sign) = self.printed.get(&(note.staff, spelling.step()))?;
        let still_holds = since.bar() == note.moment.bar()
            && !self.part.keys.changes_between(note.staff, since, note.moment);
        still_holds.then_some((since, sign))
    }

    pub(crate) fn print(&mut self, note: &Note, spelling: Spelling, sign: T) {
        self.printed.insert((note.staff, spelling.step()), (note.moment, sign));
    }
}
