//! Exact musical time, and values that change in it.

use std::cmp::Ordering;
use std::hash::{Hash, Hasher};

use num_rational::{Rational32, Rational64};
use rustc_hash::FxHashMap;

use super::Staff;

/// A length of time, or a position in a bar, in quarter notes. Its numerator and denominator are
/// stored in 32 bits, since each note has several times. Arithmetic is done in 64 bits, where it
/// cannot overflow.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Time(Rational32);

impl Time {
    pub(crate) const ZERO: Self = Self::new(0, 1);
    pub(crate) const QUARTER: Self = Self::new(1, 1);

    /// A fraction that is already in lowest terms, with a positive denominator.
    pub(crate) const fn new(numerator: i32, denominator: i32) -> Self {
        Self(Rational32::new_raw(numerator, denominator))
    }

    /// `None` if the fraction has no value, or does not fit.
    fn reduced(numerator: i64, denominator: i64) -> Option<Self> {
        let value = match denominator {
            0 => return None,
            1 => Rational64::from(numerator),
            _ => Rational64::new(numerator, denominator),
        };
        let narrow = |number: i64| i32::try_from(number).ok().filter(|&number| number > i32::MIN);
        Some(Self::new(narrow(*value.numer())?, narrow(*value.denom())?))
    }

    /// The numerator and the denominator, in lowest terms.
    pub(crate) fn terms(self) -> (i64, i64) {
        ((*self.0.numer()).into(), (*self.0.denom()).into())
    }

    /// Reads `3`, `1.5` or `1/4`.
    pub(crate) fn parse(text: &str) -> Option<Self> {
        const PLACES: usize = 5;
        let whole =
            |digits: &str| digits.trim().parse::<i64>().ok().filter(|&number| number > i64::MIN);
        if let Some(number) = whole(text) {
            return Self::reduced(number, 1);
        }
        if let Some((numerator, denominator)) = text.split_once('/') {
            return Self::reduced(whole(numerator)?, whole(denominator)?);
        }
        let (units, decimals) = text.trim().split_once('.')?;
        let decimals = decimals.get(..decimals.len().min(PLACES))?;
        Self::reduced(whole(&format!("{units}{decimals}"))?, 10_i64.pow(decimals.len() as u32))
    }

    pub(crate) fn plus(self, other: Self) -> Option<Self> {
        let ((a, b), (c, d)) = (self.terms(), other.terms());
        Self::reduced(a * d + c * b, b * d)
    }

    pub(crate) fn minus(self, other: Self) -> Option<Self> {
        self.plus(Self(-other.0))
    }

    pub(crate) fn times(self, other: Self) -> Option<Self> {
        let ((a, b), (c, d)) = (self.terms(), other.terms());
        Self::reduced(a * c, b * d)
    }

    pub(crate) fn over(self, other: Self) -> Option<Self> {
        let ((a, b), (c, d)) = (self.terms(), other.terms());
        Self::reduced(a * d, b * c)
    }

    pub(crate) fn is_within(self, tolerance: Self, of: Self) -> bool {
        self.max(of).minus(self.min(of)).is_some_and(|gap| gap <= tolerance)
    }

    pub(crate) fn denominator(self) -> i32 {
        *self.0.denom()
    }

    pub(crate) fn quarters(self) -> f64 {
        f64::from(*self.0.numer()) / f64::from(*self.0.denom())
    }
}

// The comparison in num-rational divides to avoid overflow. Multiplying in 64 bits is several
// times as fast.
impl Ord for Time {
    fn cmp(&self, other: &Self) -> Ordering {
        let ((a, b), (c, d)) = (self.terms(), other.terms());
        (a * d).cmp(&(c * b))
    }
}

impl PartialOrd for Time {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Time {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Time {}

impl Hash for Time {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.terms().hash(state);
    }
}

/// A point in the score.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Moment {
    bar: u32,
    pub(crate) time: Time,
}

