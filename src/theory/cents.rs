//! Constants for sizes in cents.

pub(super) const CENTS_PER_OCTAVE: f64 = 1200.0;
/// Two sizes that differ by fewer cents than this are compared exactly, because rounding could
/// put them in the wrong order.
pub(super) const ROUNDING_MARGIN_IN_CENTS: f64 = 1e-6;
