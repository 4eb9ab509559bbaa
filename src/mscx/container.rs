//! The documents in a MuseScore file, and how they are put back into one.

use super::style::style_setting;
use crate::diagnostic::{Code, Diagnostic, Error};
use crate::xml::{Archive, Document, Xml, new_archive};

/// MuseScore 4 keeps the style of the main score in this member.
const MAIN_STYLE: &str = "score_style.mss";
const SCORE_NAME: &str = "score.mscx";
const CONTAINER_XML: &str = r#"<?xml version="1.0" encoding="UTF-8"?>
<container>
  <rootfiles>
    <rootfile full-path="score.mscx"/>
  </rootfiles>
</container>
"#;

/// Far more than any orchestra has. Each part is compared with the whole score.
pub(super) const MOST_PARTS: usize = 1000;
pub(super) const DELETE_PARTS: &str = "in MuseScore, delete some of them under Parts";

pub(super) fn too_many_parts() -> String {
    format!("this score has more than {MOST_PARTS} parts")
}

pub(crate) struct Documents<'a> {
    /// The main score comes first. MuseScore 4 has a further document for each part, while
    /// MuseScore 3 nests the parts in the main one.
    pub(super) all: Vec<ScoreDocument<'a>>,
    pub(super) archive: Option<Archive<'a>>,
}

pub(super) struct ScoreDocument<'a> {
    pub(super) xml: Document<'a>,
    /// Its index in the archive.
    pub(super) member: usize,
    /// Its style file says that it is shown in concert pitch.
    pub(super) is_concert_pitch: bool,
}

/// Whether a document is in MuseScore's own format.
pub(crate) fn is_mscx(text: &str) -> bool {
    matches!(Xml::new(text).root(), Ok(Some(root)) if root.name == "museScore")
}

impl<'a> Documents<'a> {
    pub(crate) fn of_mscx(xml: Document<'a>) -> Self {
        Self { all: vec![ScoreDocument { xml, member: 0, is_concert_pitch: false }], archive: None }
    }

    pub(crate) fn is_mscz(archive: &Archive) -> bool {
        let is_ours = |name: &String| has_mscx_extension(name) || name == MAIN_STYLE;
        archive.names().iter().any(is_ours)
    }

    pub(crate) fn of_mscz(mut archive: Archive<'a>) -> Result<Self, Error> {
        let names = archive.names().to_vec();
        let members = |is_wanted: fn(&str) -> bool| -> Vec<usize> {
            let is_score = |name: &str| has_mscx_extension(name) && is_wanted(name);
            (0..names.len()).filter(|&index| is_score(&names[index])).collect()
        };
        let main = match members(|name| !name.contains('/'))[..] {
            [only] => only,
            [] => return Err(no_single_score("no score")),
            _ => return Err(no_single_score("more than one main score")),
        };
        let mut all = vec![extract(&mut archive, main, MAIN_STYLE)?];
        let parts = members(|name| name.starts_with("Excerpts/"));
        if parts.len() > MOST_PARTS {
            return Err(Diagnostic::new(Code::LimitExceeded, too_many_parts(), DELETE_PARTS).into());
        }
        for part in parts {
            let stem = &names[part][..names[part].len() - ".mscx".len()];
            all.push(extract(&mut archive, part, &format!("{stem}.mss"))?);
        }
        Ok(Self { all, archive: Some(archive) })
    }

    pub(crate) fn main(&self) -> &Document<'a> {
        &self.all[0].xml
    }

    /// Whether the archive holds a style or parts that a bare `.mscx` would lack.
    pub(super) fn has_separate_style_or_parts(&self) -> bool {
        let has_style = |archive: &Archive| archive.names().iter().any(|name| name == MAIN_STYLE);
        self.all.len() > 1 || self.archive.as_ref().is_some_and(has_style)
    }

    /// Drops everything but the main document.
    pub(super) fn keep_only_main(&mut self) {
        self.all.truncate(1);
        self.all[0].is_concert_pitch = false;
        self.archive = None;
    }

    /// The bytes of a `.mscz`, or else of the main document. `is_changed` has an entry for each
    /// document. Every other member of the archive is copied as it is.
    pub(super) fn into_file(self, is_changed: &[bool], is_zipped: bool) -> Result<Vec<u8>, Error> {
        let documents = self.all.into_iter().zip(is_changed);
        let mut texts = documents.map(|(document, &is_changed)| {
            (document.member, document.xml.text.into_owned(), is_changed)
        });
        let Some(archive) = self.archive else {
            let main = texts.next().map(|(_, text, _)| text).unwrap_or_default();
            return match is_zipped {
                true => {
                    new_archive(&[("META-INF/container.xml", CONTAINER_XML), (SCORE_NAME, &main)])
                }
                false => Ok(main.into_bytes()),
            };
        };
        let changed: Vec<(usize, String)> = texts
            .filter_map(|(member, text, is_changed)| is_changed.then_some((member, text)))
            .collect();
        if changed.is_empty() { Ok(archive.into_bytes()) } else { archive.with_members(&changed) }
    }
}

fn has_mscx_extension(name: &str) -> bool {
    name.to_ascii_lowercase().ends_with(".mscx")
}

fn extract<'a>(
    archive: &mut Archive,
    member: usize,
    style: &str,
) -> Result<ScoreDocument<'a>, Error> {
    let xml = Document::decode(archive.extract(member)?.into())?;
    let is_concert_pitch = match archive.names().iter().position(|name| name == style) {
        Some(style) => says_concert_pitch(&Document::decode(archive.extract(style)?.into())?.text),
        None => false,
    };
    Ok(ScoreDocument { xml, member, is_concert_pitch })
}

/// MuseScore uses its default style in place of a style file that it cannot read, and so do we.
fn says_concert_pitch(style_file: &str) -> bool {
    style_setting(style_file, "concertPitch").is_some_and(|(value, _)| value == "1")
}

fn no_single_score(what: &str) -> Error {
    let message = format!("this MuseScore file is damaged: it holds {what}");
    let help = "save it again from MuseScore, or restore it from a backup";
    Diagnostic::new(Code::MalformedFile, message, help).into()
}
