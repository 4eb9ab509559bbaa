//! Turns the bytes of an XML file into UTF-8 that says so.

use std::borrow::Cow;
use std::ops::Range;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::error::EXPORT_AGAIN;
use crate::diagnostic::{Code, Diagnostic, Error, quoted};

pub(super) struct Decoded<'a> {
    pub(super) text: Cow<'a, str>,
    pub(super) is_recoded: bool,
    pub(super) warning: Option<Diagnostic>,
}

pub(super) fn decode(bytes: Cow<'_, [u8]>) -> Result<Decoded<'_>, Error> {
    let mut decoded = match utf_16(&bytes) {
        Some((encoding, body)) => recoded(strictly(encoding, body)?, None),
        None => from_single_bytes(bytes)?,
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

/// The byte order, and the bytes after any mark of it.
fn utf_16(bytes: &[u8]) -> Option<(&'static Encoding, &[u8])> {
    match bytes {
        [0xFF, 0xFE, rest @ ..] => Some((UTF_16LE, rest)),
        [0xFE, 0xFF, rest @ ..] => Some((UTF_16BE, rest)),
        [1..0x80, 0, 1..0x80, 0, ..] => Some((UTF_16LE, bytes)),
        [0, 1..0x80, 0, 1..0x80, ..] => Some((UTF_16BE, bytes)),
        _ => None,
    }
}

fn from_single_bytes(bytes: Cow<'_, [u8]>) -> Result<Decoded<'_>, Error> {
    let label =
        declared_label(&bytes).map(|label| String::from_utf8_lossy(&bytes[label]).into_owned());
    let label = label.unwrap_or_else(|| "UTF-8".to_owned());
    let declared = Encoding::for_label(label.replace("atin-", "atin").as_bytes());
    let legacy = declared.filter(|encoding| ![UTF_8, UTF_16LE, UTF_16BE].contains(encoding));
    let guess = |actual: &str| {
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
            let warning = (declared != Some(UTF_8)).then(|| guess("UTF-8"));
            return Ok(Decoded { text, is_recoded: false, warning });
        }
        Err(bytes) => bytes,
    };
    match legacy {
        Some(encoding) => Ok(recoded(strictly(encoding, &bytes)?, None)),
        None if declared.is_some() => Ok(recoded(mixed(&bytes), Some(guess("Windows-1252")))),
        None => {
            let message = format!("this file is in an unknown encoding, {}", quoted(&label));
            Err(Diagnostic::new(Code::MalformedFile, message, "save it as UTF-8").into())
        }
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
fn mixed(bytes: &[u8]) -> String {
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        text.push_str(&WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0);
    }
    text
}

/// Where the XML declaration names its encoding.
fn declared_label(bytes: &[u8]) -> Option<Range<usize>> {
    let start =
        memchr::memchr(b'<', bytes).filter(|&start| bytes[start..].starts_with(b"<?xml"))?;
    let declaration = &bytes[..start + memchr::memchr(b'>', &bytes[start..])?];
    let keyword = memchr::memmem::rfind(declaration, b"encoding")?;
    let mut quotes = memchr::memchr2_iter(b'"', b'\'', &declaration[keyword..]);
    Some(keyword + quotes.next()? + 1..keyword + quotes.next()?)
}
