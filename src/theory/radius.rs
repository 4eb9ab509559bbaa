//! The radius of tolerance, within which a Pythagorean interval may stand for a prime.

use std::borrow::Cow;
use std::fmt;

use super::cents::{CENTS_PER_OCTAVE, ROUNDING_MARGIN_IN_CENTS};
use super::cursor::MINUS_SIGNS;
use super::powers::Powers;
use super::{Comma, ParseError, Ratio};

/// In cents. 665 fifths leave no gap as wide as two cents, so from here up every search ends.
const SMALLEST: f64 = 1.0;
const FORMS: &str = "give a ratio such as 36/35, a root such as sqrt(33/31), or cents such as 50c";

#[derive(Clone, Debug)]
pub(super) struct Radius {
    /// Squared, since some radii are square roots.
    squared: Ratio,
    cents: f64,
    /// The radius as it was typed. It is kept for display, because this text is sure to parse
    /// again.
    text: Cow<'static, str>,
}

impl Radius {
    /// The root of a product of prime powers.
    pub(super) fn root_of(powers: &[(u64, i64)], text: &'static str) -> Self {
        Self::new(Ratio::of(powers.iter().copied()), text.into())
    }

    fn new(squared: Ratio, text: Cow<'static, str>) -> Self {
        Self { cents: squared.cents() / 2.0, squared, text }
    }

    /// Reads `36/35`, `sqrt(33/31)` or `50c`. A bare number is in cents.
    pub(super) fn read(text: &str) -> Result<Self, ParseError> {
        let text = text.split_whitespace().collect::<Vec<&str>>().join(" ");
        let radius = Self::new(squared(&text)?, text.into());
        if radius.cents < SMALLEST - ROUNDING_MARGIN_IN_CENTS {
            let cause = if radius.squared <= Ratio::UNISON {
                "a radius must be above 0 cents, so a ratio must be above 1/1"
            } else {
                "a radius must be at least 1 cent, or the search for a fifth shift may not end"
            };
            return Err(ParseError::new(0, format!("{cause}; the standard one is 65/63, 54.1c")));
        }
        Ok(radius)
    }

    /// Whether a comma, up or down, is strictly smaller than the radius. Its approximate size in
    /// `cents` decides most cases; `comma` is called only when an exact comparison is needed.
    pub(super) fn contains(&self, cents: f64, comma: impl FnOnce() -> Comma) -> bool {
        let excess = cents.abs() - self.cents;
        if excess.abs() > ROUNDING_MARGIN_IN_CENTS {
            return excess < 0.0;
        }
        comma().upward().squared() < self.squared
    }
}

fn squared(text: &str) -> Result<Ratio, ParseError> {
    let ratio = |text: &str| {
        text.parse::<Ratio>().map_err(|error| ParseError::new(0, format!("{error}; {FORMS}")))
    };
    if let Some(inner) = ["sqrt", "√"].iter().find_map(|root| text.strip_prefix(root)) {
        return ratio(inner);
    }
    let number = ["cents", "cent", "c", "¢"].iter().find_map(|unit| text.strip_suffix(unit));
    let radius = match number.unwrap_or(text).trim().parse::<f64>() {
        _ if text.starts_with(MINUS_SIGNS) => Ratio::UNISON,
        Ok(cents) if cents.is_finite() => of_cents(cents),
        _ => ratio(text)?,
    };
    Ok(&radius * &radius)
}

/// The ratio of so many cents, to the precision of a float. The size is capped at an octave, which
/// changes nothing, because every radius above half an octave accepts the first shift.
fn of_cents(cents: f64) -> Ratio {
    const BITS: i64 = 52;
    let scaled = (cents / CENTS_PER_OCTAVE).clamp(0.0, 1.0).exp2() * (1_u64 << BITS) as f64;
    &Ratio(Powers::of_u64(scaled as u64)) / &Ratio::of([(2, BITS)])
}

impl PartialEq for Radius {
    fn eq(&self, other: &Self) -> bool {
        self.squared == other.squared
    }
}

impl Eq for Radius {}

impl fmt::Display for Radius {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}
