//! Chooses the fewest marks that give every note its pitch and leave a player in no doubt.

mod doubts;

pub(crate) use doubts::Doubt;

use crate::engine::analysis::{AccidentalResolver, Frame};
use crate::options::Courtesy;
use crate::score::NoteId;
use crate::theory::{Accidental, Pitch};
use doubts::Memory;

/// Why a note has a mark.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Reason {
    /// The rules would give it another pitch.
    Needed,
    /// A careful player might.
    Doubt(Doubt),
    /// The same note was otherwise a moment ago, or the caller wants every note marked.
    Courtesy,
    /// It was there, and is right.
    Kept,
}

#[derive(Debug, Default)]
pub(crate) struct Marking {
    pub(crate) marks: Vec<Option<Accidental>>,
    pub(crate) reasons: Vec<Option<Reason>>,
    /// A note that the marks fail to give its pitch. That would be a fault in this module.
    pub(crate) failure: Option<NoteId>,
}

/// How to mark, beyond what the pitches demand.
#[derive(Clone, Copy)]
pub(crate) struct MarkOptions<'a> {
    /// Marks to keep where they are right.
    pub(crate) existing: Option<&'a [Option<Accidental>]>,
    pub(crate) courtesy: Courtesy,
    /// Whether a note in a doubtful place may be given a new mark.
    pub(crate) restates: &'a dyn Fn(NoteId) -> bool,
}

struct Marker<'a> {
    frame: Frame<'a>,
    pitches: &'a [Pitch],
    wishes: MarkOptions<'a>,
    resolver: AccidentalResolver<'a>,
    memory: Memory,
    marking: Marking,
}

pub(crate) fn choose_marks(frame: Frame, pitches: &[Pitch], wishes: MarkOptions) -> Marking {
    let marking = Marking {
        marks: vec![None; pitches.len()],
        reasons: vec![None; pitches.len()],
        failure: None,
    };
    let (resolver, memory) = (AccidentalResolver::new(frame), Memory::of(frame, pitches));
    let mut marker = Marker { frame, pitches, wishes, resolver, memory, marking };
    frame.for_each_unison(|unison| marker.mark_unison(unison));
    let resolved = marker.resolver.finish();
    let failure = (0..pitches.len()).find(|&id| resolved[id].accidental != pitches[id].accidental);
    Marking { failure, ..marker.marking }
}

impl Marker<'_> {
    fn mark_unison(&mut self, unison: &[NoteId]) {
        let differ = unison.iter().any(|&id| self.wanted(id) != self.wanted(unison[0]));
        match unison {
            [only] => self.consider(*only, false),
            _ if differ => self.mark_all(unison),
            _ => self.mark_one_of(unison),
        }
        self.resolver.resolve(unison, &self.marking.marks);
        self.remember(unison, differ);
    }

    fn mark_all(&mut self, unison: &[NoteId]) {
        for &id in unison {
            let reason =
                if self.is_needed(id) { Reason::Needed } else { Reason::Doubt(Doubt::Unison) };
            self.put(id, reason);
        }
    }

    /// One visible mark serves a whole unison, so start where one is bound to stand.
    fn mark_one_of(&mut self, unison: &[NoteId]) {
        let notes = &self.frame.part.notes;
        let mut ordered = unison.to_vec();
        ordered.sort_by_key(|&id| {
            (notes[id].is_hidden, !self.has_right_mark(id), self.frame.ties[id].is_none())
        });
        let mut is_served = false;
        for &id in &ordered {
            self.consider(id, is_served);
            is_served |= self.marking.marks[id].is_some();
        }
        // Grace notes in two voices need not be played together, so neither relies on the other.
        let first = &notes[unison[0]];
        let are_apart = first.grace != 0 && unison.iter().any(|&id| notes[id].voice != first.voice);
        if let Some(&marked) =
            ordered.iter().find(|&&id| are_apart && self.marking.marks[id].is_some())
        {
            for &id in &ordered {
                if self.marking.marks[id].is_none()
                    && self.frame.ties[id].is_none()
                    && (self.wishes.restates)(id)
                {
                    self.put(id, Reason::Doubt(Doubt::AfterGrace(marked)));
                }
            }
        }
    }

    /// Marks a note if there is a reason to. `is_served` if a note in unison with it has a mark.
    fn consider(&mut self, id: NoteId, is_served: bool) {
        let is_tied = self.frame.ties[id].is_some();
        let reason = match is_served && !is_tied {
            true => None,
            false if self.is_needed(id) => Some(Reason::Needed),
            false => self.doubt(id).map(Reason::Doubt),
        };
        let reason =
            reason.filter(|&reason| reason == Reason::Needed || (self.wishes.restates)(id));
        let is_wanted = || match self.wishes.courtesy {
            Courtesy::All => !is_tied,
            Courtesy::NextBar => !is_tied && !is_served && self.bar_before_differs(id),
            Courtesy::None => false,
        };
        let kept = || {
            if is_tied || is_served || self.is_a_reminder(id) {
                Reason::Courtesy
            } else {
                Reason::Kept
            }
        };
        let reason = reason.or_else(|| is_wanted().then_some(Reason::Courtesy));
        if let Some(reason) = reason.or_else(|| self.has_right_mark(id).then(kept)) {
            self.put(id, reason);
        }
    }

    fn wanted(&self, id: NoteId) -> &Accidental {
        &self.pitches[id].accidental
    }

    /// The mark that would give a note its pitch, under any line.
    fn as_written(&self, id: NoteId) -> Accidental {
        self.wanted(id) / self.frame.line(id)
    }

    fn is_needed(&self, id: NoteId) -> bool {
        self.resolver.unmarked(id, &self.marking.marks).accidental != *self.wanted(id)
    }

    fn has_right_mark(&self, id: NoteId) -> bool {
        self.wishes
            .existing
            .and_then(|marks| marks[id].as_ref())
            .is_some_and(|mark| *mark == self.as_written(id))
    }

    fn put(&mut self, id: NoteId, reason: Reason) {
        self.marking.marks[id] = Some(self.as_written(id));
        self.marking.reasons[id] = Some(reason);
    }
}
