//! Finds the name of a note among other words.

use std::ops::Range;

use crate::theory::{ParseError, Pitch};

/// Signs as people spell them out, and as music fonts encode them.
const SIGN_SPELLINGS: [(&str, &str); 14] = [
    ("-Flat", "b"),
    ("-Sharp", "#"),
    ("Flat", "b"),
    ("Sharp", "#"),
    ("-flat", "b"),
    ("-sharp", "#"),
    ("flat", "b"),
    ("sharp", "#"),
    ("natural", "n"),
    ("\u{e260}", "b"),
    ("\u{e261}", "n"),
    ("\u{e262}", "#"),
    ("\u{e263}", "x"),
    ("\u{e264}", "bb"),
];

/// The note name that starts at `from`, with its later words on that line: `B flat`, `E ^5`.
pub(super) fn name_after(text: &str, from: usize) -> Range<usize> {
    let word = |from: usize| {
        let rest = text[from..].trim_start();
        let start = text.len() - rest.len();
        let end =
            rest.find(|c: char| c.is_whitespace() || "=;()".contains(c)).unwrap_or(rest.len());
        start..start + rest[..end].trim_end_matches([',', '.']).len()
    };
    let belongs = |next: &Range<usize>| {
        let signs = plain_signs(&text[next.clone()]);
        let accidental = signs.trim_start_matches(['b', '#', '♭', '♯', '♮', 'n', 'x']);
        let is_shifted_digit = |c: char| c.is_numeric() && !c.is_ascii();
        !signs.is_empty()
            && (accidental.is_empty()
                || accidental.starts_with(['^', '_'])
                || accidental.starts_with(is_shifted_digit))
    };
    let name = word(from);
    let line_end = text[name.end..].find(['\n', '\r']).map_or(text.len(), |at| name.end + at);
    let later = std::iter::successors(Some(word(name.end)), |last| Some(word(last.end)));
    name.start
        ..later
            .take_while(|next| next.start < line_end && belongs(next))
            .last()
            .map_or(name.end, |last| last.end)
}

/// The note name that ends at `end`, if one does.
pub(super) fn name_before(text: &str, end: usize) -> Option<Range<usize>> {
    const MOST_WORDS: usize = 3;
    let is_break = |c: char| c.is_whitespace() || "=;(".contains(c);
    let name = text[..end].trim_end().trim_end_matches(['\'', '′', '’']);
    let start_of_last = |words: &str| words.trim_end().trim_end_matches(|c| !is_break(c)).len();
    let starts = std::iter::successors(Some(start_of_last(name)), |&start| {
        Some(start_of_last(&name[..start]))
    });
    let names = starts.take(MOST_WORDS).map(|start| name_after(name, start));
    names.filter(|found| found.end == name.len() && pitch(&name[found.clone()]).is_ok()).last()
}

/// The pitch that a name stands for, and whether it gives an octave.
pub(super) fn pitch(name: &str) -> Result<(Pitch, bool), ParseError> {
    Pitch::parse_as_written(&plain_signs(name).replace(char::is_whitespace, ""))
}

pub(super) fn plain_signs(text: &str) -> String {
    SIGN_SPELLINGS.iter().fold(text.to_owned(), |text, (spelled, sign)| text.replace(spelled, sign))
}

/// If `rest` starts with words that alter the preceding note but are not part of a valid name, such
/// as `5`, `sub 5`, `+14` or `half-sharp`, returns the length of that line.
pub(super) fn qualifier(rest: &str) -> Option<usize> {
    const PORTIONS: [&str; 7] = ["half", "quarter", "three", "semi", "sesqui", "double", "triple"];
    let line = rest.lines().next()?;
    let words: Vec<String> = line.split_whitespace().take(2).map(str::to_lowercase).collect();
    let (first, both) = (words.first()?, words.concat());
    let number = ["sub", "super", "+", "-", "−"].iter().find_map(|sign| both.strip_prefix(sign));
    let is_number = first.trim_end_matches([',', '.', ')']).parse::<u32>().is_ok()
        || number.is_some_and(|number| number.starts_with(|c: char| c.is_ascii_digit()));
    let is_portion = PORTIONS.iter().any(|portion| both.starts_with(portion))
        && ["sharp", "flat"].iter().any(|sign| both.contains(sign));
    (is_number || is_portion).then_some(line.trim_end().len())
}
