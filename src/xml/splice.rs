//! Applies edits within the document's own buffer.

use std::ops::Range;

use super::span::Span;

/// Room for the stamp, so that adding it does not copy the output.
const SPARE_CAPACITY: usize = 64;

pub(super) struct Splice<'a> {
    /// Each span to replace, with the span of its new text in `texts`. They are in order and do not
    /// overlap, and the last is an empty one at the end of the document.
    pub(super) edits: &'a [(Span, Span)],
    pub(super) texts: &'a str,
}

impl Splice<'_> {
    /// `None` if a span lies outside `source` or inside a character.
    pub(super) fn apply(&self, source: String) -> Option<String> {
        let removed: usize = self.edits.iter().map(|(span, _)| span.range().len()).sum();
        let added: usize = self.edits.iter().map(|(_, text)| text.range().len()).sum();
        let mut bytes = source.into_bytes();
        let length = bytes.len().checked_sub(removed)? + added;
        bytes.reserve_exact(length.saturating_sub(bytes.len()) + SPARE_CAPACITY);
        bytes.resize(length.max(bytes.len()), 0);
        self.move_left(&mut bytes);
        self.move_right_and_insert(&mut bytes, length);
        bytes.truncate(length);
        String::from_utf8(bytes).ok()
    }

    /// Each range of the source that is kept, with the new text that follows it.
    fn kept_ranges(&self) -> impl DoubleEndedIterator<Item = (Range<usize>, &str)> {
        self.edits.iter().enumerate().map(|(index, (span, text))| {
            let start = index.checked_sub(1).map_or(0, |before| self.edits[before].0.end);
            (start as usize..span.start as usize, &self.texts[text.range()])
        })
    }

    /// Moves the ranges that shift towards the start. Going from first to last means that none
    /// overwrites a range that has yet to move.
    fn move_left(&self, bytes: &mut [u8]) {
        let mut place = 0;
        for (kept, text) in self.kept_ranges() {
            if place < kept.start {
                bytes.copy_within(kept.clone(), place);
            }
            place += kept.len() + text.len();
        }
    }

    /// Moves the ranges that shift towards the end, from last to first for the same reason, and
    /// writes each new text into the gap that this leaves.
    fn move_right_and_insert(&self, bytes: &mut [u8], length: usize) {
        let mut place = length;
        for (kept, text) in self.kept_ranges().rev() {
            bytes[place - text.len()..place].copy_from_slice(text.as_bytes());
            place -= kept.len() + text.len();
            if place > kept.start {
                bytes.copy_within(kept, place);
            }
        }
    }
}
