//! From the accidentals of other notations to the pitch of each note.

mod reader;
mod reports;
mod rule;

pub(super) use reader::SignReader;
pub(super) use reports::{report_inexact_signs, report_overruled_signs, report_typed_signs};
pub(super) use rule::SignRule;
