//! The FJS notation of a part: its marks, keys and lines.

mod figures;
mod keys;
mod lines;

pub(super) use figures::MarkRule;
pub(crate) use figures::Purpose;
pub(crate) use keys::{Key, report_keys_without_words};
pub(crate) use lines::{Line, LineSource, Lines};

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
    /// The texts in the input that declare a key, readable or not.
    pub(crate) key_texts: Vec<TextId>,
    /// The texts and brackets of each line in the input, readable or not.
    pub(crate) line_sources: Vec<LineSource>,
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
        let (keys, key_texts) = keys::read(score, part, texts, problems);
        let (lines, line_sources) = lines::read(score, part, texts, rule, problems);
        let (marks, mark_texts) = figures::read_marks(score, part, texts, rule, problems);
        Self { marks, keys, lines, mark_texts, key_texts, line_sources }
    }
}
