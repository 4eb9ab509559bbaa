//! Infers the 1/1 of a score that gives none, and decides whether its texts really are ratios.

use rustc_hash::FxHashSet;

use super::RatioTable;
use super::fit::{Fit, SpellingMatch};
use super::note_index::NoteIndex;
use super::texts::PlacedRatio;
use crate::diagnostic::{Code, counted, quoted};
use crate::engine::{Declarations, TonicSource};
use crate::options::Options;
use crate::score::{Declared, Meaning, Moment, Part, Problem, Score, Text, TextId};
use crate::theory::ratio_text::Item;
use crate::theory::{Pitch, PitchClass, Pythagorean, Ratio};

/// The notes to try as 1/1: F♭ to B♯, in fifths above C.
const POSSIBLE_TONICS: std::ops::RangeInclusive<i64> = -8..=12;
/// The largest number in figured bass. A fraction with a larger term must be a ratio.
const LARGEST_FIGURE: f64 = 13.0;

/// How well the ratios suit one 1/1.
#[derive(Default)]
struct TonicFit {
    fitting: usize,
    spelled: usize,
    pitches: usize,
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
            _ if options.scale.is_some() || options.reads_tunings() && score.has_tunings() => {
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
    let indices = note_indices(score);
    let ratios = placed_ratios(score, texts, ratio_table, &indices);
    let (fifths, TonicFit { fitting, pitches, .. }) =
        best_fit(POSSIBLE_TONICS, keynote(score), |fifths| {
            fit_tonic(&ratios, &indices, |_| tonic_at(fifths), tolerance)
        });
    let tonic = tonic_at(fifths);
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

/// If the ratios fit another 1/1 far better than the one that is given, returns the interval to it
/// and the error that says so. A notation program that transposes a score leaves its texts alone.
pub(crate) fn find_transposed_tonic(
    score: &Score,
    texts: &[Vec<TextId>],
    ratio_table: &RatioTable,
    declarations: &Declarations,
    tolerance: f64,
) -> Option<(Pythagorean, Problem)> {
    const FEWEST_PITCHES: usize = 3;
    let indices = note_indices(score);
    let ratios = placed_ratios(score, texts, ratio_table, &indices);
    let fit = |fifths: i64| {
        let tonic = |moment: Moment| declarations.tonic(moment).moved(Pythagorean::new(fifths, 0));
        fit_tonic(&ratios, &indices, tonic, tolerance)
    };
    let (given, (fifths, best)) = (fit(0), best_fit(-11..=11, 0, fit));
    let is_clear = best.pitches >= FEWEST_PITCHES
        && 10 * best.fitting >= 9 * ratios.len()
        && 3 * given.fitting <= 2 * best.fitting;
    if !is_clear {
        return None;
    }
    let interval = Pythagorean::new(fifths, 0);
    let tonic = declarations.first_tonic();
    let (old, new) = (tonic.class_name(), tonic.moved(interval).class_name());
    let message = format!("the ratios do not fit `1/1 = {old}`, but they fit `1/1 = {new}`");
    let note = format!(
        "{} of {} fit {new}; transposing a score moves its notes, and leaves its 1/1 as it was",
        best.fitting,
        counted(ratios.len(), "ratio")
    );
    let help = match declarations.tonic_source {
        TonicSource::Caller => format!("pass `--tonic {new}`"),
        _ => {
            format!("change the text to `1/1 = {new}`, and move any later 1/1 by the same interval")
        }
    };
    let tonics = score
        .statements()
        .filter(|(.., statement)| matches!(statement.declared, Declared::Tonic { .. }));
    let place = tonics.map(|(_, text, _)| text.place).min_by_key(|place| place.moment);
    let place = place.or_else(|| Some(score.texts[ratios.first()?.1.text].place))?;
    Some((interval, Problem::new(Code::TransposedScore, message, help).with_note(note).at(place)))
}

fn note_indices(score: &Score) -> Vec<NoteIndex> {
    let index_of = |part: &Part| NoteIndex::without_duplicates(part, &part.order, |_| None);
    score.parts.iter().map(index_of).collect()
}

fn placed_ratios<'a>(
    score: &'a Score,
    texts: &'a [Vec<TextId>],
    ratio_table: &'a RatioTable,
    indices: &'a [NoteIndex],
) -> Vec<(&'a Part, PlacedRatio<'a>)> {
    let in_part = |(part, index): (&'a Part, &'a NoteIndex)| {
        let ratios = ratio_table.single_ratios(score, part, index, &texts[part.index]);
        ratios.map(move |ratio| (part, ratio))
    };
    score.parts.iter().zip(indices).flat_map(in_part).collect()
}

/// The number of fifths that fits best. Of equally good ones, it is the nearest to `preferred`.
fn best_fit(
    fifths: std::ops::RangeInclusive<i64>,
    preferred: i64,
    fit: impl Fn(i64) -> TonicFit,
) -> (i64, TonicFit) {
    let fits = fifths.map(|fifths| (fifths, fit(fifths)));
    fits.max_by_key(|(fifths, fit)| {
        (fit.fitting, fit.spelled, std::cmp::Reverse(fifths.abs_diff(preferred)))
    })
    .unwrap_or_default()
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
    ratios: &[(&Part, PlacedRatio)],
    indices: &[NoteIndex],
    tonic_at: impl Fn(Moment) -> Pitch,
    tolerance: f64,
) -> TonicFit {
    let (mut fitting, mut spelled, mut pitches) = (0, 0, FxHashSet::default());
    for (part, PlacedRatio { degree, scope, .. }) in ratios {
        let tonic = tonic_at(scope.moment);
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
    TonicFit { fitting, spelled, pitches: pitches.len() }
}

/// Whether a text holds a ratio that figured bass, a metre or a pedal mark would not.
fn is_surely_a_ratio(meaning: &Meaning) -> bool {
    let is_unmistakable = |ratio: &Ratio| {
        let larger_term = (ratio.complexity() + (ratio.cents() / 1200.0).abs()) / 2.0;
        *ratio == Ratio::UNISON || larger_term.exp2().round() > LARGEST_FIGURE
    };
    matches!(meaning, Meaning::Ratios(items) if items.iter().any(|item| matches!(item, Item::Single(ratio) if is_unmistakable(ratio))))
}
