//! The sizes and the order of intervals, pitches and accidentals, which depend on the dialect.

use std::cmp::Ordering;

use super::{Accidental, Dialect, Interval, Pitch, Ratio};

/// The rounding error in the size of a million octaves, the most that a name can have, is far
/// below this. Sizes that differ by less are compared as ratios.
const EXACT_BELOW_CENTS: f64 = 1e-3;

impl Dialect {
    /// Compares the sizes of two intervals exactly. A falling interval is less than a unison.
    ///
    /// ```
    /// use fjs::{Dialect, Interval};
    ///
    /// let (marked, plain): (Interval, Interval) = ("M3^5".parse()?, "M3".parse()?);
    /// assert!(Dialect::standard().compare(&marked, &plain).is_lt());
    /// assert!(Dialect::standard().upward().compare(&marked, &plain).is_gt());
    /// # Ok::<(), fjs::ParseError>(())
    /// ```
    pub fn compare(&self, one: &Interval, other: &Interval) -> Ordering {
        let difference = one - other;
        let cents = self.cents(&difference);
        if cents.abs() > EXACT_BELOW_CENTS {
            return cents.total_cmp(&0.0);
        }
        self.fourth_power(&difference).cmp(&Ratio::UNISON)
    }
}

impl Interval {
    /// The size in cents **in the standard dialect**; negative if the interval falls.
    /// For an interval that is named in another dialect, use [`Dialect::cents`].
    ///
    /// ```
    /// assert_eq!("M3^5".parse::<fjs::Interval>()?.cents().round(), 386.0);
    /// # Ok::<(), fjs::ParseError>(())
    /// ```
    pub fn cents(&self) -> f64 {
        Dialect::standard().cents(self)
    }
}

impl Accidental {
    /// How far this raises a note **in the standard dialect**, in cents; negative if it lowers.
    /// In another dialect, give `Interval::from(accidental)` to [`Dialect::cents`].
    ///
    /// ```
    /// assert_eq!(format!("{:.1}", fjs::Accidental::new(5, 1)?.cents()), "-21.5");
    /// # Ok::<(), fjs::ValueError>(())
    /// ```
    pub fn cents(&self) -> f64 {
        Interval::from(self.clone()).cents()
    }
}

/// Exactly by size in the standard dialect; [`Dialect::compare`] serves any other. Two names of
/// one size, such as `P1^3` and `d-2`, are not equal: the one with the lower degree comes first.
impl Ord for Interval {
    fn cmp(&self, other: &Self) -> Ordering {
        let by_size = Dialect::standard().compare(self, other);
        by_size.then_with(|| self.pythagorean.steps().cmp(&other.pythagorean.steps()))
    }
}

impl PartialOrd for Interval {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

/// Exactly from low to high in the standard dialect. Two names of one sound, such as `B#3` and
/// `C4^3`, are not equal: the one that is lower on the staff comes first.
impl Ord for Pitch {
    fn cmp(&self, other: &Self) -> Ordering {
        (self - other).cmp(&Interval::UNISON)
    }
}

impl PartialOrd for Pitch {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

/// Exactly by how far each raises a note in the standard dialect.
impl Ord for Accidental {
    fn cmp(&self, other: &Self) -> Ordering {
        Interval::from(self / other).cmp(&Interval::UNISON)
    }
}

impl PartialOrd for Accidental {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}
