//! Decides what each text in a score says: ratios, a mark, a declaration, or nothing to us.

mod irrationals;
mod statements;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::options::{Marks, Options, Source};
use crate::score::{DRAWN, Figure, Meaning, Score, TAG, Text, TextKind};
use crate::theory::{Accidental, MINUS_SIGNS, ratio_text};

/// All that a text's meaning depends on, beside its content.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Setting {
    is_fingering: bool,

    may_be_mark: bool,
    /// `7/5` is a mark here, and not a ratio.
    prefers_mark: bool,
    may_be_ratio: bool,
    is_searched: bool,
}

impl Setting {
    fn of(kind: TextKind, options: &Options) -> Self {
        let is_fingering = matches!(kind, TextKind::Fingering(_));
        let labels_line = matches!(kind, TextKind::Words { labels_line: true, .. });
        let searches = |source: Source| options.from.contains(&source);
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

/// What a text would say on a kind, with no options.
#[cfg(feature = "musescore")]
pub(crate) fn meaning_of(content: &str, kind: TextKind) -> Meaning {
    meaning(content, Setting::of(kind, &Options::default()))
}

pub(crate) fn interpret(score: &mut Score, options: &Options) {
    let mut known: FxHashMap<(&str, Setting), u32> = FxHashMap::default();
    for text in &mut score.texts {
        let setting = Setting::of(text.kind, options);
        text.meaning = *known.entry((&text.content, setting)).or_insert_with(|| {
            score.meanings.push(meaning(&text.content, setting));
            score.meanings.len() as u32 - 1
        });
    }
    irrationals::keep_likely(score, options);
    find_mistyped_lyrics(score);
}

fn meaning(content: &str, setting: Setting) -> Meaning {
    if content.trim_start().starts_with(DRAWN) {
        return Meaning::Drawn;
    }
    let mut statements = statements::find(content);
    if statements.is_empty() {
        return without_statements(content, setting);
    }
    let is_ordinary = |rest: &str| {
        !rest.starts_with(DRAWN) && matches!(without_statements(rest, setting), Meaning::Ordinary)
    };
    statements::refuse_if_entangled(content, &mut statements, is_ordinary);
    Meaning::Statements(statements)
}

fn without_statements(content: &str, setting: Setting) -> Meaning {
    let visible = content.replace([TAG, '\u{200b}', '\u{feff}'], "");
    let text = visible.trim();
    let is_tagged = setting.may_be_mark && content.trim_start().starts_with(TAG);
    if is_tagged && ["", "•"].contains(&text) {
        return if setting.is_fingering { Meaning::Spacer } else { Meaning::Ordinary };
    }
    if text.trim_matches(['(', ')', '.']).eq_ignore_ascii_case("loco") {
        return Meaning::Loco;
    }
    if is_tagged && (!has_word(text) || ratio_text::has_only_irrational_words(text)) {
        return Meaning::Figure(figure(text, true));
    }
    if ratio_text::may_be_ratio(text) { untagged(text, setting) } else { Meaning::Ordinary }
}

fn untagged(text: &str, setting: Setting) -> Meaning {
    // The staff text "e" is a word, even before the dashes of a crescendo.
    let is_word = !setting.is_fingering && irrationals::could_be_language(text);
    let figure = (setting.may_be_mark && !is_word).then(|| figure(text, false));
    let ratios = setting.may_be_ratio.then(|| ratio_text::list(text, setting.is_fingering));
    let is_real_fingering = setting.is_fingering && names_a_finger(text);
    match (figure, ratios) {
        (Some(figure), _) if setting.prefers_mark && figure.accidental.is_ok() => {
            Meaning::Figure(figure)
        }
        (_, Some(Ok(items))) if setting.is_searched => Meaning::Ratios(items),
        (_, Some(Ok(_))) => Meaning::ExcludedRatios,
        _ if is_real_fingering => Meaning::RealFingering,
        (Some(figure), _) if figure.accidental.is_ok() => Meaning::Figure(figure),
        (_, Some(Err(error))) if setting.is_searched && is_slip(text, error.exceeds_limit()) => {
            Meaning::NearMiss(error)
        }
        (Some(figure), _) if text.chars().all(is_mark_character) => Meaning::Figure(figure),
        _ => Meaning::Ordinary,
    }
}

fn is_slip(text: &str, exceeds_limit: bool) -> bool {
    ratio_text::is_near_miss(text)
        || exceeds_limit && !has_word(text) && text.contains(['^', '*', '['])
}

/// Makes near misses of lyrics that would be words anywhere but in a verse of ratios.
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

/// `5.4` and `5/4 ah`.
fn is_mistyped_lyric(text: &str) -> bool {
    let is_number = |text: &str| text.parse::<u64>().is_ok();
    let first = text.split_whitespace().next().unwrap_or_default();
    let splits_at =
        |sign: char| first.split_once(sign).is_some_and(|(a, b)| is_number(a) && is_number(b));
    splits_at('/') || first == text && splits_at('.')
}

fn figure(text: &str, is_tagged: bool) -> Figure {
    let reading = Accidental::parse_as_written(text);
    Figure {
        is_tagged,
        could_be_fingering: !text.contains(['6', '7', '8', '9'])
            && !text.contains(char::is_alphabetic),
        is_bare_finger: matches!(text, "1" | "5"),
        is_reduced: !matches!(reading, Ok((_, false))),
        accidental: reading.map(|(accidental, _)| accidental),
    }
}

/// Whether a fingering names a finger that no mark could, as `2` does, or a change of finger.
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

/// Whether text has three letters in a row, which no ratio or mark has.
pub(crate) fn has_word(text: &str) -> bool {
    text.split(|c: char| !c.is_alphabetic()).any(|run| run.chars().nth(2).is_some())
}
