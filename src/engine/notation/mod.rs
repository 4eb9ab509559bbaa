//! The FJS notation of a part: its marks, keys and lines.

mod figures;
mod keys;
mod lines;

pub(super) use figures::MarkRule;
pub(crate) use keys::Key;
pub(crate) use lines::Lines;

use crate::score::{NoteId, Part, Problem, Score, TextId, Timeline};
use crate::theory::Accidental;

#[derive(Clone, Debug, Default)]
pub(crate) struct Notation {
    /// For each note, the accidental that is printed on it.
    pub(crate) marks: Vec<Option<Accidental>>,
    pub(crate) keys: Timeline<Key>,
    pub(crate) lines: Lines,
    /// The fingerings in the input that are marks, readable or not.
    pub(crate) mark_texts: Vec<(NoteId, TextId)>,
}

impl Notation {
    /// Reads the notation of `part` from its `texts`.
    pub(super) fn read(
        score: &Score,
        part: &Part,
        texts: &[TextId],
        rule: MarkRule,
        problems: &mut Vec<Problem>,
    ) -> Self {
        let mut notation = Self {
            marks: vec![None; part.notes.len()],
            keys: keys::read(score, part, texts, problems),
            lines: lines::read(score, part, texts, rule, problems),
            mark_texts: Vec::new(),
        };
        figures::read_marks(score, texts, rule, &mut notation, problems);
        notation
    }
}
