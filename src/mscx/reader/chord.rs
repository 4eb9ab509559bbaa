//! Reads a `<Chord>` or a `<Rest>`, and the notes in it.

use std::num::NonZeroU32;
use std::ops::Range;

use super::note_signs::NoteSigns;
use super::state::{Reader, absurd_length};
use crate::mscx::spans::{ChordLook, ChordSpans, NoteSpans};
use crate::score::{FilePosition, Note, NoteId, TextId, TextKind, Time};
use crate::xml::{Result, Span, Tag, malformed};

/// The note values, each half as long as the one before. The first is 32 quarter notes.
const VALUES: [&str; 14] = [
    "maxima", "long", "breve", "whole", "half", "quarter", "eighth", "16th", "32nd", "64th",
    "128th", "256th", "512th", "1024th",
];

pub(super) struct Chord {
    pub(super) notes: Range<NoteId>,
    pub(super) texts: Range<TextId>,
    /// Its length before any tuplet.
    pub(super) length: Time,
    /// For a grace chord, whether it is played after its main chord.
    pub(super) grace_follows: Option<bool>,
}

/// What has been read of a chord so far.
#[derive(Default)]
struct OpenChord {
    spans: ChordSpans,
    value: Option<Time>,
    dots: u8,
    duration: Option<Time>,
    staff_move: i16,
    grace_follows: Option<bool>,
}

