//! FJS pitches.

use std::fmt;
use std::ops::{Add, Div, Mul, Sub};
use std::str::FromStr;

use super::cursor::{Cursor, Script};
use super::padding::pad;
use super::{
    Accidental, Alter, Interval, Letter, ParseError, PitchClass, Pythagorean, Spelling, ValueError,
};

const HIGHEST_OCTAVE: i64 = 1_000_000;
/// A name writes out each sharp, and must stay short enough to be read back.
const MOST_SHARPS: f64 = 100.0;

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
/// assert_eq!((pitch - fjs::Interval::OCTAVE).to_string(), "Gb3^7_5");
/// # Ok::<(), fjs::ParseError>(())
/// ```
///
/// To lower a borrowed pitch by a borrowed interval, write `&pitch + -&interval`.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Pitch {
    pub(crate) spelling: Spelling,
    pub(crate) accidental: Accidental,
}

impl Pitch {
    /// A Pythagorean note. `alteration` counts sharps, so −1 is a flat and 0.5 a half-sharp. Middle
    /// C is in octave 4.
    ///
    /// ```
    /// assert_eq!(fjs::Pitch::new(fjs::Letter::E, -1.0, 4)?.to_string(), "Eb4");
    /// # Ok::<(), fjs::ValueError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the alteration is not a multiple of 0.25 or is beyond ±100, or the octave is beyond
    /// ±1,000,000.
    pub fn new(letter: Letter, alteration: f64, octave: i64) -> Result<Self, ValueError> {
        let quarters = alteration * 4.0;
        if quarters.fract() != 0.0 {
            return Err(ValueError::InvalidAlteration);
        }
        if alteration.abs() > MOST_SHARPS || !(-HIGHEST_OCTAVE..=HIGHEST_OCTAVE).contains(&octave) {
            return Err(ValueError::TooLarge);
        }
        let class = PitchClass::new(letter, Alter::quarter_sharps(quarters as i64));
        Ok(class.in_octave(octave).into())
    }

    /// The same Pythagorean note with `accidental` in place of its own.
    ///
    /// ```
    /// let pitch = fjs::Pitch::default().with_accidental(fjs::Accidental::new(7, 1)?);
    /// assert_eq!(pitch.to_string(), "C4^7");
    /// # Ok::<(), fjs::ValueError>(())
    /// ```
    #[must_use]
    pub fn with_accidental(&self, accidental: Accidental) -> Self {
        Self { spelling: self.spelling, accidental }
    }

    /// The letter of the note.
    ///
    /// ```
    /// assert_eq!("Eb4_5".parse::<fjs::Pitch>()?.letter(), fjs::Letter::E);
    /// # Ok::<(), fjs::ParseError>(())
    /// ```
    pub fn letter(&self) -> Letter {
        self.spelling.letter()
    }

    /// The number of sharps, which is negative for flats. A half-sharp is 0.5.
    ///
    /// ```
    /// assert_eq!("Eb4_5".parse::<fjs::Pitch>()?.alteration(), -1.0);
    /// # Ok::<(), fjs::ParseError>(())
    /// ```
    pub fn alteration(&self) -> f64 {
        self.spelling.alter().semitones()
    }

    /// The octave of the letter. Octave 4 runs from middle C up to B, whatever their signs.
    ///
    /// ```
    /// assert_eq!("Cb4".parse::<fjs::Pitch>()?.octave(), 4);
    /// # Ok::<(), fjs::ParseError>(())
    /// ```
    pub fn octave(&self) -> i64 {
        self.spelling.octave()
    }

    /// The commas by which the pitch departs from its Pythagorean note.
    ///
    /// ```
    /// assert_eq!("Eb4_5".parse::<fjs::Pitch>()?.accidental().to_string(), "_5");
    /// # Ok::<(), fjs::ParseError>(())
    /// ```
    pub fn accidental(&self) -> &Accidental {
        &self.accidental
    }

    /// The name in ASCII with no octave.
    ///
    /// ```
    /// assert_eq!("Eb4_5".parse::<fjs::Pitch>()?.class_name(), "Eb_5");
    /// # Ok::<(), fjs::ParseError>(())
    /// ```
    pub fn class_name(&self) -> String {
        format!("{}{}", self.spelling.class(), self.accidental)
    }

    pub(crate) fn in_middle_octave(&self) -> Self {
        self.moved(Pythagorean::OCTAVE * (4 - self.spelling.octave()))
    }

    pub(crate) fn moved(&self, by: Pythagorean) -> Self {
        Self { spelling: self.spelling + by, accidental: self.accidental.clone() }
    }

    /// The same sound, respelled with `count` more Pythagorean commas in its accidental. With a
    /// count of 1, B♯ becomes C³.
    fn respelled(&self, count: i64) -> Self {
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
            // Each respelling removes at most two sharps or flats, so this count never overshoots.
            pitch = pitch.respelled(direction * (excess(&pitch) / 2.0).ceil() as i64);
        }
        pitch
    }

    /// The one name of this pitch that has no 3 in its accidental.
    pub(crate) fn canonical(&self) -> Self {
        match self.accidental.0.exponent(3) {
            0 => self.clone(),
            commas => self.respelled(-commas),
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
        let octave = if has_octave { cursor.integer(HIGHEST_OCTAVE, "an octave")? } else { 4 };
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
        if f.width().is_some() {
            return pad(self, f);
        }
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
