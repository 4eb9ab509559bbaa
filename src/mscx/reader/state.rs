//! The reader's state. Its methods are spread over the modules named for the elements they read.

use std::borrow::Cow;

use rustc_hash::FxHashMap;

use crate::mscx::spans::{Links, PartSpans, ScoreSpans, StaffSpans, TextSpans};
use crate::score::{
    BarMarkers, FilePosition, Moment, OrdinaryKey, Part, Place, Score, Staff, TextId, Time,
    Timeline,
};
use crate::theory::Pythagorean;
use crate::xml::{ReadError, Result, Span, Tag, Xml, malformed};

/// Each staff has this many voices.
pub(super) const VOICES: u32 = 4;

/// Reads one `<Score>`: the main score, or a part.
pub(super) struct Reader<'a, 'r> {
    pub(super) xml: &'r mut Xml<'a>,
    pub(super) links: &'r mut Links,
    /// 0 for the main score, and from 1 for the parts.
    pub(super) score_number: u32,
    /// Where the staff that is being read goes.
    pub(super) out: PartialScore<'a>,
    /// The linked staves of the main score make a score of their own. While one of them is being
    /// read, this and `out` are swapped.
    pub(super) other: PartialScore<'a>,
    pub(super) instruments: Vec<Instrument>,
    pub(super) staves: Vec<StaffDeclaration<'a>>,
    /// What the first staff says of each bar, for all staves.
    pub(super) bars: Vec<SharedBar>,
    /// The positions of multi-bar rests among the `<Measure>`s of the first staff.
    pub(super) multi_bar_rests: Vec<usize>,
    /// For each track that a part lists, the track of the main score that it repeats. A track is a
    /// voice of a staff, counted through all staves.
    pub(super) original_tracks: FxHashMap<u32, u32>,
    pub(super) at: Cursor,
}

/// A score as far as it has been read.
#[derive(Default)]
pub(super) struct PartialScore<'a> {
    pub(super) score: Score<'a>,
    pub(super) spans: ScoreSpans,
    /// For each part, the index of its instrument.
    pub(super) instruments: Vec<usize>,
    /// Each key signature as it is shown, with its part and staff.
    pub(super) keys: Vec<(usize, Staff, Moment, OrdinaryKey)>,
    pub(super) spanners: Vec<SpannerEnd>,
    /// The texts in multi-bar rests, each with its place and words.
    pub(super) repeated_texts: Vec<(Place, Cow<'a, str>, TextSpans)>,
}

/// A `<Part>`, which declares an instrument and its staves.
#[derive(Default)]
pub(super) struct Instrument {
    pub(super) name: String,
    pub(super) is_drum_kit: bool,
    /// The interval from written to concert pitch.
    pub(super) transpositions: Timeline<Pythagorean>,
}

/// A `<Staff>` in a `<Part>`.
#[derive(Clone, Default)]
pub(super) struct StaffDeclaration<'a> {
    pub(super) instrument: usize,
    pub(super) id: Option<Cow<'a, str>>,
    /// The staves of the main score that it is linked to: their numbers, or from 4.60 their ids.
    pub(super) linked_to: Vec<Cow<'a, str>>,
    pub(super) is_percussion: bool,
    pub(super) is_tablature: bool,
    /// The names of its first clef, at concert pitch and transposed.
    pub(super) clefs: [Option<Cow<'a, str>>; 2],
    /// The part and staff of the model that it is, or is a copy of.
    pub(super) original: Option<(usize, Staff)>,
    /// The index of the main score's staff that MuseScore counts its links on.
    pub(super) link_staff: Option<usize>,
    /// It is a linked staff of the main score.
    pub(super) is_duplicate: bool,
    /// The index of the part that its music goes into.
    pub(super) part: usize,
}

#[derive(Clone, Copy, Default)]
pub(super) struct SharedBar {
    /// From the start of the score.
    pub(super) start: Time,
    pub(super) length: Time,
    /// The length that the time signature asks for.
    pub(super) full_length: Time,
    /// The number that MuseScore shows.
    pub(super) number: i64,
    pub(super) markers: BarMarkers,
}

