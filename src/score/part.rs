//! A part and its bars.

use rustc_hash::FxHashMap;

use super::{Moment, Note, NoteId, Place, Span, Staff, Staffwise, TextId, Tie, Time};
use crate::theory::{Alter, Letter, PitchClass, Pythagorean, Spelling};

#[derive(Debug, Default)]
pub(crate) struct Part {
    /// The part's position in the score.
    pub(crate) index: usize,
    pub(crate) name: String,
    /// The most staves that it ever declares. 0 if it never does.
    pub(crate) staves: Staff,
    pub(crate) bars: Vec<Bar>,
    /// The printed numbers of the bars, end to end.
    pub(crate) bar_numbers: String,
    pub(crate) notes: Vec<Note>,
    /// The notes in time order; those that start together, in file order.
    pub(crate) order: Vec<NoteId>,
    /// For each note, the tie that it ends.
    pub(crate) ties: Vec<Option<Tie>>,
    /// By their ends. A ratio goes through such a tie, but in the FJS its ends are two pitches.
    pub(crate) enharmonic_ties: FxHashMap<NoteId, NoteId>,
    pub(crate) keys: Staffwise<OrdinaryKey>,
    /// From written to concert pitch.
    pub(crate) transpositions: Staffwise<Pythagorean>,
    /// Clefs, ends of 8va lines and barlines inside a bar: all that makes a player look afresh.
    pub(crate) breaks: Staffwise<()>,
    pub(crate) brackets: Vec<Bracket>,
    /// Staves of tablature, which prints no sharps or flats.
    pub(crate) tablature: Vec<Staff>,
}

impl Part {
    pub(crate) fn transposition(&self, staff: Staff, moment: Moment) -> Pythagorean {
        self.transpositions.at(staff, moment).copied().unwrap_or_default()
    }

    pub(crate) fn concert(&self, note: &Note) -> Spelling {
        note.written + self.transposition(note.staff, note.moment)
    }

    pub(crate) fn key(&self, staff: Staff, moment: Moment) -> OrdinaryKey {
        self.keys.at(staff, moment).copied().unwrap_or_default()
    }

    /// The note that this one is tied from, however that is spelled.
    pub(crate) fn tied_from(&self, id: NoteId) -> Option<NoteId> {
        self.ties[id].map(|tie| tie.start()).or_else(|| self.enharmonic_ties.get(&id).copied())
    }

    pub(crate) fn place(&self, id: NoteId) -> Place {
        let note = &self.notes[id];
        Place::new(note.spans.element.start, self.index, note.staff, note.moment)
    }

    pub(crate) fn bar_number(&self, bar: usize) -> Option<&str> {
        self.bar_numbers.get(self.bars.get(bar)?.number.range())
    }

    /// The beat in the bar, from 1.
    pub(crate) fn beat(&self, moment: Moment) -> f64 {
        let beat = self.bars.get(moment.bar()).map_or(Time::QUARTER, |bar| bar.beat);
        1.0 + moment.time.quarters() / beat.quarters()
    }

    /// The notes of each bar that has any, in time order.
    pub(crate) fn notes_by_bar(&self) -> impl Iterator<Item = &[NoteId]> {
        self.order.chunk_by(|&a, &b| self.notes[a].moment.bar() == self.notes[b].moment.bar())
    }

    /// Each set of notes that start together, in time order.
    pub(crate) fn notes_by_onset(&self) -> impl Iterator<Item = &[NoteId]> {
        self.order.chunk_by(|&a, &b| self.notes[a].onset() == self.notes[b].onset())
    }

    /// The notes from a moment on, in time order.
    pub(crate) fn notes_from(&self, moment: Moment) -> &[NoteId] {
        &self.order[self.order.partition_point(|&id| self.notes[id].moment < moment)..]
    }

    pub(crate) fn notes_in_bar(&self, bar: usize) -> &[NoteId] {
        let later = self.notes_from(Moment::start_of(bar));
        &later[..later.partition_point(|&id| self.notes[id].moment.bar() == bar)]
    }

