//! Reads ratios in each of the ways that people type them, and writes them for reading back.

use std::str::FromStr;

use super::cursor::{Cursor, STROKES, digit};
use super::powers::{LARGEST_EXPONENT, Powers};
use super::primes::is_prime;
use super::{Factor, ParseError, Ratio};

const TIMES: [char; 4] = ['*', '×', '·', '⋅'];
const COLONS: [char; 3] = [':', '∶', '：'];
const MONZO_STARTS: [char; 2] = ['[', '|'];
const MONZO_ENDS: [char; 3] = ['>', '⟩', '〉'];

/// One item in a text of ratios.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Item {
    Single(Ratio),
    /// Three or more terms, as typed: `4:5:6`.
    Chord(Vec<Ratio>),
}

impl Item {
    pub(crate) fn is_rational(&self) -> bool {
        match self {
            Self::Single(ratio) => ratio.is_rational(),
            Self::Chord(terms) => terms.iter().all(Ratio::is_rational),
        }
    }
}

impl FromStr for Ratio {
    type Err = ParseError;

    /// Reads `5/4`, `5:4`, `5`, `3^4/2^6`, `5*7/32`, `3*phi/4`, the monzo `[-2 0 1>`, and the like.
    fn from_str(text: &str) -> Result<Self, ParseError> {
        single(text)
    }
}

impl Ratio {
    /// The ratio as text that parses back to it: a fraction if that is short, and otherwise powers
    /// of primes. Returns `None` if the ratio is beyond the limits on typed text.
    pub(crate) fn to_parsable_text(&self) -> Option<String> {
        const LONGEST_FRACTION_IN_BITS: f64 = 80.0;
        let parses_back = |text: &String| text.parse().as_ref() == Ok(self);
        let fraction = (self.complexity() <= LONGEST_FRACTION_IN_BITS).then(|| self.to_string());
        let powers = || format!("{}/({})", as_powers(self.0.above()), as_powers(self.0.below()));
        fraction.filter(parses_back).or_else(|| Some(powers()).filter(parses_back))
    }
}

/// One side of a fraction as `3^4*5`, or as `1` if it has no factors.
fn as_powers(side: impl Iterator<Item = (Factor, u64)>) -> String {
    let power = |(factor, exponent): (Factor, u64)| {
        if exponent == 1 { factor.to_string() } else { format!("{factor}^{exponent}") }
    };
    let powers: Vec<String> = side.map(power).collect();
    if powers.is_empty() { "1".to_owned() } else { powers.join("*") }
}

/// Reads one ratio. A bare number such as `5` is read as 5/1.
fn single(text: &str) -> Result<Ratio, ParseError> {
    match Cursor::read_all(text, item)? {
        Item::Single(ratio) => Ok(ratio),
        Item::Chord(_) => Err(ParseError::new(0, "this is a chord, not one ratio")),
    }
}

/// Reads a text that holds only ratios. A bare number such as `5` is refused, and so is a bare word
/// such as `pi` except in a fingering. In a fingering an item may also end in a full stop, as in
/// `5/4.` and `19.`, because the Xen Tuner plugin writes them that way.
pub(crate) fn list(text: &str, in_fingering: bool) -> Result<Vec<Item>, ParseError> {
    Cursor::read_all(text, |cursor| {
        let mut items = Vec::new();
        loop {
            let start = cursor.offset();
            items.push(item(cursor)?);
            let typed = &text[start..cursor.offset()];
            let has_full_stop = in_fingering && cursor.eat(&['.']);
            if !has_full_stop && is_bare_number(typed) {
                return Err(ParseError::new(start, "a ratio needs two numbers"));
            }
            if !in_fingering && is_bare_word(typed) {
                return Err(ParseError::new(
                    start,
                    format!("`{typed}` needs a stroke: `{typed}/1`"),
                ));
            }
            let has_separator = cursor.eat_spaced(&[',', ';']) || cursor.skip_spaces();
            if !has_separator || cursor.peek().is_none() {
                return Ok(items);
            }
        }
    })
}

fn is_bare_word(text: &str) -> bool {
    text.chars().all(|c| c.is_ascii_alphabetic() || "() :".contains(c))
}

fn is_bare_number(text: &str) -> bool {
    let mut scripts = text.chars().filter(|c| !"() ".contains(*c)).map(|c| Some(digit(c)?.0));
    let first = scripts.next().flatten();
    first.is_some() && scripts.all(|script| script == first)
}

/// A quick test that rules out ordinary words: a ratio has a digit or names an irrational.
pub(crate) fn may_be_ratio(text: &str) -> bool {
    text.chars().any(char::is_numeric) || words(text).any(Factor::is_name)
}

/// The runs of letters in a text.
fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c: char| !c.is_alphabetic()).filter(|word| !word.is_empty())
}

