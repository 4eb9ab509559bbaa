//! Matches each ratio to its note. A fingering is attached to one note, but a lyric or staff text
//! is matched by pitch.

mod assignment;
mod doublings;
mod matcher;

pub(super) use matcher::OwnRatio;

use super::Fitter;
use super::note_index::NoteIndex;
use super::texts::{PlacedRatio, Target};
use crate::score::Problem;
use crate::sort::SharedSort;
use matcher::Matcher;

pub(super) fn match_ratios<'a>(
    fitter: Fitter<'a>,
    index: &'a NoteIndex,
    ratios: impl Iterator<Item = PlacedRatio<'a>>,
    problems: &mut Vec<Problem>,
) -> Vec<Option<OwnRatio>> {
    let mut matcher = Matcher { fitter, index, own_ratios: vec![None; fitter.part.notes.len()] };
    let mut by_pitch: Vec<PlacedRatio> = Vec::new();
    for ratio in ratios {
        match ratio.scope.target {
            Target::Note(id) => problems.extend(matcher.give_to_own_note(&ratio, id)),
            _ => by_pitch.push(ratio),
        }
    }
    by_pitch.shared_sort_by_key(|ratio| ratio.scope.moment);
    for together in by_pitch.chunk_by(|a, b| a.scope.moment == b.scope.moment) {
        matcher.match_moment(together, problems);
    }
    matcher.own_ratios
}

impl Matcher<'_> {
    fn match_moment(&mut self, ratios: &[PlacedRatio], problems: &mut Vec<Problem>) {
        let notes = self.fitter.part.notes_at(ratios[0].scope.moment);
        let matches = match self.match_directly(ratios, notes) {
            Some(matches) => {
                self.with_doublings(matches, notes).map(|matches| (matches, Vec::new()))
            }
            None => self.assign(ratios, notes),
        };
        match matches {
            Ok((matches, unmatched)) => {
                matches
                    .into_iter()
                    .for_each(|(id, own_ratio)| self.own_ratios[id] = Some(own_ratio));
                if unmatched.is_empty() {
                    return;
                }
                let distinct_notes = self.distinct_notes(notes);
                for ratio in &unmatched {
                    let nearby =
                        distinct_notes.union(self.fitter.part, notes, ratio.scope.target.groups());
                    problems.extend(self.unmatched_error(ratio, &nearby));
                }
            }
            Err(ambiguity) => problems.push(ambiguity),
        }
    }
}
