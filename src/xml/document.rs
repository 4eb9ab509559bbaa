//! One XML document, decoded and ready to parse.

use std::borrow::Cow;

use super::error::{LARGEST_XML, too_large};
use super::{encoding, entities};
use crate::diagnostic::{Diagnostic, Error};

pub(crate) struct Document<'a> {
    pub(crate) text: Cow<'a, str>,
    /// `text` differs from the bytes in the file, because of their encoding or their entities.
    pub(crate) is_recoded: bool,
    /// The warning to give if the encoding had to be guessed.
    pub(crate) warning: Option<Diagnostic>,
}

impl<'a> Document<'a> {
    pub(crate) fn decode(bytes: Cow<'a, [u8]>) -> Result<Self, Error> {
        if bytes.len() as u64 > LARGEST_XML {
            return Err(too_large());
        }
        let decoded = encoding::decode(bytes)?;
        let expanded = entities::expand_markup(&decoded.text)?;
        let is_recoded = decoded.is_recoded || expanded.is_some();
        let text = expanded.map_or(decoded.text, Cow::Owned);
        if text.len() as u64 > LARGEST_XML {
            return Err(too_large());
        }
        Ok(Self { text, is_recoded, warning: decoded.warning })
    }
}
