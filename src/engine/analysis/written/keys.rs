//! FJS key signatures, as a part declares them.

use rustc_hash::FxHashSet;

use super::Notation;
use crate::diagnostic::{Code, quoted};
use crate::score::{Declared, Part, Problem, Score, Text, TextId};
use crate::theory::KeyEntries;

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Key {
    /// In written pitch.
    pub(crate) entries: KeyEntries,
    /// The text in the input that declares it. `None` if it has yet to be written.
    pub(crate) text: Option<TextId>,
}

pub(super) fn read(
    score: &Score,
    part: &Part,
    texts: &[TextId],
    notation: &mut Notation,
    problems: &mut Vec<Problem>,
) {
    let keys = &mut notation.keys;
    for (id, text) in texts.iter().map(|&id| (id, &score.texts[id])) {
        for statement in score.meaning(text).statements() {
            let Declared::Key(signature) = &statement.declared else { continue };
            notation.key_texts.push(id);
            let (moment, ordinary) =
                (text.place.moment, part.key(text.place.staff, text.place.moment));
            let rival = keys.change_at(moment).filter(|(since, _)| *since == moment);
            let cause = match signature.as_ref().map(|its| its.resolve(|letter| ordinary.alter(letter))) {
                Err(error) => format!("cannot be read: {error}"),
                Ok(Err(class)) => format!("gives {class} twice"),
                Ok(Ok(entries)) if rival.is_some_and(|(_, key)| key.entries != entries) => {
                    "differs from another at the same moment; one key holds for all staves of a part".to_owned()
                }
                Ok(Ok(entries)) => {
                    keys.set(moment, Key { entries, text: Some(id) });
                    continue;
                }
            };
            let message = format!("{} {cause}", quoted(&text.content[statement.range.clone()]));
            let help =
                "name each pitch once, like `FJS key: F#5 C#5 Bb-5`; `FJS key: 1` cancels a key";
            problems.push(Problem::new(Code::InvalidKey, message, help).at(text.place));
        }
    }
}

/// Finds the keys that engraving drew on the staff and whose words have since been deleted.
pub(crate) fn report_keys_without_words(score: &Score, problems: &mut Vec<Problem>) {
    // MuseScore 4 puts the legend in the first bar too.
    let is_figure = |text: &&Text| !text.content.trim().contains(' ');
    let mut figures = score.drawn_texts().map(|id| &score.texts[id]).filter(is_figure).peekable();
    if figures.peek().is_none() {
        return;
    }
    let bar_of = |text: &Text| Some((text.place.part()?, text.place.moment.bar()));
    let keys = score.statements().filter(|(.., its)| matches!(its.declared, Declared::Key(_)));
    let mut explained: FxHashSet<(usize, usize)> =
        keys.filter_map(|(_, text, _)| bar_of(text)).collect();
    for text in figures {
        if bar_of(text).is_some_and(|bar| explained.insert(bar)) {
            let message = "an FJS key is drawn on the staff here, but its words are gone";
            let help =
                "type them again as staff text, like `FJS key: F#5 C#5`, or delete the figures too";
            let problem = Problem::new(Code::InvalidKey, message, help);
            problems.push(problem.with_note("only the words are read").at(text.place));
        }
    }
}
