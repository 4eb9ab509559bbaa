//! Dialects of the FJS: how each prime gets its comma, and how ratios are then named.

use std::fmt;
use std::str::FromStr;
use std::sync::LazyLock;

use super::cents::CENTS_PER_OCTAVE;
use super::powers::Powers;
use super::primes::is_prime;
use super::radius::Radius;
use super::{Accidental, Comma, Factor, Interval, ParseError, Pitch, Pythagorean, Ratio};

/// The Neutral FJS tries whole fifths up to here, and then the halves between them.
const WHOLE_FIFTHS_IN_NEUTRAL: i64 = 6;

static STANDARD: LazyLock<Dialect> =
    LazyLock::new(|| Dialect::of(Radius::root_of(&[(5, 2), (13, 2), (3, -4), (7, -2)], "65/63")));

type Preset = (&'static str, fn() -> Dialect);
const PRESETS: [Preset; 4] = [
    ("standard", Dialect::standard),
    ("original", Dialect::original),
    ("flora", Dialect::flora),
    ("neutral", Dialect::neutral),
];

/// The choices that fix the comma of every prime. The default is [`Dialect::standard`].
///
/// ```
/// use fjs::{Dialect, Ratio};
///
/// let ratio: Ratio = "11/10".parse()?;
/// assert_eq!(Dialect::standard().interval(&ratio).to_string(), "m2^11_5");
/// assert_eq!(Dialect::standard().upward().interval(&ratio).to_string(), "m2^55");
/// assert_eq!(Dialect::neutral().ratio(&"n2^11_5".parse()?), Some(ratio));
/// assert_eq!("neutral, upward".parse(), Ok(Dialect::neutral().upward()));
/// # Ok::<(), fjs::ParseError>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Dialect {
    radius: Radius,
    has_half_fifths: bool,
    is_upward: bool,
}

impl Default for Dialect {
    fn default() -> Self {
        Self::standard()
    }
}

impl Dialect {
    /// The FJS as misotanni now defines it, with a radius of tolerance of 65/63.
    ///
    /// ```
    /// let interval = fjs::Dialect::standard().interval(&"31/16".parse()?);
    /// assert_eq!(interval.to_string(), "M7^31");
    /// # Ok::<(), fjs::ParseError>(())
    /// ```
    pub fn standard() -> Self {
        STANDARD.clone()
    }

    /// The FJS with its first radius, √(33/31). It agrees with the standard on primes below 35617.
    ///
    /// ```
    /// let interval = fjs::Dialect::original().interval(&"5/4".parse()?);
    /// assert_eq!(interval.to_string(), "M3^5");
    /// # Ok::<(), fjs::ParseError>(())
    /// ```
    pub fn original() -> Self {
        Self::of(Radius::root_of(&[(3, 1), (11, 1), (31, -1)], "sqrt(33/31)"))
    }

    /// FloraC's radius, √(2187/2048), which makes 31 a unison.
    ///
    /// ```
    /// let interval = fjs::Dialect::flora().interval(&"31/16".parse()?);
    /// assert_eq!(interval.to_string(), "P8^31");
    /// # Ok::<(), fjs::ParseError>(())
    /// ```
    pub fn flora() -> Self {
        // FloraC's definition also accepts a comma equal to the radius. No comma is equal to it, so
        // our strict comparison gives the same result.
        Self::of(Radius::root_of(&[(3, 7), (2, -11)], "sqrt(2187/2048)"))
    }

    /// M-yac's Neutral FJS, in which a prime may lie half a fifth away: 11/9 is `n3^11`.
    ///
    /// ```
    /// let interval = fjs::Dialect::neutral().interval(&"11/9".parse()?);
    /// assert_eq!(interval.to_string(), "n3^11");
    /// # Ok::<(), fjs::ParseError>(())
    /// ```
    pub fn neutral() -> Self {
        let radius = Radius::root_of(&[(2, 27), (3, -17)], "sqrt(2^27/3^17)");
        Self { has_half_fifths: true, ..Self::of(radius) }
    }

    /// The FJS with another radius of tolerance: `36/35`, `sqrt(33/31)` or `50c`.
    ///
    /// ```
    /// let narrow = fjs::Dialect::with_radius("20c")?;
    /// assert_eq!(narrow.interval(&"5/4".parse()?).to_string(), "d4^5");
    /// assert!(fjs::Dialect::with_radius("1/1").is_err());
    /// # Ok::<(), fjs::ParseError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the radius cannot be read, or is under one cent.
    pub fn with_radius(radius: &str) -> Result<Self, ParseError> {
        Radius::read(radius).map(Self::of)
    }

