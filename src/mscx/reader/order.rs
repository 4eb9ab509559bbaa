//! Puts notes and texts into the order that the model has them in.

use super::state::PartialScore;
use crate::score::{Note, NoteId, Part, TextId, TextKind};

impl PartialScore<'_> {
    /// The file has one whole staff after another. The model has one bar after another, with the
    /// notes of each voice in the order of playing, and the texts in the order of their notes.
    pub(super) fn sort_by_bar(&mut self) {
        let mut new_ids: Vec<Option<Vec<u32>>> = Vec::new();
        for (part, spans) in self.score.parts.iter_mut().zip(&mut self.spans.parts) {
            let key = |id: NoteId| {
                (part.notes[id].moment.bar(), part.notes[id].voice, part.notes[id].onset())
            };
            let order = sorted_indices(part.notes.len(), key);
            if let Some(order) = &order {
                reorder(&mut part.notes, order);
                reorder(&mut spans.notes, order);
            }
            new_ids.push(order.as_deref().map(inverse));
        }
        if new_ids.iter().all(Option::is_none) {
            return;
        }
        for text in &mut self.score.texts {
            if let (TextKind::Fingering(Some(note)) | TextKind::NoteText(Some(note)), Some(part)) =
                (&mut text.kind, text.place.part())
                && let Some(new_ids) = &new_ids[part]
            {
                *note = new_ids[*note as usize];
            }
        }
        let texts = &self.score.texts;
        let key = |id: TextId| {
            (texts[id].place.part(), texts[id].place.moment.bar(), texts[id].kind.fingered_note())
        };
        let Some(order) = sorted_indices(texts.len(), key) else { return };
        reorder(&mut self.score.texts, &order);
        reorder(&mut self.spans.texts, &order);
        let new_ids = inverse(&order);
        for end in self.score.parts.iter_mut().flat_map(|part| &mut part.line_ends) {
            end.label = end.label.map(|label| new_ids[label] as TextId);
        }
    }
}

/// Numbers the grace chords at each moment of each voice from −1 backwards, without gaps.
pub(super) fn renumber_graces(part: &mut Part) {
    let are_together = |a: &Note, b: &Note| {
        a.grace != 0 && b.grace != 0 && (a.moment, a.voice) == (b.moment, b.voice)
    };
    for graces in part.notes.chunk_by_mut(are_together).filter(|notes| notes[0].grace != 0) {
        for (rank, chord) in (1..).zip(graces.chunk_by_mut(|a, b| a.chord == b.chord).rev()) {
            chord.iter_mut().for_each(|note| note.grace = -rank);
        }
    }
}

/// The indices in the order of their keys. `None` if they are in that order already.
fn sorted_indices<K: Ord>(count: usize, key: impl Fn(usize) -> K) -> Option<Vec<u32>> {
    if (0..count).is_sorted_by_key(&key) {
        return None;
    }
    let mut order: Vec<u32> = (0..count as u32).collect();
    order.sort_by_key(|&index| key(index as usize));
    Some(order)
}

fn inverse(order: &[u32]) -> Vec<u32> {
    let mut new_indices = vec![0; order.len()];
    order.iter().enumerate().for_each(|(new, &old)| new_indices[old as usize] = new as u32);
    new_indices
}

/// Moves the items into `order` by swapping, since a second list would add to the peak of memory.
fn reorder<T>(items: &mut [T], order: &[u32]) {
    let mut targets = inverse(order);
    for index in 0..items.len() {
        while targets[index] as usize != index {
            let target = targets[index] as usize;
            items.swap(index, target);
            targets.swap(index, target);
        }
    }
}
