//! Turns the bytes of an XML file into UTF-8 text, and corrects its declaration to match.

use std::borrow::Cow;
use std::ops::Range;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use quick_xml::events::Event;

use super::error::EXPORT_AGAIN;
use super::guess::{Guess, has_utf_8_symbol, is_mostly_utf_8};
use super::tokens::range_within;
use crate::diagnostic::{Code, Diagnostic, Error, quoted};

pub(super) struct Decoded<'a> {
    pub(super) text: Cow<'a, str>,
    pub(super) is_recoded: bool,
    pub(super) warning: Option<Diagnostic>,
}

pub(super) fn decode(bytes: Cow<'_, [u8]>) -> Result<Decoded<'_>, Error> {
    let mut decoded = match utf_16(&bytes) {
        Some((encoding, body)) => recoded(strictly(encoding, body)?, None),
        None => from_ascii_compatible(bytes)?,
    };
    let label = declared_label(decoded.text.as_bytes());
    if let Some(label) =
        label.filter(|label| !decoded.text[label.clone()].eq_ignore_ascii_case("utf-8"))
    {
        decoded.text.to_mut().replace_range(label, "UTF-8");
        decoded.is_recoded = true;
    }
    Ok(decoded)
}

/// If the bytes are UTF-16, their byte order and what follows any byte order mark.
fn utf_16(bytes: &[u8]) -> Option<(&'static Encoding, &[u8])> {
    match bytes {
        [0xFF, 0xFE, rest @ ..] => Some((UTF_16LE, rest)),
        [0xFE, 0xFF, rest @ ..] => Some((UTF_16BE, rest)),
        [1..0x80, 0, 1..0x80, 0, ..] => Some((UTF_16LE, bytes)),
        [0, 1..0x80, 0, 1..0x80, ..] => Some((UTF_16BE, bytes)),
        _ => None,
    }
}

fn from_ascii_compatible(bytes: Cow<'_, [u8]>) -> Result<Decoded<'_>, Error> {
    let label =
        declared_label(&bytes).map(|label| String::from_utf8_lossy(&bytes[label]).into_owned());
    let label = label.unwrap_or_else(|| "UTF-8".to_owned());
    // People write `latin-1`, but the standard label is `latin1`.
    let declared = Encoding::for_label(label.replace("atin-", "atin").as_bytes());
    let legacy = declared.filter(|encoding| ![UTF_8, UTF_16LE, UTF_16BE].contains(encoding));
    let warning = |actual: &str| {
        let message =
            format!("this file says that it is in {}, but was read as {actual}", quoted(&label));
        Diagnostic::new(
            Code::GuessedEncoding,
            message,
            "look over accented letters in titles and lyrics",
        )
    };
    // Text in a legacy encoding is almost never valid UTF-8 by chance.
    let bytes = match into_utf_8(bytes) {
        Ok(text) if legacy.is_some() && text.is_ascii() => text.as_bytes().to_vec(),
        Ok(text) => {
            let warning = (declared != Some(UTF_8)).then(|| warning("UTF-8"));
            return Ok(Decoded { text, is_recoded: false, warning });
        }
        Err(bytes) => bytes,
    };
    let (text, guessed) = match legacy {
        Some(encoding) if encoding.is_single_byte() && has_utf_8_symbol(&bytes) => {
            (utf_8_or_windows_1252(&bytes), Some("UTF-8"))
        }
        Some(encoding) => declared_as_legacy(encoding, &bytes)?,
        None if declared.is_some() => declared_as_unicode(&bytes),
        None => {
            let message = format!("this file is in an unknown encoding, {}", quoted(&label));
            return Err(Diagnostic::new(Code::MalformedFile, message, "save it as UTF-8").into());
        }
    };
    Ok(recoded(text, guessed.map(warning)))
}

/// The text, and the name of the encoding that it was read in if that is not the declared one.
type Recoded = (String, Option<&'static str>);

/// Follows the declaration unless the bytes clearly contradict it.
fn declared_as_legacy(declared: &'static Encoding, bytes: &[u8]) -> Result<Recoded, Error> {
    let text = strictly(declared, bytes);
    let may_be_wrong = match text {
        // Any bytes at all are valid in a single-byte encoding, so success proves nothing there.
        Ok(_) => declared.is_single_byte() && !bytes.is_ascii(),
        // One bad character is damage, and a guess would garble all the others.
        Err(_) => declared.decode_without_bom_handling(bytes).0.matches('\u{fffd}').count() > 1,
    };
    let guess = if may_be_wrong { Guess::of(bytes) } else { None };
    // Programs declare Latin-1 by default, but another single-byte encoding is somebody's choice.
    let overrules = |guess: &Guess| {
        guess.encoding != declared
            && (declared == WINDOWS_1252 || !guess.encoding.is_single_byte())
            && guess.has_non_latin_word()
    };
    match guess.filter(overrules) {
        Some(guess) => Ok((guess.text, Some(guess.encoding.name()))),
        None => Ok((text?, None)),
    }
}

/// Decodes bytes that are declared as UTF-8 or UTF-16, or not at all, but are neither.
fn declared_as_unicode(bytes: &[u8]) -> Recoded {
    let is_damaged_utf_8 = has_utf_8_symbol(bytes) || is_mostly_utf_8(bytes);
    let guess = if is_damaged_utf_8 { None } else { Guess::of(bytes) };
    match guess.filter(|guess| guess.encoding != WINDOWS_1252 && guess.has_evidence()) {
        Some(guess) => (guess.text, Some(guess.encoding.name())),
        None => (utf_8_or_windows_1252(bytes), Some("Windows-1252")),
    }
}

fn into_utf_8(bytes: Cow<'_, [u8]>) -> Result<Cow<'_, str>, Vec<u8>> {
    match bytes {
        Cow::Borrowed(bytes) => {
            str::from_utf8(bytes).map(Cow::Borrowed).map_err(|_| bytes.to_vec())
        }
        Cow::Owned(bytes) => {
            String::from_utf8(bytes).map(Cow::Owned).map_err(|error| error.into_bytes())
        }
    }
}

fn recoded<'a>(text: String, warning: Option<Diagnostic>) -> Decoded<'a> {
    Decoded { text: Cow::Owned(text), is_recoded: true, warning }
}

fn strictly(encoding: &'static Encoding, bytes: &[u8]) -> Result<String, Error> {
    let text = encoding.decode_without_bom_handling_and_without_replacement(bytes);
    text.map(Cow::into_owned).ok_or_else(|| {
        let message =
            format!("this file is cut short or damaged: it is not valid {}", encoding.name());
        Diagnostic::new(Code::MalformedFile, message, EXPORT_AGAIN).into()
    })
}

/// Keeps what is valid UTF-8, so that one stray byte does not garble every mark and sharp.
fn utf_8_or_windows_1252(bytes: &[u8]) -> String {
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        text.push_str(&WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0);
    }
    text
}

/// Where the XML declaration names its encoding.
fn declared_label(bytes: &[u8]) -> Option<Range<usize>> {
    let mut reader = quick_xml::Reader::from_reader(bytes);
    reader.config_mut().trim_text_start = true;
    let Event::Decl(declaration) = reader.read_event().ok()? else { return None };
    // If the attribute cannot be read, the parser refuses the file later and gives the place.
    range_within(bytes, &declaration.encoding()?.ok()?)
}
