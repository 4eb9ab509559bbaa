//! Finds the notes in one chord, voice or staff among those that start at one moment.
//!
//! A moment may hold thousands of notes, in many voices or as grace notes, each with a lyric.
//! Comparing every lyric with every note would take quadratic time.

use std::borrow::Cow;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::score::{NoteId, Part, Staff};
use crate::sort::SharedSort;
use crate::theory::Pitch;

/// Up to this many notes at a moment, it is quicker to look at them all than to index them.
const MOST_UNINDEXED: usize = 16;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Group {
    Chord(u32),
    Voice(Staff, u32),
    Staff(Staff),
}

/// Narrows down the notes at a moment. For a moment with few notes it returns them all, so the
/// caller must still check each note that it gets.
pub(super) struct NoteIndex {
    /// The key's `NoteId` is the first note at the moment.
    groups: FxHashMap<(NoteId, Group), Vec<NoteId>>,
}

impl NoteIndex {
    /// Indexes every note of a part.
    pub(super) fn of(part: &Part) -> Self {
        Self::build(part, &part.order, |_, _| true)
    }

    /// Indexes only the first of the notes in a group that any ratio would fit equally, and that
    /// have the same `own_pitch`. That is enough to find the first or best note for a ratio.
    /// `notes` must be whole moments, in time order.
    pub(super) fn without_duplicates<'p>(
        part: &Part,
        notes: &[NoteId],
        own_pitch: impl Fn(NoteId) -> Option<&'p Pitch>,
    ) -> Self {
        let mut seen = FxHashSet::default();
        Self::build(part, notes, |key, id| {
            let note = &part.notes[id];
            let kind = (note.staff, note.written, note.grace == 0, note.foreign_sign.is_some());
            seen.insert((key, kind, own_pitch(id)))
        })
    }

    fn build(
        part: &Part,
        notes: &[NoteId],
        mut includes: impl FnMut((NoteId, Group), NoteId) -> bool,
    ) -> Self {
        let mut groups: FxHashMap<(NoteId, Group), Vec<NoteId>> = FxHashMap::default();
        let moments = notes.chunk_by(|&a, &b| part.notes[a].moment == part.notes[b].moment);
        for at_moment in moments.filter(|at_moment| is_indexed(at_moment)) {
            for &id in at_moment {
                let note = &part.notes[id];
                let voice = Group::Voice(note.staff, note.voice);
                for group in [Group::Chord(note.chord), voice, Group::Staff(note.staff)] {
                    if includes((at_moment[0], group), id) {
                        groups.entry((at_moment[0], group)).or_default().push(id);
                    }
                }
            }
        }
        Self { groups }
    }

    /// Those of `at_moment` that may be in `group`, in their order.
    pub(super) fn get<'n>(&'n self, at_moment: &'n [NoteId], group: Option<Group>) -> &'n [NoteId] {
        if !is_indexed(at_moment) {
            return at_moment;
        }
        group.and_then(|group| self.groups.get(&(at_moment[0], group))).map_or(&[], Vec::as_slice)
    }

    /// Those of `at_moment` that may be in either of two groups, in their order.
    pub(super) fn union<'n>(
        &self,
        part: &Part,
        at_moment: &'n [NoteId],
        groups: [Option<Group>; 2],
    ) -> Cow<'n, [NoteId]> {
        if !is_indexed(at_moment) {
            return Cow::Borrowed(at_moment);
        }
        let mut notes = groups.map(|group| self.get(at_moment, group)).concat();
        notes.shared_sort_by_key(|&id| (part.notes[id].grace, id));
        notes.dedup();
        Cow::Owned(notes)
    }
}

pub(super) fn is_indexed(at_moment: &[NoteId]) -> bool {
    at_moment.len() > MOST_UNINDEXED
}
