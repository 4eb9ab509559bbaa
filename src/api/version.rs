//! Tells MuseScore's own files from others.

use crate::file::ScoreFile;
use crate::mscx::Documents;
use crate::xml::{Archive, Xml};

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
    // The names in a zip are enough to rule it out, which saves unzipping a `.mxl`.
    if input.starts_with(b"PK") && !Documents::is_mscz(&Archive::open(input.into()).ok()?) {
        return None;
    }
    let ScoreFile::MuseScore(documents) = ScoreFile::open(input).ok()? else { return None };
    let mut xml = Xml::new(&documents.main().text);
    let root = xml.root().ok()??;
    let version = xml.attribute(&root, "version")?;
    let (major, minor) = version.trim().split_once('.')?;
    Some(100 * u32::from(major.parse::<u16>().ok()?) + u32::from(minor.parse::<u8>().ok()?))
}
