//! FJS accidentals, and the ways to write one.

use std::fmt;
use std::ops::{Div, Mul};
use std::str::FromStr;

use super::cursor::{Cursor, LONGEST_TEXT, MINUS_SIGNS, STROKES, Script};
use super::padding::pad;
use super::powers::{Powers, product};
use super::{Factor, ParseError, ValueError};

/// How a mark on the staff separates its utonal part, the denominator, from its otonal part.
///
/// ```
/// assert_eq!(fjs::Accidental::new(7, 5)?.mark(fjs::Style::Stroke), "7/5");
/// # Ok::<(), fjs::ValueError>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Style {
    /// `7−5` and `−5`.
    #[default]
    Minus,
    /// `7/5` and `/5`.
    Stroke,
}

/// The commas by which a pitch departs from its Pythagorean note, each named by its prime.
/// A 3 stands for the Pythagorean comma. An irrational [`Factor`] has a comma as a prime does.
///
/// ```
/// use fjs::{Accidental, Style};
///
/// let accidental: Accidental = "7-5".parse()?;
/// assert_eq!(accidental.to_string(), "^7_5");
/// assert_eq!(format!("{accidental:#}"), "⁷₅");
/// assert_eq!((&accidental * &"5,17".parse()?).mark(Style::Minus), "7,17");
/// # Ok::<(), fjs::ParseError>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Accidental(pub(super) Powers);

impl Accidental {
    /// No commas, as on a Pythagorean pitch. On the staff it is the cancelling mark `1`.
    ///
    /// ```
    /// assert_eq!("1".parse(), Ok(fjs::Accidental::NONE));
    /// ```
    pub const NONE: Self = Self(Powers::ONE);

    /// The accidental with these otonal and utonal parts: 7 and 5 give `^7_5`. Give 1 for a part
    /// that is empty.
    ///
    /// ```
    /// assert_eq!(fjs::Accidental::new(1, 5)?.to_string(), "_5");
    /// assert!(fjs::Accidental::new(5, 4).is_err());
    /// # Ok::<(), fjs::ValueError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If either number is 0, or one is even in lowest terms.
    pub fn new(otonal: u64, utonal: u64) -> Result<Self, ValueError> {
        Self::without_twos(Powers::of_fraction(otonal, utonal)?)
    }

    /// The accidental with so many commas of each prime or irrational. Utonal counts are negative.
    ///
    /// ```
    /// assert_eq!(fjs::Accidental::from_factors([(5, 2), (7, -1)])?.to_string(), "^25_7");
    /// # Ok::<(), fjs::ValueError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If a number is 2 or is not prime, or the product would have more than 100,000 bits.
    pub fn from_factors<F: Into<Factor>>(
        factors: impl IntoIterator<Item = (F, i64)>,
    ) -> Result<Self, ValueError> {
        Self::without_twos(Powers::of_factors(factors)?)
    }

    fn without_twos(powers: Powers) -> Result<Self, ValueError> {
        if powers.exponent(2) == 0 { Ok(Self(powers)) } else { Err(ValueError::EvenAccidental) }
    }

    /// Whether this leaves a Pythagorean pitch as it is.
    ///
    /// ```
    /// assert!(fjs::Accidental::new(5, 5)?.is_none());
    /// # Ok::<(), fjs::ValueError>(())
    /// ```
    pub fn is_none(&self) -> bool {
        self.0.is_one()
    }

    /// The accidental that undoes this one.
    ///
    /// ```
    /// assert_eq!(fjs::Accidental::new(7, 5)?.inverse().to_string(), "^5_7");
    /// # Ok::<(), fjs::ValueError>(())
    /// ```
    #[must_use]
    pub fn inverse(&self) -> Self {
        Self(self.0.pow(-1))
    }

