//! Reads a `<note>`: its pitch, its time, and the texts on it.

use std::borrow::Cow;
use std::hash::BuildHasher;
use std::num::NonZeroU32;

use super::attributes::{decimal, letter, nearest_alter};
use super::document::Scanner;
use super::measure::{Chord, too_fine};
use crate::musicxml::signs;
use crate::musicxml::spans::NoteSpans;
use crate::score::{FilePosition, Note, Place, Sign, SignKind, Staff, TextKind, Time};
use crate::theory::PitchClass;
use crate::xml::{Result, Span, Tag, malformed};

/// What has been read of a `<note>` so far.
#[derive(Default)]
struct OpenNote<'a> {
    note: Note,
    spans: NoteSpans,
    is_pitched: bool,
    is_grace: bool,
    joins_chord: bool,
    duration: Option<Time>,
    voice: Option<Cow<'a, str>>,
    staff: Option<Staff>,
    value: Cow<'a, str>,
    dots: u32,
    tuplet: Option<Time>,
    lyrics: u32,
}

impl OpenNote<'_> {
    /// The length in quarter notes that the note is printed as.
    fn printed_length(&self) -> Option<Time> {
        const VALUES: [&str; 14] = [
            "1024th", "512th", "256th", "128th", "64th", "32nd", "16th", "eighth", "quarter",
            "half", "whole", "breve", "long", "maxima",
        ];
        let value = VALUES.iter().position(|&name| name == self.value.trim())?;
        let dots = self.dots.min(8);
        let dotted = Time::new((2 << dots) - 1, 1 << dots).times(Time::new(1 << value, 1))?;
        dotted.over(Time::new(256, 1))?.times(self.tuplet.unwrap_or(Time::QUARTER))
    }

    /// Moves past `child` the places where the schema lets later elements be added.
    fn pass(&mut self, child: &str, end: u32) {
        let spans = &mut self.spans;
        match child {
            "play" | "listen" => {}
            "lyric" => spans.lyrics_end = end,
            _ => (spans.notations_end, spans.lyrics_end) = (end, end.max(spans.lyrics_end)),
        }
        let precedes_sign = matches!(
            child,
            "pitch"
                | "duration"
                | "tie"
                | "instrument"
                | "footnote"
                | "level"
                | "voice"
                | "type"
                | "dot"
        );
        if precedes_sign && self.note.sign.is_none() {
            spans.sign = Span::empty_at(end);
        }
    }
}

impl<'a> Scanner<'a> {
    pub(super) fn note(&mut self, element: &Tag<'a>) -> Result<()> {
        let mut draft = OpenNote::default();
        let first_text = self.score.texts.len();
        while let Some(tag) = self.xml.child(element)? {
            self.note_child(&tag, &mut draft)?;
            draft.pass(tag.name, self.xml.position());
        }
        let chord = self.place_in_time(element, &mut draft).ok_or_else(|| too_fine(element))?;
        let note = Note {
            moment: self.now().at(chord.onset),
            staff: draft.staff.unwrap_or(chord.staff),
            voice: chord.voice,
            chord: chord.number,
            position: FilePosition(element.span.start),
            is_hidden: self.xml.has(element, "print-object", "no"),
            ..draft.note
        };
        let id = draft.is_pitched.then_some(self.current().notes.len() as u32);
        for text in &mut self.score.texts[first_text..] {
            text.place = Place::new(text.place.position, self.part, note.staff, note.moment);
            text.kind = match text.kind {
                TextKind::Lyric { verse, .. } => {
                    TextKind::Lyric { chord: chord.number, verse, on_grace: draft.is_grace }
                }
                TextKind::Fingering(_) => TextKind::Fingering(id),
                _ => TextKind::NoteText(id),
            };
        }
        if draft.is_pitched {
            let spans =
                NoteSpans { chord_start: chord.offset, end: self.xml.position(), ..draft.spans };
            self.current().notes.push(note);
            self.current_spans().notes.push(spans);
        }
        let pitched = chord.first_note..self.current().notes.len();
        self.state.last_in_voice.insert(chord.voice, pitched);
        Ok(())
    }

