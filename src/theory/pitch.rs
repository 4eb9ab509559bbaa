//! FJS pitches.

use std::fmt;
use std::ops::{Add, Div, Mul, Sub};
use std::str::FromStr;

use super::cursor::{Cursor, Script};
use super::{Accidental, Alter, Interval, Letter, ParseError, PitchClass, Pythagorean, Spelling};

/// A Pythagorean note with an FJS accidental, such as `E4^5`. The default is middle C.
///
/// ```
/// use fjs::{Dialect, Pitch};
///
/// let tonic: Pitch = "C4".parse()?;
/// let pitch = &tonic + &Dialect::default().interval(&"7/5".parse()?);
/// assert_eq!(pitch.to_string(), "Gb4^7_5");
/// assert_eq!(pitch, "G♭⁷₅".parse()?);
/// assert_eq!((&pitch - &tonic).to_string(), "d5^7_5");
/// # Ok::<(), fjs::ParseError>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Pitch {
    pub(crate) spelling: Spelling,
    pub(crate) accidental: Accidental,
}

impl Pitch {
    /// The commas by which the pitch departs from its Pythagorean note.
    pub fn accidental(&self) -> &Accidental {
        &self.accidental
    }

    /// The name in ASCII with no octave: `Eb_5`.
    pub fn class_name(&self) -> String {
        format!("{}{}", self.spelling.class(), self.accidental)
    }

    pub(crate) fn in_middle_octave(&self) -> Self {
        self.moved(Pythagorean::OCTAVE * (4 - self.spelling.octave()))
    }

    pub(crate) fn moved(&self, by: Pythagorean) -> Self {
        Self { spelling: self.spelling + by, accidental: self.accidental.clone() }
    }

    /// The same pitch with `count` more Pythagorean commas in its accidental: B♯ as C³.
    fn trading(&self, count: i64) -> Self {
        Self {
            spelling: self.spelling + Pythagorean::COMMA * -count,
            accidental: &self.accidental * &Accidental::pythagorean_commas(count),
        }
    }

    /// The same pitch with at most a double sharp or flat, which is all that MuseScore reads.
    pub(crate) fn within_double_signs(&self) -> Self {
        let excess = |pitch: &Self| pitch.spelling.alter().semitones().abs() - 2.0;
        let direction = self.spelling.alter().semitones().signum() as i64;
        let mut pitch = self.clone();
        while excess(&pitch) > 0.0 {
            // A comma takes away two sharps at most.
            pitch = pitch.trading(direction * (excess(&pitch) / 2.0).ceil() as i64);
        }
        pitch
    }

    /// The one name of this pitch that has no 3 in its accidental.
    pub(crate) fn canonical(&self) -> Self {
        match self.accidental.0.exponent(3) {
            0 => self.clone(),
            commas => self.trading(-commas),
        }
    }

    pub(crate) fn sounds_as(&self, other: &Self) -> bool {
        self == other || self.canonical() == other.canonical()
    }

    /// Reads a name, and tells whether it gave an octave. With none, the octave is 4.
    pub(crate) fn parse_as_written(text: &str) -> Result<(Self, bool), ParseError> {
        Cursor::read_all(text, Self::read)
    }

    pub(super) fn read(cursor: &mut Cursor) -> Result<(Self, bool), ParseError> {
        let letter = Letter::read(cursor)?;
        let alter = Alter::read(cursor).or_else(|| Alter::read_quarters(cursor));
        let class = PitchClass::new(letter, alter.unwrap_or_default());
        let mut ahead = *cursor;
        ahead.eat(&['-']);
        let has_octave = ahead.script() == Some(Script::Plain);
        let octave = if has_octave { cursor.integer(1_000_000, "an octave")? } else { 4 };
        let accidental = Accidental::read_suffix(cursor)?;
        Ok((Self { spelling: class.in_octave(octave), accidental }, has_octave))
    }
}

impl From<Spelling> for Pitch {
    fn from(note: Spelling) -> Self {
        Self { spelling: note, accidental: Accidental::NONE }
    }
}

impl Add<&Interval> for &Pitch {
    type Output = Pitch;

    fn add(self, interval: &Interval) -> Pitch {
        Pitch {
            spelling: self.spelling + interval.pythagorean,
            accidental: Mul::mul(&self.accidental, &interval.accidental),
        }
    }
}

impl Sub for &Pitch {
    type Output = Interval;

    fn sub(self, other: Self) -> Interval {
        Interval {
            pythagorean: self.spelling - other.spelling,
            accidental: Div::div(&self.accidental, &other.accidental),
        }
    }
}

/// The name in ASCII, `Eb4_5`, or in the alternate form, `E♭4₅`.
impl fmt::Display for Pitch {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.spelling.fmt(f)?;
        self.accidental.fmt(f)
    }
}

impl FromStr for Pitch {
    type Err = ParseError;

    /// Reads `Eb4_5` or `E♭₅`. A plain digit after the letter is the octave, by default 4.
    fn from_str(text: &str) -> Result<Self, ParseError> {
        Ok(Self::parse_as_written(text)?.0)
    }
}
