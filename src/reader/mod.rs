//! From the bytes of a file to a [`Score`]: container, encoding, one pass over the XML, and
//! the meaning of each text.

mod annotations;
mod attributes;
mod clock;
mod container;
mod direction;
mod document;
mod encoding;
mod entities;
mod finish;
mod glance;
mod irrationals;
mod measure;
mod note;
mod statements;
mod xml;

use std::borrow::Cow;

use crate::diagnostic::{Code, Diagnostic, Error};
use crate::options::Options;
use crate::score::{Problem, Score};
#[cfg(feature = "musescore")]
pub(crate) use annotations::meaning_of;

/// The most bytes of XML that are read, after unzipping and expanding entities: 1 GiB.
pub const LARGEST_XML: u64 = 1 << 30;

/// A file, unzipped and decoded.
pub(crate) struct Document<'a> {
    pub(crate) text: Cow<'a, str>,
    pub(crate) zip: Option<Zip<'a>>,
    /// `text` differs from the bytes in the file.
    pub(crate) is_recoded: bool,
    warning: Option<Diagnostic>,
}

/// The compressed file that a score came in.
pub(crate) struct Zip<'a> {
    pub(crate) bytes: Cow<'a, [u8]>,
    /// The index of the member that is the score.
    pub(crate) member: usize,
}

impl<'a> Document<'a> {
    pub(crate) fn open(input: impl Into<Cow<'a, [u8]>>) -> Result<Self, Error> {
        let (bytes, zip) = container::unpack(input.into())?;
        let decoded = encoding::decode(bytes)?;
        let expanded = entities::expand_markup(&decoded.text)?;
        let is_recoded = decoded.is_recoded || expanded.is_some();
        let text = expanded.map_or(decoded.text, Cow::Owned);
        if text.len() as u64 > LARGEST_XML {
            return Err(too_large());
        }
        Ok(Self { text, zip, is_recoded, warning: decoded.warning })
    }

    /// The score, and what was found on the way that does not stop it from being read.
    pub(crate) fn read(&self, options: &Options) -> Result<(Score<'_>, Vec<Problem>), Error> {
        let mut score = document::scan(&self.text)?;
        finish::finish(&mut score);
        annotations::interpret(&mut score, options);
        Ok((score, self.warning.iter().cloned().map(Problem::from).collect()))
    }
}

fn too_large() -> Error {
    let message = "this file holds more than 1 GiB of XML, once unzipped and expanded";
    Diagnostic::new(Code::LimitExceeded, message, "if it is a real score, split it into movements")
        .into()
}

const EXPORT_AGAIN: &str =
    "export it again from your notation program, or restore it from a backup";
const EXPORT_FROM_MUSESCORE: &str = "open it in MuseScore and choose File > Export > MusicXML";
