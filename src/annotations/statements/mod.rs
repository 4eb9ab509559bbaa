//! Finds declarations in a text: `1/1 = D`, `A4 = 442 Hz`, `FJS key: …` and their like.

mod names;
mod tuning;

use crate::score::{Declared, Statement, TAG};
use crate::theory::{KeySignature, ParseError};
use names::plain_signs;

/// Each possible statement scans the rest of its text, so a text that is all `=` must not count.
const MOST_IN_ONE_TEXT: usize = 64;

pub(super) fn find(text: &str) -> Vec<Statement> {
    let names = text
        .match_indices(['F', 'f'])
        .filter(|&(at, _)| without_prefix(&text[at..], "FJS").is_some());
    let headed = names.take(MOST_IN_ONE_TEXT).filter_map(|(at, _)| headed(text, at));
    tuning::find(text).into_iter().chain(headed).collect()
}

/// The writer may take a key or a dialect out of its text, so what is left must mean nothing new.
pub(super) fn refuse_if_entangled(
    text: &str,
    statements: &mut [Statement],
    is_ordinary: impl Fn(&str) -> bool,
) {
    let can_go = |its: &Statement| matches!(its.declared, Declared::Key(_) | Declared::Dialect(_));
    let going: Vec<&Statement> = statements.iter().filter(|its| can_go(its)).collect();
    if going.is_empty() {
        return;
    }
    let stays = |&(at, _): &(usize, char)| !going.iter().any(|its| its.range.contains(&at));
    let rest: String = text.char_indices().filter(stays).map(|(_, c)| c).collect();
    let staying = statements.len() - going.len();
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
fn headed(text: &str, start: usize) -> Option<Statement> {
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
            let dialect = Some(name.replace(TAG, "").trim_end_matches('.').parse());
            (name, Declared::Dialect(dialect.filter(|its| its.is_ok() || colon.is_some())?))
        }
        "marks" => (line, (line.trim() == "tagged").then_some(Declared::OnlyTaggedMarks)?),
        _ => {
            let entries = key_lines(rest);
            let typed =
                if entries.trim() == "none" { "1".to_owned() } else { plain_signs(entries) };
            // With no colon, it may be a sentence about the key.
            (
                entries,
                Declared::Key(
                    Some(typed.replace(TAG, "").parse())
                        .filter(|key| key.is_ok() || colon.is_some())?,
                ),
            )
        }
    };
    Some(Statement { range: start..text.len() - rest.len() + value.len(), declared })
}

fn without_prefix<'t>(text: &'t str, word: &str) -> Option<&'t str> {
    text.split_at_checked(word.len())
        .filter(|(first, _)| first.eq_ignore_ascii_case(word))
        .map(|(_, rest)| rest)
}

/// A long key may run over several lines, until one that is plainly something else.
fn key_lines(text: &str) -> &str {
    let goes_on = |line: &str| {
        let has_word = super::has_word(&line.replace('b', ""));
        !line.contains(['=', ':']) && (!has_word || line.parse::<KeySignature>().is_ok())
    };
    let lines = text
        .split_inclusive('\n')
        .enumerate()
        .take_while(|&(index, line)| index == 0 || goes_on(line));
    text[..lines.map(|(_, line)| line.len()).sum()].trim_end()
}
