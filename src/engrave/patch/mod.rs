//! Patches the `.mscx` that MuseScore made of our MusicXML. As with MusicXML, the file is spliced
//! and never rebuilt, so what we do not know of a version's format stays as it is.

mod keys;
mod notes;
mod patcher;
#[cfg(test)]
mod tests;
mod texts;

pub(super) use patcher::Pass;

use super::content::Content;
use super::errors::internal_error;
use super::layout::Layout;
use super::tree;
use crate::diagnostic::Error;
use crate::xml::Edits;
use patcher::Patcher;

/// The patched score. Fails if the import has lost or changed a note.
pub(super) fn apply(
    document: &roxmltree::Document,
    content: &Content,
    layout: &Layout,
    pass: Pass,
) -> Result<String, Error> {
    let version = tree::version(document);
    if version.0 < 3 {
        return Err(super::find::missing("this MuseScore is older than version 3".to_owned()));
    }
    let mut patcher = Patcher { content, layout, pass, version, edits: Edits::default() };
    patcher.patch_notes(document)?;
    patcher.draw_keys(document)?;
    patcher.style_lines(document);
    patcher.shrink_key_words(document);
    patcher.add_legend(document);
    if pass == Pass::Trial {
        // The score's own colours could be taken for ours.
        tree::on_staves(document, "color").for_each(|colour| patcher.replace(colour, ""));
    }
    patcher
        .edits
        .apply(document.input_text().to_owned())
        .ok_or_else(|| internal_error("two changes overlap"))
}