/// Whether `text` names an irrational, and has no other word.
pub(crate) fn has_only_irrational_words(text: &str) -> bool {
    words(text).next().is_some() && words(text).all(Factor::is_name)
}

/// Whether text that cannot be read as a ratio is a mistyped one, such as `5/0`, `5//4` or `5/4x`,
/// and not ordinary text.
pub(crate) fn is_near_miss(text: &str) -> bool {
    if has_only_irrational_words(text) && words(text).any(|word| word != "e") {
        return text.contains(char::is_numeric) && text.contains(STROKES) && !text.contains('=');
    }
    let chars: Vec<char> = text.trim().chars().collect();
    let is_digit = |c: char| digit(c).is_some();
    let stray_letter = |at: usize| {
        let neighbours =
            [at.checked_sub(1).map(|before| chars[before]), chars.get(at + 1).copied()];
        neighbours.iter().flatten().all(|c| !c.is_alphabetic())
            && neighbours.iter().flatten().any(|&c| is_digit(c) || STROKES.contains(&c))
    };
    let has_words = (0..chars.len()).any(|at| chars[at].is_alphabetic() && !stray_letter(at));
    let unspaced: Vec<char> = chars.iter().copied().filter(|c| !c.is_whitespace()).collect();
    let starts_as_number =
        unspaced.iter().find(|&&c| c != '(').is_some_and(|&c| !c.is_alphabetic());
    let has_stroke = unspaced.iter().any(|c| STROKES.contains(c) || *c == '\\')
        || unspaced
            .split(|c| "|÷".contains(*c))
            .filter(|term| term.iter().any(|&c| is_digit(c)))
            .count()
            > 1;
    let has_colon = text.split(COLONS).filter(|term| term.contains(is_digit)).count() > 1;
    let is_monzo = text.contains(MONZO_STARTS) && text.contains(MONZO_ENDS);
    let is_equation = unspaced.contains(&'=');
    (has_stroke || has_colon || is_monzo) && starts_as_number && !has_words && !is_equation
}

fn item(cursor: &mut Cursor) -> Result<Item, ParseError> {
    let start = *cursor;
    let unwrapped = terms(cursor);
    if unwrapped.is_ok() {
        return unwrapped;
    }
    // Brackets may also enclose a whole chord, as in `(4:5:6)`, so try again inside them.
    *cursor = start;
    let wrapped = cursor.eat_spaced(&['(']).then(|| terms(cursor).ok()).flatten();
    let has_colon = |end: &Cursor| start.text_until(end).contains(COLONS);
    match wrapped {
        Some(item) if eat_closing_bracket(cursor) && has_colon(cursor) => Ok(item),
        _ => unwrapped,
    }
}

fn eat_closing_bracket(cursor: &mut Cursor) -> bool {
    cursor.skip_spaces();
    cursor.eat(&[')'])
}

fn terms(cursor: &mut Cursor) -> Result<Item, ParseError> {
    let mut terms = vec![Ratio(expression(cursor, 0)?)];
    while cursor.eat_spaced(&COLONS) {
        terms.push(Ratio(expression(cursor, 0)?));
    }
    Ok(match terms.as_slice() {
        [only] => Item::Single(only.clone()),
        [one, other] => Item::Single(one.max(other) / one.min(other)),
        _ => Item::Chord(terms),
    })
}

fn expression(cursor: &mut Cursor, depth: usize) -> Result<Powers, ParseError> {
    let start = cursor.offset();
    let mut value = Powers::ONE;
    let mut after_stroke = false;
    loop {
        value = &value * &power(cursor, depth)?;
        if cursor.eat_spaced(&STROKES) {
            value = &value / &power(cursor, depth)?;
            after_stroke = true;
        } else if after_stroke {
            // `81/16*5` could put the 5 on either side of the stroke.
            return Err(cursor.error("a product after the stroke needs brackets: 81/(16*5)"));
        }
        if !cursor.eat_spaced(&TIMES) && !symbol_follows(cursor) {
            return value.within_limit(start);
        }
    }
}

fn power(cursor: &mut Cursor, depth: usize) -> Result<Powers, ParseError> {
    let start = cursor.offset();
    let base = base(cursor, depth)?;
    cursor.raise(base, start)
}

fn base(cursor: &mut Cursor, depth: usize) -> Result<Powers, ParseError> {
    const DEEPEST_BRACKETS: usize = 16;
    if depth < DEEPEST_BRACKETS && cursor.eat(&['(']) {
        cursor.skip_spaces();
        let inner = expression(cursor, depth + 1)?;
        return if eat_closing_bracket(cursor) {
            Ok(inner)
        } else {
            Err(cursor.error("a `)` is missing"))
        };
    }
    if cursor.eat(&MONZO_STARTS) {
        return monzo(cursor);
    }
    if let Some((factor, octaves)) = cursor.irrational() {
        return Ok([(factor, 1), (Factor::Prime(2), octaves)].into_iter().collect());
    }
    if ["sqrt", "√"].iter().any(|root| { *cursor }.eat_text(root)) {
        return Err(cursor.error("the FJS has no roots, which would give one pitch two names"));
    }
    match cursor.take(fraction_character) {
        Some(fraction) => single(fraction).map(|ratio| ratio.0),
        None => cursor.number(),
    }
}