impl<'a> Reader<'a, '_> {
    /// The texts from `first_text` on stand just before the chord, and move with it across staves.
    pub(super) fn chord(&mut self, element: &Tag<'a>, first_text: usize) -> Result<Chord> {
        let (first_note, first_own_text) = (self.part().notes.len(), self.out.score.texts.len());
        let spans = ChordSpans {
            home_staff: self.at.staff,
            original_voice: self.original_voice(),
            moment: self.at.moment,
            ..ChordSpans::default()
        };
        let mut open = OpenChord { spans, ..OpenChord::default() };
        while let Some(tag) = self.xml.child(element)? {
            self.chord_child(&tag, &mut open)?;
        }
        open.spans.end = self.xml.position();
        let look = &mut open.spans.look;
        look.value = open.value.map_or(2, |value| {
            let (above, below) = value.terms();
            (above.trailing_zeros() as i8) - (below.trailing_zeros() as i8)
        });
        (look.dots, look.is_beam_up) = (open.dots, self.at.is_beam_up);
        look.voice = self.at.voice as u8;
        look.is_fixed |= open.grace_follows == Some(true);
        let notes = first_note..self.part().notes.len();
        if !notes.is_empty() || self.out.score.texts.len() > first_own_text {
            self.out.spans.chords.push(open.spans);
        }
        let staves = 1..=self.part().staves;
        let moved = self.at.staff.checked_add_signed(open.staff_move);
        if let Some(staff) = moved.filter(|staff| *staff != self.at.staff && staves.contains(staff))
        {
            self.part().notes[first_note..].iter_mut().for_each(|note| note.staff = staff);
            self.out.score.texts[first_text..].iter_mut().for_each(|text| text.place.staff = staff);
        }
        for text in &mut self.out.score.texts[first_own_text..] {
            if let TextKind::Lyric { on_grace, .. } = &mut text.kind {
                *on_grace = open.grace_follows.is_some();
            }
        }
        let length = self.length(&open).filter(|&length| length > Time::ZERO);
        let length = length.ok_or_else(|| absurd_length(element))?;
        Ok(Chord {
            notes,
            texts: first_own_text..self.out.score.texts.len(),
            length,
            grace_follows: open.grace_follows,
        })
    }

    /// A rest or a repeat sign with no note value fills the bar.
    fn length(&self, open: &OpenChord) -> Option<Time> {
        match (open.duration, open.value, open.dots.min(8)) {
            (Some(duration), ..) | (None, Some(duration), 0) => Some(duration),
            (None, Some(value), dots) => value.times(Time::new((2 << dots) - 1, 1 << dots)),
            (None, None, _) => self.at.metre.bar.times(self.at.metre.stretch),
        }
    }

    fn chord_child(&mut self, tag: &Tag<'a>, open: &mut OpenChord) -> Result<()> {
        match tag.name {
            "Note" if !self.at.is_unpitched && !self.at.is_in_multi_bar_rest => {
                if open.spans.notes_start == 0 {
                    open.spans.notes_start = tag.span.start;
                }
                self.note(tag)?;
            }
            "durationType" => open.value = self.xml.value(tag, "a note value", note_value)?,
            "dots" => open.dots = self.number(tag)?,
            "duration" => open.duration = Some(self.fraction(tag)?),
            "staffMove" => open.staff_move = self.number(tag)?,
            "Lyrics" => self.lyric(tag)?,
            "StemDirection" => open.spans.is_stem_up = is_up(&self.xml.text(tag)?),
            "Arpeggio" => self.arpeggio(tag, &mut open.spans.look)?,
            name => {
                open.spans.look.is_fixed |= name == "offset";
                if name.starts_with("grace") || matches!(name, "acciaccatura" | "appoggiatura") {
                    open.grace_follows = Some(name.ends_with("after"));
                }
                self.skip(tag)?;
            }
        }
        Ok(())
    }

    fn arpeggio(&mut self, arpeggio: &Tag<'a>, look: &mut ChordLook) -> Result<()> {
        let (mut has_offset, mut end) = (false, 0);
        look.arpeggio_staves = 1;
        while let Some(tag) = self.xml.child(arpeggio)? {
            if tag.name == "span" {
                look.arpeggio_staves = self.xml.text(&tag)?.trim().parse().unwrap_or(1);
            } else {
                self.skip(&tag)?;
            }
            (has_offset, end) = (has_offset || tag.name == "offset", self.xml.position());
        }
        look.arpeggio_end = if has_offset { None } else { NonZeroU32::new(end) };
        Ok(())
    }

    /// Its spelling is left until the whole score is read, since a change of instrument or an 8va
    /// that is later in the file may apply to it.
    fn note(&mut self, element: &Tag<'a>) -> Result<()> {
        let mut note = Note {
            moment: self.at.moment,
            end: self.at.moment.time,
            staff: self.at.staff,
            voice: self.voice_index(),
            chord: self.out.spans.chords.len() as u32,
            position: FilePosition(element.span.start),
            ..Note::default()
        };
        let start = element.span.end;
        let mut spans = NoteSpans {
            sign: Span::empty_at(start),
            fingerings_end: start,
            ..NoteSpans::default()
        };
        let mut signs = NoteSigns::default();
        while let Some(tag) = self.xml.child(element)? {
            match tag.name {
                "Accidental" => {
                    self.accidental(&tag, &mut signs)?;
                    spans.sign = self.xml.element_span(&tag);
                    spans.fingerings_end = spans.sign.end;
                }
                "Symbol" => self.symbol(&tag, &mut signs)?,
                "FSymbol" => self.loose_symbol(&tag)?,
                _ => self.note_child(&tag, &mut note, &mut spans)?,
            }
        }
        self.set_signs(&mut note, signs);
        if spans.pitch.is_empty() || spans.tpc.is_empty() {
            return Err(malformed("a note lacks its <pitch> or <tpc>", element.span.start));
        }
        if spans.tuning.is_empty() {
            spans.tuning = Span::empty_at(spans.pitch.end.max(spans.tpc2.end));
        }
        self.part().notes.push(note);
        self.part_spans().notes.push(spans);
        Ok(())
    }

    fn note_child(&mut self, tag: &Tag<'a>, note: &mut Note, spans: &mut NoteSpans) -> Result<()> {
        match tag.name {
            "pitch" => {
                (spans.stored.midi, spans.pitch) = (self.number(tag)?, self.xml.element_span(tag))
            }
            "tpc" => {
                (spans.stored.tpc, spans.tpc) = (self.number(tag)?, self.xml.element_span(tag));
                (spans.stored.tpc2, spans.tpc2) = (spans.stored.tpc, Span::empty_at(spans.tpc.end));
            }
            "tpc2" => {
                (spans.stored.tpc2, spans.tpc2) = (self.number(tag)?, self.xml.element_span(tag))
            }
            "tuning" => {
                (spans.cents, spans.tuning) = (self.cents(tag)?, self.xml.element_span(tag))
            }
            "centOffset" => spans.sign_cents = Some(self.cents(tag)?),
            "visible" => note.is_hidden = !self.flag(tag)?,
            "Fingering" | "Text" => {
                self.note_text(tag, note)?;
                spans.fingerings_end = self.xml.position();
            }
            "Spanner" if self.xml.has(tag, "type", "Tie") => self.tie(tag, note)?,
            "PartialTie" => {
                let is_incoming =
                    self.child_text(tag, "partialSpannerDirection")?.trim() == "incoming";
                *if is_incoming { &mut note.stops_tie } else { &mut note.starts_tie } = true;
                note.has_partial_tie = true;
            }
            name => {
                self.skip(tag)?;
                spans.has_fret |= name == "fret";
                // MuseScore writes the note's id and link first, so new elements go after them.
                if matches!(name, "eid" | "linked" | "linkedMain" | "linkedTo")
                    && spans.sign.is_empty()
                {
                    spans.sign = Span::empty_at(self.xml.position());
                    spans.fingerings_end = spans.sign.end;
                }
            }
        }
        Ok(())
    }

    fn cents(&mut self, tag: &Tag<'a>) -> Result<f32> {
        self.xml.value(tag, "a number of cents", |text| {
            text.parse().ok().filter(|cents: &f32| cents.is_finite())
        })
    }

    fn tie(&mut self, spanner: &Tag<'a>, note: &mut Note) -> Result<()> {
        while let Some(tag) = self.xml.child(spanner)? {
            note.starts_tie |= tag.name == "next";
            note.stops_tie |= tag.name == "prev";
            self.skip(&tag)?;
        }
        Ok(())
    }
}

/// Reads the direction of a stem or a beam. `None` if it is left to MuseScore.
pub(super) fn is_up(direction: &str) -> Option<bool> {
    match direction.trim() {
        "up" => Some(true),
        "down" => Some(false),
        _ => None,
    }
}

/// The inner `None` is for `measure`, the value of a rest that fills its bar.
fn note_value(name: &str) -> Option<Option<Time>> {
    if name == "measure" {
        return Some(None);
    }
    Some(Some(match VALUES.iter().position(|&value| value == name)? {
        index @ ..=5 => Time::new(32 >> index, 1),
        index => Time::new(1, 1 << (index - 5)),
    }))
}
