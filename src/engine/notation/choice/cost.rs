//! How much a notation costs to read. A mark costs 1, and so does each key entry in each part.

use crate::engine::{PartPlanner, PlanInput};
use crate::score::Moment;

/// The cost of a key change, on top of its entries, since every player has to notice it.
pub(super) const KEY_CHANGE_COST: usize = 4;
/// The cost of a line: 1 for its start and 1 for its end.
pub(super) const LINE_COST: usize = 2;

pub(super) fn cost(planners: &[PartPlanner], inputs: &[PlanInput]) -> usize {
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
        + changes.len() * KEY_CHANGE_COST
        + inputs.iter().map(|input| input.lines.all().len() * LINE_COST).sum::<usize>()
}