impl Moment {
    pub(crate) const START: Self = Self::start_of(0);

    pub(crate) const fn start_of(bar: usize) -> Self {
        Self { bar: bar as u32, time: Time::ZERO }
    }

    /// Another time in the same bar.
    pub(crate) fn at(self, time: Time) -> Self {
        Self { time, ..self }
    }

    /// Bars are counted from 0, and line up across parts.
    pub(crate) fn bar(self) -> usize {
        self.bar as usize
    }
}

/// A value that holds from each moment until the next.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Timeline<T>(Vec<(Moment, T)>);

impl<T> Default for Timeline<T> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<T> Timeline<T> {
    /// Adds a change, after any other at the same moment.
    pub(crate) fn set(&mut self, moment: Moment, value: T) {
        self.0.insert(self.count_until(moment), (moment, value));
    }

    /// The change that is in force at `moment`.
    pub(crate) fn change_at(&self, moment: Moment) -> Option<&(Moment, T)> {
        self.0[..self.count_until(moment)].last()
    }

    pub(crate) fn at(&self, moment: Moment) -> Option<&T> {
        self.change_at(moment).map(|(_, value)| value)
    }

    pub(crate) fn at_mut(&mut self, moment: Moment) -> Option<&mut T> {
        let count = self.count_until(moment);
        self.0[..count].last_mut().map(|(_, value)| value)
    }

    /// Like [`Self::at`], but the first value also covers what comes before it.
    pub(crate) fn at_or_first(&self, moment: Moment) -> Option<&T> {
        self.change_at(moment).or(self.0.first()).map(|(_, value)| value)
    }

    /// Whether there is a change later than `after`, up to and including `until`.
    pub(crate) fn changes_between(&self, after: Moment, until: Moment) -> bool {
        self.change_at(until).is_some_and(|&(moment, _)| moment > after)
    }

    pub(crate) fn changes(&self) -> &[(Moment, T)] {
        &self.0
    }

    fn count_until(&self, moment: Moment) -> usize {
        self.0.partition_point(|&(start, _)| start <= moment)
    }
}

/// A value that changes in time, either for all staves of a part or for one staff.
#[derive(Clone, Debug)]
pub(crate) struct StaffTimeline<T> {
    all: Timeline<T>,
    single: FxHashMap<Staff, Timeline<T>>,
}

impl<T> Default for StaffTimeline<T> {
    fn default() -> Self {
        Self { all: Timeline::default(), single: FxHashMap::default() }
    }
}

impl<T> StaffTimeline<T> {
    pub(crate) fn set(&mut self, staff: Option<Staff>, moment: Moment, value: T) {
        match staff {
            Some(staff) => self.single.entry(staff).or_default().set(moment, value),
            None => self.all.set(moment, value),
        }
    }

    pub(crate) fn change_at(&self, staff: Staff, moment: Moment) -> Option<&(Moment, T)> {
        let own = self.single.get(&staff).and_then(|timeline| timeline.change_at(moment));
        self.all.change_at(moment).into_iter().chain(own).max_by_key(|(start, _)| *start)
    }

    pub(crate) fn at(&self, staff: Staff, moment: Moment) -> Option<&T> {
        self.change_at(staff, moment).map(|(_, value)| value)
    }

    pub(crate) fn changes_between(&self, staff: Staff, after: Moment, until: Moment) -> bool {
        self.change_at(staff, until).is_some_and(|&(moment, _)| moment > after)
    }

    /// The moments at which a staff's value is set, in order.
    pub(crate) fn moments(&self, staff: Staff) -> Vec<Moment> {
        let changes =
            self.single.get(&staff).into_iter().chain([&self.all]).flat_map(Timeline::changes);
        let mut moments: Vec<Moment> = changes.map(|&(moment, _)| moment).collect();
        moments.sort_unstable();
        moments.dedup();
        moments
    }
}
