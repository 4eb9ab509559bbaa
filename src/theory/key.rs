//! FJS key signatures.

use std::collections::BTreeMap;
use std::str::FromStr;

use super::cursor::Cursor;
use super::{Accidental, Alter, Letter, ParseError, PitchClass};

/// The accidental that a key gives each Pythagorean pitch, in the order of fifths. Pitches with no
/// accidental are left out.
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
    /// Gives each letter that has no sign the sharp or flat of the ordinary key. If the key then
    /// names one pitch twice, that pitch is the error.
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
    // A bracketed sign may also follow the number, because it is printed there on the staff and
    // people type what they see.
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
                let has_separator = cursor.eat_spaced(&[',', ';']) || cursor.skip_spaces();
                if !has_separator || cursor.peek().is_none() {
                    return Ok(Self(entries));
                }
            }
        })
    }
}
