//! A part and its bars.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::{
    FilePosition, Moment, Note, NoteId, Place, SignId, Staff, StaffTimeline, TextId, Tie, Time,
};
use crate::theory::{Alter, Letter, PitchClass, Pythagorean, Spelling};

#[derive(Debug, Default)]
pub(crate) struct Part {
    /// The part's position in the score.
    pub(crate) index: usize,
    pub(crate) name: String,
    /// The most staves that it ever declares. 0 if it never does.
    pub(crate) staves: Staff,
    pub(crate) bars: Vec<Bar>,
    /// The printed numbers of all bars, joined into one string to save memory.
    pub(crate) bar_numbers: String,
    pub(crate) notes: Vec<Note>,
    /// The notes in time order. Those that start together keep their order in `notes`.
    pub(crate) order: Vec<NoteId>,
    /// For each note, the tie that it ends.
    pub(crate) ties: Vec<Option<Tie>>,
    /// Ties such as G♯ to A♭, from their second note to their first. A ratio carries through such
    /// a tie, but in the FJS its notes are two different pitches.
    pub(crate) enharmonic_ties: FxHashMap<NoteId, NoteId>,
    pub(crate) keys: StaffTimeline<OrdinaryKey>,
    /// The interval from written to concert pitch.
    pub(crate) transpositions: StaffTimeline<Pythagorean>,
    /// Clefs, ends of 8va lines, and barlines inside a bar. After one of these, a player may be
    /// unsure whether an earlier mark still holds.
    pub(crate) interruptions: StaffTimeline<()>,
    pub(crate) line_ends: Vec<LineEnd>,
    /// Staves of tablature, which prints no sharps or flats.
    pub(crate) tablature: Vec<Staff>,
    /// It is for a transposing instrument, but the file has it at concert pitch, and so does the
    /// model.
    pub(crate) is_untransposed: bool,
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

    pub(crate) fn has_quarter_tones_in_key(&self) -> bool {
        let has_any = |key: OrdinaryKey| key.alters.iter().any(|alter| !alter.is_whole());
        (1..=self.staves).any(|staff| {
            self.keys.moments(staff).into_iter().any(|moment| has_any(self.key(staff, moment)))
        })
    }

    /// The note that this one is tied from, however that is spelled.
    pub(crate) fn tied_from(&self, id: NoteId) -> Option<NoteId> {
        self.ties[id].map(|tie| tie.start()).or_else(|| self.enharmonic_ties.get(&id).copied())
    }

    pub(crate) fn place(&self, id: NoteId) -> Place {
        let note = &self.notes[id];
        Place::new(note.position, self.index, note.staff, note.moment)
    }

    pub(crate) fn bar_number(&self, bar: usize) -> Option<&str> {
        let Range { start, end } = self.bars.get(bar)?.number;
        self.bar_numbers.get(start as usize..end as usize)
    }

    pub(crate) fn add_bar(&mut self, number: &str, bar: Bar) {
        let start = self.bar_numbers.len() as u32;
        self.bar_numbers += number;
        self.bars.push(Bar { number: start..self.bar_numbers.len() as u32, ..bar });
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

    /// The last note of the last chord on a staff whose notes all end at `moment`. A line can stop
    /// only after such a chord.
    pub(crate) fn chord_ending_at(&self, staff: Staff, moment: Moment) -> Option<NoteId> {
        let in_bar = self.notes_in_bar(moment.bar());
        let (first, last) = (*in_bar.iter().min()?, *in_bar.iter().max()?);
        let fits = |chord: &[Note]| {
            chord.iter().any(|note| note.staff == staff)
                && chord.iter().all(|note| note.end == moment.time && note.grace == 0)
        };
        let mut end = last + 1;
        for chord in self.notes[first..=last].chunk_by(|a, b| a.chord == b.chord).rev() {
            if fits(chord) {
                return Some(end - 1);
            }
            end -= chord.len();
        }
        None
    }

    /// The notes of each chord, single notes too, in the order of `notes`.
    pub(crate) fn chords(&self) -> impl Iterator<Item = Range<NoteId>> {
        self.notes.chunk_by(|a, b| a.chord == b.chord).scan(0, |start, chord| {
            *start += chord.len();
            Some(*start - chord.len()..*start)
        })
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Bar {
    /// A range of the part's `bar_numbers`.
    pub(crate) number: Range<u32>,
    pub(crate) position: FilePosition,
    /// The length of its longest voice.
    pub(crate) length: Time,
    /// The length of a beat, as the lower figure of the time signature gives it.
    pub(crate) beat: Time,
    /// By how much it is shorter than its time signature.
    pub(crate) shortfall: Time,
    pub(crate) markers: BarMarkers,
    /// A later bar has a sign that repeats this one, and no notes of its own on that staff.
    pub(crate) is_repeated: bool,
    /// A repeat sign or a line break may split one bar into several. In the later ones, this is
    /// the index of the first, whose marks a player may carry on.
    pub(crate) continues: Option<u32>,
}

/// The barline, repeat signs and rehearsal marks at the start of a bar.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct BarMarkers {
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
    foreign_signs: [Option<SignId>; 7],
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
            key.foreign_signs[class.letter().index()] = self.foreign_sign(letter);
        }
        key
    }

    /// Gives a letter another system's accidental, which includes the sharps or flats `alter`.
    pub(crate) fn set_foreign(&mut self, letter: Letter, alter: Alter, sign: SignId) {
        self.set(letter, alter);
        self.foreign_signs[letter.index()] = Some(sign);
    }

    pub(crate) fn foreign_sign(&self, letter: Letter) -> Option<SignId> {
        self.foreign_signs[letter.index()]
    }

    /// The number of sharps, or of flats if negative. `None` if it is no usual key signature.
    pub(crate) fn fifths(&self) -> Option<i64> {
        (-7..=7).find(|&fifths| Self::of_fifths(fifths, false).alters == self.alters)
    }

    pub(crate) fn set(&mut self, letter: Letter, alter: Alter) {
        self.alters[letter.index()] = alter;
    }

    pub(crate) fn alter(&self, letter: Letter) -> Alter {
        self.alters[letter.index()]
    }
}

/// The start or the stop of a line above or below the staff.
#[derive(Clone, Debug)]
pub(crate) struct LineEnd {
    pub(crate) kind: LineKind,
    /// The two ends of a line have the same number. It tells apart lines that overlap.
    pub(crate) number: u32,
    pub(crate) is_start: bool,
    /// The words that a start belongs to.
    pub(crate) label: Option<TextId>,
    pub(crate) place: Place,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum LineKind {
    Bracket,
    Dashes,
    OctaveShift,
}
