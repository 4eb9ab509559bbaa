//! What ratios and accidentals are products of: primes, and five irrational numbers.

use std::f64::consts::{E, PI};
use std::fmt;

use num_bigint::BigUint;

/// A prime, or an irrational number that the FJS treats like a prime. τ is not listed, because it
/// is 2π.
///
/// ```
/// use fjs::{Dialect, Factor, Ratio};
///
/// let ratio: Ratio = "3*phi/4".parse()?;
/// assert_eq!(ratio.factors().last(), Some((Factor::Phi, 1)));
/// assert_eq!(format!("{:#}", Dialect::default().interval(&ratio)), "m3^φ");
/// # Ok::<(), fjs::ParseError>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Factor {
    /// A prime number.
    Prime(u64),
    /// φ, the golden ratio.
    Phi,
    /// π.
    Pi,
    /// e, the base of natural logarithms.
    E,
    /// γ, the Euler–Mascheroni constant.
    Gamma,
    /// Ω, the omega constant, for which Ω·e^Ω = 1.
    Omega,
}

/// Each way to type an irrational: the text, the factor, and the power of 2 that the text also
/// stands for. Only τ, which is 2π, has one.
pub(super) const IRRATIONAL_NAMES: [(&str, Factor, i64); 13] = [
    ("phi", Factor::Phi, 0),
    ("φ", Factor::Phi, 0),
    ("ϕ", Factor::Phi, 0),
    ("pi", Factor::Pi, 0),
    ("π", Factor::Pi, 0),
    ("tau", Factor::Pi, 1),
    ("τ", Factor::Pi, 1),
    ("e", Factor::E, 0),
    ("gamma", Factor::Gamma, 0),
    ("γ", Factor::Gamma, 0),
    ("omega", Factor::Omega, 0),
    ("Ω", Factor::Omega, 0),
    ("\u{2126}", Factor::Omega, 0),
];

/// How many decimal places of each irrational are stored. They decide the order of two sizes that
/// are too close for floating point.
const PLACES: u32 = 50;

impl Factor {
    pub(super) fn prime(self) -> Option<u64> {
        match self {
            Self::Prime(prime) => Some(prime),
            _ => None,
        }
    }

    /// Whether the FJS gives this factor a comma. Every factor but 2 and 3 has one.
    pub(super) fn has_comma(self) -> bool {
        self > Self::Prime(3)
    }

    pub(super) fn log2(self) -> f64 {
        f64::log2(match self {
            Self::Prime(prime) => prime as f64,
            Self::Phi => (1.0 + 5.0_f64.sqrt()) / 2.0,
            Self::Pi => PI,
            Self::E => E,
            Self::Gamma => 0.577_215_664_901_532_9,
            Self::Omega => 0.567_143_290_409_783_8,
        })
    }

    /// The value as a numerator and a denominator.
    pub(super) fn fraction(self) -> (BigUint, BigUint) {
        let digits = match self {
            Self::Prime(prime) => return (prime.into(), 1_u8.into()),
            Self::Phi => "161803398874989484820458683436563811772030917980576",
            Self::Pi => "314159265358979323846264338327950288419716939937510",
            Self::E => "271828182845904523536028747135266249775724709369995",
            Self::Gamma => "57721566490153286060651209008240243104215933593992",
            Self::Omega => "56714329040978387299996866221035554975381578718651",
        };
        (digits.parse().unwrap_or_default(), BigUint::from(10_u8).pow(PLACES))
    }

    /// Whether `word` is the name of an irrational.
    pub(super) fn is_name(word: &str) -> bool {
        IRRATIONAL_NAMES.iter().any(|&(name, ..)| name == word)
    }
}

impl From<u64> for Factor {
    fn from(prime: u64) -> Self {
        Self::Prime(prime)
    }
}

/// `5` or `phi`. The alternate form has `φ`.
impl fmt::Display for Factor {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (name, symbol) = match self {
            Self::Prime(prime) => return prime.fmt(f),
            Self::Phi => ("phi", "φ"),
            Self::Pi => ("pi", "π"),
            Self::E => ("e", "e"),
            Self::Gamma => ("gamma", "γ"),
            Self::Omega => ("omega", "Ω"),
        };
        f.pad(if f.alternate() { symbol } else { name })
    }
}

#[test]
fn the_digits_agree_with_the_floats() {
    use num_traits::ToPrimitive;
    for (_, factor, _) in IRRATIONAL_NAMES {
        let (above, below) = factor.fraction();
        let value = above.to_f64().unwrap() / below.to_f64().unwrap();
        assert!((value.log2() - factor.log2()).abs() < 1e-15, "{factor}");
    }
}
