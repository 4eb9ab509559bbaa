//! The value of every glyph, worked out from the table of signs with no help from the library.

use std::collections::BTreeMap;

use crate::*;

/// The exponent of each prime in a ratio.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Exponents(BTreeMap<u64, i64>);

impl Exponents {
    /// This ratio times a power of a fraction.
    pub(crate) fn times(mut self, (above, below): (u64, u64), power: i64) -> Self {
        for (mut number, power) in [(above, power), (below, -power)] {
            let mut prime = 2;
            while number > 1 {
                if number % prime == 0 {
                    number /= prime;
                    *self.0.entry(prime).or_default() += power;
                } else {
                    prime += 1;
                }
            }
        }
        self.0.retain(|_, exponent| *exponent != 0);
        self
    }

    /// A Pythagorean note above middle C.
    pub(crate) fn of_note(letter: char, sharps: i64, octave: i64) -> Self {
        let scale = [(1, 1), (9, 8), (81, 64), (4, 3), (3, 2), (27, 16), (243, 128)];
        let natural = scale["CDEFGAB".find(letter).unwrap()];
        Self::default().times(natural, 1).times((2187, 2048), sharps).times((2, 1), octave - 4)
    }

    pub(crate) fn cents(&self) -> f64 {
        self.0.iter().map(|(&prime, &power)| 1200.0 * (prime as f64).log2() * power as f64).sum()
    }

    /// The pitch of each note of a score above middle C.
    pub(crate) fn of_score(score: &str) -> Vec<Self> {
        let options = options(|options| options.tonic = Some("C4".parse().unwrap()));
        let notes = fjs::pitches(score.as_bytes(), &options).unwrap().notes;
        notes.into_iter().map(|note| Self(note.ratio.unwrap().primes().collect())).collect()
    }
}

pub(crate) struct Sign {
    pub(crate) glyph: &'static str,
    pub(crate) is_johnston: bool,
    /// `None` if the glyph has no sharp, flat or natural in it.
    pub(crate) sharps: Option<i64>,
    pub(crate) comma: (u64, u64),
}

pub(crate) fn signs() -> Vec<Sign> {
    let sign = |line: &'static str| {
        let fields: Vec<&str> = line.split('\t').collect();
        let (above, below) = fields[4].split_once('/').unwrap();
        Sign {
            glyph: fields[0],
            is_johnston: fields[2] == "johnston",
            sharps: fields[3].parse().ok(),
            comma: (above.parse().unwrap(), below.parse().unwrap()),
        }
    };
    include_str!("../vectors/signs.tsv").lines().skip(1).map(sign).collect()
}

#[test]
fn every_glyph_has_its_value_as_an_accidental_and_as_a_symbol() {
    assert_eq!(signs().len(), 156);
    // G is the same in Johnston's notation as in the others.
    for (is_johnston, how) in [(false, '@'), (false, '&'), (true, '@'), (true, '&')] {
        let signs: Vec<Sign> =
            signs().into_iter().filter(|sign| sign.is_johnston == is_johnston).collect();
        let music: Vec<String> =
            signs.iter().map(|sign| format!("G4,{how}{}", sign.glyph)).collect();
        let value =
            |sign: &Sign| Exponents::of_note('G', sign.sharps.unwrap_or(0), 4).times(sign.comma, 1);
        let expected: Vec<Exponents> = signs.iter().map(value).collect();
        for score in both(&music.join(" ")) {
            assert_eq!(Exponents::of_score(&score), expected);
            assert_eq!(Exponents::of_score(&converted(&score, &Options::default())), expected);
        }
    }
}
