//! Puts the score into a plain or a compressed file.

use super::timewise;
use crate::diagnostic::Error;
use crate::options::Container;
use crate::xml::{Archive, Document, Edits, new_archive, stamp, write_failure};

const MIME_TYPE: &str = "application/vnd.recordare.musicxml";
const SCORE_NAME: &str = "score.musicxml";
const CONTAINER_XML: &str = r#"<?xml version="1.0" encoding="UTF-8"?>
<container>
  <rootfiles>
    <rootfile full-path="score.musicxml" media-type="application/vnd.recordare.musicxml+xml"/>
  </rootfiles>
</container>
"#;

/// The changes to a MusicXML file. They borrow nothing from the score, so its memory can be freed
/// before the output is built.
pub(crate) struct Output {
    pub(super) edits: Edits,
    /// For a timewise file, the index of the part that each `<part>` element belongs to.
    pub(super) timewise_parts: Option<Vec<usize>>,
}

impl Output {
    pub(crate) fn is_empty(&self) -> bool {
        self.edits.is_empty()
    }

    /// `archive` is the zip that the document came from, with its index there.
    pub(crate) fn into_file(
        self,
        document: Document,
        archive: Option<(Archive, usize)>,
        container: Option<Container>,
    ) -> Result<Vec<u8>, Error> {
        let starts_with_blank =
            document.text.trim_start_matches('\u{feff}').starts_with(char::is_whitespace);
        let is_changed = !self.edits.is_empty()
            || self.timewise_parts.is_some()
            || document.is_recoded
            || starts_with_blank;
        let mut text = self
            .edits
            .apply(document.text.into_owned())
            .ok_or_else(|| write_failure("a change has no place, or two overlap"))?;
        if let Some(parts) = &self.timewise_parts {
            text = timewise::to_partwise(&text, parts)
                .ok_or_else(|| write_failure("the parts could not be gathered"))?;
        }
        if is_changed {
            stamp::add(&mut text);
        }
        let compresses =
            container.map_or(archive.is_some(), |container| container == Container::Compressed);
        match archive {
            _ if !compresses => Ok(text.into_bytes()),
            Some((archive, _)) if !is_changed => Ok(archive.into_bytes()),
            Some((archive, member)) => archive.with_members(&[(member, text)]),
            None => new_archive(&[
                ("mimetype", MIME_TYPE),
                ("META-INF/container.xml", CONTAINER_XML),
                (SCORE_NAME, &text),
            ]),
        }
    }
}
