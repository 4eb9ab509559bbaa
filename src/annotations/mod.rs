//! Decides what each text in a score is: ratios, a mark, a declaration, or ordinary text.

mod cents;
mod glyphs;
mod irrationals;
mod statements;
mod words;

pub(crate) use glyphs::{glyph_as_text, is_only_just_signs};
pub(crate) use words::has_word;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::options::{Marks, Options, Source};
use crate::score::{DRAWN, Figure, Meaning, Score, TAG, Text, TextKind};
use crate::theory::{Accidental, MINUS_SIGNS, ratio_text};

/// Everything that a text's meaning depends on, apart from its content.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct TextContext {
    is_fingering: bool,
    may_be_mark: bool,
    /// Whether a text that could be either, such as `7/5`, is a mark and not a ratio.
    prefers_mark: bool,
    may_be_ratio: bool,
    /// Whether the caller's options allow ratios to be read from this kind of text.
    is_searched: bool,
}

impl TextContext {
    fn of(kind: TextKind, options: &Options) -> Self {
        let is_fingering = matches!(kind, TextKind::Fingering(_));
        let labels_line = matches!(kind, TextKind::Words { labels_line: true, .. });
        let searches = |source: Source| options.searches(source);
        Self {
            is_fingering,
            may_be_mark: is_fingering || matches!(kind, TextKind::Words { .. }),
            prefers_mark: options.marks == Marks::All && (is_fingering || labels_line),
            may_be_ratio: kind != TextKind::Heading,
            is_searched: match kind {
                TextKind::Lyric { verse, .. } => {
                    searches(Source::Lyrics) && options.verse.is_none_or(|only| only == verse)
                }
                TextKind::Fingering(_) | TextKind::NoteText(_) => searches(Source::Fingerings),
                TextKind::Words { .. } | TextKind::Heading => searches(Source::Text),
            },
        }
    }
}

/// The meaning that a text of this kind has with default options.
#[cfg(feature = "musescore")]
pub(crate) fn meaning_of(content: &str, kind: TextKind) -> Meaning {
    meaning(content, TextContext::of(kind, &Options::default()))
}

pub(crate) fn interpret(score: &mut Score, options: &Options) {
    let mut known: FxHashMap<(&str, TextContext), u32> = FxHashMap::default();
    for text in &mut score.texts {
        let context = TextContext::of(text.kind, options);
        text.meaning = *known.entry((&text.content, context)).or_insert_with(|| {
            score.meanings.push(meaning(&text.content, context));
            score.meanings.len() as u32 - 1
        });
    }
    irrationals::drop_unlikely(score, options);
    find_mistyped_lyrics(score);
}

fn meaning(content: &str, context: TextContext) -> Meaning {
    if content.trim_start().starts_with(DRAWN) {
        return Meaning::Drawn;
    }
    let mut statements = statements::find(content);
    if statements.is_empty() {
        return without_statements(content, context);
    }
    let is_ordinary = |rest: &str| {
        !rest.starts_with(DRAWN) && matches!(without_statements(rest, context), Meaning::Ordinary)
    };
    statements::reject_if_not_removable(content, &mut statements, is_ordinary);
    Meaning::Statements(statements)
}

fn without_statements(content: &str, context: TextContext) -> Meaning {
    let visible = content.replace([TAG, '\u{200b}', '\u{feff}'], "");
    let text = visible.trim();
    let is_tagged = context.may_be_mark && content.trim_start().starts_with(TAG);
    if is_tagged && ["", "•"].contains(&text) {
        return if context.is_fingering { Meaning::Spacer } else { Meaning::Ordinary };
    }
    if text.trim_matches(['(', ')', '.']).eq_ignore_ascii_case("loco") {
        return Meaning::Loco;
    }
    if is_tagged && (!has_word(text) || ratio_text::has_only_irrational_words(text)) {
        return Meaning::Figure(figure(text, true));
    }
    if context.may_be_ratio && glyphs::is_only_just_signs(text) {
        return Meaning::TypedSigns;
    }
    if ratio_text::may_be_ratio(text) { untagged(text, context) } else { Meaning::Ordinary }
}

