//! Positions in a document.

use std::ops::Range;

/// A range of bytes in a document. The limit on a document's size keeps it within 32 bits.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Span {
    pub(crate) start: u32,
    pub(crate) end: u32,
}

impl Span {
    pub(crate) fn empty_at(offset: u32) -> Self {
        Self { start: offset, end: offset }
    }

    pub(crate) fn is_empty(self) -> bool {
        self.start == self.end
    }

    pub(crate) fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }
}

/// Turns offsets into lines and columns. It must be given them in rising order, and then passes
/// over the document only once.
pub(crate) struct LineCounter<'a> {
    source: &'a str,
    offset: usize,
    line: usize,
    column: usize,
}

impl<'a> LineCounter<'a> {
    pub(crate) fn new(source: &'a str) -> Self {
        Self { source, offset: 0, line: 1, column: 1 }
    }

    /// Lines and columns start at 1. A column counts characters, not bytes.
    pub(crate) fn line_and_column(&mut self, offset: u32) -> (usize, usize) {
        let offset = (offset as usize).clamp(self.offset, self.source.len());
        let mut passed = &self.source.as_bytes()[self.offset..offset];
        if let Some(last) = memchr::memrchr(b'\n', passed) {
            self.line += memchr::memchr_iter(b'\n', passed).count();
            self.column = 1;
            passed = &passed[last + 1..];
        }
        let starts_character = |byte: &&u8| !matches!(byte, 0x80..0xC0);
        self.column += passed.iter().filter(starts_character).count();
        self.offset = offset;
        (self.line, self.column)
    }
}
