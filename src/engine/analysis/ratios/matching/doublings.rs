//! Shares a ratio with the notes that double its note in unison or at the octave.

use rustc_hash::FxHashSet;

use super::matcher::{Matcher, Matches, OwnRatio};
use crate::score::{Note, NoteId, Problem, Staff};
use crate::sort::SharedSort;
use crate::theory::PitchClass;

/// The notes at one moment that have a ratio to share, sorted in two ways for binary search.
struct Sources<'a> {
    by_chord: Vec<Source<'a>>,
    by_staff: Vec<Source<'a>>,
}

type Source<'a> = (&'a Note, &'a OwnRatio);

fn chord_key(note: &Note) -> (u32, PitchClass) {
    (note.chord, note.written.class())
}

fn staff_key(note: &Note) -> (Staff, i32, PitchClass) {
    (note.staff, note.grace, note.written.class())
}

impl<'a> Sources<'a> {
    /// Leaves out each source that would give the same pitch as an earlier one.
    fn new(notes: &'a [Note], matches: &'a Matches) -> Self {
        let mut by_chord: Vec<Source> =
            matches.iter().map(|(id, own_ratio)| (&notes[*id], own_ratio)).collect();
        let mut seen = FxHashSet::default();
        by_chord
            .retain(|&(note, own_ratio)| seen.insert((note.chord, note.staff, &own_ratio.pitch)));
        let mut by_staff = by_chord.clone();
        if by_staff.len() > 1 {
            let mut seen = FxHashSet::default();
            by_staff.retain(|&(note, own_ratio)| {
                seen.insert((staff_key(note), note.written, &own_ratio.pitch))
            });
        }
        by_chord.shared_sort_by_key(|(note, _)| chord_key(note));
        by_staff.shared_sort_by_key(|(note, _)| staff_key(note));
        Self { by_chord, by_staff }
    }

    /// The sources of a note's pitch class in its chord or, if there are none, on its staff.
    fn doubled_by(&self, note: &Note) -> &[Source<'a>] {
        match with_same_key(&self.by_chord, note, chord_key) {
            [] => with_same_key(&self.by_staff, note, staff_key),
            in_chord => in_chord,
        }
    }
}

fn with_same_key<'s, 'a, K: Ord>(
    sorted: &'s [Source<'a>],
    note: &Note,
    key: impl Fn(&Note) -> K,
) -> &'s [Source<'a>] {
    let rest = &sorted[sorted.partition_point(|(source, _)| key(source) < key(note))..];
    &rest[..rest.partition_point(|(source, _)| key(source) == key(note))]
}

impl Matcher<'_> {
    /// Gives each note with no ratio the ratio of a note that it doubles. `matches` must be sorted
    /// by note.
    pub(super) fn with_doublings(
        &self,
        mut matches: Matches,
        notes: &[NoteId],
    ) -> Result<Matches, Problem> {
        let part = self.fitter.part;
        let lacks_ratio = |&id: &NoteId| {
            self.own_ratios[id].is_none()
                && part.tied_from(id).is_none()
                && matches.binary_search_by_key(&id, |&(matched, _)| matched).is_err()
        };
        let without_ratio: Vec<NoteId> = notes.iter().copied().filter(lacks_ratio).collect();
        if without_ratio.is_empty() {
            return Ok(matches);
        }
        let sources = Sources::new(&part.notes, &matches);
        let mut shared = Matches::new();
        for id in without_ratio {
            shared.extend(self.doubling(id, &sources)?.map(|own_ratio| (id, own_ratio)));
        }
        matches.extend(shared);
        matches.shared_sort_by_key(|&(id, _)| id);
        Ok(matches)
    }

    /// The ratio of the note that this one doubles. A note in its own chord is preferred to one
    /// elsewhere on its staff, and a unison to an octave.
    fn doubling(&self, id: NoteId, sources: &Sources) -> Result<Option<OwnRatio>, Problem> {
        let note = &self.fitter.part.notes[id];
        let doubled = sources.doubled_by(note);
        let is_unison = |source: &Note| source.written == note.written;
        let has_unison = doubled.iter().any(|(source, _)| is_unison(source));
        let nearest = doubled.iter().filter(|(source, _)| is_unison(source) == has_unison);
        let mut ratios = nearest.map(|(source, own_ratio)| OwnRatio {
            pitch: own_ratio.pitch.moved(note.written - source.written),
            text: own_ratio.text,
            is_from_doubling: true,
        });
        let Some(first) = ratios.next() else { return Ok(None) };
        match ratios.find(|other| other.pitch != first.pitch) {
            Some(other) => Err(self.ambiguity_error(id, &first, Some(&other))),
            None => Ok(Some(first)),
        }
    }
}
