//! Finds declarations in a text: `1/1 = D`, `A4 = 442 Hz`, `FJS key: …` and their like.

use std::ops::Range;

use crate::score::{Declared, Statement};
use crate::theory::Pitch;

const UNISONS: [&str; 4] = ["1/1", "1⁄1", "1:1", "¹⁄₁"];
/// Signs as people spell them out, and as music fonts encode them.
const SIGN_SPELLINGS: [(&str, &str); 9] = [
    ("-flat", "b"),
    ("-sharp", "#"),
    ("flat", "b"),
    ("sharp", "#"),
    ("\u{e260}", "b"),
    ("\u{e261}", "n"),
    ("\u{e262}", "#"),
    ("\u{e263}", "x"),
    ("\u{e264}", "bb"),
];

pub(super) fn find(text: &str) -> Vec<Statement> {
    let equations =
        text.match_indices('=').flat_map(|(at, _)| [tonic(text, at), standard(text, at)]);
    let headed = text.match_indices(':').map(|(at, _)| headed(text, at));
    equations.chain(headed).flatten().collect()
}

fn tonic(text: &str, equals: usize) -> Option<Statement> {
    let before = text[..equals].trim_end();
    let earlier = UNISONS.iter().find_map(|unison| before.strip_suffix(unison))?;
    if earlier.ends_with(|c: char| c.is_ascii_digit()) {
        return None;
    }
    let range = name_after(text, equals + 1);
    let pitch = plain_signs(&text[range.clone()]).replace(' ', "").parse();
    let tunes = text[range.end..].trim_start().starts_with('=');
    Some(Statement { range, declared: Declared::Tonic { pitch, tunes } })
}

/// The note name that starts at `from`, with a sign that is set apart from it: `B flat`.
fn name_after(text: &str, from: usize) -> Range<usize> {
    let word = |from: usize| {
        let rest = text[from..].trim_start();
        let start = text.len() - rest.len();
        let end =
            rest.find(|c: char| c.is_whitespace() || "=;()".contains(c)).unwrap_or(rest.len());
        start..start + rest[..end].trim_end_matches([',', '.']).len()
    };
    let name = word(from);
    let next = word(name.end);
    let is_sign =
        ["b", "#", "♭", "♯", "♮", "n"].contains(&plain_signs(&text[next.clone()]).as_str());
    if is_sign && &text[name.end..next.start] == " " { name.start..next.end } else { name }
}

fn plain_signs(text: &str) -> String {
    SIGN_SPELLINGS.iter().fold(text.to_owned(), |text, (spelled, sign)| text.replace(spelled, sign))
}

fn standard(text: &str, equals: usize) -> Option<Statement> {
    let name = text[..equals]
        .trim_end()
        .rsplit(|c: char| c.is_whitespace() || "=;(".contains(c))
        .next()?;
    let (pitch, has_octave) = Pitch::parse_as_written(&plain_signs(name)).ok()?;
    let rest = text[equals + 1..].trim_start();
    let (number, unit) =
        rest.split_at(rest.find(|c: char| c.is_whitespace() || "Hh=".contains(c))?);
    unit.trim_start().get(..2).filter(|unit| unit.eq_ignore_ascii_case("hz"))?;
    let hertz = number.replace(',', ".").parse().ok().filter(|hertz| (1.0..1e5).contains(hertz));
    Some(Statement {
        range: equals..equals,
        declared: Declared::Standard { pitch, has_octave, hertz },
    })
}

/// Reads `FJS key: …`, `FJS dialect: …` or `FJS marks: …`.
fn headed(text: &str, colon: usize) -> Option<Statement> {
    let (before, heading) = text[..colon].trim_end().rsplit_once(char::is_whitespace)?;
    let start = before.trim_end().len().checked_sub("FJS".len())?;
    text.get(start..start + "FJS".len()).filter(|name| name.eq_ignore_ascii_case("FJS"))?;
    let rest = &text[colon + 1..];
    let line = rest.lines().next().unwrap_or_default();
    let (value, declared) = match heading.to_ascii_lowercase().as_str() {
        "key" => {
            let entries = key_lines(rest);
            let typed =
                if entries.trim() == "none" { "1".to_owned() } else { plain_signs(entries) };
            (entries, Declared::Key(typed.replace(crate::score::TAG, "").parse()))
        }
        "dialect" => (line, Declared::Dialect(line.trim().to_owned())),
        "marks" => (line, Declared::OnlyTaggedMarks),
        _ => return None,
    };
    Some(Statement { range: start..colon + 1 + value.len(), declared })
}

/// A long key may run over several lines, until one that is plainly something else.
fn key_lines(text: &str) -> &str {
    let goes_on = |line: &str| {
        !line.contains(['=', ':']) && !super::annotations::has_word(&line.replace('b', ""))
    };
    let lines = text
        .split_inclusive('\n')
        .enumerate()
        .take_while(|&(index, line)| index == 0 || goes_on(line));
    text[..lines.map(|(_, line)| line.len()).sum()].trim_end()
}
