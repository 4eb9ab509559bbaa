//! Keeps the position in a bar, and corrects the drift that rounded tuplets cause.
//!
//! With 256 divisions to a quarter note, a file gives each note of a triplet 85, so the next beat
//! seems to start at 255. The clock keeps both that sum and the position that was intended.

use std::collections::BTreeMap;

use crate::score::Time;

/// A larger drift than this, in quarter notes, is not the result of rounding.
const LARGEST_DRIFT: Time = Time::new(1, 16);
/// A position with a denominator up to this is taken to be exact.
const SIMPLE_DENOMINATOR: i32 = 8;

/// Each step returns `None` if the time no longer fits in a fraction.
#[derive(Debug, Default)]
pub(super) struct Clock {
    /// The sum of the durations in the file.
    counted: Time,
    /// The position that the printed note values give.
    intended: Time,
    furthest: Time,
    /// The intended position for each counted one in this bar, where the two differ.
    drifted: BTreeMap<Time, Time>,
}

impl Clock {
    pub(super) fn now(&self) -> Time {
        self.intended
    }

    /// Starts the next bar, and returns the length of the last.
    pub(super) fn end_bar(&mut self) -> Time {
        std::mem::take(self).furthest
    }

    /// Passes a note or rest. `tuplet` is the length that its printed value has in its tuplet.
    pub(super) fn advance(&mut self, duration: Time, tuplet: Option<Time>) -> Option<()> {
        let was_exact = self.counted == self.intended;
        let tolerance = || duration.times(Time::new(1, 4)).unwrap_or_default();
        let intended =
            tuplet.filter(|printed| printed.is_within(tolerance(), duration)).unwrap_or(duration);
        self.counted = self.counted.plus(duration)?;
        self.intended = if was_exact && intended == duration {
            self.counted
        } else {
            self.intended.plus(intended)?
        };
        self.reconcile();
        self.furthest = self.furthest.max(self.intended);
        Some(())
    }

    pub(super) fn back_up(&mut self, duration: Time) -> Option<()> {
        let counted = self.counted.minus(duration)?.max(Time::ZERO);
        let intended = self.intended.minus(duration)?.max(Time::ZERO);
        // A `<backup>` may be the sum of the rounded durations, or of the true ones.
        (self.counted, self.intended) = match self.drifted.get(&counted) {
            Some(&known) => (counted, known),
            None if intended.denominator() < counted.denominator() => (intended, intended),
            None => (counted, counted),
        };
        Some(())
    }

    /// Returns to the counted position if rounding cannot explain the drift, or else records it.
    fn reconcile(&mut self) {
        if self.intended == self.counted {
            return;
        }
        let is_simple =
            self.counted.denominator() <= SIMPLE_DENOMINATOR.min(self.intended.denominator());
        if is_simple || !self.intended.is_within(LARGEST_DRIFT, self.counted) {
            self.intended = self.counted;
        } else {
            self.drifted.insert(self.counted, self.intended);
        }
    }
}
