//! Collects the changes to a document, as byte ranges and their new texts.

use std::hash::BuildHasher;

use quick_xml::events::Event;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::span::Span;
use super::splice::Splice;
use super::tokens::tokens;

#[derive(Debug, Default)]
pub(crate) struct Edits {
    /// For each edit, the span that it replaces and the span of its new text in `texts`.
    edits: Vec<(Span, Span)>,
    texts: String,
    /// Finds a text in `texts` by its hash. A score repeats a few marks, and each is stored once.
    known: FxHashMap<u64, Span>,
    has_failed: bool,
}

impl Edits {
    pub(crate) fn is_empty(&self) -> bool {
        self.edits.is_empty()
    }

    /// Replaces `span` with the pieces of a text. Insertions at one place keep their order.
    pub(crate) fn replace(&mut self, span: Span, pieces: &[&str]) {
        let start = self.texts.len();
        self.texts.extend(pieces.iter().copied());
        let new = Span { start: start as u32, end: self.texts.len() as u32 };
        let known = *self.known.entry(FxBuildHasher.hash_one(&self.texts[start..])).or_insert(new);
        let is_repeat = known != new && self.texts[known.range()] == self.texts[start..];
        if is_repeat {
            self.texts.truncate(start);
        }
        self.has_failed |= self.texts.len() > u32::MAX as usize;
        self.edits.push((span, if is_repeat { known } else { new }));
    }

    /// Adds an element at `offset`. If its siblings are on separate lines, it gets a line too.
    pub(crate) fn insert_element(&mut self, source: &str, offset: u32, element: &str) {
        let (before, after) = source.split_at(offset as usize);
        let gap = &after[..after.len() - after.trim_ascii_start().len()];
        let line = &gap[last_line_break(gap).unwrap_or(gap.len())..];
        // The parent's end tag is indented less than its children, so copy the line before instead.
        let is_last_child = after[gap.len()..].starts_with("</") && !line.is_empty();
        let indent = if is_last_child { indentation_before(before).unwrap_or(line) } else { line };
        self.replace(Span::empty_at(offset), &[indent, element]);
    }

    /// Removes an element and the white space before it. Any comments in it take its place.
    pub(crate) fn remove_element(&mut self, source: &str, element: Span) {
        let start = source[..element.start as usize].trim_ascii_end().len() as u32;
        let inside = &source[element.range()];
        // Few elements hold the `!` that a comment needs, and the others are not worth parsing.
        let comments: Vec<&str> = match memchr::memchr(b'!', inside.as_bytes()) {
            Some(_) => tokens(inside)
                .filter(|token| matches!(token.event, Event::Comment(_)))
                .map(|token| token.raw)
                .collect(),
            None => Vec::new(),
        };
        self.replace(
            if comments.is_empty() { Span { start, ..element } } else { element },
            &comments,
        );
    }

    /// Makes `apply` fail. A writer calls this when it cannot place a change that a pitch needs.
    pub(crate) fn fail(&mut self) {
        self.has_failed = true;
    }

    /// Edits `source` in place, so that a score is never in memory twice.
    /// `None` if an edit has failed or two overlap, which would be a fault in the writer.
    pub(crate) fn apply(mut self, source: String) -> Option<String> {
        self.edits.sort_by_key(|(span, _)| *span);
        let end = Span::empty_at(u32::try_from(source.len()).ok()?);
        self.edits.push((end, Span::empty_at(0)));
        let are_apart = self.edits.windows(2).all(|pair| pair[0].0.end <= pair[1].0.start);
        if self.has_failed || !are_apart {
            return None;
        }
        Splice { edits: &self.edits, texts: &self.texts }.apply(source)
    }
}

fn last_line_break(text: &str) -> Option<usize> {
    let newline = memchr::memrchr(b'\n', text.as_bytes())?;
    Some(newline - usize::from(text[..newline].ends_with('\r')))
}

/// The line break and indentation of the last line of `text`. It looks back only a little, or
/// each insertion into a file with no line breaks would scan the whole file.
fn indentation_before(text: &str) -> Option<&str> {
    const LONGEST_LINE: usize = 400;
    let near = text.len().saturating_sub(LONGEST_LINE);
    let newline = near + memchr::memrchr(b'\n', &text.as_bytes()[near..])?;
    let start = newline - usize::from(text[..newline].ends_with('\r'));
    Some(&text[start..text.len() - text[newline..].trim_ascii_start().len()])
}

#[test]
fn overlapping_edits_fail() {
    let mut edits = Edits::default();
    edits.replace(Span { start: 0, end: 2 }, &["x"]);
    edits.replace(Span { start: 1, end: 3 }, &["y"]);
    assert_eq!(edits.apply("abcdef".to_owned()), None);
}

#[test]
fn every_mix_of_growing_and_shrinking_edits_is_applied() {
    const SOURCE: &str = "abcdefghijklmnop";
    const CHANGES: [(u32, &str); 5] = [(0, ""), (3, ""), (0, "12345"), (2, "é"), (4, "6")];
    for mix in 0..CHANGES.len().pow(4) {
        let (mut edits, mut expected) = (Edits::default(), SOURCE.to_owned());
        for quarter in (0..4).rev() {
            let (length, text) = CHANGES[mix / CHANGES.len().pow(quarter) % CHANGES.len()];
            let span = Span { start: 4 * quarter, end: 4 * quarter + length };
            edits.replace(span, &[text]);
            expected.replace_range(span.range(), text);
        }
        assert_eq!(edits.apply(SOURCE.to_owned()), Some(expected));
    }
}
