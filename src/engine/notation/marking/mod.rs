//! Chooses the fewest marks that give every note its pitch, and adds cautionary marks where a
//! player could misread one.

mod cautionary;
mod state;

pub(crate) use state::{Caution, MarkOptions, Marking, Reason};

use crate::engine::analysis::{AccidentalResolver, PartContext};
use crate::options::Courtesy;
use crate::score::NoteId;
use crate::sort::SharedSort;
use crate::theory::Pitch;
use state::{History, Marker};

pub(crate) fn choose_marks(
    context: PartContext,
    pitches: &[Pitch],
    options: MarkOptions,
) -> Marking {
    let marking = Marking {
        marks: vec![None; pitches.len()],
        reasons: vec![None; pitches.len()],
        failure: None,
    };
    let (resolver, history) = (AccidentalResolver::new(context), History::of(context, pitches));
    let mut marker = Marker { context, pitches, options, resolver, history, marking };
    context.for_each_unison(|unison| marker.mark_unison(unison));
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
            let reason = if self.is_needed(id) {
                Reason::Needed
            } else {
                Reason::Cautionary(Caution::Unison)
            };
            self.put(id, reason);
        }
    }

    /// One visible mark is enough for a whole unison. Notes that are likely to have a mark anyway
    /// are considered first: those already marked, then those that end a tie.
    fn mark_one_of(&mut self, unison: &[NoteId]) {
        let notes = &self.context.part.notes;
        let mut ordered = unison.to_vec();
        ordered.shared_sort_by_key(|&id| {
            (notes[id].is_hidden, !self.has_right_mark(id), self.context.ties[id].is_none())
        });
        let mut unison_has_mark = false;
        for &id in &ordered {
            self.consider(id, unison_has_mark);
            unison_has_mark |= self.marking.marks[id].is_some();
        }
        // Grace notes in two voices may not be played together, so each needs its own mark.
        let first = &notes[unison[0]];
        let are_apart = first.grace != 0 && unison.iter().any(|&id| notes[id].voice != first.voice);
        if let Some(&marked) =
            ordered.iter().find(|&&id| are_apart && self.marking.marks[id].is_some())
        {
            for &id in &ordered {
                if self.marking.marks[id].is_none()
                    && self.context.ties[id].is_none()
                    && (self.options.allows_cautionary)(id)
                {
                    self.put(id, Reason::Cautionary(Caution::AfterGrace(marked)));
                }
            }
        }
    }

    /// Marks a note if there is a reason to. `unison_has_mark` says whether a note in unison with
    /// it is already marked.
    fn consider(&mut self, id: NoteId, unison_has_mark: bool) {
        let is_tied = self.context.ties[id].is_some();
        let reason = match unison_has_mark && !is_tied {
            true => None,
            false if self.is_needed(id) => Some(Reason::Needed),
            false => self.caution(id).map(Reason::Cautionary),
        };
        let reason = reason
            .filter(|&reason| reason == Reason::Needed || (self.options.allows_cautionary)(id));
        let is_wanted = || match self.options.courtesy {
            Courtesy::All => !is_tied,
            Courtesy::NextBar => !is_tied && !unison_has_mark && self.bar_before_differs(id),
            Courtesy::None => false,
        };
        let kept = || {
            if is_tied || unison_has_mark || self.is_a_reminder(id) {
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

    fn is_needed(&self, id: NoteId) -> bool {
        self.resolver.unmarked(id, &self.marking.marks).accidental != *self.wanted(id)
    }

    fn has_right_mark(&self, id: NoteId) -> bool {
        self.options
            .existing
            .and_then(|marks| marks[id].as_ref())
            .is_some_and(|mark| *mark == self.as_written(id))
    }

    fn put(&mut self, id: NoteId, reason: Reason) {
        self.marking.marks[id] = Some(self.as_written(id));
        self.marking.reasons[id] = Some(reason);
    }
}
