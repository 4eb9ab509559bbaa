//! Seeded random choices, which are the same on every machine.

use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};

use crate::naive::{Name, Pitch, Ratio};

/// FJS accidentals, as otonal and utonal part.
pub(crate) type Accidentals = [(u64, u64)];

/// How far a respelled note may lie from its ratio. The converter allows 75 cents. The margin makes
/// the ratio fit whether or not a comma on 1/1 itself is counted.
const MAX_RESPELLING_CENTS: f64 = 50.0;

pub(crate) struct Random(ChaCha8Rng);

impl Random {
    pub(crate) fn new(seed: u64) -> Self {
        Self(ChaCha8Rng::seed_from_u64(seed))
    }

    pub(crate) fn below(&mut self, bound: usize) -> usize {
        (self.0.next_u64() % bound as u64) as usize
    }

    pub(crate) fn one_in(&mut self, times: usize) -> bool {
        self.below(times) == 0
    }

    pub(crate) fn pick<T: Clone>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len())].clone()
    }

    pub(crate) fn accidental(&mut self, choices: &Accidentals) -> Ratio {
        let (numerator, denominator) = self.pick(choices);
        Ratio::new(numerator, denominator)
    }

    /// An exact pitch that the FJS spells as `concert`.
    pub(crate) fn tuning(&mut self, concert: Pitch, choices: &Accidentals) -> Ratio {
        concert.with_accidental(&self.accidental(choices))
    }

    /// An exact pitch that is close to `concert` when measured from each of `tonics`, and that the
    /// FJS may spell differently. Falls back to the same spelling if a few tries find none.
    pub(crate) fn respelling(
        &mut self,
        concert: Pitch,
        choices: &Accidentals,
        tonics: &[Name],
    ) -> Ratio {
        let semitones = f64::from(concert.semitones());
        for _ in 0..8 {
            let pitch = self.neighbour(concert, choices);
            if tonics.iter().all(|t| cents_apart(&pitch, semitones, t) < MAX_RESPELLING_CENTS) {
                return pitch;
            }
        }
        self.tuning(concert, choices)
    }

    /// An exact pitch that is spelled at most a step and a semitone away from `concert`.
    pub(crate) fn neighbour(&mut self, concert: Pitch, choices: &Accidentals) -> Ratio {
        let shift = Pitch::interval(self.pick(&[-1, 0, 1]), self.pick(&[-1, 0, 0, 1]));
        self.tuning(concert + shift, choices)
    }
}

/// The cents between an exact pitch and a tempered one, both measured from 1/1.
pub(crate) fn cents_apart(pitch: &Ratio, semitones: f64, tonic: &Name) -> f64 {
    let tempered = 100.0 * (semitones - f64::from(tonic.pitch.semitones()));
    (pitch.cents() - tonic.exact().cents() - tempered).abs()
}
