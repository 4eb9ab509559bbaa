//! The places where the rules give the right pitch, but a careful player might not.

use rustc_hash::FxHashMap;

use super::Marker;
use crate::engine::analysis::{Frame, Slot};
use crate::score::{Moment, Note, NoteId, Staff, Time};
use crate::theory::{Pitch, PitchClass, Spelling};

/// How many nearby notes are looked at, so that an endless bar does not take quadratic time.
const MOST_NEIGHBOURS: usize = 64;

/// What may mislead a player. Each holds the note that would.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Doubt {
    /// A note that starts with this one, on the same pitch, has another accidental.
    Unison,
    AfterUnison(NoteId),
    /// A tie brought another accidental into the bar.
    AfterTie(NoteId),
    /// A grace note in another voice has a mark, or another accidental.
    AfterGrace(NoteId),
    AfterHidden(NoteId),
    /// A clef, 8va, FJS key or line starts or ends after that note.
    AfterBreak(NoteId),
    /// That note is in the first half of a bar that a repeat sign or the like has split.
    SplitBar(NoteId),
    /// The note ends a tie that can be reached from elsewhere, or whose start is unclear.
    TieEnd,
}

/// What has happened in a slot.
#[derive(Clone, Copy)]
struct Past {
    last: NoteId,
    /// What is left in doubt until the barline or the next mark.
    pending: Option<Doubt>,
    /// The last bar in which the slot had more than one accidental.
    varied_in: Option<usize>,
}

#[derive(Default)]
pub(super) struct Memory {
    slots: FxHashMap<Slot, Past>,
    /// The last visible marked note of each pitch class, in any octave.
    classes: FxHashMap<(Staff, PitchClass), NoteId>,
    /// The notes that start a tie, in time order.
    tie_starts: FxHashMap<Spelling, Vec<NoteId>>,
    /// Of those that end a bar, the first, and one with another accidental if there is any.
    barline_ties: FxHashMap<Spelling, [NoteId; 2]>,
}

impl Memory {
    pub(super) fn of(frame: Frame, pitches: &[Pitch]) -> Self {
        let mut memory = Self::default();
        for &id in frame.part.order.iter().filter(|&&id| frame.part.notes[id].starts_tie) {
            memory.tie_starts.entry(frame.spellings[id]).or_default().push(id);
            if frame.part.notes[id].ends_voice {
                let [first, other] =
                    memory.barline_ties.entry(frame.spellings[id]).or_insert([id; 2]);
                *other =
                    if pitches[*first].accidental == pitches[id].accidental { *other } else { id };
            }
        }
        memory
    }
}

