//! Keeps the position in a bar, and mends the drift that rounded tuplets cause.

use std::collections::BTreeMap;

use crate::score::Time;

/// The most drift that is put down to rounding.
const LARGEST_DRIFT: Time = Time::new(1, 16);
/// A position with a denominator up to this was surely meant as it stands.
const PLAIN_DENOMINATOR: i32 = 8;

/// Each step returns `None` if the time no longer fits in a fraction.
#[derive(Debug, Default)]
pub(super) struct Clock {
    /// The sum of the durations in the file.
    counted: Time,
    /// The position that was meant.
    meant: Time,
    furthest: Time,
    /// The positions in this bar at which the two differed.
    drifted: BTreeMap<Time, Time>,
}

impl Clock {
    pub(super) fn now(&self) -> Time {
        self.meant
    }

    /// Starts the next bar, and returns the length of the last.
    pub(super) fn end_bar(&mut self) -> Time {
        std::mem::take(self).furthest
    }

    /// Passes a note or rest. `tuplet` is the length that its printed value has in its tuplet.
    pub(super) fn advance(&mut self, duration: Time, tuplet: Option<Time>) -> Option<()> {
        let was_exact = self.counted == self.meant;
        let slack = || duration.times(Time::new(1, 4)).unwrap_or_default();
        let meant =
            tuplet.filter(|printed| printed.is_within(slack(), duration)).unwrap_or(duration);
        self.counted = self.counted.plus(duration)?;
        self.meant =
            if was_exact && meant == duration { self.counted } else { self.meant.plus(meant)? };
        self.settle();
        self.furthest = self.furthest.max(self.meant);
        Some(())
    }

    pub(super) fn back_up(&mut self, duration: Time) -> Option<()> {
        let counted = self.counted.minus(duration)?.max(Time::ZERO);
        let meant = self.meant.minus(duration)?.max(Time::ZERO);
        // A `<backup>` may be the sum of the rounded durations, or of the true ones.
        (self.counted, self.meant) = match self.drifted.get(&counted) {
            Some(&known) => (counted, known),
            None if meant.denominator() < counted.denominator() => (meant, meant),
            None => (counted, counted),
        };
        Some(())
    }

    fn settle(&mut self) {
        if self.meant == self.counted {
            return;
        }
        let is_plain =
            self.counted.denominator() <= PLAIN_DENOMINATOR.min(self.meant.denominator());
        if is_plain || !self.meant.is_within(LARGEST_DRIFT, self.counted) {
            self.meant = self.counted;
        } else {
            self.drifted.insert(self.counted, self.meant);
        }
    }
}
