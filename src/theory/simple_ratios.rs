//! Finds the simple ratio that a size in cents stands for.

use super::Ratio;
use super::cents::CENTS_PER_OCTAVE;
use crate::sort::SharedSort;

/// The largest product of a ratio's two odd terms, and how many cents from such a ratio a size may
/// lie. Some complex ratio is near any size at all, so a complex one convinces only if it is very
/// near.
const TOLERANCES: [(u64, f64); 3] = [(250, 1.0), (1_000, 0.5), (10_000, 0.05)];

/// The ratios within a prime limit that are simple enough to be recognised by their size.
pub(crate) struct SimpleRatios(Vec<Candidate>);

struct Candidate {
    /// Within one octave.
    ratio: Ratio,
    cents: f64,
    /// The product of its odd numerator and denominator.
    height: u64,
    tolerance: f64,
}

/// A ratio, and the size that was taken for it.
pub(crate) struct Recognised {
    /// In the same octave as the size.
    pub(crate) ratio: Ratio,
    /// The product of its odd numerator and denominator.
    pub(crate) height: u64,
    /// How far the size lies from it, in cents.
    pub(crate) error: f64,
}

impl SimpleRatios {
    /// The greatest height that is recognised with the widest tolerance.
    pub(crate) const SIMPLE: u64 = TOLERANCES[0].0;

    pub(crate) fn within(prime_limit: u64) -> Self {
        let (greatest_height, _) = TOLERANCES[TOLERANCES.len() - 1];
        let terms: Vec<(u64, Ratio)> = (1..=greatest_height)
            .step_by(2)
            .filter_map(|term| Some((term, Ratio::new(term, 1).ok()?)))
            .filter(|(_, ratio)| ratio.primes().all(|(prime, _)| prime <= prime_limit))
            .collect();
        let mut candidates = Vec::new();
        for (above, numerator) in &terms {
            for (below, denominator) in &terms {
                let height = above * below;
                let Some(&(_, tolerance)) = TOLERANCES.iter().find(|&&(most, _)| height <= most)
                else {
                    break;
                };
                let ratio = (numerator / denominator).reduced();
                candidates.push(Candidate { cents: ratio.cents(), ratio, height, tolerance });
            }
        }
        candidates.shared_sort_by(|a, b| a.cents.total_cmp(&b.cents));
        Self(candidates)
    }

    /// The simplest ratio that is near enough to a size, which may span several octaves.
    pub(crate) fn recognise(&self, cents: f64) -> Option<Recognised> {
        let (_, widest) = TOLERANCES[0];
        // A size just under an octave is taken as just under the unison of the next octave.
        let octaves = ((cents + widest) / CENTS_PER_OCTAVE).floor();
        let size = cents - octaves * CENTS_PER_OCTAVE;
        let first = self.0.partition_point(|candidate| candidate.cents < size - widest);
        let simplest = self.0[first..]
            .iter()
            .take_while(|candidate| candidate.cents <= size + widest)
            .filter(|candidate| (candidate.cents - size).abs() <= candidate.tolerance)
            .min_by_key(|candidate| candidate.height)?;
        let ratio = &simplest.ratio * &Ratio::of([(2, octaves.clamp(-99.0, 99.0) as i64)]);
        Some(Recognised { ratio, height: simplest.height, error: (simplest.cents - size).abs() })
    }
}
