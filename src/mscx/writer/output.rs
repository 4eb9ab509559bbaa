//! Applies the edits, reads the result back, and packs it.

use std::borrow::Cow;

use super::read_back::Expected;
use crate::diagnostic::Error;
use crate::mscx::container::Documents;
use crate::options::{Container, Options};
use crate::xml::{Edits, stamp, write_failure};

/// The changes to a MuseScore file. They borrow nothing from the score, so its memory can be freed
/// before the output is built.
#[derive(Default)]
pub(crate) struct Output {
    /// For each document. Empty if the file is to stay as it is.
    pub(super) edits: Vec<Edits>,
    pub(super) expected: Option<Expected>,
}

impl Output {
    pub(crate) fn is_empty(&self) -> bool {
        self.edits.iter().all(Edits::is_empty)
    }

    pub(crate) fn into_file(
        self,
        mut documents: Documents,
        options: &Options,
    ) -> Result<Vec<u8>, Error> {
        let mut is_changed = vec![false; documents.all.len()];
        is_changed[0] = !self.is_empty();
        for (index, edits) in self.edits.into_iter().enumerate() {
            is_changed[index] |= !edits.is_empty();
            if is_changed[index] {
                let text = &mut documents.all[index].xml.text;
                let edited = edits.apply(std::mem::take(text).into_owned());
                *text = Cow::Owned(
                    edited.ok_or_else(|| write_failure("a change has no place, or two overlap"))?,
                );
            }
        }
        if is_changed[0] {
            stamp::add(documents.all[0].xml.text.to_mut());
        }
        let is_zipped = options
            .container
            .map_or(documents.archive.is_some(), |container| container == Container::Mscz);
        if !is_zipped {
            documents.keep_only_main();
        }
        if let Some(expected) = self.expected {
            expected.read_back(&documents, options)?;
        }
        documents.into_file(&is_changed, is_zipped)
    }
}
