//! Tells irrational numbers from the words and letters that look like them.

use crate::options::Options;
use crate::score::{Meaning, Score, TextKind};
use crate::theory::ratio_text::{Item, has_only_irrational_words};

/// Whether a text could be an ordinary word, like `e` or `-pi`, because it has no digit and no
/// Greek letter.
pub(super) fn could_be_language(text: &str) -> bool {
    !text.contains(|c: char| c.is_numeric() || is_greek(c))
}

fn is_greek(c: char) -> bool {
    matches!(c, '\u{370}'..='\u{3ff}' | '\u{1f00}'..='\u{1fff}' | '\u{2126}')
}

/// Treats what looks like an irrational number as ordinary text if the score is not in just
/// intonation, or if it could be a word in Greek lyrics.
pub(super) fn drop_unlikely(score: &mut Score, options: &Options) {
    let has_irrational = |meaning: &Meaning| match meaning {
        Meaning::Ratios(items) => !items.iter().any(Item::is_rational),
        Meaning::Figure(figure) => {
            !figure.is_tagged
                && figure.accidental.as_ref().is_ok_and(|accidental| !accidental.is_rational())
        }
        _ => false,
    };
    if !score.meanings.iter().any(has_irrational) {
        return;
    }
    let (is_just, is_in_greek) = (is_in_just_intonation(score, options), has_greek_words(score));
    for text in &score.texts {
        let meaning = &mut score.meanings[text.meaning as usize];
        let is_unlikely = match meaning {
            Meaning::Figure(_) => !is_just && could_be_language(&text.content),
            _ if is_in_greek && !matches!(text.kind, TextKind::Fingering(_)) => {
                !is_just || !text.content.contains(char::is_numeric)
            }
            _ => !is_just,
        };
        if is_unlikely && has_irrational(meaning) {
            *meaning = Meaning::Ordinary;
        }
    }
}

/// Whether the score has a 1/1, or a ratio of whole numbers.
fn is_in_just_intonation(score: &Score, options: &Options) -> bool {
    let is_rational = |meaning: &Meaning| matches!(meaning, Meaning::Ratios(items) if items.iter().any(Item::is_rational));
    options.tonic.is_some()
        || options.scale.is_some()
        || score.states_tonic()
        || score.meanings.iter().any(is_rational)
}

/// Whether the lyrics are in Greek, where Ω is a word and π may be a syllable.
fn has_greek_words(score: &Score) -> bool {
    score.texts.iter().any(|text| {
        matches!(text.kind, TextKind::Lyric { .. })
            && text.content.contains(is_greek)
            && !has_only_irrational_words(&text.content)
    })
}