fn untagged(text: &str, context: TextContext) -> Meaning {
    // The staff text "e" is Italian for "and", not Euler's number, even when the dashes of a
    // crescendo follow it.
    let is_word = !context.is_fingering && irrationals::could_be_language(text);
    let figure = (context.may_be_mark && !is_word).then(|| figure(text, false));
    let ratios = context.may_be_ratio.then(|| cents::ratios_with_cents(text, context.is_fingering));
    let is_real_fingering = context.is_fingering && names_a_finger(text);
    match (figure, ratios) {
        (Some(figure), _) if context.prefers_mark && figure.accidental.is_ok() => {
            Meaning::Figure(figure)
        }
        (_, Some(Ok(items))) if context.is_searched => Meaning::Ratios(items),
        (_, Some(Ok(_))) => Meaning::ExcludedRatios,
        _ if is_real_fingering => Meaning::RealFingering,
        (Some(figure), _) if figure.accidental.is_ok() => Meaning::Figure(figure),
        (_, Some(Err(error)))
            if context.is_searched && is_mistyped_ratio(text, error.exceeds_limit()) =>
        {
            Meaning::NearMiss(error)
        }
        (Some(figure), _) if text.chars().all(is_mark_character) => Meaning::Figure(figure),
        _ => Meaning::Ordinary,
    }
}

fn is_mistyped_ratio(text: &str, exceeds_limit: bool) -> bool {
    ratio_text::is_near_miss(text)
        || exceeds_limit && !has_word(text) && text.contains(['^', '*', '['])
}

/// In a verse that has ratios, treats a lyric such as `5.4` as a mistyped ratio. In other verses it
/// stays ordinary text.
fn find_mistyped_lyrics(score: &mut Score) {
    let verse_of = |text: &Text| match text.kind {
        TextKind::Lyric { verse, .. } => Some((text.place.part(), verse)),
        _ => None,
    };
    let ratios = score.annotations().filter(|(.., meaning)| matches!(meaning, Meaning::Ratios(_)));
    let verses: FxHashSet<_> = ratios.filter_map(|(_, text, _)| verse_of(text)).collect();
    for text in &mut score.texts {
        if matches!(score.meanings[text.meaning as usize], Meaning::Ordinary)
            && verse_of(text).is_some_and(|verse| verses.contains(&verse))
            && is_mistyped_lyric(text.content.trim())
            && let Err(error) = ratio_text::list(text.content.trim(), false)
        {
            text.meaning = score.meanings.len() as u32;
            score.meanings.push(Meaning::NearMiss(error));
        }
    }
}

/// Whether a lyric looks like `5.4` or `5/4 ah`.
fn is_mistyped_lyric(text: &str) -> bool {
    let is_number = |text: &str| text.parse::<u64>().is_ok();
    let first = text.split_whitespace().next().unwrap_or_default();
    let splits_at =
        |sign: char| first.split_once(sign).is_some_and(|(a, b)| is_number(a) && is_number(b));
    splits_at('/') || first == text && splits_at('.')
}

fn figure(text: &str, is_tagged: bool) -> Figure {
    let parsed = Accidental::parse_as_written(text);
    Figure {
        is_tagged,
        could_be_fingering: !text.contains(['6', '7', '8', '9'])
            && !text.contains(char::is_alphabetic),
        is_bare_finger: matches!(text, "1" | "5"),
        is_reduced: !matches!(parsed, Ok((_, false))),
        accidental: parsed.map(|(accidental, _)| accidental),
    }
}

/// Whether a fingering cannot be a mark, because it is a finger such as `2`, or a change of finger
/// such as `1-5`.
fn names_a_finger(text: &str) -> bool {
    let fingers: Vec<&str> =
        text.split(|c: char| c.is_whitespace() || MINUS_SIGNS.contains(&c)).collect();
    let is_change = fingers.len() > 1 && fingers.iter().all(|finger| matches!(*finger, "1" | "5"));
    is_change
        || !text.contains(['6', '7', '8', '9'])
            && fingers.iter().any(|finger| matches!(*finger, "0" | "2" | "3" | "4"))
}

fn is_mark_character(c: char) -> bool {
    c.is_ascii_digit() || MINUS_SIGNS.contains(&c) || "+^_, ".contains(c)
}
