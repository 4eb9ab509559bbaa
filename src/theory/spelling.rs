//! Pythagorean notes: a letter, its sharps or flats, and an octave.

use std::fmt;
use std::ops::{Add, Sub};

use super::ParseError;
use super::cursor::Cursor;
use super::pythagorean::{Pythagorean, natural_fifths};

/// The letter of a note, in the order of an octave from C up to B.
///
/// ```
/// assert_eq!("F#4".parse::<fjs::Pitch>()?.letter().to_string(), "F");
/// # Ok::<(), fjs::ParseError>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Letter {
    /// C, or do.
    C,
    /// D, or re.
    D,
    /// E, or mi.
    E,
    /// F, or fa.
    F,
    /// G, or sol.
    G,
    /// A, or la.
    A,
    /// B, or si.
    B,
}

impl Letter {
    const ALL: [Self; 7] = [Self::C, Self::D, Self::E, Self::F, Self::G, Self::A, Self::B];
    const NAMES: [char; 7] = ['C', 'D', 'E', 'F', 'G', 'A', 'B'];

    pub(crate) fn all() -> impl Iterator<Item = Self> {
        Self::ALL.into_iter()
    }

    pub(crate) fn named(name: char) -> Option<Self> {
        Self::all().find(|letter| letter.name() == name.to_ascii_uppercase())
    }

    pub(crate) fn name(self) -> char {
        Self::NAMES[self.index()]
    }

    /// Steps above C.
    pub(crate) fn index(self) -> usize {
        self as usize
    }

    pub(super) fn read(cursor: &mut Cursor) -> Result<Self, ParseError> {
        cursor
            .take(Self::named)
            .ok_or_else(|| cursor.error("a note starts with a letter from A to G"))
    }
}

impl fmt::Display for Letter {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.name().fmt(f)
    }
}

/// Sharps, or flats if negative. Counted in quarters, so that any interval can be added to a note.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Alter(i64);

impl Alter {
    pub(crate) const NATURAL: Self = Self(0);

    pub(crate) const fn sharps(sharps: i64) -> Self {
        Self(4 * sharps)
    }

    pub(crate) const fn half_sharps(halves: i64) -> Self {
        Self(2 * halves)
    }

    pub(super) const fn quarter_sharps(quarters: i64) -> Self {
        Self(quarters)
    }

    /// The number of sharps, which is negative for flats. A half-sharp is 0.5.
    pub(crate) fn semitones(self) -> f64 {
        self.0 as f64 / 4.0
    }

    pub(super) fn quarters(self) -> i64 {
        self.0
    }

    /// Takes a count of quarter sharps or flats, such as `(3/4#)`. Odd counts are written this way
    /// because they have no symbol.
    pub(super) fn read_quarters(cursor: &mut Cursor) -> Option<Self> {
        let mut ahead = *cursor;
        let count = ahead.eat(&['(']).then(|| ahead.integer(1_000_000, "a multiple").ok())??;
        let sign = ahead.eat_text("/4").then(|| Self::read(&mut ahead))??;
        (sign.0.abs() == 4 && ahead.eat(&[')'])).then(|| {
            *cursor = ahead;
            Self(count * sign.0.signum())
        })
    }

    /// Whether the staff has a sign for it. Half-sharps and half-flats have signs, but quarters of
    /// a sharp do not.
    pub(crate) fn has_sign(self) -> bool {
        self.0 % 2 == 0
    }

    pub(crate) fn is_whole(self) -> bool {
        self.0 % 4 == 0
    }

    /// Takes any signs that follow a letter. `None` if there is none, not even a natural.
    pub(super) fn read(cursor: &mut Cursor) -> Option<Self> {
        let quarters = |sign: char| match sign {
            'n' | '♮' => Some(0),
            '#' | '♯' | '＃' => Some(4),
            'x' | '𝄪' => Some(8),
            'b' | '♭' => Some(-4),
            '𝄫' => Some(-8),
            't' | '‡' | '𝄲' => Some(2),
            'd' | '𝄳' => Some(-2),
            _ => None,
        };
        std::iter::from_fn(|| cursor.take(quarters)).reduce(|sum, next| sum + next).map(Self)
    }
}

/// `#` and `b`, with `t` and `d` for their halves. The alternate form has `♯` and `♭`.
impl fmt::Display for Alter {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (whole, half) = match (self.0 > 0, f.alternate()) {
            (true, false) => ("#", "t"),
            (true, true) => ("♯", "t"),
            (false, false) => ("b", "d"),
            (false, true) => ("♭", "d"),
        };
        let quarters = self.0.unsigned_abs();
        if quarters % 2 == 1 {
            return write!(f, "({quarters}/4{whole})");
        }
        f.write_str(if quarters % 4 == 2 { half } else { "" })?;
        (0..quarters / 4).try_for_each(|_| f.write_str(whole))
    }
}

/// A Pythagorean note without its octave. Classes are ordered by fifths: F, C, G …
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct PitchClass {
    quarter_fifths: i64,
}

impl PitchClass {
    pub(crate) fn new(letter: Letter, alter: Alter) -> Self {
        Self { quarter_fifths: 4 * natural_fifths(letter as i64) + 7 * alter.0 }
    }

    pub(crate) fn fifths_above_c(fifths: i64) -> Self {
        Self { quarter_fifths: 4 * fifths }
    }

    pub(crate) fn letter(self) -> Letter {
        Letter::ALL[self.quarter_fifths.rem_euclid(7) as usize]
    }

    pub(crate) fn alter(self) -> Alter {
        Alter((self.quarter_fifths - 4 * natural_fifths(self.quarter_fifths)) / 7)
    }

    pub(crate) fn in_octave(self, octave: i64) -> Spelling {
        let Self { quarter_fifths } = self;
        let octaves = octave - 4 - quarter_fifths.div_euclid(7);
        Spelling(Pythagorean { quarter_fifths, octaves })
    }
}

impl Add<Pythagorean> for PitchClass {
    type Output = Self;

    fn add(self, interval: Pythagorean) -> Self {
        Self { quarter_fifths: self.quarter_fifths + interval.quarter_fifths }
    }
}

impl fmt::Display for PitchClass {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.letter().name())?;
        self.alter().fmt(f)
    }
}

/// A Pythagorean note, held as its interval above middle C.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Spelling(Pythagorean);

impl Spelling {
    pub(crate) const A4: Self = Self(Pythagorean::new(3, -1));

    pub(crate) fn class(self) -> PitchClass {
        PitchClass { quarter_fifths: self.0.quarter_fifths }
    }

    pub(crate) fn letter(self) -> Letter {
        self.class().letter()
    }

    pub(crate) fn alter(self) -> Alter {
        self.class().alter()
    }

    pub(crate) fn octave(self) -> i64 {
        4 + self.step().div_euclid(7)
    }

    /// The note's line or space, in steps above middle C.
    pub(crate) fn step(self) -> i64 {
        self.0.steps()
    }

    pub(crate) fn with_alter(self, alter: Alter) -> Self {
        PitchClass::new(self.letter(), alter).in_octave(self.octave())
    }
}

impl Add<Pythagorean> for Spelling {
    type Output = Self;

    fn add(self, interval: Pythagorean) -> Self {
        Self(self.0 + interval)
    }
}

impl Sub for Spelling {
    type Output = Pythagorean;

    fn sub(self, other: Self) -> Pythagorean {
        self.0 - other.0
    }
}

impl fmt::Display for Spelling {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.class().fmt(f)?;
        write!(f, "{}", self.octave())
    }
}
