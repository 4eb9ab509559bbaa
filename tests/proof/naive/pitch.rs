//! Pythagorean pitches, and what an FJS accidental does to one.

use std::collections::BTreeMap;
use std::fmt;
use std::ops::Add;
use std::sync::LazyLock;

use super::Ratio;

const LETTERS_BY_FIFTHS: &str = "FCGDAEB";
const LETTERS_BY_STEPS: &str = "CDEFGAB";

/// The commas come from the test vectors, so that a bug in the crate's algorithm is not repeated
/// here.
static COMMAS: LazyLock<BTreeMap<u64, Ratio>> = LazyLock::new(|| {
    let number = |text: &str| text.parse().expect("a whole number");
    let rows = include_str!("../../vectors/commas.tsv").lines().skip(1);
    rows.map(|row| {
        let cells: Vec<&str> = row.split(['\t', '/']).collect();
        let comma = Ratio::new(number(cells[2]), number(cells[3]));
        (number(cells[0]), comma)
    })
    .chain([(3, Ratio::new(531_441, 524_288))])
    .collect()
});

/// A Pythagorean interval, or the pitch that lies that far above C4.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Pitch {
    /// Lines and spaces of the staff.
    pub(crate) steps: i32,
    /// The place in the chain of fifths.
    pub(crate) fifths: i32,
}

impl Pitch {
    pub(crate) fn new(letter: char, alter: i32, octave: i32) -> Self {
        let index = |letters: &str| letters.find(letter).expect("a letter from A to G") as i32;
        Self {
            steps: index(LETTERS_BY_STEPS) + 7 * (octave - 4),
            fifths: index(LETTERS_BY_FIFTHS) - 1 + 7 * alter,
        }
    }

    pub(crate) const fn interval(steps: i32, semitones: i32) -> Self {
        let fifths = 7 * semitones - 12 * steps;
        Self { steps, fifths }
    }

    pub(crate) fn letter(self) -> char {
        char::from(LETTERS_BY_STEPS.as_bytes()[self.steps.rem_euclid(7) as usize])
    }

    pub(crate) fn alter(self) -> i32 {
        (self.fifths + 1).div_euclid(7)
    }

    pub(crate) fn octave(self) -> i32 {
        4 + self.steps.div_euclid(7)
    }

    pub(crate) fn semitones(self) -> i32 {
        (self.fifths + 12 * self.steps) / 7
    }

    pub(crate) fn with_alter(self, alter: i32) -> Self {
        Self::new(self.letter(), alter, self.octave())
    }

    /// The alter that a key with `sharps` sharps gives this letter. A negative number means flats.
    pub(crate) fn alter_in_key(self, sharps: i32) -> i32 {
        (sharps + 5 - self.with_alter(0).fifths).div_euclid(7)
    }

    /// The exact pitch, above C4, of this note with an FJS accidental.
    pub(crate) fn with_accidental(self, accidental: &Ratio) -> Ratio {
        let octaves = (self.steps - 4 * self.fifths) / 7;
        let plain = Ratio::new(3, 2).pow(self.fifths) * &Ratio::whole(2).pow(octaves);
        accidental.factors().fold(plain, |pitch, (prime, times)| pitch * &COMMAS[&prime].pow(times))
    }
}

impl Add for Pitch {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self { steps: self.steps + other.steps, fifths: self.fifths + other.fifths }
    }
}

/// The letter with its sharps or flats in ASCII, and no octave.
impl fmt::Display for Pitch {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let sign = if self.alter() < 0 { "b" } else { "#" };
        let signs = sign.repeat(self.alter().unsigned_abs() as usize);
        write!(f, "{}{signs}", self.letter())
    }
}

/// A Pythagorean pitch with its FJS accidental, such as E4^5.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Name {
    pub(crate) pitch: Pitch,
    pub(crate) accidental: Ratio,
}

impl Name {
    pub(crate) const C4: Self = Self { pitch: Pitch::interval(0, 0), accidental: Ratio::ONE };

    /// The exact pitch above C4.
    pub(crate) fn exact(&self) -> Ratio {
        self.pitch.with_accidental(&self.accidental)
    }
}
