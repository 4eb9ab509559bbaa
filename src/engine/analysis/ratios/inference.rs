//! Decides whether a score's ratios count and, if it gives no 1/1, works that out.

use rustc_hash::FxHashSet;

use super::Catalogue;
use super::fit::{Fit, Spelled};
use super::requests::Request;
use crate::diagnostic::{Code, counted, quoted};
use crate::engine::{Declarations, TonicSource};
use crate::options::Options;
use crate::score::{Meaning, Moment, Part, Problem, Score, Text, TextId};
use crate::theory::ratio_text::Item;
use crate::theory::{Pitch, PitchClass, Ratio};

/// F♭ to B♯, in fifths above C.
const CANDIDATES: std::ops::RangeInclusive<i64> = -8..=12;
/// Figured bass has no higher figure.
const LARGEST_FIGURE: f64 = 13.0;

/// How well the ratios suit one 1/1.
#[derive(Default)]
struct Trial {
    tonic: Pitch,
    fitting: usize,
    spelled: usize,
    pitches: usize,
    fifths_from_key: u64,
}

const HOW_TO_SAY: &str = "add staff text such as `1/1 = C`, or pass `--tonic C`";

/// Returns whether the score has ratios that are to be read as ratios.
pub(crate) fn settle_tonic(
    score: &Score,
    texts: &[Vec<TextId>],
    catalogue: &Catalogue,
    declarations: &mut Declarations,
    options: &Options,
    problems: &mut Vec<Problem>,
) -> bool {
    let first_ratio = score
        .annotations()
        .find(|(.., meaning)| matches!(meaning, Meaning::Ratios(_)))
        .map(|(_, text, _)| text);
    if declarations.tonic_source == TonicSource::Nowhere && declarations.first_tonic_at.is_none() {
        let of_part = |part| {
            catalogue.requests(score, part, &texts[part.index]).map(move |request| (part, request))
        };
        let requests: Vec<(&Part, Request)> = score.parts.iter().flat_map(of_part).collect();
        let inferred =
            match first_ratio.map(|first| infer(score, &requests, first, options.tolerance)) {
                Some(Ok(inferred)) => Some(inferred),
                _ if options.scale.is_some() => {
                    Some((tonic_at(keynote(score)), "the keynote".to_owned()))
                }
                refused => {
                    problems.extend(refused.and_then(Result::err));
                    None
                }
            };
        if let Some((tonic, reason)) = inferred {
            let message =
                format!("the score gives no 1/1; took it to be {}, {reason}", tonic.class_name());
            let help = format!(
                "if that is wrong, pass `--tonic`; to settle it, add the staff text `1/1 = {}`",
                tonic.class_name()
            );
            problems.push(Problem::new(Code::InferredTonic, message, help));
            declarations.set_first_tonic(tonic, TonicSource::Inferred);
        }
    }
    first_ratio.is_some() && declarations.tonic_source != TonicSource::Nowhere
}

/// The 1/1 that suits the ratios best, and why, if it suits them well enough.
fn infer(
    score: &Score,
    requests: &[(&Part, Request)],
    first: &Text,
    tolerance: f64,
) -> Result<(Pitch, String), Problem> {
    let trials = CANDIDATES.map(|fifths| trial(score, requests, fifths, tolerance));
    let best = trials.max_by_key(|trial| {
        (trial.fitting, trial.spelled, std::cmp::Reverse(trial.fifths_from_key))
    });
    let Trial { tonic, fitting, pitches, .. } = best.unwrap_or_default();
    let total = requests.len();
    let on_half = 2 * total >= score.parts.iter().map(|part| part.notes.len()).sum();
    if fitting > 0 && 5 * fitting >= 4 * total && (pitches >= 3 || on_half) {
        return Ok((tonic, format!("which fits {fitting} of {}", counted(total, "ratio"))));
    }
    let problem = if on_half && total > 2 && score.meanings.iter().any(is_surely_a_ratio) {
        let help = format!("{HOW_TO_SAY}, and each ratio that does not fit will be named");
        Problem::new(Code::UnknownTonic, "the score gives no 1/1, and none fits its ratios", help)
            .with_note(format!("the best, {}, fits only {fitting} of {total}", tonic.class_name()))
    } else {
        let message = format!(
            "left text such as {} alone: the score gives no 1/1, and too few ratios fit one",
            quoted(&first.content)
        );
        Problem::new(Code::IgnoredRatios, message, format!("if it is a ratio, {HOW_TO_SAY}"))
    };
    Err(problem.at(first.place))
}

fn tonic_at(fifths: i64) -> Pitch {
    PitchClass::fifths_above_c(fifths).in_octave(4).into()
}

/// The concert keynote with which the score opens, in fifths above C.
fn keynote(score: &Score) -> i64 {
    let first = score.parts.iter().find(|part| !part.notes.is_empty());
    first.map_or(0, |part| {
        part.key(1, Moment::START).keynote + part.transposition(1, Moment::START).fifths()
    })
}

fn trial(score: &Score, requests: &[(&Part, Request)], fifths: i64, tolerance: f64) -> Trial {
    let tonic = tonic_at(fifths);
    let (mut fitting, mut spelled, mut pitches) = (0, 0, FxHashSet::default());
    for (part, Request { degree, scope, .. }) in requests {
        let notes = scope.notes(part, part.notes_at(scope.moment)).map(|(id, _)| &part.notes[id]);
        let fits = notes.map(|note| (note, Fit::of(degree, &tonic, part, note, tolerance)));
        if let Some((note, fit)) =
            fits.filter(|(_, fit)| fit.fits).min_by_key(|(_, fit)| fit.spelled)
        {
            fitting += 1;
            spelled += usize::from(fit.spelled != Spelled::Otherwise);
            pitches.insert(part.concert(note).class());
        }
    }
    let fifths_from_key = fifths.abs_diff(keynote(score));
    Trial { tonic, fitting, spelled, pitches: pitches.len(), fifths_from_key }
}

/// Whether a text holds a ratio that figured bass, a metre or a pedal mark would not.
fn is_surely_a_ratio(meaning: &Meaning) -> bool {
    let is_telling = |ratio: &Ratio| {
        let larger_term = (ratio.complexity() + (ratio.cents() / 1200.0).abs()) / 2.0;
        *ratio == Ratio::UNISON || larger_term.exp2().round() > LARGEST_FIGURE
    };
    matches!(meaning, Meaning::Ratios(items) if items.iter().any(|item| matches!(item, Item::Single(ratio) if is_telling(ratio))))
}
