//! Intervals made of pure fifths and octaves.

use std::ops::{Add, Mul, Neg, Sub};

use super::Ratio;
use super::cents::CENTS_PER_OCTAVE;

const FIFTH_IN_CENTS: f64 = 701.955_000_865_387_4;

/// A number of fifths and octaves. Fifths are counted in quarters, because a quarter of a fifth
/// is one step of the staff and the smallest part that still has a name.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Pythagorean {
    pub(super) quarter_fifths: i64,
    pub(super) octaves: i64,
}

impl Pythagorean {
    pub(crate) const UNISON: Self = Self::new(0, 0);
    pub(crate) const OCTAVE: Self = Self::new(0, 1);
    /// 531441/524288, by which B♯ lies above C.
    pub(crate) const COMMA: Self = Self::new(12, -7);

    pub(crate) const fn new(fifths: i64, octaves: i64) -> Self {
        Self { quarter_fifths: 4 * fifths, octaves }
    }

    /// The interval that spans so many steps of the staff and so many semitones.
    pub(crate) fn spanning(steps: i64, semitones: i64) -> Self {
        Self::new(7 * semitones - 12 * steps, 7 * steps - 4 * semitones)
    }

    /// The interval of a transposing instrument. Some programs give it 0 steps whatever it is, so
    /// steps that make no sense for the semitones are replaced by the usual number.
    pub(crate) fn of_transposition(steps: Option<i64>, semitones: i64) -> Self {
        let given = steps.map(|steps| Self::spanning(steps, semitones));
        let usual = || Self::spanning((semitones as f64 * 7.0 / 12.0).round() as i64, semitones);
        given.filter(|interval| interval.fifths().abs() <= 12).unwrap_or_else(usual)
    }

    /// Steps of the staff: 0 for a unison, 4 for a fifth.
    pub(crate) fn steps(self) -> i64 {
        self.quarter_fifths + 7 * self.octaves
    }

    /// Whole fifths, rounded down.
    pub(crate) fn fifths(self) -> i64 {
        self.quarter_fifths.div_euclid(4)
    }

    pub(crate) fn cents(self) -> f64 {
        self.size(FIFTH_IN_CENTS)
    }

    /// The size in twelve-tone equal temperament.
    pub(crate) fn tempered_cents(self) -> f64 {
        self.size(700.0)
    }

    fn size(self, fifth: f64) -> f64 {
        self.quarter_fifths as f64 / 4.0 * fifth + self.octaves as f64 * CENTS_PER_OCTAVE
    }

    /// The ratio, if the fifths are whole.
    pub(super) fn ratio(self) -> Option<Ratio> {
        let fifths = self.fifths();
        (self.quarter_fifths % 4 == 0).then(|| Ratio::of([(3, fifths), (2, self.octaves - fifths)]))
    }
}

/// The fifths from C to the natural note that lies `steps` above it.
pub(super) fn natural_fifths(steps: i64) -> i64 {
    (2 * steps + 1).rem_euclid(7) - 1
}

impl Add for Pythagorean {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self {
            quarter_fifths: self.quarter_fifths + other.quarter_fifths,
            octaves: self.octaves + other.octaves,
        }
    }
}

impl Mul<i64> for Pythagorean {
    type Output = Self;

    fn mul(self, times: i64) -> Self {
        Self { quarter_fifths: self.quarter_fifths * times, octaves: self.octaves * times }
    }
}

impl Neg for Pythagorean {
    type Output = Self;

    fn neg(self) -> Self {
        self * -1
    }
}

impl Sub for Pythagorean {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        self + -other
    }
}
