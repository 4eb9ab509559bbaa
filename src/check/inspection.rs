//! Runs the rules over a score, and plans the fixes.

use super::mistakes::Mistakes;
use super::{Reference, RuleContext, fix_guards, rules};
use crate::diagnostic::Code;
use crate::engine::{Analysis, PartPlanner, Plan, PlanInput, Purpose, analyze};
use crate::options::{Marks, Options};
use crate::score::{Problem, Score};

/// The result of running the rules over a score.
pub(crate) struct Inspection<'a> {
    score: &'a Score<'a>,
    options: &'a Options,
    pub(crate) analysis: Analysis,
    mistakes: Vec<Mistakes>,
    problems: Vec<Problem>,
    may_fix: bool,
}

impl<'a> Inspection<'a> {
    pub(crate) fn of(
        score: &'a Score,
        mut problems: Vec<Problem>,
        against: Option<&Reference>,
        options: &'a Options,
    ) -> Self {
        let mut analysis = analyze(score, options, Purpose::Check, &mut problems);
        analysis.report_tunings_left(score, &mut problems);
        if let Some(reference) = against {
            problems.retain(|problem| problem.code() != Code::UnannotatedNotes);
            reference.apply(score, &mut analysis, &mut problems);
        }
        let mistakes: Vec<Mistakes> = score
            .parts
            .iter()
            .zip(&analysis.parts)
            .map(|(part, analyzed)| Mistakes::find(part, analyzed))
            .collect();
        if against.is_none()
            && let Some(unconverted) = fix_guards::unconverted(score, &analysis, &mistakes)
        {
            problems.push(unconverted);
            return Self { score, options, analysis, mistakes, problems, may_fix: false };
        }
        let fingerings = match options.marks {
            Marks::Auto => fix_guards::fingerings(score, &analysis, &mistakes),
            _ => None,
        };
        let may_fix =
            fingerings.is_none() && !fix_guards::contradicts_assumptions(&analysis, &mistakes);
        problems.extend(fingerings);
        for (planner, mistakes) in PartPlanner::all(score, &analysis, options).iter().zip(&mistakes)
        {
            let (part, analyzed, marking) =
                (planner.part, planner.analyzed, &planner.marking(&mistakes.plan_input(), None));
            rules::check_part(
                &RuleContext { score, analysis: &analysis, part, analyzed, mistakes, marking },
                &mut problems,
            );
        }
        rules::check_score(score, &analysis, &mut problems);
        Self { score, options, analysis, mistakes, problems, may_fix }
    }

    pub(crate) fn into_problems(self) -> Vec<Problem> {
        self.problems.into_iter().map(rules::as_finding).collect()
    }

    /// Plans the fixes. Returns `None` if some error has no single right fix.
    pub(crate) fn plan_fixes(&self) -> Option<Plan> {
        if !self.may_fix || !self.problems.iter().all(|problem| self.can_fix(problem)) {
            return None;
        }
        let mut failures = Vec::new();
        let plan_part = |(planner, mistakes): (PartPlanner, &Mistakes)| {
            let mut wrong_signs = rules::wrong_signs(self.score, planner.part);
            wrong_signs.retain(|&id| planner.analyzed.sources[id].is_tuned());
            planner.plan(
                PlanInput { cautions_only_tuned_notes: true, wrong_signs, ..mistakes.plan_input() },
                &mut failures,
            )
        };
        let planners = PartPlanner::all(self.score, &self.analysis, self.options);
        let parts = planners.into_iter().zip(&self.mistakes).map(plan_part).collect();
        let is_correct = !failures.iter().any(Problem::is_error);
        is_correct.then(|| Plan::new(self.score, &self.analysis, parts, true, self.options))
    }

    /// Whether a problem allows fixing. Unreadable notation can be replaced only if every pitch
    /// that it affects is known from ratios.
    fn can_fix(&self, problem: &Problem) -> bool {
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
            // A fix would overwrite the tunings, or overrule the sign.
            Code::IgnoredTuning | Code::UnreadSign => false,
            _ => !problem.is_error(),
        }
    }
}
