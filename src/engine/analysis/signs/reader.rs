//! Gives each note the pitch that another system's signs state.

use rustc_hash::FxHashMap;

use super::SignRule;
use super::rule::SignMeaning;
use crate::diagnostic::Code;
use crate::engine::analysis::part_pitches::{PartPitches, PitchSource};
use crate::engine::analysis::resolver::{Origin, Resolved};
use crate::score::{NoteId, Part, Problem, Score, SignId};
use crate::theory::{Dialect, Pitch, PitchClass};

pub(crate) struct SignReader<'a> {
    score: &'a Score<'a>,
    rule: SignRule,
    dialect: &'a Dialect,
    /// By sign and by the note that the page shows, since a score has few such pairs.
    meanings: FxHashMap<(Option<SignId>, PitchClass), SignMeaning>,
}

impl<'a> SignReader<'a> {
    pub(crate) fn new(score: &'a Score, rule: SignRule, dialect: &'a Dialect) -> Self {
        Self { score, rule, dialect, meanings: FxHashMap::default() }
    }

    /// The pitches that the signs give, and those of the FJS notation where no sign does. A note
    /// whose sign has no exact value is left with [`PitchSource::Notation`].
    pub(crate) fn read(
        &mut self,
        part: &Part,
        resolved: &[Resolved],
        problems: &mut Vec<Problem>,
    ) -> PartPitches {
        let mut tuned = PartPitches::from_notation(part, resolved);
        if !self.rule.applies_to(self.score) {
            return tuned;
        }
        for &id in &part.order {
            let has_same_sign =
                |other: NoteId| part.notes[other].foreign_sign == part.notes[id].foreign_sign;
            let is_special = self.score.has_special_sign(&part.notes[id]);
            let meaning = self.meaning(part, id);
            match resolved[id].origin() {
                Origin::Tie(start) if has_same_sign(start) => {
                    if tuned.sources[start] == PitchSource::Signs {
                        tuned.pitches[id] = tuned.pitches[start].clone();
                    }
                    if is_special || tuned.sources[start] == PitchSource::Signs {
                        tuned.sources[id] = tuned.sources[start];
                    }
                }
                Origin::Mark(marked) if is_special && has_same_sign(marked) => {
                    tuned.sources[id] = PitchSource::MarkOrTie;
                    if marked == id {
                        problems.extend(self.mark_beside_sign(part, id, &tuned.pitches[id]));
                    }
                }
                Origin::Mark(_) | Origin::Key if !is_special => {}
                _ if !is_special && !resolved[id].accidental.is_none() => {}
                _ => match (pitch_of(part, id, &meaning), meaning) {
                    (Some(pitch), _) => {
                        (tuned.pitches[id], tuned.sources[id]) = (pitch, PitchSource::Signs)
                    }
                    (None, SignMeaning::Inexact) => tuned.sources[id] = PitchSource::Notation,
                    (None, _) => {}
                },
            }
        }
        tuned
    }

    /// The pitch that the signs in force give a note, if they give an exact one.
    pub(crate) fn pitch(&mut self, part: &Part, id: NoteId) -> Option<Pitch> {
        pitch_of(part, id, &self.meaning(part, id))
    }

    pub(super) fn is_inexact(&mut self, part: &Part, id: NoteId) -> bool {
        matches!(self.meaning(part, id), SignMeaning::Inexact)
    }

    fn meaning(&mut self, part: &Part, id: NoteId) -> SignMeaning {
        let note = &part.notes[id];
        let shown = if self.score.shows_concert_pitch { part.concert(note) } else { note.written };
        let read = || {
            let sign = note.foreign_sign.map(|sign| self.score.foreign_signs.get(sign));
            self.rule.read(sign, shown.class(), self.dialect)
        };
        self.meanings.entry((note.foreign_sign, shown.class())).or_insert_with(read).clone()
    }

    /// Reports a mark that disagrees with its note's sign. In a score that `fjs` wrote, the mark
    /// wins. In any other, the figure could equally be cents or a fingering.
    fn mark_beside_sign(&mut self, part: &Part, id: NoteId, marked: &Pitch) -> Option<Problem> {
        let signed = self.pitch(part, id);
        if signed.as_ref().is_some_and(|signed| signed.sounds_as(marked)) {
            return None;
        }
        let by_sign =
            signed.map_or("has no exact value".to_owned(), |pitch| format!("makes it {pitch}"));
        let message = format!("its mark makes this note {marked}, but its sign {by_sign}");
        let problem = if self.score.is_written_by_fjs() {
            let help = "delete the mark if the sign is right; `fjs convert` removes the sign";
            Problem::new(Code::SignDisagrees, message, help).with_note("the mark was taken")
        } else {
            let help = "delete one of them; if the figure is cents or a real fingering, pass `--marks tagged`";
            Problem::new(Code::InvalidMark, message, help)
        };
        Some(problem.at(part.place(id)))
    }
}

fn pitch_of(part: &Part, id: NoteId, meaning: &SignMeaning) -> Option<Pitch> {
    let SignMeaning::Exact(interval) = meaning else { return None };
    Some((&Pitch::from(part.notes[id].written) + interval).within_double_signs())
}
