//! Infers the 1/1 of a score that gives none, and decides whether its texts really are ratios.

use rustc_hash::FxHashSet;

use super::RatioTable;
use super::fit::{Fit, SpellingMatch};
use super::note_index::NoteIndex;
use super::texts::PlacedRatio;
use crate::diagnostic::{Code, counted, quoted};
use crate::engine::{Declarations, TonicSource};
use crate::options::Options;
use crate::score::{Meaning, Moment, Part, Problem, Score, Text, TextId};
use crate::theory::ratio_text::Item;
use crate::theory::{Pitch, PitchClass, Ratio};

/// The notes to try as 1/1: F♭ to B♯, in fifths above C.
const POSSIBLE_TONICS: std::ops::RangeInclusive<i64> = -8..=12;
/// The largest number in figured bass. A fraction with a larger term must be a ratio.
const LARGEST_FIGURE: f64 = 13.0;

/// How well the ratios suit one 1/1.
#[derive(Default)]
struct TonicFit {
    tonic: Pitch,
    fitting: usize,
    spelled: usize,
    pitches: usize,
    fifths_from_key: u64,
}

const HOW_TO_GIVE_TONIC: &str = "add staff text such as `1/1 = C`, or pass `--tonic C`";

/// Infers the 1/1 if none is given. Returns whether the score has both ratios and a 1/1.
pub(crate) fn infer_tonic(
    score: &Score,
    texts: &[Vec<TextId>],
    ratio_table: &RatioTable,
    declarations: &mut Declarations,
    options: &Options,
    problems: &mut Vec<Problem>,
) -> bool {
    let first_ratio = score
        .annotations()
        .find(|(.., meaning)| matches!(meaning, Meaning::Ratios(_)))
        .map(|(_, text, _)| text);
    if declarations.tonic_source == TonicSource::Nowhere && declarations.first_tonic_at.is_none() {
        let inferred = match first_ratio
            .map(|first| infer(score, texts, ratio_table, first, options.tolerance))
        {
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
    texts: &[Vec<TextId>],
    ratio_table: &RatioTable,
    first: &Text,
    tolerance: f64,
) -> Result<(Pitch, String), Problem> {
    let index_of = |part: &Part| NoteIndex::without_duplicates(part, &part.order, |_| None);
    let indices: Vec<NoteIndex> = score.parts.iter().map(index_of).collect();
    let mut ratios: Vec<(&Part, PlacedRatio)> = Vec::new();
    for (part, index) in score.parts.iter().zip(&indices) {
        ratios.extend(
            ratio_table
                .single_ratios(score, part, index, &texts[part.index])
                .map(|ratio| (part, ratio)),
        );
    }
    let tonic_fits =
        POSSIBLE_TONICS.map(|fifths| fit_tonic(score, &ratios, &indices, fifths, tolerance));
    let best = tonic_fits
        .max_by_key(|fit| (fit.fitting, fit.spelled, std::cmp::Reverse(fit.fifths_from_key)));
    let TonicFit { tonic, fitting, pitches, .. } = best.unwrap_or_default();
    let total = ratios.len();
    let covers_half_the_notes = 2 * total >= score.parts.iter().map(|part| part.notes.len()).sum();
    if fitting > 0 && 5 * fitting >= 4 * total && (pitches >= 3 || covers_half_the_notes) {
        return Ok((tonic, format!("which fits {fitting} of {}", counted(total, "ratio"))));
    }
    let problem = if covers_half_the_notes
        && total > 2
        && score.meanings.iter().any(is_surely_a_ratio)
    {
        let help = format!("{HOW_TO_GIVE_TONIC}, and each ratio that does not fit will be named");
        Problem::new(Code::UnknownTonic, "the score gives no 1/1, and none fits its ratios", help)
            .with_note(format!("the best, {}, fits only {fitting} of {total}", tonic.class_name()))
    } else {
        let message = format!(
            "left text such as {} alone: the score gives no 1/1, and too few ratios fit one",
            quoted(&first.content)
        );
        Problem::new(Code::IgnoredRatios, message, format!("if it is a ratio, {HOW_TO_GIVE_TONIC}"))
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

fn fit_tonic(
    score: &Score,
    ratios: &[(&Part, PlacedRatio)],
    indices: &[NoteIndex],
    fifths: i64,
    tolerance: f64,
) -> TonicFit {
    let tonic = tonic_at(fifths);
    let (mut fitting, mut spelled, mut pitches) = (0, 0, FxHashSet::default());
    for (part, PlacedRatio { degree, scope, .. }) in ratios {
        let nearby =
            indices[part.index].union(part, part.notes_at(scope.moment), scope.target.groups());
        let notes = scope.notes(part, &nearby).map(|(id, _)| &part.notes[id]);
        let fits = notes.map(|note| (note, Fit::of(degree, &tonic, part, note, tolerance)));
        if let Some((note, fit)) =
            fits.filter(|(_, fit)| fit.fits).min_by_key(|(_, fit)| fit.spelled)
        {
            fitting += 1;
            spelled += usize::from(fit.spelled != SpellingMatch::Otherwise);
            pitches.insert(part.concert(note).class());
        }
    }
    let fifths_from_key = fifths.abs_diff(keynote(score));
    TonicFit { tonic, fitting, spelled, pitches: pitches.len(), fifths_from_key }
}

/// Whether a text holds a ratio that figured bass, a metre or a pedal mark would not.
fn is_surely_a_ratio(meaning: &Meaning) -> bool {
    let is_unmistakable = |ratio: &Ratio| {
        let larger_term = (ratio.complexity() + (ratio.cents() / 1200.0).abs()) / 2.0;
        *ratio == Ratio::UNISON || larger_term.exp2().round() > LARGEST_FIGURE
    };
    matches!(meaning, Meaning::Ratios(items) if items.iter().any(|item| matches!(item, Item::Single(ratio) if is_unmistakable(ratio))))
}
