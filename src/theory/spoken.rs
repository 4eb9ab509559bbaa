//! Names as they are said aloud, in English.

use super::accidental::{Entry, entries};
use super::quality::{Name, Quality};
use super::{Accidental, Alter, Interval, Pitch};

const UNITS: &str = "zero one two three four five six seven eight nine ten eleven twelve \
    thirteen fourteen fifteen sixteen seventeen eighteen nineteen";
const TENS: &str = "zero ten twenty thirty forty fifty sixty seventy eighty ninety";
const THOUSANDS: &str = "one thousand million billion trillion quadrillion quintillion";
/// Irregular ordinals: the end of a number, and what replaces it. Other numbers just add "th".
const ORDINAL_ENDINGS: [(&str, &str); 7] = [
    ("one", "first"),
    ("two", "second"),
    ("three", "third"),
    ("ve", "fth"),
    ("eight", "eighth"),
    ("nine", "ninth"),
    ("y", "ieth"),
];

impl Pitch {
    /// The name as it is said, with no octave.
    ///
    /// ```
    /// assert_eq!("Eb4_5".parse::<fjs::Pitch>()?.spoken(), "E flat sub five");
    /// # Ok::<(), fjs::ParseError>(())
    /// ```
    pub fn spoken(&self) -> String {
        let letter = self.spelling.letter().name();
        format!("{letter}{}{}", signs(self.spelling.alter()), commas(&self.accidental))
    }
}

impl Interval {
    /// The name as it is said.
    ///
    /// ```
    /// assert_eq!("P4^7_11".parse::<fjs::Interval>()?.spoken(), "perfect fourth seven sub eleven");
    /// # Ok::<(), fjs::ParseError>(())
    /// ```
    pub fn spoken(&self) -> String {
        let Name { quality, degree, falls } = Name::of(self.pythagorean);
        let quality = match quality {
            Quality::Perfect => "perfect".to_owned(),
            Quality::Imperfect(quarters) => Quality::imperfect_word(quarters).to_owned(),
            Quality::Augmented(quarters) => times(quarters.unsigned_abs(), "semi-") + "augmented",
            Quality::Diminished(quarters) => times(quarters.unsigned_abs(), "semi-") + "diminished",
        };
        let degree = match degree {
            1 => "unison".to_owned(),
            8 => "octave".to_owned(),
            _ => ordinal(degree.unsigned_abs()),
        };
        let falling = if falls { "falling " } else { "" };
        format!("{falling}{quality} {degree}{}", commas(&self.accidental))
    }
}

fn signs(alter: Alter) -> String {
    match alter.quarters() {
        0 => String::new(),
        quarters => {
            let sign = if quarters > 0 { "sharp" } else { "flat" };
            format!(" {}{sign}", times(quarters.unsigned_abs(), "half-"))
        }
    }
}

/// The prefix of a word such as "sharp" or "augmented" for so many quarters of it: "double " for 8.
/// `half` is the prefix for 2.
fn times(quarters: u64, half: &str) -> String {
    match (quarters, quarters % 4) {
        (1, _) => "quarter-".to_owned(),
        (2, _) => half.to_owned(),
        (4, _) => String::new(),
        (6, _) => "sesqui-".to_owned(),
        (8, _) => "double ".to_owned(),
        (12, _) => "triple ".to_owned(),
        (_, 0) => format!("{}-fold ", cardinal(quarters / 4)),
        (_, 2) => format!("{}-halves-", cardinal(quarters / 2)),
        _ => format!("{}-quarters-", cardinal(quarters)),
    }
}

/// The numbers of an accidental as they stand on the staff, each after a space.
fn commas(accidental: &Accidental) -> String {
    let word = |entry: Entry| match entry {
        Entry::Number(number) => format!(" {}", cardinal(number)),
        Entry::Symbol(factor) => format!(" {factor}"),
    };
    let otonal: String = entries(accidental.0.above()).into_iter().map(word).collect();
    let utonal: String = entries(accidental.0.below()).into_iter().map(word).collect();
    if utonal.is_empty() { otonal } else { format!("{otonal} sub{utonal}") }
}

fn cardinal(number: u64) -> String {
    let word = |list: &'static str, at: u64| list.split(' ').nth(at as usize).unwrap_or_default();
    let (head, rest, joint) = match number {
        0..20 => return word(UNITS, number).to_owned(),
        20..100 => (word(TENS, number / 10).to_owned(), number % 10, '-'),
        100..1000 => (format!("{} hundred", cardinal(number / 100)), number % 100, ' '),
        _ => {
            let power = number.ilog(1000);
            let (unit, name) = (1000_u64.pow(power), word(THOUSANDS, power.into()));
            (format!("{} {name}", cardinal(number / unit)), number % unit, ' ')
        }
    };
    if rest == 0 { head } else { format!("{head}{joint}{}", cardinal(rest)) }
}

fn ordinal(number: u64) -> String {
    let said = cardinal(number);
    let changed = |&(end, new): &(&str, &str)| Some(said.strip_suffix(end)?.to_owned() + new);
    ORDINAL_ENDINGS.iter().find_map(changed).unwrap_or_else(|| format!("{said}th"))
}
