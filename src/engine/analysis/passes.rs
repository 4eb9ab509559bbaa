//! Runs the passes of the analysis in order.

use super::cents_figures::report_figures_like_cents;
use super::pitches::find_pitches;
use super::ratios::{RatioSources, RatioTable, ScaleTuner, infer_tonic};
use super::reports::{
    report_assumed_dialect, report_concert_pitch_keys, report_scale_respellings,
    report_unannotated, report_unusable_texts,
};
use super::resolver::resolve;
use super::signs::{SignRule, report_inexact_signs, report_overruled_signs, report_typed_signs};
use super::tunings::Disagreements;
use super::written::{MarkRule, Notation, report_keys_without_words};
use super::{Analysis, Declarations, PartAnalysis, Purpose, Translator};
use crate::diagnostic::Code;
use crate::options::{Marks, Options};
use crate::score::{Meaning, Problem, Score, TextId};
use crate::theory::Scale;

/// Works out the pitch of every note, from the score's ratios and its own FJS notation.
pub(crate) fn analyze(
    score: &Score,
    options: &Options,
    purpose: Purpose,
    problems: &mut Vec<Problem>,
) -> Analysis {
    let texts = texts_by_part(score);
    let mut declarations = Declarations::of(score, options, problems);
    let ratio_table = RatioTable::of(score, &declarations.dialect);
    let has_ratios = infer_tonic(score, &texts, &ratio_table, &mut declarations, options, problems);
    let scale = scale_for(score, options, purpose, problems);
    let ratio_sources =
        gather_ratio_sources(ratio_table, has_ratios, scale, &declarations, options);
    let sign_rule = SignRule::choose(score, options, ratio_sources.is_some());
    sign_rule.report(score, purpose, problems);
    let is_tuned =
        ratio_sources.is_some() || sign_rule.applies_to(score) || options.reads_tunings();
    let rule = choose_mark_rule(score, is_tuned, options, purpose, problems);
    let mut analysis = Analysis {
        declarations,
        has_ratios,
        mark_rule: rule,
        fingerings_could_mislead: rule.is_stricter_in(score, MarkRule::choose_once_tagged(score)),
        sign_rule,
        names_tunings: false,
        disagreements: Disagreements::default(),
        parts: read_notation(score, &texts, rule, problems),
    };
    find_pitches(score, &texts, ratio_sources, &mut analysis, options, problems);
    report(score, &analysis, options, purpose, problems);
    // A score is checked in its own dialect, since that is how its page is read.
    if purpose == Purpose::Convert {
        translate_dialect(&mut analysis);
    }
    analysis
}

/// Reports what can be found only once every note has its pitch.
fn report(
    score: &Score,
    analysis: &Analysis,
    options: &Options,
    purpose: Purpose,
    problems: &mut Vec<Problem>,
) {
    report_unusable_texts(score, analysis, problems);
    report_keys_without_words(score, problems);
    report_concert_pitch_keys(score, analysis, problems);
    if options.marks == Marks::Auto {
        report_figures_like_cents(score, &analysis.declarations, problems);
    }
    report_typed_signs(score, analysis, problems);
    if analysis.sign_rule.applies_to(score) {
        report_overruled_signs(score, analysis, problems);
        // A note whose ratio or tuning is faulty has an error already.
        let is_faulty =
            |problem: &Problem| matches!(problem.code(), Code::RatioMismatch | Code::UnnamedTuning);
        if !problems.iter().any(is_faulty) {
            report_inexact_signs(score, analysis, problems);
        }
    }
    if options.scale.is_some() && purpose == Purpose::Convert {
        report_scale_respellings(score, analysis, problems);
    }
    report_unannotated(score, analysis, options.unannotated, problems);
    report_assumed_dialect(score, analysis, problems);
}

/// `None` if there is neither a ratio nor a scale to tune notes from.
fn gather_ratio_sources(
    ratio_table: RatioTable,
    has_ratios: bool,
    scale: Option<&Scale>,
    declarations: &Declarations,
    options: &Options,
) -> Option<RatioSources> {
    (has_ratios || scale.is_some()).then(|| RatioSources {
        ratio_table,
        scale: scale.map(|scale| ScaleTuner::new(scale, &declarations.dialect)),
        unannotated: options.unannotated,
        tolerance: options.tolerance,
        heeds_tunings: false,
    })
}

/// Decides which figures that were typed by hand are marks, and which are real fingerings.
fn choose_mark_rule(
    score: &Score,
    is_tuned: bool,
    options: &Options,
    purpose: Purpose,
    problems: &mut Vec<Problem>,
) -> MarkRule {
    let rule = MarkRule::choose(score, options.marks, is_tuned && purpose == Purpose::Convert);
    if options.marks == Marks::Auto {
        rule.report(score, purpose, problems);
    }
    rule
}

/// Reads each part's marks, keys and lines, and the accidental that they give each note.
pub(super) fn read_notation(
    score: &Score,
    texts: &[Vec<TextId>],
    rule: MarkRule,
    problems: &mut Vec<Problem>,
) -> Vec<PartAnalysis> {
    let parts = score.parts.iter().map(|part| {
        let notation = Notation::read(score, part, &texts[part.index], rule, problems);
        let resolved = resolve(part, &notation);
        PartAnalysis { notation, resolved, pitches: Vec::new(), sources: Vec::new() }
    });
    parts.collect()
}

/// Renames everything in the dialect that the caller asks for, if that is not the score's own.
fn translate_dialect(analysis: &mut Analysis) {
    let dialects = &analysis.declarations.dialects;
    if dialects.source != dialects.target {
        let mut translator = Translator::new(&dialects.source, &dialects.target);
        analysis.parts.iter_mut().for_each(|part| translator.part(part));
        analysis.declarations.translate();
    }
}

/// The meaningful texts of each part. Those of a part with no pitched notes, such as drums, are
/// left out.
pub(super) fn texts_by_part(score: &Score) -> Vec<Vec<TextId>> {
    let mut texts = vec![Vec::new(); score.parts.len()];
    for (id, text, meaning) in score.annotations() {
        if let Some(part) = text.place.part().filter(|&part| !score.parts[part].notes.is_empty())
            && !matches!(meaning, Meaning::Ordinary)
        {
            texts[part].push(id);
        }
    }
    texts
}

/// The caller's scale, unless the score has already been converted. In a converted score, a note
/// with no mark may have had a Pythagorean ratio, which the scale must not override.
fn scale_for<'o>(
    score: &Score,
    options: &'o Options,
    purpose: Purpose,
    problems: &mut Vec<Problem>,
) -> Option<&'o Scale> {
    let scale = options.scale.as_ref()?;
    if score.is_converted() && purpose == Purpose::Convert {
        let message = "this score has been converted already, so the scale was not used";
        let help = "to tune it otherwise, use the scale on the score that it came from";
        let problem = Problem::new(Code::IgnoredScale, message, help);
        problems.push(problem.with_note("its plain notes may be meant as they are"));
        return None;
    }
    Some(scale)
}