    /// Each prime and its exponent, in rising order. Utonal primes have negative exponents.
    /// [`Self::factors`] has any irrationals too.
    ///
    /// ```
    /// assert!(fjs::Accidental::new(7, 25)?.primes().eq([(5, -2), (7, 1)]));
    /// # Ok::<(), fjs::ValueError>(())
    /// ```
    pub fn primes(&self) -> impl Iterator<Item = (u64, i64)> + '_ {
        self.0.primes()
    }

    /// Each prime and then each irrational, with its exponent.
    ///
    /// ```
    /// assert!("_phi".parse::<fjs::Accidental>()?.factors().eq([(fjs::Factor::Phi, -1)]));
    /// # Ok::<(), fjs::ParseError>(())
    /// ```
    pub fn factors(&self) -> impl Iterator<Item = (Factor, i64)> + '_ {
        self.0.iter()
    }

    pub(crate) fn is_rational(&self) -> bool {
        self.0.is_rational()
    }

    /// The accidental as it stands on the staff: `5`, `−35`, `5,17`, `φ`, or `1` for none.
    ///
    /// ```
    /// assert_eq!(fjs::Accidental::new(85, 7)?.mark(fjs::Style::Minus), "5,17−7");
    /// # Ok::<(), fjs::ValueError>(())
    /// ```
    pub fn mark(&self, style: Style) -> String {
        let (otonal, utonal) =
            (listed(entries(self.0.above()), true), listed(entries(self.0.below()), true));
        match style {
            _ if self.is_none() => "1".to_owned(),
            _ if utonal.is_empty() => otonal,
            Style::Minus => format!("{otonal}−{utonal}"),
            Style::Stroke => format!("{otonal}/{utonal}"),
        }
    }

    /// A placeholder that differs from the accidental of every note, because its exponent is larger
    /// than any text can give.
    pub(crate) fn placeholder() -> Self {
        Self::pythagorean_commas(i64::from(i32::MAX))
    }

    pub(crate) fn has_pythagorean_comma(&self) -> bool {
        self.0.exponent(3) != 0
    }

    /// Whether its mark is short enough to be read back.
    pub(crate) fn is_printable(&self) -> bool {
        const COMMAS_THAT_ALWAYS_FIT: u64 = 40;
        let commas = self
            .0
            .iter()
            .fold(0_u64, |sum, (_, exponent)| sum.saturating_add(exponent.unsigned_abs()));
        commas <= COMMAS_THAT_ALWAYS_FIT
            || commas <= LONGEST_TEXT as u64 && self.mark(Style::Minus).len() < LONGEST_TEXT
    }

    pub(super) fn pythagorean_commas(count: i64) -> Self {
        Self([(Factor::Prime(3), count)].into_iter().collect())
    }

    /// Reads a mark, and tells whether its two sides share no factor.
    pub(crate) fn parse_as_written(text: &str) -> Result<(Self, bool), ParseError> {
        let (otonal, utonal) = Cursor::read_all(text, sides)?;
        let is_reduced = otonal.iter().all(|(prime, _)| utonal.exponent(prime) == 0);
        Ok((Self(&otonal / &utonal), is_reduced))
    }

    pub(super) fn read(cursor: &mut Cursor) -> Result<Self, ParseError> {
        sides(cursor).map(|(otonal, utonal)| Self(&otonal / &utonal))
    }

    /// Takes the accidental at the end of a name, if there is one.
    pub(super) fn read_suffix(cursor: &mut Cursor) -> Result<Self, ParseError> {
        let is_shifted = matches!(cursor.script(), Some(Script::Raised | Script::Lowered));
        if is_shifted || matches!(cursor.peek(), Some('^' | '_')) {
            Self::read(cursor)
        } else {
            Ok(Self::NONE)
        }
    }
}

fn sides(cursor: &mut Cursor) -> Result<(Powers, Powers), ParseError> {
    let starts_utonal = |cursor: &mut Cursor| {
        cursor.script() == Some(Script::Lowered)
            || cursor.eat(&MINUS_SIGNS)
            || cursor.eat(&STROKES)
            || cursor.eat(&['_'])
    };
    if starts_utonal(cursor) {
        return Ok((Powers::ONE, side(cursor)?));
    }
    cursor.eat(&['+', '^']);
    let otonal = side(cursor)?;
    let utonal = if starts_utonal(cursor) { side(cursor)? } else { Powers::ONE };
    Ok((otonal, utonal))
}

/// Takes a number, or a list such as `5,17`, which stands for its product.
fn side(cursor: &mut Cursor) -> Result<Powers, ParseError> {
    let mut total = Powers::ONE;
    loop {
        let start = cursor.offset();
        total = (&total * &item(cursor)?).within_limit(start)?;
        if !eat_comma(cursor) {
            return Ok(total);
        }
    }
}

fn item(cursor: &mut Cursor) -> Result<Powers, ParseError> {
    let start = cursor.offset();
    // τ is 2π, and an accidental ignores octaves, so τ has the comma of π.
    if let Some((factor, _)) = cursor.irrational() {
        return cursor.raise([(factor, 1)].into_iter().collect(), start);
    }
    let number = cursor.number()?;
    if number.exponent(2) != 0 {
        return Err(ParseError::new(start, "an FJS accidental has no even number"));
    }
    Ok(number)
}

