//! Chooses the spellings, marks, keys and lines that notate each pitch: the [`Plan`].

mod choice;
mod copy;
mod declarations;
mod marking;
mod plan;
mod planner;
mod ratio_labels;
mod signs;
mod text_changes;

pub(crate) use marking::{Caution, Marking, Reason};
pub(crate) use plan::Plan;
pub(crate) use planner::{PartPlan, PartPlanner, PlanInput, RatioLabel, changing_tie};
pub(crate) use text_changes::TextChanges;
