//! FJS key signatures, as a part declares them.

use rustc_hash::FxHashSet;

use crate::diagnostic::{Code, quoted};
use crate::score::{Declared, Part, Problem, Score, Text, TextId, Timeline};
use crate::theory::KeyEntries;

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Key {
    /// In written pitch.
    pub(crate) entries: KeyEntries,
    /// The text in the input that declares it. `None` if it has yet to be written.
    pub(crate) text: Option<TextId>,
}

/// Returns a part's keys, and every text that declares one, readable or not.
pub(super) fn read(
    score: &Score,
    part: &Part,
    texts: &[TextId],
    problems: &mut Vec<Problem>,
) -> (Timeline<Key>, Vec<TextId>) {
    let (mut keys, mut key_texts) = (Timeline::<Key>::default(), Vec::new());
    for (id, text) in texts.iter().map(|&id| (id, &score.texts[id])) {
        for statement in score.meaning(text).statements() {
            let Declared::Key(signature) = &statement.declared else { continue };
            key_texts.push(id);
            let (moment, ordinary) =
                (text.place.moment, part.key(text.place.staff, text.place.moment));
            let at_same_moment = keys.change_at(moment).filter(|(since, _)| *since == moment);
            let cause = match signature.as_ref().map(|key| key.resolve(|letter| ordinary.alter(letter))) {
                Err(error) => format!("cannot be read: {error}"),
                Ok(Err(class)) => format!("gives {class} twice"),
                Ok(Ok(entries)) if at_same_moment.is_some_and(|(_, key)| key.entries != entries) => {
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
    (keys, key_texts)
}

/// Reports each key whose figures `engrave` drew on the staff, but whose `FJS key:` text has since
/// been deleted.
pub(crate) fn report_keys_without_words(score: &Score, problems: &mut Vec<Problem>) {
    // The legend is drawn text too, and MuseScore 4 puts it in the first bar. Unlike a figure, it
    // has spaces.
    let is_figure = |text: &&Text| !text.content.trim().contains(' ');
    let mut figures = score.drawn_texts().map(|id| &score.texts[id]).filter(is_figure).peekable();
    if figures.peek().is_none() {
        return;
    }
    let bar_of = |text: &Text| Some((text.place.part()?, text.place.moment.bar()));
    let keys =
        score.statements().filter(|(.., statement)| matches!(statement.declared, Declared::Key(_)));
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
