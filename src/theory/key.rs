//! FJS key signatures.

use std::collections::BTreeMap;
use std::str::FromStr;

use super::cursor::Cursor;
use super::{Accidental, Alter, Letter, ParseError, PitchClass};

/// What a key gives each Pythagorean pitch, in the order of fifths. It holds no 1s.
pub(crate) type KeyEntries = BTreeMap<PitchClass, Accidental>;

/// An FJS key signature as it is typed: `F#5 C#5 Bb-5`, or `1` for none.
///
/// A letter with no sign means the pitch that the ordinary key gives it.
///
/// ```
/// let key: fjs::KeySignature = "E5 A(b)-5".parse()?;
/// assert_eq!(key, "E^5 A♭₅".parse()?);
/// # Ok::<(), fjs::ParseError>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct KeySignature(Vec<(Letter, Option<Alter>, Accidental)>);

impl KeySignature {
    /// Settles bare letters by the ordinary key. Fails with a pitch that is given twice.
    pub(crate) fn resolve(
        &self,
        ordinary: impl Fn(Letter) -> Alter,
    ) -> Result<KeyEntries, PitchClass> {
        let mut entries = KeyEntries::new();
        for (letter, alter, accidental) in &self.0 {
            let class = PitchClass::new(*letter, alter.unwrap_or_else(|| ordinary(*letter)));
            if entries.insert(class, accidental.clone()).is_some() {
                return Err(class);
            }
        }
        entries.retain(|_, accidental| !accidental.is_none());
        Ok(entries)
    }
}

fn entry(cursor: &mut Cursor) -> Result<(Letter, Option<Alter>, Accidental), ParseError> {
    let letter = Letter::read(cursor)?;
    let before = sign(cursor)?;
    let accidental = Accidental::read(cursor)?;
    // On the staff the bracketed sign follows the number, and people copy that.
    let after = if before.is_none() && cursor.peek() == Some('(') { sign(cursor)? } else { None };
    Ok((letter, before.or(after), accidental))
}

fn sign(cursor: &mut Cursor) -> Result<Option<Alter>, ParseError> {
    let bracketed = cursor.eat(&['(']);
    let alter = Alter::read(cursor);
    if bracketed && (alter.is_none() || !cursor.eat(&[')'])) {
        return Err(cursor.error("brackets hold a sharp, flat or natural: A(b)-5"));
    }
    Ok(alter)
}

impl FromStr for KeySignature {
    type Err = ParseError;

    fn from_str(text: &str) -> Result<Self, ParseError> {
        Cursor::read_all(text, |cursor| {
            let mut entries = Vec::new();
            loop {
                if !cursor.eat(&['1']) {
                    entries.push(entry(cursor)?);
                }
                let apart = cursor.eat_spaced(&[',', ';']) || cursor.skip_spaces();
                if !apart || cursor.peek().is_none() {
                    return Ok(Self(entries));
                }
            }
        })
    }
}
