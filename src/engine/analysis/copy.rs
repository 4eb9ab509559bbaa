//! The analysis of a score that repeats some of another's music, as a player's part does.

use super::passes::{read_notation, texts_by_part};
use super::signs::SignReader;
use super::{Analysis, PartAnalysis, PitchSource};
use crate::score::{Declared, NoteId, Part, Score, Staff};
use crate::theory::{Pitch, Pythagorean};

/// Where one part of a copy comes from.
#[derive(Debug)]
pub(crate) struct Original {
    /// The index of the part in the main score. `None` only if the copy has no notes.
    pub(crate) part: Option<usize>,
    /// The staves of that part that the copy has.
    pub(crate) staves: Vec<Staff>,
    /// For each note of the copy, the note that it repeats. A note that only the copy has keeps
    /// the pitch that the copy gives it.
    pub(crate) notes: Vec<Option<NoteId>>,
}

impl Original {
    /// Each note of the copy that the main score has too, with its index there.
    pub(crate) fn pairs(&self) -> impl Iterator<Item = (NoteId, NoteId)> {
        self.notes.iter().enumerate().filter_map(|(id, &from)| Some((id, from?)))
    }
}

impl Analysis {
    /// Analyzes a copy of `score`. The marks, keys and lines are read from the copy, and the
    /// intended pitches are taken from `self`, which is the analysis of `score`.
    pub(crate) fn of_copy(&self, score: &Score, copy: &Score, originals: &[Original]) -> Self {
        // What cannot be read in a copy is not reported, since the main score's notation replaces it.
        let mut parts = read_notation(copy, &texts_by_part(copy), self.mark_rule, &mut Vec::new());
        let mut signs = SignReader::new(copy, self.sign_rule, &self.declarations.dialects.source);
        for ((part, analyzed), original) in copy.parts.iter().zip(&mut parts).zip(originals) {
            let Some(index) = original.part else { continue };
            let (main_part, main) = (&score.parts[index], &self.parts[index]);
            for (id, &from) in original.notes.iter().enumerate() {
                let (pitch, source) = match from {
                    Some(from) => (
                        as_copied(&main.pitches[from], (main_part, from), (part, id)),
                        main.sources[from],
                    ),
                    None => {
                        let accidental = analyzed.resolved[id].accidental.clone();
                        let own = Pitch { spelling: part.notes[id].written, accidental };
                        let (own, source) = match signs.pitch(part, id) {
                            Some(signed) if own.accidental.is_none() => {
                                (signed, PitchSource::Signs)
                            }
                            _ => (own, PitchSource::Notation),
                        };
                        (self.declarations.renamed(&own), source)
                    }
                };
                analyzed.pitches.push(pitch);
                analyzed.sources.push(source);
            }
        }
        let mut declarations = self.declarations.clone();
        declarations.dialects.is_stated = copy
            .statements()
            .any(|(.., statement)| matches!(statement.declared, Declared::Dialect(_)));
        Self { declarations, parts, ..*self }
    }

    /// The notes whose notated pitch differs between `score` and a copy. Each is given as the index
    /// of its part and its index there, both in `score`.
    pub(crate) fn notes_that_differ(
        &self,
        score: &Score,
        (copy, copied): (&Score, &[PartAnalysis]),
        originals: &[Original],
    ) -> Vec<(usize, NoteId)> {
        let mut differing = Vec::new();
        for ((part, analyzed), original) in copy.parts.iter().zip(copied).zip(originals) {
            let Some(index) = original.part else { continue };
            let (main_part, main) = (&score.parts[index], &self.parts[index]);
            for (id, from) in original.pairs() {
                let is_same = part.concert(&part.notes[id]).class()
                    == main_part.concert(&main_part.notes[from]).class()
                    && analyzed.resolved[id].accidental == main.resolved[from].accidental;
                differing.extend((!is_same).then_some((index, from)));
            }
        }
        differing
    }
}

/// A written pitch of the main score, as the copy writes it. The copy keeps its own octave, since
/// it may lack an 8va line that belongs to a voice which it leaves out.
fn as_copied(pitch: &Pitch, (main, from): (&Part, NoteId), (copy, id): (&Part, NoteId)) -> Pitch {
    let (original, copied) = (&main.notes[from], &copy.notes[id]);
    let transposition = main.transposition(original.staff, original.moment)
        - copy.transposition(copied.staff, copied.moment);
    let octaves =
        ((copied.written - (original.written + transposition)).tempered_cents() / 1200.0).round();
    pitch.moved(transposition + Pythagorean::OCTAVE * octaves as i64)
}