/// Takes a comma if another item of the list follows it. An `e` after the comma may be the
/// irrational, as in `5,e`, or the next note of a key, as in `F5, e-5`.
fn eat_comma(cursor: &mut Cursor) -> bool {
    const COMMAS: [char; 2] = [',', '˒'];
    let (mut spaced, mut unspaced) = (*cursor, *cursor);
    if !spaced.eat_spaced(&COMMAS) {
        return false;
    }
    let has_no_space = unspaced.eat(&COMMAS) && unspaced.offset() == spaced.offset();
    let list_continues = match { spaced }.irrational() {
        Some((factor, _)) => factor != Factor::E || has_no_space && !is_key_entry(spaced),
        None => spaced.script().is_some(),
    };
    if list_continues {
        *cursor = spaced;
    }
    list_continues
}

fn is_key_entry(mut cursor: Cursor) -> bool {
    cursor.eat(&['e']) && (cursor.script() == Some(Script::Plain) || cursor.eat(&['#', '♯', '♭']))
}

/// One entry in the list that an accidental is written as.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Entry {
    Number(u64),
    Symbol(Factor),
}

/// The otonal or utonal part as it stands on the staff. So that a player can factorise it at sight,
/// primes from 5 to 13 are multiplied while the product is below 1000, and the others are listed.
pub(super) fn entries(side: impl Iterator<Item = (Factor, u64)>) -> Vec<Entry> {
    let merges = |prime: u64| (5..=13).contains(&prime);
    let mut entries: Vec<(Entry, bool)> = Vec::new();
    for factor in side.flat_map(|(factor, exponent)| (0..exponent).map(move |_| factor)) {
        match (entries.last_mut(), factor.prime()) {
            (Some((Entry::Number(number), true)), Some(prime))
                if merges(prime) && *number * prime < 1000 =>
            {
                *number *= prime
            }
            (_, Some(prime)) => entries.push((Entry::Number(prime), merges(prime))),
            (_, None) => entries.push((Entry::Symbol(factor), false)),
        }
    }
    entries.sort_unstable();
    entries.into_iter().map(|(entry, _)| entry).collect()
}

/// The otonal or utonal part as it stands in a name: one product, or a list if the product has more
/// than 64 bits and so might not be read back.
fn multiplied(side: Vec<(Factor, u64)>) -> Vec<Entry> {
    match u64::try_from(product(side.iter().copied())) {
        Ok(whole) if whole > 1 => {
            let irrationals = side.into_iter().filter(|(factor, _)| factor.prime().is_none());
            [Entry::Number(whole)].into_iter().chain(entries(irrationals)).collect()
        }
        _ => entries(side.into_iter()),
    }
}

fn listed(entries: Vec<Entry>, in_greek: bool) -> String {
    let written = |entry: Entry| match entry {
        Entry::Number(number) => number.to_string(),
        Entry::Symbol(factor) if in_greek => format!("{factor:#}"),
        Entry::Symbol(factor) => factor.to_string(),
    };
    entries.into_iter().map(written).collect::<Vec<String>>().join(",")
}

/// The accidental as it ends a name: `^7_5`, or `⁷₅` in the alternate form. None is empty.
/// An irrational is `^phi`, or `^φ`.
impl fmt::Display for Accidental {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if f.width().is_some() {
            return pad(self, f);
        }
        let otonal = (multiplied(self.0.above().collect()), '^', Script::Raised);
        let utonal = (multiplied(self.0.below().collect()), '_', Script::Lowered);
        for (entries, sign, script) in [otonal, utonal] {
            // Unicode cannot raise or lower every Greek letter.
            let can_shift = entries.iter().all(|entry| matches!(entry, Entry::Number(_)));
            let side = listed(entries, f.alternate());
            if f.alternate() && can_shift {
                f.write_str(&script.apply(&side))?;
            } else if !side.is_empty() {
                write!(f, "{sign}{side}")?;
            }
        }
        Ok(())
    }
}

impl FromStr for Accidental {
    type Err = ParseError;

    /// Reads any written form: `5`, `+5`, `^5`, `⁵`, `−5`, `_5`, `/5`, `7−5`, `5,17`, `1`.
    fn from_str(text: &str) -> Result<Self, ParseError> {
        Cursor::read_all(text, Self::read)
    }
}

impl Mul for &Accidental {
    type Output = Accidental;

    fn mul(self, other: Self) -> Accidental {
        Accidental(&self.0 * &other.0)
    }
}

impl Div for &Accidental {
    type Output = Accidental;

    fn div(self, other: Self) -> Accidental {
        Accidental(&self.0 / &other.0)
    }
}
