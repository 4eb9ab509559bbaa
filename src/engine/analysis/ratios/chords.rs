//! Finds the notes that a text such as `4:5:6:7` stands for.

use rustc_hash::FxHashMap;

use super::note_index::NoteIndex;
use super::texts::{ParsedRatio, Scope};
use super::{Fitter, RatioTable};
use crate::diagnostic::{Code, counted, quoted};
use crate::score::{NoteId, Part, Problem, TextId};
use crate::sort::SharedSort;
use crate::theory::Interval;

pub(super) struct ChordRatio<'a> {
    pub(super) text: TextId,
    /// From the bottom up, each with its interval above the lowest.
    pub(super) notes: Vec<(NoteId, &'a Interval)>,
}

/// Finds each chord ratio among `texts`. The map's key is the chord's lowest note.
pub(super) fn find<'a>(
    fitter: Fitter,
    ratio_table: &'a RatioTable,
    index: &NoteIndex,
    texts: &[TextId],
    problems: &mut Vec<Problem>,
) -> FxHashMap<NoteId, Vec<ChordRatio<'a>>> {
    let mut chords: FxHashMap<NoteId, Vec<ChordRatio>> = FxHashMap::default();
    for (id, text) in texts.iter().map(|&id| (id, &fitter.score.texts[id])) {
        for entry in ratio_table.entries(text) {
            let ParsedRatio::Chord(intervals) = entry else { continue };
            let scope = Scope::of(text, fitter.part, index, false);
            match notes_for(fitter.part, index, scope, intervals.len()) {
                Ok(notes) => chords.entry(notes[0]).or_default().push(ChordRatio {
                    text: id,
                    notes: notes.into_iter().zip(intervals).collect(),
                }),
                Err(found) => {
                    let message = format!(
                        "{} needs one chord of {} notes, but stands on {}",
                        quoted(&text.content),
                        intervals.len(),
                        counted(found, "note")
                    );
                    let help = "give a term for each note, doublings too, or give each note a ratio of its own";
                    problems.push(Problem::new(Code::StrayRatio, message, help).at(text.place));
                }
            }
        }
    }
    chords
}

/// The notes for a chord ratio with `size` terms, from the bottom up. It tries the chord that the
/// text is attached to, then all voices together, then the only chord of that size. The error is
/// the number of notes that it found.
fn notes_for(
    part: &Part,
    index: &NoteIndex,
    scope: Scope,
    size: usize,
) -> Result<Vec<NoteId>, usize> {
    let (notes, at_moment) = (&part.notes, part.notes_at(scope.moment));
    let groups = scope.target.groups();
    let nearest = scope.notes(part, index.get(at_moment, groups[0]));
    let attached: Vec<NoteId> =
        nearest.filter(|&(_, is_attached)| is_attached).map(|(id, _)| id).collect();
    let is_one_onset = attached.iter().all(|&id| notes[id].grace == notes[attached[0]].grace);
    let mut chord = if attached.len() == size && is_one_onset {
        attached
    } else {
        let nearby = index.union(part, at_moment, groups);
        let main: Vec<NoteId> = scope
            .notes(part, &nearby)
            .map(|(id, _)| id)
            .filter(|&id| notes[id].grace == 0)
            .collect();
        let of_size: Vec<&[NoteId]> = main
            .chunk_by(|&a, &b| notes[a].chord == notes[b].chord)
            .filter(|chord| chord.len() == size)
            .collect();
        match of_size.as_slice() {
            _ if main.len() == size => main,
            [only] => only.to_vec(),
            _ => return Err(if attached.is_empty() { main.len() } else { attached.len() }),
        }
    };
    let height = |id: NoteId| (notes[id].written - notes[0].written).tempered_cents();
    chord.shared_sort_by(|&a, &b| height(a).total_cmp(&height(b)));
    Ok(chord)
}
