//! Tells MuseScore's own files from others.

use crate::file::ScoreFile;
use crate::mscx::{Documents, version_of_document};
use crate::xml::{Archive, Document, Xml};

const START_LENGTH: usize = 1024;

/// The version of MuseScore's format that a `.mscz` or `.mscx` is in, in hundredths: 420 for the
/// format 4.20. It is `None` for any other file, and for one that is too damaged to tell.
///
/// The functions of this crate read the formats from 301 on. An older file must first be saved or
/// exported by MuseScore.
///
/// ```
/// assert_eq!(fjs::musescore_version(&std::fs::read("samples/hymn.mscz")?), Some(301));
/// assert_eq!(fjs::musescore_version(&std::fs::read("samples/duo.musicxml")?), None);
/// # Ok::<(), std::io::Error>(())
/// ```
pub fn musescore_version(input: &[u8]) -> Option<u32> {
    if !input.starts_with(b"PK") {
        // The root element is nearly always near the start, which saves decoding a large file twice.
        let start = Document::decode(input[..input.len().min(START_LENGTH)].into());
        if let Ok(start) = start
            && matches!(Xml::new(&start.text).root(), Ok(Some(_)))
        {
            return version_of_document(&start.text);
        }
    } else if !Documents::is_mscz(&Archive::open(input.into()).ok()?) {
        // The names in a zip are enough to rule it out, which saves unzipping a `.mxl`.
        return None;
    }
    version_of_document(&ScoreFile::open(input).ok()?.document().text)
}
