//! Reads a `<note>`: its pitch, its sign and its place in time.

use std::borrow::Cow;

use super::attributes::{decimal, letter, nearest_alter};
use super::durations::time_overflow;
use super::scanner::{Chord, Scanner};
use crate::musicxml::spans::NoteSpans;
use crate::score::{FilePosition, Note, Place, Semitones, Staff, TextKind, Time};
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
    /// The content of `<type>`, such as `quarter`.
    value: Cow<'a, str>,
    dots: u32,
    /// The factor by which a tuplet scales its length: 2/3 in a triplet.
    tuplet: Option<Time>,
    lyric_count: u32,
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

    /// The schema fixes the order of a note's children. This moves the place for a new sign,
    /// `<notations>` or `<lyric>` to `end` if it must come after `child`, which ends there.
    fn update_insertion_points(&mut self, child: &str, end: u32) {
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
        let mut open = OpenNote::default();
        let first_text = self.score.texts.len();
        while let Some(tag) = self.xml.child(element)? {
            self.note_child(&tag, &mut open)?;
            open.update_insertion_points(tag.name, self.xml.position());
        }
        self.finish_signs_and_ties(&mut open.note, open.is_pitched);
        let chord = self.place_in_time(element, &mut open).ok_or_else(|| time_overflow(element))?;
        let note = Note {
            moment: self.now().at(chord.onset),
            staff: open.staff.unwrap_or(chord.staff),
            voice: chord.voice,
            chord: chord.number,
            position: FilePosition(element.span.start),
            is_hidden: self.xml.has(element, "print-object", "no"),
            ..open.note
        };
        let id = open.is_pitched.then_some(self.current_part().notes.len() as u32);
        for text in &mut self.score.texts[first_text..] {
            text.place = Place::new(text.place.position, self.part, note.staff, note.moment);
            text.kind = match text.kind {
                TextKind::Lyric { verse, .. } => {
                    TextKind::Lyric { chord: chord.number, verse, on_grace: open.is_grace }
                }
                TextKind::Fingering(_) => TextKind::Fingering(id),
                _ => TextKind::NoteText(id),
            };
        }
        if open.is_pitched {
            let spans =
                NoteSpans { chord_start: chord.offset, end: self.xml.position(), ..open.spans };
            self.current_part().notes.push(note);
            self.current_spans().notes.push(spans);
        }
        let pitched = chord.first_note..self.current_part().notes.len();
        self.state.last_in_voice.insert(chord.voice, pitched);
        Ok(())
    }

    fn note_child(&mut self, tag: &Tag<'a>, open: &mut OpenNote<'a>) -> Result<()> {
        match tag.name {
            "pitch" => self.pitch(tag, open)?,
            "duration" => open.duration = Some(self.duration(tag)?),
            "voice" => open.voice = Some(self.xml.text(tag)?),
            "type" => open.value = self.xml.text(tag)?,
            "staff" => open.staff = Some(self.staff(tag)?),
            "accidental" => self.sign(tag, &mut open.note, &mut open.spans)?,
            "time-modification" => open.tuplet = self.tuplet(tag)?,
            "notations" => self.notations(tag, None, &mut open.note)?,
            "notehead-text" => {
                self.text_in_children(tag, "display-text", TextKind::NoteText(None))?
            }
            "lyric" => {
                open.lyric_count += 1;
                self.lyric(tag, open.lyric_count)?
            }
            name => {
                open.joins_chord |= name == "chord";
                open.is_grace |= name == "grace";
                open.note.is_cue |= name == "cue";
                open.dots += u32::from(name == "dot");
                if name == "tie" {
                    self.tie(tag, &mut open.note);
                }
                self.xml.skip(tag)?;
            }
        }
        Ok(())
    }

    /// Sets when the note ends, and returns the chord that it joins or starts. `None` if the time
    /// overflows.
    fn place_in_time(&mut self, element: &Tag, open: &mut OpenNote<'a>) -> Option<Chord> {
        let needs_value =
            open.tuplet.is_some() || open.duration.is_none() || self.state.divisions.is_none();
        let printed = needs_value.then(|| open.printed_length()).flatten();
        let duration = match open.duration {
            _ if open.is_grace => Time::ZERO,
            Some(divisions) => self.in_quarters(divisions, printed)?,
            None => printed.unwrap_or_default(),
        };
        if open.joins_chord
            && let Some(chord) = self.state.chord
        {
            let same_length = duration == chord.duration;
            open.note.end =
                if same_length { self.clock().now() } else { chord.onset.plus(duration)? };
            return Some(chord);
        }
        let first_note = self.current_part().notes.len();
        if open.is_grace {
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
            voice: self.voice_named(open.voice.take().unwrap_or(Cow::Borrowed("1"))),
            staff: open.staff.unwrap_or(1),
        };
        self.clock().advance(duration, open.tuplet.and(printed))?;
        open.note.end = self.clock().now();
        self.state.chord = Some(chord);
        Some(chord)
    }

    fn pitch(&mut self, pitch: &Tag<'a>, open: &mut OpenNote) -> Result<()> {
        let (mut step, mut semitones, mut octave) = (None, 0.0, None);
        while let Some(tag) = self.xml.child(pitch)? {
            match tag.name {
                "step" => step = Some(self.xml.value(&tag, "a letter from A to G", letter)?),
                "alter" => semitones = self.xml.value(&tag, "a number", decimal)?,
                "octave" => {
                    octave = Some(
                        self.xml.value(&tag, "a whole number", |text| text.parse::<i8>().ok())?,
                    )
                }
                _ => self.xml.skip(&tag)?,
            }
        }
        open.spans.pitch = self.xml.element_span(pitch);
        let (step, octave) = step
            .zip(octave)
            .ok_or_else(|| malformed("a pitch lacks its <step> or <octave>", pitch.span.start))?;
        open.note.written =
            PitchClass::new(step, nearest_alter(semitones)).in_octave(octave.into());
        open.note.decimal_alter = (semitones.fract() != 0.0).then(|| Semitones::new(semitones));
        open.is_pitched = true;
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
}
