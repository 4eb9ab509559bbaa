//! Finds declarations in a text: `1/1 = D`, `A4 = 442 Hz`, `FJS key: …` and their like.

mod names;
mod scan;
mod tuning;

use super::words::has_word;
use crate::score::{Declared, Statement, TAG};
use crate::theory::{Dialect, KeySignature, ParseError};
use names::plain_signs;
use scan::{MOST_IN_ONE_TEXT, without_prefix};

pub(super) fn find(text: &str) -> Vec<Statement> {
    let names = text
        .match_indices(['F', 'f'])
        .filter(|&(at, _)| without_prefix(&text[at..], "FJS").is_some());
    let labelled = names.take(MOST_IN_ONE_TEXT).filter_map(|(at, _)| labelled_statement(text, at));
    tuning::find(text).into_iter().chain(labelled).collect()
}

/// Makes a key or dialect an error if removing it, as a conversion may, would leave text that reads
/// as a ratio, a mark or a new declaration.
pub(super) fn reject_if_not_removable(
    text: &str,
    statements: &mut [Statement],
    is_ordinary: impl Fn(&str) -> bool,
) {
    let is_removable = |statement: &Statement| {
        matches!(statement.declared, Declared::Key(_) | Declared::Dialect(_))
    };
    let removable: Vec<&Statement> =
        statements.iter().filter(|statement| is_removable(statement)).collect();
    if removable.is_empty() {
        return;
    }
    let stays =
        |&(at, _): &(usize, char)| !removable.iter().any(|statement| statement.range.contains(&at));
    let rest: String = text.char_indices().filter(stays).map(|(_, c)| c).collect();
    let staying = statements.len() - removable.len();
    let found = find(&rest).len();
    if found <= staying && (found > 0 || is_ordinary(rest.trim())) {
        return;
    }
    let error =
        || ParseError::new(0, "other figures share its text; give them a text of their own");
    for statement in statements {
        match &mut statement.declared {
            Declared::Key(key) => *key = Err(error()),
            Declared::Dialect(dialect) => *dialect = Err(error()),
            _ => {}
        }
    }
}

/// Reads `FJS key: …`, `FJS dialect: …` or `FJS marks: …`.
fn labelled_statement(text: &str, start: usize) -> Option<Statement> {
    let after = |text, word: &str| without_prefix(str::trim_start(text), word);
    let rest = without_prefix(&text[start..], "FJS")?.trim_start_matches(['-', '_']);
    let (heading, rest) = ["key signature", "key", "dialect", "marks"]
        .into_iter()
        .find_map(|heading| Some((heading, after(rest, heading)?)))?;
    let colon = after(rest, ":").or(after(rest, "="));
    let rest = colon.unwrap_or(rest);
    let line = rest.lines().next().unwrap_or_default();
    let (value, declared) = match heading {
        "dialect" => {
            let name = line.split(';').next().unwrap_or_default().trim_end();
            let dialect: Result<Dialect, _> = name.replace(TAG, "").trim_end_matches('.').parse();
            if dialect.is_err() && colon.is_none() {
                return None;
            }
            (name, Declared::Dialect(dialect))
        }
        "marks" => (line, (line.trim() == "tagged").then_some(Declared::OnlyTaggedMarks)?),
        _ => {
            let entries = key_lines(rest);
            let typed =
                if entries.trim() == "none" { "1".to_owned() } else { plain_signs(entries) };
            // Without a colon, text that is not a valid key may just be a sentence about the key.
            let key: Result<KeySignature, _> = typed.replace(TAG, "").parse();
            if key.is_err() && colon.is_none() {
                return None;
            }
            (entries, Declared::Key(key))
        }
    };
    Some(Statement { range: start..text.len() - rest.len() + value.len(), declared })
}

/// The lines of a key. A long key may run over several, and ends before the first line that is
/// clearly something else.
fn key_lines(text: &str) -> &str {
    let goes_on = |line: &str| {
        let has_word = has_word(&line.replace('b', ""));
        !line.contains(['=', ':']) && (!has_word || line.parse::<KeySignature>().is_ok())
    };
    let lines = text
        .split_inclusive('\n')
        .enumerate()
        .take_while(|&(index, line)| index == 0 || goes_on(line));
    text[..lines.map(|(_, line)| line.len()).sum()].trim_end()
}