    /// The notes at a moment, grace notes first.
    pub(crate) fn notes_at(&self, moment: Moment) -> &[NoteId] {
        let later = self.notes_from(moment);
        &later[..later.partition_point(|&id| self.notes[id].moment == moment)]
    }

    /// The offset just after the last chord on a staff that ends, all of it, at `moment`.
    pub(crate) fn chord_ending_at(&self, staff: Staff, moment: Moment) -> Option<u32> {
        let in_bar = self.notes_in_bar(moment.bar());
        let notes = &self.notes[*in_bar.iter().min()?..=*in_bar.iter().max()?];
        let fits = |chord: &&[Note]| {
            chord.iter().any(|note| note.staff == staff)
                && chord.iter().all(|note| note.end == moment.time && note.grace == 0)
        };
        Some(notes.chunk_by(|a, b| a.chord == b.chord).rfind(fits)?.last()?.spans.element.end)
    }

    /// The notes of each chord, single notes too, in file order.
    pub(crate) fn chords(&self) -> impl Iterator<Item = std::ops::Range<NoteId>> {
        self.notes.chunk_by(|a, b| a.chord == b.chord).scan(0, |start, chord| {
            *start += chord.len();
            Some(*start - chord.len()..*start)
        })
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Bar {
    /// A stretch of the part's `bar_numbers`.
    pub(crate) number: Span,
    /// How far its voices reach.
    pub(crate) length: Time,
    /// The lower figure of the time signature.
    pub(crate) beat: Time,
    /// Shorter than its time signature.
    pub(crate) shortfall: Time,
    /// Where a direction for the start of the bar goes. `None` in `<measure/>`.
    pub(crate) opening: Option<u32>,
    pub(crate) landmarks: Landmarks,
    /// If this is the rest of a split bar, the first bar whose marks may seem to hold in it.
    pub(crate) continues: Option<u32>,
}

/// What stands at the start of a bar.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Landmarks {
    pub(crate) hidden_barline: bool,
    /// The number of a first or later ending.
    pub(crate) ending: Option<u32>,
    /// A repeat, ending, segno or coda leads here from elsewhere.
    pub(crate) jump_target: bool,
    /// A double bar, repeat sign or rehearsal mark.
    pub(crate) new_section: bool,
}

/// An ordinary key signature.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct OrdinaryKey {
    alters: [Alter; 7],
    /// The keynote, in fifths above C.
    pub(crate) keynote: i64,
}

impl OrdinaryKey {
    pub(crate) fn of_fifths(fifths: i64, is_minor: bool) -> Self {
        let mut key = Self { keynote: fifths + if is_minor { 3 } else { 0 }, ..Self::default() };
        for class in (fifths - 1..fifths + 6).map(PitchClass::fifths_above_c) {
            key.set(class.letter(), class.alter());
        }
        key
    }

    pub(crate) fn transposed(&self, by: Pythagorean) -> Self {
        let mut key = Self { keynote: self.keynote + by.fifths(), ..Self::default() };
        for letter in Letter::all() {
            let class = PitchClass::new(letter, self.alter(letter)) + by;
            key.set(class.letter(), class.alter());
        }
        key
    }

    pub(crate) fn set(&mut self, letter: Letter, alter: Alter) {
        self.alters[letter.index()] = alter;
    }

    pub(crate) fn alter(&self, letter: Letter) -> Alter {
        self.alters[letter.index()]
    }
}

/// One end of a `<bracket>`, `<dashes>` or `<octave-shift>`.
#[derive(Clone, Debug)]
pub(crate) struct Bracket {
    pub(crate) kind: BracketKind,
    pub(crate) number: u8,
    pub(crate) is_start: bool,
    /// The words that a start belongs to.
    pub(crate) label: Option<TextId>,
    pub(crate) place: Place,
    /// An index into the score's elements.
    pub(crate) element: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum BracketKind {
    Bracket,
    Dashes,
    OctaveShift,
}
