//! Finds declarations in a text: `1/1 = D`, `A4 = 442 Hz`, `FJS key: …` and their like.

use std::ops::Range;

use crate::score::{Declared, Statement, TAG};
use crate::theory::{KeySignature, Pitch, Spelling};

const UNISONS: [&str; 4] = ["1/1", "1⁄1", "1:1", "¹⁄₁"];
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

/// Each possible statement scans the rest of its text, so a text that is all `=` must not count.
const MOST_IN_ONE_TEXT: usize = 64;

pub(super) fn find(text: &str) -> Vec<Statement> {
    let equals = text.match_indices('=').take(MOST_IN_ONE_TEXT);
    let equations = equals.flat_map(|(at, _)| [tonic(text, at), standard(text, at)]);
    let names = text
        .match_indices(['F', 'f'])
        .filter(|&(at, _)| without_prefix(&text[at..], "FJS").is_some());
    let headed = names.take(MOST_IN_ONE_TEXT).map(|(at, _)| headed(text, at));
    equations.chain(headed).flatten().collect()
}

fn tonic(text: &str, equals: usize) -> Option<Statement> {
    let before = text[..equals].trim_end();
    let earlier = UNISONS.iter().find_map(|unison| before.strip_suffix(unison))?;
    if earlier.ends_with(|c: char| c.is_ascii_digit()) {
        return None;
    }
    let range = name_after(text, equals + 1);
    let pitch = plain_signs(&text[range.clone()]).replace(char::is_whitespace, "").parse();
    let tunes = text[range.end..].trim_start().starts_with('=');
    Some(Statement { range, declared: Declared::Tonic { pitch, tunes } })
}

/// The note name that starts at `from`, with all that is set apart from it: `B flat`, `E ^5`.
fn name_after(text: &str, from: usize) -> Range<usize> {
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
    let later = std::iter::successors(Some(word(name.end)), |last| Some(word(last.end)));
    name.start..later.take_while(belongs).last().map_or(name.end, |last| last.end)
}

/// The word before an equals sign, or the whole name of a 1/1 that ends there.
fn name_before(text: &str, equals: usize) -> Option<Range<usize>> {
    let before = text[..equals].trim_end();
    let word = before.rsplit(|c: char| c.is_whitespace() || "=;(".contains(c)).next()?;
    let of_tonic = before.rfind('=').and_then(|earlier| tonic(text, earlier)).map(|its| its.range);
    let of_tonic = of_tonic.filter(|name| name.end == before.len());
    of_tonic.or(Some(before.len() - word.len()..before.len()))
}

fn plain_signs(text: &str) -> String {
    SIGN_SPELLINGS.iter().fold(text.to_owned(), |text, (spelled, sign)| text.replace(spelled, sign))
}

fn standard(text: &str, equals: usize) -> Option<Statement> {
    let range = name_before(text, equals)?;
    let name = plain_signs(text[range.clone()].trim_end_matches(['\'', '′', '’']));
    let (pitch, has_octave) =
        Pitch::parse_as_written(&name.replace(char::is_whitespace, "")).ok()?;
    let rest = text[equals + 1..].trim_start();
    let (number, unit) = rest.split_at(
        rest.find(|c: char| c.is_whitespace() || "Hh=)".contains(c)).unwrap_or(rest.len()),
    );
    let has_unit = unit.trim_start().get(..2).is_some_and(|unit| unit.eq_ignore_ascii_case("hz"));
    let is_a_concert_pitch = pitch.spelling == Spelling::A4
        && number.parse().is_ok_and(|hertz: f64| (380.0..500.0).contains(&hertz));
    if !has_unit && !is_a_concert_pitch {
        return None;
    }
    let hertz = number.replace(',', ".").parse().ok().filter(|hertz| (1.0..1e5).contains(hertz));
    Some(Statement { range, declared: Declared::Standard { pitch, has_octave, hertz } })
}

/// Reads `FJS key: …`, `FJS dialect: …` or `FJS marks: …`.
fn headed(text: &str, start: usize) -> Option<Statement> {
    let after = |text, word: &str| without_prefix(str::trim_start(text), word);
    let rest = without_prefix(&text[start..], "FJS")?;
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
        let has_word = super::annotations::has_word(&line.replace('b', ""));
        !line.contains(['=', ':']) && (!has_word || line.parse::<KeySignature>().is_ok())
    };
    let lines = text
        .split_inclusive('\n')
        .enumerate()
        .take_while(|&(index, line)| index == 0 || goes_on(line));
    text[..lines.map(|(_, line)| line.len()).sum()].trim_end()
}
