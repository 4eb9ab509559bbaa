//! What the file says about a chord's heads, stem and arpeggio line.

use super::column::{Chord, Stem};
use crate::mscx::spans::ChordSpans;

pub(super) fn stem_from(is_up: bool) -> Stem {
    if is_up { Stem::Up } else { Stem::Down }
}

impl ChordSpans {
    pub(super) fn drawn_with(&self, stem: Stem) -> Chord {
        let head_width = match self.look.value {
            ..=0 => 1.3,
            1 => 1.35,
            2 => 1.85,
            3.. => 2.3,
        };
        Chord { stem, head_width, dots: self.look.dots, is_hollow: self.look.value > 0 }
    }

    /// Where an `<offset>` goes in its arpeggio line, if that has none and stays on one staff.
    pub(super) fn movable_arpeggio(&self) -> Option<u32> {
        self.look.arpeggio_end.filter(|_| self.look.arpeggio_staves == 1).map(u32::from)
    }

    /// Where an `<offset>` goes in this chord, unless it has one or is a grace note after its note.
    pub(super) fn movable_chord(&self) -> Option<u32> {
        (!self.look.is_fixed).then_some(self.notes_start)
    }

    /// The direction that its voice has, if the staff has several in this bar.
    pub(super) fn voice_stem(&self) -> Option<Stem> {
        self.look.shares_staff.then(|| stem_from(self.look.voice.is_multiple_of(2)))
    }

    pub(super) fn may_have_beam(&self) -> bool {
        self.look.value < 0
    }
}
