//! Reads a `<voice>`, and keeps the time in it.

use std::ops::Range;

use super::chord::{Chord, is_up};
use super::state::{Reader, absurd_length};
use crate::diagnostic::Code;
use crate::score::{BarMarkers, NoteId, Time};
use crate::xml::{ReadError, Result, Tag};

const MOST_CHANGES_IN_A_BAR: u32 = 1000;

/// What the reader remembers within a voice.
#[derive(Default)]
struct VoiceState {
    /// For each open tuplet, what it and those around it multiply lengths by.
    tuplets: Vec<Time>,
    /// The grace chords that wait for their main chord.
    graces: Vec<Chord>,
    /// The notes of the last chord or rest.
    last: Range<NoteId>,
    /// The first text that has been read since then.
    first_new_text: usize,
    furthest: Time,
}

/// A distance between two places, which a `<location>` gives.
#[derive(Clone, Copy, Default)]
pub(super) struct Location {
    pub(super) staves: i16,
    pub(super) voices: i16,
    pub(super) bars: i32,
    pub(super) time: Time,
}

impl<'a> Reader<'a, '_> {
    /// Returns the time at which the voice's last chord or rest ends.
    pub(super) fn voice(&mut self, voice: &Tag<'a>, markers: &mut BarMarkers) -> Result<Time> {
        (self.at.moment.time, self.at.is_beam_up) = (Time::ZERO, None);
        let mut state =
            VoiceState { first_new_text: self.out.score.texts.len(), ..VoiceState::default() };
        let mut end = voice.span.end;
        while let Some(tag) = self.xml.child(voice)? {
            match tag.name {
                "Chord" | "Rest" | "RepeatMeasure" | "MeasureRepeat" => {
                    if tag.name == "RepeatMeasure" {
                        self.record_bar_repeat(1);
                    }
                    self.timed(&tag, &mut state)?
                }
                "location" => {
                    let time = self.location(&tag)?.time.plus(self.at.moment.time);
                    self.at.moment.time = time.ok_or_else(|| absurd_length(&tag))?.max(Time::ZERO);
                }
                "Tuplet" => {
                    let factor = self.tuplet(&tag, state.tuplets.last().copied())?;
                    state.tuplets.push(factor);
                }
                "Beam" => self.at.is_beam_up = is_up(&self.child_text(&tag, "StemDirection")?),
                "endTuplet" => {
                    state.tuplets.pop();
                    self.xml.skip(&tag)?;
                }
                _ => self.untimed(&tag, markers)?,
            }
            end = self.xml.position();
        }
        self.part().notes[state.last].iter_mut().for_each(|note| note.ends_voice = true);
        let (moment, is_anchor) = (self.at.moment, self.is_in_first_voice() && !voice.is_closed);
        if is_anchor && let Some(staff) = self.staff_spans() {
            staff.voice_ends.push((moment, end));
        }
        Ok(state.furthest)
    }

    /// Whether this is the first voice of its bar that is not empty. New texts go into that one.
    fn is_in_first_voice(&mut self) -> bool {
        let bar = self.at.moment.bar();
        let last_end = self.staff_spans().and_then(|staff| staff.voice_ends.last());
        last_end.is_none_or(|(end, _)| end.bar() < bar) && !self.at.is_in_multi_bar_rest
    }

    fn untimed(&mut self, tag: &Tag<'a>, markers: &mut BarMarkers) -> Result<()> {
        if matches!(tag.name, "Clef" | "KeySig" | "BarLine" | "InstrumentChange") {
            self.count_change(tag)?;
        }
        match tag.name {
            "StaffText" | "SystemText" | "Expression" | "PlayTechAnnotation" | "Tempo"
            | "InstrumentChange" => self.staff_text(tag),
            "RehearsalMark" => {
                markers.new_section = true;
                self.staff_text(tag)
            }
            _ if self.at.is_in_multi_bar_rest => self.skip(tag),
            "Spanner" => self.spanner(tag, markers),
            "TimeSig" => self.time_signature(tag),
            "KeySig" => self.key_signature(tag),
            "Clef" => self.clef(tag),
            "Symbol" | "FSymbol" => self.loose_symbol(tag),
            "BarLine" => self.barline(tag),
            _ => self.skip(tag),
        }
    }

    /// Limits the changes in a bar. A voice may move back in time, and inserting many changes out
    /// of order would take quadratic time.
    fn count_change(&mut self, tag: &Tag) -> Result<()> {
        self.at.changes_in_bar += 1;
        if self.at.changes_in_bar <= MOST_CHANGES_IN_A_BAR {
            return Ok(());
        }
        let message = format!(
            "this bar has more than {MOST_CHANGES_IN_A_BAR} clefs, keys, barlines and changes of instrument"
        );
        Err(ReadError::new(Code::LimitExceeded, message, "split the bar").at(tag.span.start))
    }

    /// Reads a chord, a rest or a repeated bar, and moves the time past it.
    fn timed(&mut self, tag: &Tag<'a>, state: &mut VoiceState) -> Result<()> {
        let (moment, is_anchor) = (self.at.moment, self.is_in_first_voice());
        if is_anchor
            && let Some(staff) = self.staff_spans()
            && staff.anchors.last().is_none_or(|&(last, _)| last < moment)
        {
            staff.anchors.push((moment, tag.span.start));
        }
        let chord = self.chord(tag, state.first_new_text)?;
        state.first_new_text = self.out.score.texts.len();
        if chord.grace_follows.is_some() {
            state.graces.push(chord);
            return Ok(());
        }
        let stretch = self.at.metre.stretch;
        let mut length = Some(chord.length);
        if let Some(&factor) = state.tuplets.last() {
            length = chord.length.times(factor);
        }
        if stretch != Time::QUARTER {
            length = length.and_then(|length| length.over(stretch));
        }
        let end =
            length.and_then(|length| moment.time.plus(length)).ok_or_else(|| absurd_length(tag))?;
        self.part().notes[chord.notes.clone()].iter_mut().for_each(|note| note.end = end);
        (self.at.moment.time, state.furthest, state.last) =
            (end, state.furthest.max(end), chord.notes);
        self.rank_graces(state);
        Ok(())
    }

    /// Numbers the grace chords of the chord just read. Those that follow it also stand before it
    /// in the file, with the last one first. They belong to the moment at which it ends, and come
    /// before any grace notes that lead to the next chord, so they get very low numbers for now.
    fn rank_graces(&mut self, state: &mut VoiceState) {
        const BEFORE_OTHER_GRACES: i32 = i32::MIN / 2;
        let end = self.at.moment;
        let notes = &mut self.out.score.parts[self.at.part].notes;
        let mut rank_before = 0;
        for (index, chord) in state.graces.drain(..).enumerate().rev() {
            let follows = chord.grace_follows == Some(true);
            if follows {
                self.out.score.texts[chord.texts]
                    .iter_mut()
                    .for_each(|text| text.place.moment = end);
            }
            rank_before -= i32::from(!follows);
            for note in &mut notes[chord.notes] {
                note.grace = if follows { BEFORE_OTHER_GRACES - index as i32 } else { rank_before };
                if follows {
                    (note.moment, note.end) = (end, end.time);
                }
            }
        }
    }

    pub(super) fn location(&mut self, element: &Tag<'a>) -> Result<Location> {
        let mut location = Location::default();
        while let Some(tag) = self.xml.child(element)? {
            match tag.name {
                "staves" => location.staves = self.number(&tag)?,
                "voices" => location.voices = self.number(&tag)?,
                "measures" => location.bars = self.number(&tag)?,
                "fractions" => location.time = self.fraction(&tag)?,
                _ => self.xml.skip(&tag)?,
            }
        }
        Ok(location)
    }

    /// What lengths are multiplied by in this tuplet, within the `outer` ones.
    fn tuplet(&mut self, tuplet: &Tag<'a>, outer: Option<Time>) -> Result<Time> {
        let (mut normal, mut actual) = (0_u16, 0_u16);
        while let Some(tag) = self.xml.child(tuplet)? {
            match tag.name {
                "normalNotes" => normal = self.number(&tag)?,
                "actualNotes" => actual = self.number(&tag)?,
                _ => self.skip(&tag)?,
            }
        }
        let own = Time::new(normal.into(), 1).over(Time::new(actual.into(), 1));
        let factor = own.and_then(|own| own.times(outer.unwrap_or(Time::QUARTER)));
        factor.filter(|&factor| factor > Time::ZERO).ok_or_else(|| absurd_length(tuplet))
    }
}
