//! Places marks left of their notes by rule. `docs/placement.md` gives the rules and their reasons.
//! All lengths are in staff spaces, with `y` running down from the top line.

mod arrangement;
mod chord;
mod column;
mod offsets;
mod reading;
mod source;
mod spacing;
#[cfg(test)]
mod tests;
mod unison;

pub(super) use column::{Column, MINUSES, Placement};
pub(super) use offsets::place;
pub(super) use reading::Columns;
pub(super) use source::{has_positive_offset, kept_position};
pub(super) use spacing::Spacing;