    /// This dialect with each comma that lowers inverted, so that a plain number always raises.
    ///
    /// ```
    /// let interval = fjs::Dialect::standard().upward().interval(&"5/4".parse()?);
    /// assert_eq!(interval.to_string(), "M3_5");
    /// # Ok::<(), fjs::ParseError>(())
    /// ```
    #[must_use]
    pub fn upward(self) -> Self {
        Self { is_upward: true, ..self }
    }

    fn of(radius: Radius) -> Self {
        Self { radius, has_half_fifths: false, is_upward: false }
    }

    pub(crate) fn is_standard(&self) -> bool {
        *self == *STANDARD
    }

    pub(crate) fn has_half_fifths(&self) -> bool {
        self.has_half_fifths
    }

    /// The comma of a prime above 3 or of an irrational, and `None` for any other number.
    ///
    /// ```
    /// assert_eq!(fjs::Dialect::default().comma(11).unwrap().to_string(), "33/32");
    /// assert_eq!(fjs::Dialect::default().comma(9), None);
    /// ```
    pub fn comma(&self, factor: impl Into<Factor>) -> Option<Comma> {
        let factor = factor.into();
        let is_valid = factor.prime().is_none_or(is_prime);
        (is_valid && factor.has_comma()).then(|| self.comma_of(factor))
    }

    /// The FJS name of a ratio.
    ///
    /// ```
    /// let interval = fjs::Dialect::default().interval(&"7/5".parse()?);
    /// assert_eq!(interval.to_string(), "d5^7_5");
    /// # Ok::<(), fjs::ParseError>(())
    /// ```
    pub fn interval(&self, ratio: &Ratio) -> Interval {
        let mut pythagorean = Pythagorean::OCTAVE * ratio.0.exponent(2)
            + Pythagorean::new(1, 1) * ratio.0.exponent(3);
        let commas = self.commas_in(&ratio.0).map(|(comma, exponent)| {
            pythagorean = pythagorean + comma.neighbour * exponent;
            (comma.factor(), exponent * comma.direction)
        });
        let accidental = Accidental(commas.collect());
        Interval { pythagorean, accidental }
    }

    /// The ratio of an interval. It is `None` if the half fifths in the interval and its commas do
    /// not add up to whole fifths.
    ///
    /// ```
    /// let dialect = fjs::Dialect::neutral();
    /// assert_eq!(dialect.ratio(&"n3^11".parse()?), Some("11/9".parse()?));
    /// assert_eq!(dialect.ratio(&"n3^5".parse()?), None);
    /// # Ok::<(), fjs::ParseError>(())
    /// ```
    pub fn ratio(&self, interval: &Interval) -> Option<Ratio> {
        let (rest, factors) = self.split(interval);
        Some(&rest.ratio()? * &factors)
    }

    /// The size of an interval in cents; negative if it falls.
    ///
    /// ```
    /// assert_eq!(fjs::Dialect::neutral().cents(&"n3^11".parse()?).round(), 347.0);
    /// # Ok::<(), fjs::ParseError>(())
    /// ```
    pub fn cents(&self, interval: &Interval) -> f64 {
        let add = |sum: f64, (comma, count): (Comma, i64)| sum + comma.cents() * count as f64;
        self.commas_in(&interval.accidental.0).fold(interval.three_limit().cents(), add)
    }

    /// Renames a pitch from the dialect `from` into this one, and keeps its sound.
    ///
    /// ```
    /// use fjs::Dialect;
    ///
    /// let pitch = Dialect::neutral().translate(&"F4^11".parse()?, &Dialect::standard());
    /// assert_eq!(pitch.to_string(), "Ft4^11");
    /// # Ok::<(), fjs::ParseError>(())
    /// ```
    pub fn translate(&self, pitch: &Pitch, from: &Self) -> Pitch {
        &Pitch::from(pitch.spelling) + &self.renamed(&pitch.accidental, from)
    }

