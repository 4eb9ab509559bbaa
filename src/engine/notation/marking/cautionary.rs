//! Finds the notes that need a cautionary mark: the rules give the right pitch, but a careful
//! player might read another.

use super::state::{Caution, Marker, PitchHistory};
use crate::score::{Moment, Note, NoteId, Time};

/// How many nearby notes are looked at, so that an endless bar does not take quadratic time.
const MOST_NEIGHBOURS: usize = 64;

impl Marker<'_> {
    fn note(&self, id: NoteId) -> &Note {
        &self.context.part.notes[id]
    }

    fn bar(&self, id: NoteId) -> usize {
        self.note(id).moment.bar()
    }

    fn seen_in_bar(&self, id: NoteId) -> Option<&PitchHistory> {
        self.history
            .pitches
            .get(&self.context.staff_pitch(id))
            .filter(|seen| self.bar(seen.last) == self.bar(id))
    }

    /// The last visible marked note of this note's pitch class, in any octave and bar.
    fn last_marked_in_class(&self, id: NoteId) -> Option<NoteId> {
        self.history
            .classes
            .get(&(self.note(id).staff, self.context.spellings[id].class()))
            .copied()
    }

    fn has_another_mark(&self, marked: NoteId, id: NoteId) -> bool {
        self.marking.marks[marked].as_ref().is_some_and(|mark| *mark != self.as_written(id))
    }

    pub(super) fn remember(&mut self, unison: &[NoteId], differ: bool) {
        let visible = unison.iter().copied().filter(|&id| !self.context.part.notes[id].is_hidden);
        let Some(last) = visible.clone().next_back() else { return };
        let marked = visible.clone().find(|&id| self.marking.marks[id].is_some());
        let is_tied_in = |&id: &NoteId| {
            let elsewhere = |start: NoteId| {
                self.bar(start) != self.bar(id) || self.note(start).staff != self.note(id).staff
            };
            self.context.ties[id].is_some_and(|tie| elsewhere(tie.start()))
        };
        let before = self.seen_in_bar(last).copied();
        let pending = match marked {
            Some(_) => differ.then_some(Caution::AfterUnison(last)),
            None => visible
                .clone()
                .find(is_tied_in)
                .map(Caution::AfterTie)
                .or(before.and_then(|seen| seen.pending)),
        };
        let varies =
            differ || before.is_some_and(|seen| self.wanted(seen.last) != self.wanted(last));
        let (staff_pitch, bar) = (self.context.staff_pitch(last), self.bar(last));
        let seen = self.history.pitches.entry(staff_pitch).or_insert(PitchHistory {
            last,
            pending,
            varied_in: None,
        });
        *seen = PitchHistory { last, pending, varied_in: varies.then_some(bar).or(seen.varied_in) };
        if let Some(marked) = marked {
            self.history.classes.insert((staff_pitch.0, staff_pitch.1.class()), marked);
        }
    }

    /// Why a note should have a cautionary mark, if it should.
    pub(super) fn caution(&self, id: NoteId) -> Option<Caution> {
        if self.note(id).stops_tie && self.is_ambiguous_tie_end(id) {
            return Some(Caution::TieEnd);
        }
        if self.context.ties[id].is_some() {
            return None;
        }
        let (seen, mark_in_force) = (self.seen_in_bar(id), self.resolver.mark_in_force(id));
        let pending = seen.and_then(|seen| seen.pending).filter(|&caution| match caution {
            Caution::AfterTie(end) => self.wanted(end) != self.wanted(id),
            _ => true,
        });
        pending
            .or_else(|| self.mark_on_other_voices_grace(id, mark_in_force?))
            .or_else(|| self.crossing_grace(id).map(Caution::AfterGrace))
            .or_else(|| self.conflicting_hidden_mark(id).map(Caution::AfterHidden))
            .or_else(|| {
                self.before_break(id, mark_in_force, seen.map(|seen| seen.last))
                    .map(Caution::AfterInterruption)
            })
            .or_else(|| {
                if mark_in_force.is_none() {
                    self.in_other_half(id).map(Caution::SplitBar)
                } else {
                    None
                }
            })
    }

    fn mark_on_other_voices_grace(&self, id: NoteId, marked: NoteId) -> Option<Caution> {
        let grace = self.note(marked);
        (grace.grace != 0 && grace.voice != self.note(id).voice)
            .then_some(Caution::AfterGrace(marked))
    }

    /// Grace notes in two voices have no agreed order, so neither may count on coming first.
    fn crossing_grace(&self, id: NoteId) -> Option<NoteId> {
        let note = self.note(id);
        let neighbours =
            if note.grace == 0 { &[] } else { self.context.part.notes_at(note.moment) };
        neighbours.iter().rev().take(MOST_NEIGHBOURS).copied().find(|&other| {
            let crosses = self.note(other).grace != 0 && self.note(other).voice != note.voice;
            crosses
                && self.context.staff_pitch(other) == self.context.staff_pitch(id)
                && self.wanted(other) != self.wanted(id)
        })
    }

    fn conflicting_hidden_mark(&self, id: NoteId) -> Option<NoteId> {
        let marked =
            self.resolver.last_marked(id, true).filter(|&marked| self.note(marked).is_hidden)?;
        (self.bar(marked) == self.bar(id) && self.has_another_mark(marked, id)).then_some(marked)
    }

    /// An earlier note in the bar whose accidental may or may not seem to hold, because a clef,
    /// 8va, key or line comes between them.
    fn before_break(
        &self,
        id: NoteId,
        mark_in_force: Option<NoteId>,
        previous: Option<NoteId>,
    ) -> Option<NoteId> {
        let Note { staff, moment, .. } = *self.note(id);
        let since = |earlier: NoteId| -> Moment { self.note(earlier).moment };
        let new_clef = |earlier: NoteId| {
            self.context.part.interruptions.changes_between(staff, since(earlier), moment)
        };
        let new_key = |earlier: NoteId| self.context.keys.changes_between(since(earlier), moment);
        let new_line =
            |earlier: NoteId| self.context.lines.change_between(staff, since(earlier), moment);
        if let Some(mark_in_force) = mark_in_force {
            return (new_clef(mark_in_force) || new_key(mark_in_force) || new_line(mark_in_force))
                .then_some(mark_in_force);
        }
        // Under an 8va, a note in another octave is printed at the same staff position.
        let other_octave = self.last_marked_in_class(id).filter(|&marked| {
            self.bar(marked) == moment.bar()
                && self.has_another_mark(marked, id)
                && new_clef(marked)
        });
        other_octave.or(previous
            .filter(|&previous| new_key(previous) && self.wanted(previous) != self.wanted(id)))
    }

    fn in_other_half(&self, id: NoteId) -> Option<NoteId> {
        let first_half = self.context.part.bars[self.bar(id)].continues? as usize;
        let marked = self.resolver.last_marked(id, false)?;
        (self.bar(marked) >= first_half && self.has_another_mark(marked, id)).then_some(marked)
    }

    /// Whether the end of a tie could be read as another pitch, because a repeat jumps to it or its
    /// start is unclear.
    fn is_ambiguous_tie_end(&self, id: NoteId) -> bool {
        let Note { moment, is_hidden, .. } = *self.note(id);
        let is_jumped_to =
            moment.time == Time::ZERO && self.context.part.bars[moment.bar()].markers.jump_target;
        let is_plain = self.context.ties[id].is_some_and(|tie| {
            !tie.is_uncertain && (is_hidden || !self.note(tie.start()).is_hidden)
        });
        if is_plain && !is_jumped_to {
            return false;
        }
        let starts =
            self.history.tie_starts.get(&self.context.spellings[id]).map_or(&[][..], Vec::as_slice);
        let earlier = &starts
            [..starts.partition_point(|&start| self.note(start).onset() < self.note(id).onset())];
        let nearby = earlier
            .iter()
            .rev()
            .take(MOST_NEIGHBOURS)
            .take_while(|&&start| self.bar(start) + 1 >= moment.bar());
        let at_barlines = match self.history.barline_ties.get(&self.context.spellings[id]) {
            Some(starts) if is_jumped_to => starts.as_slice(),
            _ => &[],
        };
        self.resolver.without_mark_or_tie(id, &self.marking.marks).accidental != *self.wanted(id)
            || nearby.chain(at_barlines).any(|&start| self.wanted(start) != self.wanted(id))
    }

    /// Whether this is the first note of its pitch in the bar, and that pitch had another
    /// accidental in the bar before.
    pub(super) fn bar_before_differs(&self, id: NoteId) -> bool {
        self.history.pitches.get(&self.context.staff_pitch(id)).is_some_and(|seen| {
            let bar = self.bar(seen.last);
            bar + 1 == self.bar(id)
                && (seen.varied_in == Some(bar) || self.wanted(seen.last) != self.wanted(id))
        })
    }

    /// Whether a mark that changes nothing would still help a player.
    pub(super) fn is_a_reminder(&self, id: NoteId) -> bool {
        let is_near = |earlier: NoteId| self.bar(earlier) + 1 >= self.bar(id);
        let other_voice = self
            .resolver
            .mark_in_force(id)
            .is_some_and(|mark_in_force| self.note(mark_in_force).voice != self.note(id).voice);
        let other_octave = self
            .last_marked_in_class(id)
            .is_some_and(|marked| is_near(marked) && self.has_another_mark(marked, id));
        let seen = self.history.pitches.get(&self.context.staff_pitch(id));
        let had_other_accidental = seen
            .is_some_and(|seen| is_near(seen.last) && self.wanted(seen.last) != self.wanted(id));
        other_voice || other_octave || had_other_accidental || self.bar_before_differs(id)
    }
}