    fn note_child(&mut self, tag: &Tag<'a>, draft: &mut OpenNote<'a>) -> Result<()> {
        match tag.name {
            "pitch" => self.pitch(tag, draft)?,
            "duration" => draft.duration = Some(self.duration(tag)?),
            "voice" => draft.voice = Some(self.xml.text(tag)?),
            "type" => draft.value = self.xml.text(tag)?,
            "staff" => draft.staff = Some(self.staff(tag)?),
            "accidental" => self.sign(tag, draft)?,
            "time-modification" => draft.tuplet = self.tuplet(tag)?,
            "notations" => self.notations(tag, None, &mut draft.note)?,
            "notehead-text" => self.pieced_text(tag, "display-text", TextKind::NoteText(None))?,
            "lyric" => self.lyric(tag, draft)?,
            name => {
                draft.joins_chord |= name == "chord";
                draft.is_grace |= name == "grace";
                draft.note.is_cue |= name == "cue";
                draft.dots += u32::from(name == "dot");
                if name == "tie" {
                    self.tie(tag, &mut draft.note);
                }
                self.xml.skip(tag)?;
            }
        }
        Ok(())
    }

    /// Finds the note's chord, which it may start, and sets where the note ends.
    fn place_in_time(&mut self, element: &Tag, draft: &mut OpenNote<'a>) -> Option<Chord> {
        let needs_value =
            draft.tuplet.is_some() || draft.duration.is_none() || self.state.divisions.is_none();
        let printed = needs_value.then(|| draft.printed_length()).flatten();
        let duration = match draft.duration {
            _ if draft.is_grace => Time::ZERO,
            Some(divisions) => self.in_quarters(divisions, printed)?,
            None => printed.unwrap_or_default(),
        };
        if let Some(chord) = self.state.chord.filter(|_| draft.joins_chord) {
            let same_length = duration == chord.duration;
            draft.note.end =
                if same_length { self.clock().now() } else { chord.onset.plus(duration)? };
            return Some(chord);
        }
        let first_note = self.current().notes.len();
        if draft.is_grace {
            self.state.graces.push(first_note)
        } else {
            self.rank_graces()
        }
        self.chords += 1;
        let chord = Chord {
            number: self.chords,
            offset: element.span.start,
            onset: self.clock().now(),
            duration,
            first_note,
            voice: self.voice_named(draft.voice.take().unwrap_or(Cow::Borrowed("1"))),
            staff: draft.staff.unwrap_or(1),
        };
        self.clock().advance(duration, draft.tuplet.and(printed))?;
        draft.note.end = self.clock().now();
        self.state.chord = Some(chord);
        Some(chord)
    }

    fn pitch(&mut self, pitch: &Tag<'a>, draft: &mut OpenNote) -> Result<()> {
        let (mut step, mut semitones, mut octave) = (None, 0.0, None);
        let spans = &mut draft.spans;
        while let Some(tag) = self.xml.child(pitch)? {
            match tag.name {
                "step" => {
                    step = Some(self.xml.value(&tag, "a letter from A to G", letter)?);
                    spans.step = self.xml.content_span(&tag).unwrap_or_default();
                    if spans.alter.is_empty() {
                        spans.alter = Span::empty_at(self.xml.position());
                    }
                }
                "alter" => {
                    semitones = self.xml.value(&tag, "a number", decimal)?;
                    spans.alter = self.xml.element_span(&tag);
                }
                "octave" => {
                    octave = Some(
                        self.xml.value(&tag, "a whole number", |text| text.parse::<i8>().ok())?,
                    );
                    spans.octave = self.xml.content_span(&tag).unwrap_or_default();
                }
                _ => self.xml.skip(&tag)?,
            }
        }
        let (step, octave) = step
            .zip(octave)
            .ok_or_else(|| malformed("a pitch lacks its <step> or <octave>", pitch.span.start))?;
        draft.note.written =
            PitchClass::new(step, nearest_alter(semitones)).in_octave(octave.into());
        draft.note.decimal_alter = (semitones.fract() != 0.0).then_some(semitones as f32);
        draft.is_pitched = true;
        Ok(())
    }

