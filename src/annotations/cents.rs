//! Reads ratios that are followed by their cents, as in `5/4 -14` and `3/2 (+2¢)`.

use crate::theory::ratio_text::{self, Item};
use crate::theory::{MINUS_SIGNS, ParseError};

const UNITS: [&str; 5] = ["cents", "cent", "ct", "c", "¢"];

/// Reads a text that holds only ratios, each of which may have its cents after it. The cents are
/// only a help to the player, and are not compared, since they may count from any note.
pub(super) fn ratios_with_cents(text: &str, in_fingering: bool) -> Result<Vec<Item>, ParseError> {
    ratio_text::list(text, in_fingering).or_else(|error| {
        let ratios = without_cents(text);
        ratios.and_then(|ratios| ratio_text::list(&ratios, in_fingering).ok()).ok_or(error)
    })
}

/// `None` if the text has no cents, or has some that follow no ratio.
fn without_cents(text: &str) -> Option<String> {
    let spaced = text.replace('(', " (");
    let words: Vec<&str> = spaced.split_whitespace().collect();
    let (mut kept, mut rest): (Vec<&str>, &[&str]) = (Vec::new(), &words);
    while let [ratio, after @ ..] = rest {
        kept.push(ratio);
        // The unit may be a word of its own.
        let are_cents =
            |&count: &usize| after.get(..count).is_some_and(|words| is_cents(&words.join(" ")));
        let follows_ratio = ratio.contains(['/', '⁄', ':']);
        let count = if follows_ratio { [2, 1].into_iter().find(are_cents) } else { None };
        rest = &after[count.unwrap_or(0)..];
    }
    (kept.len() < words.len()).then(|| kept.join(" "))
}

/// Whether a text is a number with a sign or a unit. With neither it could be a mistyped ratio.
fn is_cents(text: &str) -> bool {
    let text = text.trim_end_matches([',', ';']);
    let text = text.strip_prefix('(').and_then(|text| text.strip_suffix(')')).unwrap_or(text);
    let unsigned = text.strip_prefix(|c: char| "+±".contains(c) || MINUS_SIGNS.contains(&c));
    let text = unsigned.unwrap_or(text);
    let without_unit = UNITS.iter().find_map(|unit| text.strip_suffix(unit));
    let number = without_unit.map_or(text, str::trim_end);
    let is_number = number.starts_with(|c: char| c.is_ascii_digit())
        && number.chars().all(|c| c.is_ascii_digit() || ".,".contains(c));
    is_number && (unsigned.is_some() || without_unit.is_some())
}