/// Whether a Greek letter comes next, which multiplies without a sign, as in `3φ`. Latin names need
/// the sign, because `2e` is French for "2nd".
fn symbol_follows(cursor: &Cursor) -> bool {
    cursor.peek().is_some_and(|c| !c.is_ascii()) && { *cursor }.irrational().is_some()
}

fn monzo(cursor: &mut Cursor) -> Result<Powers, ParseError> {
    let mut exponents = Vec::new();
    cursor.skip_spaces();
    while exponents.is_empty() || !cursor.eat(&MONZO_ENDS) {
        exponents.push(cursor.integer(LARGEST_EXPONENT, "an exponent")?);
        cursor.eat_spaced(&[',']);
        cursor.skip_spaces();
    }
    let primes = (2..).filter(|&n| is_prime(n));
    Ok(primes.zip(exponents).collect())
}

/// The fraction that a character such as `¾` stands for. Autocorrection produces these.
fn fraction_character(c: char) -> Option<&'static str> {
    const FRACTIONS: [(char, &str); 18] = [
        ('½', "1/2"),
        ('⅓', "1/3"),
        ('⅔', "2/3"),
        ('¼', "1/4"),
        ('¾', "3/4"),
        ('⅕', "1/5"),
        ('⅖', "2/5"),
        ('⅗', "3/5"),
        ('⅘', "4/5"),
        ('⅙', "1/6"),
        ('⅚', "5/6"),
        ('⅐', "1/7"),
        ('⅛', "1/8"),
        ('⅜', "3/8"),
        ('⅝', "5/8"),
        ('⅞', "7/8"),
        ('⅑', "1/9"),
        ('⅒', "1/10"),
    ];
    FRACTIONS.iter().find(|&&(character, _)| character == c).map(|&(_, text)| text)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(text: &str) -> String {
        let show = |item: &Item| match item {
            Item::Single(ratio) => ratio.to_string(),
            Item::Chord(terms) => format!("chord of {}", terms.len()),
        };
        match list(text, true) {
            Ok(items) => items.iter().map(show).collect::<Vec<_>>().join(" "),
            Err(error) if error.exceeds_limit() => "limit".into(),
            Err(_) if is_near_miss(text) => "near miss".into(),
            Err(_) => "text".into(),
        }
    }

    #[test]
    fn every_spelling_of_a_ratio_is_read() {
        let spellings = [
            "5/4",
            " 5 / 4 ",
            "(5/4)",
            "( 5/4 )",
            "5⁄4",
            "⁵⁄₄",
            "５／４",
            "5:4",
            "4:5",
            "(4:5)",
            "5/2^2",
            "5*2^-2",
            "5/2²",
            "[-2 0 1>",
            "[−2, 0, 1⟩",
            "5/4.",
            "10/8",
            "5/(2*2)",
            "9/8*10/9",
            "5\u{a0}/4",
        ];
        for text in spellings {
            assert_eq!(read(text), "5/4", "{text}");
        }
        assert_eq!(read("¾"), "3/4");
        assert_eq!(read("3^4/2^6 5*7/32,\n19."), "81/64 35/32 19/1");
        assert_eq!(read("4:5:6:7 3/2"), "chord of 4 3/2");
    }

    #[test]
    fn mistyped_ratios_are_told_from_ordinary_text() {
        for text in [
            "5/0", "5//4", "5/4x", "5/", "/4", "5/4 3", "4::5", "[1 x2>", "81/16*5", "5\\4",
            "1.5/4",
        ] {
            assert_eq!(read(text), "near miss", "{text}");
        }
        for text in [
            "5", "(3)", "1 2", "3/4 time", "1/2 V", "1:", "Op. 5/4", "a 2", "1/4 = 60", "C6/9",
            "1¼",
        ] {
            assert_eq!(read(text), "text", "{text}");
        }
    }

    #[test]
    fn limits_are_refused() {
        let two_large_primes = "340282366920938460843936948965011886881/2";
        for text in ["3^1001/2", "(3^1000)^2", "[0 1001>", two_large_primes, &"5/4 ".repeat(251)] {
            assert_eq!(read(text), "limit", "{text}");
        }
        assert_eq!(
            single("3^53/2^84").unwrap(),
            single("19383245667680019896796723/2^84").unwrap()
        );
    }
}