    fn sign(&mut self, tag: &Tag<'a>, draft: &mut OpenNote) -> Result<()> {
        let OpenNote { note, spans, .. } = draft;
        let name = self.xml.text(tag)?;
        spans.sign = self.xml.element_span(tag);
        let reasons = ["cautionary", "editorial", "parentheses", "bracket"];
        let is_deliberate = reasons.iter().any(|reason| self.xml.has(tag, reason, "yes"));
        let sign = note.sign.insert(Sign::new(signs::half_sharps(name.trim()), is_deliberate));
        if sign.kind() == SignKind::Foreign {
            let identity = (name.trim(), self.xml.attribute(tag, "smufl"));
            note.foreign_sign =
                NonZeroU32::new(rustc_hash::FxBuildHasher.hash_one(identity) as u32 | 1);
        }
        Ok(())
    }

    fn tuplet(&mut self, element: &Tag<'a>) -> Result<Option<Time>> {
        let (mut actual, mut normal) = (None, None);
        while let Some(tag) = self.xml.child(element)? {
            let count = Time::parse(&self.xml.text(&tag)?).filter(|&count| count > Time::ZERO);
            match tag.name {
                "actual-notes" => actual = count,
                "normal-notes" => normal = count,
                _ => {}
            }
        }
        Ok(normal.zip(actual).and_then(|(normal, actual)| normal.over(actual)))
    }

    fn tie(&self, tag: &Tag<'a>, note: &mut Note) {
        match self.xml.attribute(tag, "type").as_deref() {
            Some("start") => note.starts_tie = true,
            Some("stop") => {
                // A start and then a stop, in that order, draw half a tie into or out of a repeat.
                note.has_partial_tie |= tag.name == "tied" && note.starts_tie && !note.stops_tie;
                note.stops_tie = true;
            }
            _ => {}
        }
        note.has_partial_tie |= self.xml.attribute(tag, "time-only").is_some();
    }

    /// Reads `<notations>`, or the `<technical>` within it.
    fn notations(&mut self, group: &Tag<'a>, parent: Option<usize>, note: &mut Note) -> Result<()> {
        let (index, texts) = (self.open_element(group, parent), self.score.texts.len());
        while let Some(tag) = self.xml.child(group)? {
            match tag.name {
                "technical" => self.notations(&tag, Some(index), note)?,
                "fingering" | "other-technical" | "other-notation" => {
                    let kind = if tag.name == "fingering" {
                        TextKind::Fingering
                    } else {
                        TextKind::NoteText
                    };
                    let piece = self.piece(&tag, index)?;
                    self.add_pieces(&[piece], kind(None), Place::default());
                }
                name => {
                    if name == "tied" {
                        self.tie(&tag, note);
                    }
                    self.skip_child(&tag, index)?;
                }
            }
        }
        if self.score.texts.len() == texts {
            self.spans.elements.truncate(index);
        } else {
            note.has_hidden_fingering |= self.xml.has(group, "print-object", "no");
            self.close_wrapper(group, index);
        }
        Ok(())
    }

    fn lyric(&mut self, lyric: &Tag<'a>, draft: &mut OpenNote) -> Result<()> {
        draft.lyrics += 1;
        // Sibelius numbers its verses `part1verse2`.
        let number = self.xml.attribute(lyric, "number");
        let verse =
            number.and_then(|name| name.rsplit(|c: char| !c.is_ascii_digit()).next()?.parse().ok());
        let kind =
            TextKind::Lyric { chord: 0, verse: verse.unwrap_or(draft.lyrics), on_grace: false };
        self.pieced_text(lyric, "text", kind)
    }

    /// Reads an element that is nothing without the text in its children named `holder`.
    fn pieced_text(&mut self, element: &Tag<'a>, holder: &str, kind: TextKind) -> Result<()> {
        let index = self.open_element(element, None);
        let mut pieces = Vec::with_capacity(1);
        while let Some(tag) = self.xml.child(element)? {
            if tag.name == holder {
                pieces.push(self.piece(&tag, index)?);
            } else {
                self.xml.skip(&tag)?;
            }
        }
        self.add_pieces(&pieces, kind, Place::default());
        self.close_wrapper(element, index);
        Ok(())
    }
}
