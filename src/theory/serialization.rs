//! Serde support. Each value is a string in the ASCII form that its `FromStr` reads.
//!
//! A value too large to be read back is refused when it is written, so that the caller learns of
//! the loss while the value still exists.

use std::fmt::Display;
use std::str::FromStr;

use serde::{Deserialize, Deserializer, Serialize, Serializer, de, ser};

use super::{Accidental, Dialect, Interval, ParseError, Pitch, Ratio};

/// A pitch that is more fifths than this from C has more signs than the longest text can hold.
const MOST_FIFTHS_IN_A_PITCH: u64 = 10_000;

fn write<S: Serializer>(text: Option<String>, serializer: S) -> Result<S::Ok, S::Error> {
    let too_large = || ser::Error::custom("this value is too large to be read back from text");
    serializer.serialize_str(&text.ok_or_else(too_large)?)
}

/// The value as text, if that text is read as the same value.
fn readable<T: Display + FromStr + PartialEq>(value: &T) -> Option<String> {
    let text = value.to_string();
    text.parse().is_ok_and(|read: T| read == *value).then_some(text)
}

fn read<'de, T, D>(deserializer: D, what: &str) -> Result<T, D::Error>
where
    T: FromStr<Err = ParseError>,
    D: Deserializer<'de>,
{
    let text = String::deserialize(deserializer)?;
    text.parse().map_err(|error| de::Error::custom(format!("`{text}` is not {what}: {error}")))
}

/// As `"5/4"`, or as powers of primes if the fraction would be long: `"3^53/(2^84)"`.
impl Serialize for Ratio {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        write(self.to_parsable_text(), serializer)
    }
}

/// As `"^7_5"`, and `"1"` for [`Accidental::NONE`].
impl Serialize for Accidental {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        if self.is_none() {
            return serializer.serialize_str("1");
        }
        write(if self.0.is_too_large() { None } else { readable(self) }, serializer)
    }
}

/// As `"M3^5"`.
impl Serialize for Interval {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        write(if self.accidental.0.is_too_large() { None } else { readable(self) }, serializer)
    }
}

/// As `"Eb4_5"`.
impl Serialize for Pitch {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let fifths = (self.spelling - Self::default().spelling).fifths().unsigned_abs();
        let is_too_large = fifths > MOST_FIFTHS_IN_A_PITCH || self.accidental.0.is_too_large();
        write(if is_too_large { None } else { readable(self) }, serializer)
    }
}

/// As `"neutral, upward"`.
impl Serialize for Dialect {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

impl<'de> Deserialize<'de> for Ratio {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        read(deserializer, "a ratio")
    }
}

impl<'de> Deserialize<'de> for Accidental {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        read(deserializer, "an FJS accidental")
    }
}

impl<'de> Deserialize<'de> for Interval {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        read(deserializer, "an interval")
    }
}

impl<'de> Deserialize<'de> for Pitch {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        read(deserializer, "a pitch")
    }
}

impl<'de> Deserialize<'de> for Dialect {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        read(deserializer, "a dialect")
    }
}
