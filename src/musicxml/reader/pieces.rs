//! Texts that MusicXML splits over several elements.

use std::borrow::Cow;

use crate::annotations::has_word;
use crate::theory::ratio_text;

/// The text of one element. A change of font splits a text into several.
pub(super) struct Piece<'a> {
    pub(super) text: Cow<'a, str>,
    pub(super) element: usize,
}

/// Joins the pieces of a text. A line break goes between pieces that must not run together, such
/// as `5/4` and `3/2`, or `1/1 = Bb` and `dolce`.
pub(super) fn joined<'a>(pieces: &[Piece<'a>]) -> Cow<'a, str> {
    if let [only] = pieces {
        return only.text.clone();
    }
    let all_ratios = pieces.iter().all(|piece| ratio_text::list(&piece.text, false).is_ok());
    let mut text = String::new();
    for piece in pieces {
        let starts_with_word =
            piece.text.split(|c: char| !c.is_alphabetic()).next().is_some_and(has_word);
        let lacks_space = text.ends_with(|c: char| !c.is_whitespace());
        let has_value = text.rsplit_once('=').is_some_and(|(_, value)| !value.trim().is_empty());
        let follows_value =
            has_value && piece.text.starts_with(|c: char| c.is_alphabetic() && !"bxH".contains(c));
        if lacks_space && (all_ratios || starts_with_word || follows_value) {
            text.push('\n');
        }
        text.push_str(&piece.text);
    }
    Cow::Owned(text)
}
