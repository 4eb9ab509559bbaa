//! Finds the pitch standard at which a composer's tunings agree with the score's notation.

use rustc_hash::FxHashSet;

use super::{AGREEMENT, TuningComparer, tempered_tonic_shift};
use crate::engine::analysis::{Declarations, PartAnalysis};
use crate::score::Score;
use crate::sort::SharedSort;
use crate::theory::PitchClass;

/// With fewer tuned pitches than this, it could be chance that all are off by the same amount.
const FEWEST_PITCHES: usize = 3;

/// By how many cents to raise the pitch standard so that the tunings agree. `None` if they agree
/// already, or if no standard makes them.
pub(crate) fn infer_standard(
    score: &Score,
    declarations: &Declarations,
    parts: &[PartAnalysis],
) -> Option<f64> {
    let mut comparer = TuningComparer::new(score, declarations);
    let (mut without_ratio, mut all): (Vec<f64>, Vec<f64>) = (Vec::new(), Vec::new());
    let mut pitches: FxHashSet<PitchClass> = FxHashSet::default();
    for (part, analyzed) in score.parts.iter().zip(parts) {
        for (id, pitch) in analyzed.pitches.iter().enumerate() {
            let error = comparer.error(part, id, pitch);
            all.push(error.unwrap_or_else(|| -comparer.exact_tuning(part, id, pitch)));
            pitches.extend(error.map(|_| pitch.spelling.class()));
            if !analyzed.sources[id].is_ratio() {
                without_ratio.extend(error);
            }
        }
    }
    let agree =
        |errors: &[f64], shift: f64| errors.iter().all(|error| (error - shift).abs() <= AGREEMENT);
    // The notes without a ratio decide the standard. If there are none, all the notes decide.
    let deciding = if without_ratio.is_empty() { &all } else { &without_ratio };
    if agree(deciding, 0.0) {
        return None;
    }
    let tempered = tempered_tonic_shift(declarations);
    if agree(deciding, tempered) {
        return Some(tempered);
    }
    // Any other standard must keep every note where it is, the untuned ones too.
    all.shared_sort_by(f64::total_cmp);
    let median = *all.get(all.len() / 2)?;
    (pitches.len() >= FEWEST_PITCHES && agree(&all, median)).then_some(median)
}