    /// The interval by which an accidental of another dialect moves its note, named in this one.
    pub(crate) fn renamed(&self, accidental: &Accidental, from: &Self) -> Interval {
        let threes = Accidental::pythagorean_commas(accidental.0.exponent(3));
        let others =
            Interval { pythagorean: Pythagorean::UNISON, accidental: accidental / &threes };
        let (rest, factors) = from.split(&others);
        &self.interval(&factors) + &Interval { pythagorean: rest, accidental: threes }
    }

    /// The ratio of the interval stacked four times. Every interval is a whole number of quarter
    /// fifths, so this ratio exists even if the interval itself has none.
    pub(super) fn fourth_power(&self, interval: &Interval) -> Ratio {
        let (rest, factors) = self.split(interval);
        &(rest * 4).ratio().unwrap_or_default() * &Ratio(factors.0.pow(4))
    }

    /// Splits an interval into fifths and octaves, and powers of the other factors.
    fn split(&self, interval: &Interval) -> (Pythagorean, Ratio) {
        let mut rest = interval.three_limit();
        let factors = self.commas_in(&interval.accidental.0).map(|(comma, count)| {
            rest = rest - comma.neighbour * (count * comma.direction);
            (comma.factor(), count * comma.direction)
        });
        let factors = Ratio(factors.collect());
        (rest, factors)
    }

    fn commas_in<'a>(&'a self, powers: &'a Powers) -> impl Iterator<Item = (Comma, i64)> + 'a {
        let with_comma = powers.iter().filter(|(factor, _)| factor.has_comma());
        with_comma.map(|(factor, exponent)| (self.comma_of(factor), exponent))
    }

    /// Finds the first fifth shift whose comma is within the radius, which the FJS calls its master
    /// algorithm. The lower limit on a radius ensures that there is one.
    fn comma_of(&self, factor: Factor) -> Comma {
        let size = factor.log2() * CENTS_PER_OCTAVE;
        let is_near = |&fifths: &Pythagorean| {
            let above = size - fifths.cents();
            let cents = above - (above / CENTS_PER_OCTAVE).round() * CENTS_PER_OCTAVE;
            self.radius.contains(cents, || Comma::with_shift(factor, fifths))
        };
        let comma = Comma::with_shift(factor, self.shifts().find(is_near).unwrap_or_default());
        if self.is_upward { comma.upward() } else { comma }
    }

    /// 0, 1, −1, 2, −2 … fifths. The Neutral FJS goes on from −6 to 1/2, −1/2, 3/2 …
    fn shifts(&self) -> impl Iterator<Item = Pythagorean> {
        let last_whole = if self.has_half_fifths { WHOLE_FIFTHS_IN_NEUTRAL } else { i64::MAX };
        let wholes = (1..=last_whole).map(|fifths| 4 * fifths);
        let quarters = wholes.chain((2..).step_by(4)).flat_map(|size| [size, -size]);
        [0].into_iter()
            .chain(quarters)
            .map(|quarter_fifths| Pythagorean { quarter_fifths, octaves: 0 })
    }
}

/// As a score states it: `neutral`, `standard, upward` or `radius 36/35`.
impl fmt::Display for Dialect {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let plain = Self { is_upward: false, ..self.clone() };
        match PRESETS.iter().find(|(_, preset)| preset() == plain) {
            Some((name, _)) => f.write_str(name)?,
            None => write!(f, "radius {}", self.radius)?,
        }
        f.write_str(if self.is_upward { ", upward" } else { "" })
    }
}

impl FromStr for Dialect {
    type Err = ParseError;

    /// Reads what [`Display`](fmt::Display) writes, in any letter case, and `upward` alone.
    fn from_str(text: &str) -> Result<Self, ParseError> {
        let text = text.trim().to_ascii_lowercase();
        let before_upward = text.strip_suffix("upward");
        let name = before_upward.map_or(text.as_str(), |name| name.trim_end_matches([',', ' ']));
        let preset = PRESETS.iter().find(|(preset_name, _)| *preset_name == name);
        let dialect = match (preset, name.strip_prefix("radius")) {
            (Some((_, preset)), _) => preset(),
            (_, Some(radius)) => Self::with_radius(radius)?,
            _ if name.is_empty() && before_upward.is_some() => Self::standard(),
            _ => {
                let cause = "the dialects are standard, original, flora, neutral and `radius R`";
                return Err(ParseError::new(0, cause));
            }
        };
        Ok(Self { is_upward: before_upward.is_some(), ..dialect })
    }
}
