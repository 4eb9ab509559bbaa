//! Chooses the keys and lines of the output: the score's own, the caller's, or the cheapest.
//!
//! No choice changes a pitch.

mod cost;
mod first_in_bar;
mod keys;
mod lines;
mod savings;
mod simple_keys;
mod transposition;

use super::{PartPlanner, PlanInput};
use crate::diagnostic::Code;
use crate::engine::analysis::Lines;
use crate::options::{KeyChoice, LineChoice, Options};
use crate::score::{Moment, Problem, Timeline};
use crate::theory::{KeyEntries, KeySignature, PitchClass};
use cost::cost;
use transposition::for_part;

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
        KeyChoice::Keep | KeyChoice::Auto | KeyChoice::Simple => None,
    };
    let asked = |planner: &PartPlanner| {
        let notation = &planner.analyzed.notation;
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
    let mut asked: Vec<PlanInput> = planners.iter().map(asked).collect();
    if options.key == KeyChoice::Simple {
        choose_simple_keys(planners, &mut asked, options);
    }
    if options.key != KeyChoice::Auto && options.lines != LineChoice::Auto {
        return asked;
    }
    let found = search(planners, asked.clone(), options);
    if cost(planners, &found) < cost(planners, &asked) { found } else { asked }
}

/// If new lines will be chosen afterwards, the input's lines are dropped first, so that they do not
/// affect the choice of keys.
fn choose_simple_keys(planners: &[PartPlanner], inputs: &mut [PlanInput], options: &Options) {
    if options.lines == LineChoice::Auto {
        inputs.iter_mut().for_each(|input| input.lines = Lines::default());
    }
    simple_keys::choose(planners, inputs);
}

/// Chooses keys, then lines under those keys, then keys again under those lines. Whatever is chosen
/// automatically starts out empty, so that the input's own notation cannot affect the result.
fn search(
    planners: &[PartPlanner],
    mut inputs: Vec<PlanInput>,
    options: &Options,
) -> Vec<PlanInput> {
    let chooses_lines = options.lines == LineChoice::Auto;
    if chooses_lines {
        inputs.iter_mut().for_each(|input| input.lines = Lines::default());
    }
    if options.key == KeyChoice::Auto {
        keys::choose(planners, &mut inputs);
    }
    if chooses_lines {
        for (planner, input) in planners.iter().zip(&mut inputs) {
            input.lines = lines::choose(planner, input);
        }
    }
    if options.key == KeyChoice::Auto
        && chooses_lines
        && inputs.iter().any(|input| !input.lines.all().is_empty())
    {
        keys::choose(planners, &mut inputs);
    }
    inputs
}

/// The caller's key in concert pitch. A letter with no sharp or flat takes one from the score's
/// opening key signature.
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
