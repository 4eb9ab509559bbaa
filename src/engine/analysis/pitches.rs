//! Gives each note its pitch. A ratio comes first, then another system's signs, then the score's
//! FJS notation, and then the scale. Tunings are compared with the result, or read if asked for.

use super::Analysis;
use super::part_pitches::PartPitches;
use super::ratios::{Fitter, RatioSources, find_transposed_tonic};
use super::signs::SignReader;
use super::tunings::{Disagreements, TuningRule, infer_standard, name_tunings, stale_key};
use crate::diagnostic::Code;
use crate::options::Options;
use crate::score::{Problem, Score, TextId};

pub(super) fn find_pitches(
    score: &Score,
    texts: &[Vec<TextId>],
    mut ratio_sources: Option<RatioSources>,
    analysis: &mut Analysis,
    options: &Options,
    problems: &mut Vec<Problem>,
) {
    let resolved = analysis.parts.iter().map(|part| part.resolved.as_slice());
    let rule = TuningRule::choose(score, &analysis.declarations, resolved, options);
    if let Some(ratio_sources) = &mut ratio_sources {
        ratio_sources.heeds_tunings = rule == TuningRule::FromComposer;
    }
    let earlier_problems = problems.len();
    tune_parts(score, texts, ratio_sources.as_mut(), analysis, problems);
    // If the ratios suit another 1/1, then that is the one mistake, so they are read again from it.
    if let Some(ratio_sources) = &mut ratio_sources
        && problems[earlier_problems..].iter().any(|problem| problem.code() == Code::RatioMismatch)
        && let Some((interval, problem)) = find_transposed_tonic(
            score,
            texts,
            &ratio_sources.ratio_table,
            &analysis.declarations,
            options.tolerance,
        )
    {
        problems.truncate(earlier_problems);
        problems.push(problem);
        analysis.declarations.transpose_tonics(interval);
        ratio_sources.scale = None;
        return tune_parts(score, texts, Some(ratio_sources), analysis, problems);
    }
    if let Some(scale) = ratio_sources.and_then(|sources| sources.scale) {
        scale.report(&analysis.declarations.dialect, problems);
    }
    if rule != TuningRule::Untuned {
        compare_tunings(score, analysis, rule, options, problems);
    }
}

fn tune_parts(
    score: &Score,
    texts: &[Vec<TextId>],
    mut ratio_sources: Option<&mut RatioSources>,
    analysis: &mut Analysis,
    problems: &mut Vec<Problem>,
) {
    let declarations = &analysis.declarations;
    let mut signs = SignReader::new(score, analysis.sign_rule, &declarations.dialect);
    for (part, analyzed) in score.parts.iter().zip(&mut analysis.parts) {
        let written = signs.read(part, &analyzed.resolved, problems);
        let PartPitches { pitches, sources } = match &mut ratio_sources {
            Some(ratio_sources) => {
                let fitter =
                    Fitter { score, part, declarations, tolerance: ratio_sources.tolerance };
                ratio_sources.tune(
                    fitter,
                    &texts[part.index],
                    &analyzed.resolved,
                    written,
                    problems,
                )
            }
            None => written,
        };
        (analyzed.pitches, analyzed.sources) = (pitches, sources);
    }
}

fn compare_tunings(
    score: &Score,
    analysis: &mut Analysis,
    rule: TuningRule,
    options: &Options,
    problems: &mut Vec<Problem>,
) {
    let Analysis { declarations, parts, .. } = analysis;
    if rule != TuningRule::Ignored
        && let Some(problem) = stale_key(score, declarations, parts)
    {
        return problems.push(problem);
    }
    let is_by_hand = rule == TuningRule::FromComposer;
    let may_shift = is_by_hand && !declarations.states_standard();
    let earlier_problems = problems.len();
    if options.reads_tunings() {
        name_tunings(score, (declarations, is_by_hand), parts, options.prime_limit, problems);
        analysis.names_tunings = true;
    } else if may_shift && let Some(shift) = infer_standard(score, declarations, parts) {
        declarations.shift_standard(shift);
    }
    if problems[earlier_problems..].iter().any(Problem::is_error) {
        return;
    }
    if let Some(standard) = declarations.inferred_standard() {
        let message =
            format!("the score gives no pitch standard; its tunings put it at {standard}");
        let help = "to move the music to another pitch, change that text in the converted score, and convert it again";
        let problem = Problem::new(Code::InferredStandard, message, help);
        problems.push(problem.with_note("that is the Pythagorean A, which the music need not use"));
    }
    analysis.disagreements = Disagreements::find(score, declarations, parts, rule);
}
