//! Chooses the keys and lines of the output: the score's own, the caller's, or the cheapest.
//!
//! A mark costs 1, and so does each entry of a key in each part. No choice changes a pitch.

mod keys;
mod lines;
mod openers;

use super::notation::{Key, Lines};
use super::{Brief, Draft};
use crate::diagnostic::Code;
use crate::options::{KeyChoice, LineChoice, Options};
use crate::score::{Moment, Part, Problem, Timeline};
use crate::theory::{KeyEntries, KeySignature, PitchClass};

/// The price of changing the key, beside that of its entries: every player must take note.
const KEY_CHANGE_PRICE: usize = 4;
/// The price of a line: its start and its end.
const LINE_PRICE: usize = 2;

/// The keys and lines of each part.
pub(super) fn choose(
    drafts: &[Draft],
    options: &Options,
    problems: &mut Vec<Problem>,
) -> Vec<Brief> {
    let given = match &options.key {
        KeyChoice::Given(signature) => {
            concert_key(drafts, signature).map_err(|problem| problems.push(problem)).ok()
        }
        KeyChoice::None => Some(Timeline::default()),
        KeyChoice::Keep | KeyChoice::Auto => None,
    };
    let asked = |draft: &Draft| {
        let notation = &draft.read.notation;
        let keys = given
            .as_ref()
            .map_or_else(|| notation.keys.clone(), |concert| for_part(concert, draft, |_, _| true));
        let lines = if options.lines == LineChoice::None {
            Lines::default()
        } else {
            notation.lines.clone()
        };
        Brief {
            keeps_marks: options.key == KeyChoice::Keep && options.lines == LineChoice::Keep,
            ..Brief::new(keys, lines)
        }
    };
    let asked: Vec<Brief> = drafts.iter().map(asked).collect();
    if options.key != KeyChoice::Auto && options.lines != LineChoice::Auto {
        return asked;
    }
    let found = search(drafts, asked.clone(), options);
    if cost(drafts, &found) < cost(drafts, &asked) { found } else { asked }
}

/// Keys first, then lines under those keys, then keys again under those lines. What is to be
/// chosen starts from nothing, so that the input's own notation cannot sway the result.
fn search(drafts: &[Draft], mut briefs: Vec<Brief>, options: &Options) -> Vec<Brief> {
    let chooses_lines = options.lines == LineChoice::Auto;
    briefs.iter_mut().filter(|_| chooses_lines).for_each(|brief| brief.lines = Lines::default());
    if options.key == KeyChoice::Auto {
        keys::choose(drafts, &mut briefs);
    }
    for (draft, brief) in drafts.iter().zip(&mut briefs).filter(|_| chooses_lines) {
        brief.lines = lines::choose(draft, brief);
    }
    if options.key == KeyChoice::Auto
        && chooses_lines
        && briefs.iter().any(|brief| !brief.lines.all().is_empty())
    {
        keys::choose(drafts, &mut briefs);
    }
    briefs
}

fn cost(drafts: &[Draft], briefs: &[Brief]) -> usize {
    let keys = briefs.iter().flat_map(|brief| brief.keys.changes());
    let mut changes: Vec<Moment> =
        keys.clone().map(|&(moment, _)| moment).filter(|&moment| moment > Moment::START).collect();
    changes.sort_unstable();
    changes.dedup();
    let marks = |(draft, brief): (&Draft, &Brief)| {
        draft.marking(brief, None).marks.iter().flatten().count()
    };
    drafts.iter().zip(briefs).map(marks).sum::<usize>()
        + keys.map(|(_, key)| key.entries.len()).sum::<usize>()
        + changes.len() * KEY_CHANGE_PRICE
        + briefs.iter().map(|brief| brief.lines.all().len() * LINE_PRICE).sum::<usize>()
}

/// A bare letter is read by the ordinary key with which the score opens.
fn concert_key(
    drafts: &[Draft],
    signature: &KeySignature,
) -> Result<Timeline<KeyEntries>, Problem> {
    let first = drafts.iter().map(|draft| draft.part).find(|part| !part.notes.is_empty());
    let ordinary = first
        .map(|part| part.key(1, Moment::START).transposed(part.transposition(1, Moment::START)))
        .unwrap_or_default();
    let twice = |class: PitchClass| {
        Problem::new(
            Code::InvalidKey,
            format!("`--key` gives {class} twice"),
            "name each pitch once",
        )
    };
    let mut key = Timeline::default();
    key.set(Moment::START, signature.resolve(|letter| ordinary.alter(letter)).map_err(twice)?);
    Ok(key)
}

/// A key holds for all staves of a part, so the top staff says how it is transposed.
fn key_class(part: &Part, written: PitchClass, moment: Moment) -> PitchClass {
    written + part.transposition(1, moment)
}

/// Concert keys as one part writes them, stated anew wherever its transposition changes.
/// `includes` says whether the key with an index gives this part its entry for a pitch class.
fn for_part(
    concert: &Timeline<KeyEntries>,
    draft: &Draft,
    includes: impl Fn(usize, PitchClass) -> bool,
) -> Timeline<Key> {
    let (part, changes) = (draft.part, concert.changes());
    let mut moments: Vec<Moment> =
        changes.iter().map(|&(moment, _)| moment).chain(part.transpositions.moments(1)).collect();
    moments.sort_unstable();
    moments.dedup();
    let mut keys: Timeline<Key> = Timeline::default();
    for moment in moments.into_iter().filter(|_| !part.notes.is_empty()) {
        let Some(index) = changes.partition_point(|&(since, _)| since <= moment).checked_sub(1)
        else {
            continue;
        };
        let included = changes[index].1.iter().filter(|&(&class, _)| includes(index, class));
        let to_written = -part.transposition(1, moment);
        let entries: KeyEntries =
            included.map(|(&class, accidental)| (class + to_written, accidental.clone())).collect();
        let is_new_for_all = changes[index].0 == moment && !entries.is_empty();
        if is_new_for_all
            || keys.at(moment).map_or(!entries.is_empty(), |key| key.entries != entries)
        {
            let own = draft
                .read
                .notation
                .keys
                .change_at(moment)
                .filter(|(since, key)| *since == moment && key.entries == entries);
            keys.set(moment, Key { entries, text: own.and_then(|(_, key)| key.text) });
        }
    }
    keys
}
