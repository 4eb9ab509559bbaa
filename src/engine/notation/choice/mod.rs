//! Chooses the keys and lines of the output: the score's own, the caller's, or the cheapest.
//!
//! A mark costs 1, and so does each entry of a key in each part. No choice changes a pitch.

mod keys;
mod lines;
mod openers;

use super::{PartPlanner, PlanInput};
use crate::diagnostic::Code;
use crate::engine::analysis::{Key, Lines};
use crate::options::{KeyChoice, LineChoice, Options};
use crate::score::{Moment, Part, Problem, Timeline};
use crate::theory::{KeyEntries, KeySignature, PitchClass};

/// The price of changing the key, beside that of its entries: every player must take note.
const KEY_CHANGE_PRICE: usize = 4;
/// The price of a line: its start and its end.
const LINE_PRICE: usize = 2;

/// The keys and lines of each part.
pub(super) fn choose(
    planners: &[PartPlanner],
    options: &Options,
    problems: &mut Vec<Problem>,
) -> Vec<PlanInput> {
    let given = match &options.key {
        KeyChoice::Given(signature) => {
            concert_key(planners, signature).map_err(|problem| problems.push(problem)).ok()
        }
        KeyChoice::None => Some(Timeline::default()),
        KeyChoice::Keep | KeyChoice::Auto => None,
    };
    let asked = |planner: &PartPlanner| {
        let notation = &planner.read.notation;
        let keys = given.as_ref().map_or_else(
            || notation.keys.clone(),
            |concert| for_part(concert, planner, |_, _| true),
        );
        let lines = if options.lines == LineChoice::None {
            Lines::default()
        } else {
            notation.lines.clone()
        };
        PlanInput {
            keeps_marks: options.key == KeyChoice::Keep && options.lines == LineChoice::Keep,
            ..PlanInput::new(keys, lines)
        }
    };
    let asked: Vec<PlanInput> = planners.iter().map(asked).collect();
    if options.key != KeyChoice::Auto && options.lines != LineChoice::Auto {
        return asked;
    }
    let found = search(planners, asked.clone(), options);
    if cost(planners, &found) < cost(planners, &asked) { found } else { asked }
}

/// Keys first, then lines under those keys, then keys again under those lines. What is to be
/// chosen starts from nothing, so that the input's own notation cannot sway the result.
fn search(
    planners: &[PartPlanner],
    mut inputs: Vec<PlanInput>,
    options: &Options,
) -> Vec<PlanInput> {
    let chooses_lines = options.lines == LineChoice::Auto;
    inputs.iter_mut().filter(|_| chooses_lines).for_each(|input| input.lines = Lines::default());
    if options.key == KeyChoice::Auto {
        keys::choose(planners, &mut inputs);
    }
    for (planner, input) in planners.iter().zip(&mut inputs).filter(|_| chooses_lines) {
        input.lines = lines::choose(planner, input);
    }
    if options.key == KeyChoice::Auto
        && chooses_lines
        && inputs.iter().any(|input| !input.lines.all().is_empty())
    {
        keys::choose(planners, &mut inputs);
    }
    inputs
}

fn cost(planners: &[PartPlanner], inputs: &[PlanInput]) -> usize {
    let keys = inputs.iter().flat_map(|input| input.keys.changes());
    let mut changes: Vec<Moment> =
        keys.clone().map(|&(moment, _)| moment).filter(|&moment| moment > Moment::START).collect();
    changes.sort_unstable();
    changes.dedup();
    let marks = |(planner, input): (&PartPlanner, &PlanInput)| {
        planner.marking(input, None).marks.iter().flatten().count()
    };
    planners.iter().zip(inputs).map(marks).sum::<usize>()
        + keys.map(|(_, key)| key.entries.len()).sum::<usize>()
        + changes.len() * KEY_CHANGE_PRICE
        + inputs.iter().map(|input| input.lines.all().len() * LINE_PRICE).sum::<usize>()
}

/// A bare letter is read by the ordinary key with which the score opens.
fn concert_key(
    planners: &[PartPlanner],
    signature: &KeySignature,
) -> Result<Timeline<KeyEntries>, Problem> {
    let first = planners.iter().map(|planner| planner.part).find(|part| !part.notes.is_empty());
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
    planner: &PartPlanner,
    includes: impl Fn(usize, PitchClass) -> bool,
) -> Timeline<Key> {
    let (part, changes) = (planner.part, concert.changes());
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
            let own = planner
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