/// How far the reader has come.
#[derive(Default)]
pub(super) struct Cursor {
    /// The index of the staff in the `<Score>`.
    pub(super) staff_index: usize,
    pub(super) part: usize,
    pub(super) staff: Staff,
    pub(super) is_unpitched: bool,
    /// From 0.
    pub(super) voice: u32,
    pub(super) moment: Moment,
    /// The time of the bar's start, from the start of the score.
    pub(super) bar_start: Time,
    pub(super) is_in_multi_bar_rest: bool,
    /// The direction of the last beam in this voice.
    pub(super) is_beam_up: Option<bool>,
    pub(super) metre: Metre,
    /// How many clefs, keys, barlines and changes of instrument this staff has had in this bar.
    pub(super) changes_in_bar: u32,
    /// What the end of this bar has said of the next.
    pub(super) next_markers: BarMarkers,
    /// The number of the last bar that counted.
    pub(super) bar_count: i64,
}

#[derive(Clone, Copy)]
pub(super) struct Metre {
    pub(super) bar: Time,
    pub(super) beat: Time,
    /// On a staff with a time signature of its own, every length is divided by this.
    pub(super) stretch: Time,
}

impl Default for Metre {
    fn default() -> Self {
        Self { bar: Time::new(4, 1), beat: Time::QUARTER, stretch: Time::QUARTER }
    }
}

/// One end of an 8va line or a text line.
#[derive(Clone, Copy)]
pub(super) struct SpannerEnd {
    /// `None` at the stop, which says nothing of the line but where it starts.
    pub(super) start: Option<SpannerStart>,
    pub(super) is_ottava: bool,
    pub(super) place: Place,
    /// The moment of the other end.
    pub(super) other: Moment,
    /// The index of the staff on which the line starts.
    pub(super) start_staff: i64,
    pub(super) element: Span,
}

#[derive(Clone, Copy)]
pub(super) enum SpannerStart {
    Ottava { octaves: i8 },
    TextLine { label: Option<TextId> },
}

impl<'a> Reader<'a, '_> {
    pub(super) fn part(&mut self) -> &mut Part {
        &mut self.out.score.parts[self.at.part]
    }

    pub(super) fn part_spans(&mut self) -> &mut PartSpans {
        &mut self.out.spans.parts[self.at.part]
    }

    pub(super) fn staff_spans(&mut self) -> Option<&mut StaffSpans> {
        self.part_spans().staves.last_mut()
    }

    pub(super) fn place(&self, offset: u32) -> Place {
        Place::new(FilePosition(offset), self.at.part, self.at.staff, self.at.moment)
    }

    /// The model numbers voices as MuseScore's export does: 1 to 4 on the first staff of a part,
    /// then 5 to 8.
    pub(super) fn voice_index(&self) -> u32 {
        u32::from(self.at.staff - 1) * VOICES + self.at.voice
    }

    pub(super) fn original_voice(&self) -> u8 {
        let track = self.at.staff_index as u32 * VOICES + self.at.voice;
        (self.original_tracks.get(&track).unwrap_or(&track) % VOICES) as u8
    }

    pub(super) fn number<T: std::str::FromStr>(&mut self, tag: &Tag<'a>) -> Result<T> {
        self.xml.value(tag, "a number in its range", |text| text.parse().ok())
    }

    pub(super) fn flag(&mut self, tag: &Tag<'a>) -> Result<bool> {
        Ok(self.xml.text(tag)?.trim() != "0")
    }

    /// Reads a fraction of a whole note, such as `3/8`.
    pub(super) fn fraction(&mut self, tag: &Tag<'a>) -> Result<Time> {
        self.xml.value(tag, "a length such as 3/8", whole_notes)
    }
}

pub(super) fn whole_notes(fraction: &str) -> Option<Time> {
    Time::parse(fraction)?.times(Time::new(4, 1))
}

pub(super) fn absurd_length(tag: &Tag) -> ReadError {
    malformed("its durations are negative, too long or too fine to add up", tag.span.start)
}
