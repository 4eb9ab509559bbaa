//! The plan: the marks, keys, lines and texts to write into a score.

use super::planner::{PartPlan, PartPlanner, PlanInput};
use super::ratio_labels::label_notes;
use super::{TextChanges, choice};
use crate::diagnostic::{Code, counted};
use crate::engine::analysis::{Analysis, PartAnalysis};
use crate::options::Options;
use crate::score::{NoteId, Problem, Score};

#[derive(Debug)]
pub(crate) struct Plan {
    pub(crate) parts: Vec<PartPlan>,
    /// Only mistakes are to be corrected, and all else is to stay as the copyist made it.
    pub(crate) only_fixes: bool,
    /// The pitches are to be written as ratios, and not in the FJS.
    pub(crate) writes_ratios: bool,
    pub(crate) texts: TextChanges,
}

impl Plan {
    pub(crate) fn new(
        score: &Score,
        analysis: &Analysis,
        parts: Vec<PartPlan>,
        only_fixes: bool,
        options: &Options,
    ) -> Self {
        let texts = TextChanges::of(score, analysis, &parts, only_fixes, options);
        Self { parts, only_fixes, writes_ratios: false, texts }
    }

    /// Plans to write each pitch in the FJS.
    pub(crate) fn of(
        score: &Score,
        analysis: &Analysis,
        options: &Options,
        problems: &mut Vec<Problem>,
    ) -> Self {
        let planners = PartPlanner::all(score, analysis, options);
        let inputs = choice::choose(&planners, options, problems);
        let plan_part = |(planner, input): (PartPlanner, PlanInput)| planner.plan(input, problems);
        let parts = planners.into_iter().zip(inputs).map(plan_part).collect();
        report_commas(score, analysis, problems);
        Self::new(score, analysis, parts, false, options)
    }

    /// Plans to write each pitch as a ratio.
    pub(crate) fn of_ratios(
        score: &Score,
        analysis: &Analysis,
        options: &Options,
        problems: &mut Vec<Problem>,
    ) -> Self {
        let plan_part = |planner: PartPlanner| PartPlan {
            ratios: label_notes(&planner, problems),
            signs: planner.signs(None, &[]),
            marks: vec![None; planner.spellings.len()],
            ..PartPlan::default()
        };
        let parts = PartPlanner::all(score, analysis, options).into_iter().map(plan_part).collect();
        Self { writes_ratios: true, ..Self::new(score, analysis, parts, false, options) }
    }
}

fn report_commas(score: &Score, analysis: &Analysis, problems: &mut Vec<Problem>) {
    let is_new_comma = |part: &PartAnalysis, id: NoteId| {
        part.pitches[id].accidental.has_pythagorean_comma()
            && part.pitches[id].accidental != part.resolved[id].accidental
    };
    let mut notes = analysis.notes_where(score, is_new_comma).peekable();
    if let Some(&(part, id)) = notes.peek() {
        let pitch = &analysis.parts[part.index].pitches[id];
        let message = format!(
            "wrote {} past double sharps or flats with a 3, the Pythagorean comma; this one is {pitch}",
            counted(notes.count(), "note")
        );
        let help = "the pitch is exact; tell the players that a 3 raises by 23.5 cents";
        problems.push(
            Problem::new(Code::CommaRespelling, message, help)
                .with_note("MuseScore reads triple signs as naturals")
                .at(part.place(id)),
        );
    }
}
