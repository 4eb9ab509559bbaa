//! Runs the rules over a score, and plans the fixes.

use super::slips::Slips;
use super::{Reference, Subject, fix_guards, rules};
use crate::diagnostic::Code;
use crate::engine::{Analysis, PartPlanner, Plan, PlanInput, Purpose, analyze};
use crate::options::{Marks, Options};
use crate::score::{Problem, Score};

/// A score that has been through the rules.
pub(crate) struct Inspection<'a> {
    score: &'a Score<'a>,
    options: &'a Options,
    pub(crate) analysis: Analysis,
    slips: Vec<Slips>,
    problems: Vec<Problem>,
    may_mend: bool,
}

impl<'a> Inspection<'a> {
    pub(crate) fn of(
        score: &'a Score,
        mut problems: Vec<Problem>,
        against: Option<&Reference>,
        options: &'a Options,
    ) -> Self {
        let mut analysis = analyze(score, options, Purpose::Check, &mut problems);
        if let Some(reference) = against {
            problems.retain(|problem| problem.code() != Code::UnannotatedNotes);
            reference.impose(score, &mut analysis, &mut problems);
        }
        let slips: Vec<Slips> = score
            .parts
            .iter()
            .zip(&analysis.parts)
            .map(|(part, read)| Slips::find(part, read))
            .collect();
        if let Some(unconverted) =
            fix_guards::unconverted(score, &analysis, &slips).filter(|_| against.is_none())
        {
            problems.push(unconverted);
            return Self { score, options, analysis, slips, problems, may_mend: false };
        }
        let fingerings = fix_guards::fingerings(score, &analysis, &slips)
            .filter(|_| options.marks == Marks::Auto);
        let may_mend =
            fingerings.is_none() && !fix_guards::contradicts_assumptions(&analysis, &slips);
        problems.extend(fingerings);
        for (planner, slips) in PartPlanner::all(score, &analysis, options).iter().zip(&slips) {
            let (part, read, marking) =
                (planner.part, planner.read, &planner.marking(&slips.plan_input(), None));
            rules::check_part(
                &Subject { score, analysis: &analysis, part, read, slips, marking },
                &mut problems,
            );
        }
        rules::check_score(score, &analysis, &mut problems);
        Self { score, options, analysis, slips, problems, may_mend }
    }

    pub(crate) fn into_problems(self) -> Vec<Problem> {
        self.problems.into_iter().map(rules::as_finding).collect()
    }

    /// `None` if an error has no one right answer.
    pub(crate) fn plan_fixes(&self) -> Option<Plan> {
        if !self.may_mend || !self.problems.iter().all(|problem| self.can_mend(problem)) {
            return None;
        }
        let mut failures = Vec::new();
        let plan_part = |(planner, slips): (PartPlanner, &Slips)| {
            let mut wrong_signs = rules::wrong_signs(self.score, planner.part);
            wrong_signs.retain(|&id| planner.read.sources[id].is_tuned());
            planner.plan(
                PlanInput { restates_only_tuned: true, wrong_signs, ..slips.plan_input() },
                &mut failures,
            )
        };
        let planners = PartPlanner::all(self.score, &self.analysis, self.options);
        let parts = planners.into_iter().zip(&self.slips).map(plan_part).collect();
        let is_sound = !failures.iter().any(Problem::is_error);
        is_sound.then(|| Plan::new(self.score, &self.analysis, parts, true, self.options))
    }

    /// Notation that cannot be read can be replaced only where every pitch is known without it.
    fn can_mend(&self, problem: &Problem) -> bool {
        let Some((place, part)) = problem.place().and_then(|place| Some((place, place.part()?)))
        else {
            return !problem.is_error();
        };
        let (part, sources) = (&self.score.parts[part], &self.analysis.parts[part].sources);
        let are_known = |notes: &[usize]| notes.iter().all(|&id| sources[id].is_tuned());
        match problem.code() {
            Code::MissingMark
            | Code::MissingCancellation
            | Code::WrongMark
            | Code::WrongSpelling => true,
            Code::InvalidMark => are_known(part.notes_at(place.moment)),
            Code::InvalidKey | Code::InvalidLine => are_known(part.notes_from(place.moment)),
            _ => !problem.is_error(),
        }
    }
}