impl Marker<'_> {
    fn note(&self, id: NoteId) -> &Note {
        &self.frame.part.notes[id]
    }

    fn bar(&self, id: NoteId) -> usize {
        self.note(id).moment.bar()
    }

    fn past_in_bar(&self, id: NoteId) -> Option<&Past> {
        self.memory
            .slots
            .get(&self.frame.slot(id))
            .filter(|past| self.bar(past.last) == self.bar(id))
    }

    /// The last visible marked note of this note's pitch class, in any octave and bar.
    fn last_marked_in_class(&self, id: NoteId) -> Option<NoteId> {
        self.memory.classes.get(&(self.note(id).staff, self.frame.spellings[id].class())).copied()
    }

    fn has_another_mark(&self, marked: NoteId, id: NoteId) -> bool {
        self.marking.marks[marked].as_ref().is_some_and(|mark| *mark != self.as_written(id))
    }

    pub(super) fn remember(&mut self, unison: &[NoteId], differ: bool) {
        let visible = unison.iter().copied().filter(|&id| !self.frame.part.notes[id].is_hidden);
        let Some(last) = visible.clone().next_back() else { return };
        let marked = visible.clone().find(|&id| self.marking.marks[id].is_some());
        let is_tied_in = |&id: &NoteId| {
            let elsewhere = |start: NoteId| {
                self.bar(start) != self.bar(id) || self.note(start).staff != self.note(id).staff
            };
            self.frame.ties[id].is_some_and(|tie| elsewhere(tie.start()))
        };
        let before = self.past_in_bar(last).copied();
        let pending = match marked {
            Some(_) => differ.then_some(Doubt::AfterUnison(last)),
            None => visible
                .clone()
                .find(is_tied_in)
                .map(Doubt::AfterTie)
                .or(before.and_then(|past| past.pending)),
        };
        let varies =
            differ || before.is_some_and(|past| self.wanted(past.last) != self.wanted(last));
        let (slot, bar) = (self.frame.slot(last), self.bar(last));
        let past = self.memory.slots.entry(slot).or_insert(Past { last, pending, varied_in: None });
        *past = Past { last, pending, varied_in: varies.then_some(bar).or(past.varied_in) };
        if let Some(marked) = marked {
            self.memory.classes.insert((slot.0, slot.1.class()), marked);
        }
    }

    /// Why a note that needs no mark should have one all the same.
    pub(super) fn doubt(&self, id: NoteId) -> Option<Doubt> {
        if self.note(id).stops_tie && self.is_doubtful_tie_end(id) {
            return Some(Doubt::TieEnd);
        }
        if self.frame.ties[id].is_some() {
            return None;
        }
        let (past, holder) = (self.past_in_bar(id), self.resolver.holder(id));
        let pending = past.and_then(|past| past.pending).filter(|&doubt| match doubt {
            Doubt::AfterTie(end) => self.wanted(end) != self.wanted(id),
            _ => true,
        });
        pending
            .or_else(|| self.doubt_about_grace(id, holder?))
            .or_else(|| self.crossing_grace(id).map(Doubt::AfterGrace))
            .or_else(|| self.hidden_rival(id).map(Doubt::AfterHidden))
            .or_else(|| {
                self.before_break(id, holder, past.map(|past| past.last)).map(Doubt::AfterBreak)
            })
            .or_else(|| self.in_other_half(id).filter(|_| holder.is_none()).map(Doubt::SplitBar))
    }

    fn doubt_about_grace(&self, id: NoteId, marked: NoteId) -> Option<Doubt> {
        let grace = self.note(marked);
        (grace.grace != 0 && grace.voice != self.note(id).voice)
            .then_some(Doubt::AfterGrace(marked))
    }

    /// Grace notes in two voices have no agreed order, so neither may count on coming first.
    fn crossing_grace(&self, id: NoteId) -> Option<NoteId> {
        let note = self.note(id);
        let neighbours = if note.grace == 0 { &[] } else { self.frame.part.notes_at(note.moment) };
        neighbours.iter().rev().take(MOST_NEIGHBOURS).copied().find(|&other| {
            let crosses = self.note(other).grace != 0 && self.note(other).voice != note.voice;
            crosses
                && self.frame.slot(other) == self.frame.slot(id)
                && self.wanted(other) != self.wanted(id)
        })
    }

    fn hidden_rival(&self, id: NoteId) -> Option<NoteId> {
        let marked =
            self.resolver.last_marked(id, true).filter(|&marked| self.note(marked).is_hidden)?;
        (self.bar(marked) == self.bar(id) && self.has_another_mark(marked, id)).then_some(marked)
    }

    /// An earlier note in the bar that is cut off from this one, and may or may not count.
    fn before_break(
        &self,
        id: NoteId,
        holder: Option<NoteId>,
        previous: Option<NoteId>,
    ) -> Option<NoteId> {
        let Note { staff, moment, .. } = *self.note(id);
        let since = |earlier: NoteId| -> Moment { self.note(earlier).moment };
        let new_clef = |earlier: NoteId| {
            self.frame.part.interruptions.changes_between(staff, since(earlier), moment)
        };
        let new_key = |earlier: NoteId| self.frame.keys.changes_between(since(earlier), moment);
        let new_line =
            |earlier: NoteId| self.frame.lines.change_between(staff, since(earlier), moment);
        if let Some(holder) = holder {
            return (new_clef(holder) || new_key(holder) || new_line(holder)).then_some(holder);
        }
        // Under an 8va, another octave takes the same line of the staff.
        let other_octave = self.last_marked_in_class(id).filter(|&marked| {
            self.bar(marked) == moment.bar()
                && self.has_another_mark(marked, id)
                && new_clef(marked)
        });
        other_octave.or(previous
            .filter(|&previous| new_key(previous) && self.wanted(previous) != self.wanted(id)))
    }

    fn in_other_half(&self, id: NoteId) -> Option<NoteId> {
        let first_half = self.frame.part.bars[self.bar(id)].continues? as usize;
        let marked = self.resolver.last_marked(id, false)?;
        (self.bar(marked) >= first_half && self.has_another_mark(marked, id)).then_some(marked)
    }

    /// Whether a tie's end would sound otherwise by another way of reaching it.
    fn is_doubtful_tie_end(&self, id: NoteId) -> bool {
        let Note { moment, is_hidden, .. } = *self.note(id);
        let is_jumped_to =
            moment.time == Time::ZERO && self.frame.part.bars[moment.bar()].markers.jump_target;
        let is_plain = self.frame.ties[id].is_some_and(|tie| {
            !tie.is_uncertain && (is_hidden || !self.note(tie.start()).is_hidden)
        });
        if is_plain && !is_jumped_to {
            return false;
        }
        let starts =
            self.memory.tie_starts.get(&self.frame.spellings[id]).map_or(&[][..], Vec::as_slice);
        let earlier = &starts
            [..starts.partition_point(|&start| self.note(start).onset() < self.note(id).onset())];
        let nearby = earlier
            .iter()
            .rev()
            .take(MOST_NEIGHBOURS)
            .take_while(|&&start| self.bar(start) + 1 >= moment.bar());
        let at_barlines = self
            .memory
            .barline_ties
            .get(&self.frame.spellings[id])
            .filter(|_| is_jumped_to)
            .into_iter()
            .flatten();
        self.resolver.untied(id, &self.marking.marks).accidental != *self.wanted(id)
            || nearby.chain(at_barlines).any(|&start| self.wanted(start) != self.wanted(id))
    }

    /// Whether this is the first note in its slot since a bar that had the slot otherwise.
    pub(super) fn bar_before_differs(&self, id: NoteId) -> bool {
        self.memory.slots.get(&self.frame.slot(id)).is_some_and(|past| {
            let bar = self.bar(past.last);
            bar + 1 == self.bar(id)
                && (past.varied_in == Some(bar) || self.wanted(past.last) != self.wanted(id))
        })
    }

    /// Whether a mark that changes nothing would still help a player.
    pub(super) fn is_a_reminder(&self, id: NoteId) -> bool {
        let is_near = |earlier: NoteId| self.bar(earlier) + 1 >= self.bar(id);
        let other_voice = self
            .resolver
            .holder(id)
            .is_some_and(|holder| self.note(holder).voice != self.note(id).voice);
        let other_octave = self
            .last_marked_in_class(id)
            .is_some_and(|marked| is_near(marked) && self.has_another_mark(marked, id));
        let past = self.memory.slots.get(&self.frame.slot(id));
        let was_otherwise = past
            .is_some_and(|past| is_near(past.last) && self.wanted(past.last) != self.wanted(id));
        other_voice || other_octave || was_otherwise || self.bar_before_differs(id)
    }
}
