//! The reader's state, which the modules that read each element share.

use std::borrow::Cow;
use std::ops::Range;

use rustc_hash::FxHashMap;

use super::clock::Clock;
use crate::musicxml::spans::{PartSpans, Spans};
use crate::score::{
    Bar, BarMarkers, FilePosition, Moment, NoteId, Part, Place, Score, Staff, TextId, Time,
};
use crate::xml::{Result, Span, Tag, Xml};

/// The reader's state. Its methods are spread over the modules named for the elements they read.
pub(super) struct Scanner<'a> {
    pub(super) xml: Xml<'a>,
    pub(super) score: Score<'a>,
    pub(super) spans: Spans,
    /// How many chords and rests have been read.
    pub(super) chords: u32,
    /// The part being read, and what is remembered of it from bar to bar.
    pub(super) part: usize,
    pub(super) state: PartState,
    /// The signs and ties of the note being read.
    pub(super) note_signs: NoteSigns<'a>,
    /// An error found now can be given a part and a bar.
    pub(super) is_in_part: bool,
    /// The name of each part, by its `id`.
    pub(super) part_names: FxHashMap<String, String>,
    voice_indices: FxHashMap<Cow<'a, str>, u32>,
}

/// What the reader remembers of a part as it goes.
#[derive(Debug, Default)]
pub(super) struct PartState {
    pub(super) clock: Clock,
    pub(super) divisions: Option<Time>,
    /// The length of a full bar, and of its beat.
    pub(super) metre: Option<(Time, Time)>,
    /// The markers that a right barline has set for the next bar.
    pub(super) next_markers: BarMarkers,
    /// The chord that a note with `<chord/>` would join.
    pub(super) chord: Option<Chord>,
    /// The first note of each grace chord since the last main note.
    pub(super) graces: Vec<NoteId>,
    /// The pitched notes of the last chord or rest of each voice in this bar.
    pub(super) last_in_voice: FxHashMap<u32, Range<NoteId>>,
    /// The words of the direction just read, if nothing has come since.
    pub(super) last_words: Option<TextId>,
}

/// What has been read of one note's signs and ties. Its lists are reused for the next note.
#[derive(Default)]
pub(super) struct NoteSigns<'a> {
    pub(super) names: Vec<Cow<'a, str>>,
    /// The elements of its signs, except the last `<accidental>`.
    pub(super) extra_elements: Vec<Span>,
    /// It has a sign that is no ordinary `<accidental>`.
    pub(super) is_foreign: bool,
    pub(super) draws_tie_start: bool,
    pub(super) draws_tie_stop: bool,
}

/// A chord, a single note or a rest.
#[derive(Clone, Copy, Debug)]
pub(super) struct Chord {
    pub(super) number: u32,
    /// The offset of its first `<note>` in the file.
    pub(super) offset: u32,
    pub(super) onset: Time,
    pub(super) duration: Time,
    pub(super) first_note: NoteId,
    pub(super) voice: u32,
    pub(super) staff: u16,
}

impl<'a> Scanner<'a> {
    pub(super) fn new(source: &'a str) -> Self {
        Self {
            xml: Xml::new(source),
            score: Score::default(),
            spans: Spans::default(),
            chords: 0,
            part: 0,
            state: PartState::default(),
            note_signs: NoteSigns::default(),
            is_in_part: false,
            part_names: FxHashMap::default(),
            voice_indices: FxHashMap::default(),
        }
    }

    pub(super) fn add_part(&mut self, tag: &Tag<'a>) -> usize {
        let index = self.score.parts.len();
        let name = self.xml.attribute(tag, "id").and_then(|id| self.part_names.get(id.as_ref()));
        let name = name
            .filter(|name| !name.is_empty())
            .cloned()
            .unwrap_or_else(|| format!("Part {}", index + 1));
        self.score.parts.push(Part { index, name, ..Part::default() });
        self.spans.parts.push(PartSpans::default());
        index
    }

    pub(super) fn current_part(&mut self) -> &mut Part {
        &mut self.score.parts[self.part]
    }

    pub(super) fn current_spans(&mut self) -> &mut PartSpans {
        &mut self.spans.parts[self.part]
    }

    pub(super) fn clock(&mut self) -> &mut Clock {
        &mut self.state.clock
    }

    pub(super) fn now(&self) -> Moment {
        let bar = self.score.parts[self.part].bars.len().saturating_sub(1);
        Moment::start_of(bar).at(self.state.clock.now())
    }

    pub(super) fn place(&self, offset: u32, staff: Staff) -> Place {
        Place::new(FilePosition(offset), self.part, staff, self.now())
    }

    pub(super) fn voice_named(&mut self, name: Cow<'a, str>) -> u32 {
        let name = match name {
            Cow::Borrowed(name) => Cow::Borrowed(name.trim()),
            Cow::Owned(name) => Cow::Owned(name.trim().to_owned()),
        };
        let voices = &mut self.score.voices;
        *self.voice_indices.entry(name).or_insert_with_key(|name| {
            voices.push(name.to_string());
            voices.len() as u32 - 1
        })
    }

    pub(super) fn staff(&mut self, tag: &Tag<'a>) -> Result<Staff> {
        self.xml.value(tag, "a staff's number", |text| {
            if text.is_empty() { Some(1) } else { text.parse().ok() }
        })
    }

    pub(super) fn bar(&mut self) -> &mut Bar {
        let index = self.now().bar();
        &mut self.current_part().bars[index]
    }

    /// Numbers the grace chords since the last main note: the last is -1, the one before it -2.
    pub(super) fn rank_graces(&mut self) {
        let notes = &mut self.score.parts[self.part].notes;
        let mut end = notes.len();
        for (rank, first) in (1..).zip(self.state.graces.drain(..).rev()) {
            notes[first..end].iter_mut().for_each(|note| note.grace = -rank);
            end = first;
        }
    }
}
