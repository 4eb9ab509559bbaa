//! Byte ranges and their new texts, applied all at once.

use std::hash::BuildHasher;
use std::ops::Range;

use rustc_hash::{FxBuildHasher, FxHashMap};

use super::Span;

/// Room for the stamp, so that adding it does not copy the output.
const SPARE_CAPACITY: usize = 64;

#[derive(Debug, Default)]
pub(crate) struct Edits {
    /// Each edit's new text is a range of `texts`.
    edits: Vec<(Span, Span)>,
    texts: String,
    /// Where each text is, by its hash, since a score has the same few marks over and over.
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

    /// Adds an element at `offset`, between two others, on a line of its own if they have theirs.
    pub(crate) fn insert_element(&mut self, source: &str, offset: u32, element: &str) {
        let (before, after) = source.split_at(offset as usize);
        let gap = &after[..after.len() - after.trim_start().len()];
        let line = &gap[gap.rfind("\r\n").or(gap.rfind('\n')).unwrap_or(gap.len())..];
        // Before an end tag, the gap is the parent's indentation and not a sibling's.
        let deeper = after[gap.len()..].starts_with("</") && !line.is_empty();
        let indent = if deeper { indentation_before(before).unwrap_or(line) } else { line };
        self.replace(Span::empty_at(offset), &[indent, element]);
    }

    /// Takes an element out with the space before it. Comments in it stay.
    pub(crate) fn remove_element(&mut self, source: &str, element: Span) {
        let start = source[..element.start as usize].trim_ascii_end().len() as u32;
        let inside = &source[element.range()];
        let comments: Vec<&str> = match memchr::memchr(b'!', inside.as_bytes()) {
            Some(_) => inside
                .match_indices("<!--")
                .filter_map(|(at, _)| comment_at(&inside[at..]))
                .collect(),
            None => Vec::new(),
        };
        self.replace(
            if comments.is_empty() { Span { start, ..element } } else { element },
            &comments,
        );
    }

    /// Records that a change which the pitches depend on found no place.
    pub(crate) fn fail(&mut self) {
        self.has_failed = true;
    }

    /// Edits `source` where it lies, so that a score is never in memory twice.
    /// `None` if an edit has failed or two overlap, which would be a fault in the writer.
    pub(crate) fn apply(mut self, source: String) -> Option<String> {
        self.edits.sort_by_key(|(span, _)| *span);
        let end = Span::empty_at(u32::try_from(source.len()).ok()?);
        self.edits.push((end, Span::default()));
        let are_apart = self.edits.windows(2).all(|pair| pair[0].0.end <= pair[1].0.start);
        if self.has_failed || !are_apart {
            return None;
        }
        let removed: usize = self.edits.iter().map(|(span, _)| span.range().len()).sum();
        let added: usize = self.edits.iter().map(|(_, text)| text.range().len()).sum();
        let mut bytes = source.into_bytes();
        let length = bytes.len().checked_sub(removed)? + added;
        bytes.reserve_exact(length.saturating_sub(bytes.len()) + SPARE_CAPACITY);
        bytes.resize(length.max(bytes.len()), 0);
        self.move_back(&mut bytes);
        self.move_on_and_insert(&mut bytes, length);
        bytes.truncate(length);
        String::from_utf8(bytes).ok()
    }

    /// Each stretch that is kept, with the new text that follows it.
    fn stretches(&self) -> impl DoubleEndedIterator<Item = (Range<usize>, &str)> {
        self.edits.iter().enumerate().map(|(index, (span, text))| {
            let start = index.checked_sub(1).map_or(0, |before| self.edits[before].0.end);
            (start as usize..span.start as usize, &self.texts[text.range()])
        })
    }

    /// Stretches that end up earlier go first to last, so that none lands on one yet to move.
    fn move_back(&self, bytes: &mut [u8]) {
        let mut place = 0;
        for (kept, text) in self.stretches() {
            if place < kept.start {
                bytes.copy_within(kept.clone(), place);
            }
            place += kept.len() + text.len();
        }
    }

    /// Those that end up later go last to first, which also clears the way for each new text.
    fn move_on_and_insert(&self, bytes: &mut [u8], length: usize) {
        let mut place = length;
        for (kept, text) in self.stretches().rev() {
            bytes[place - text.len()..place].copy_from_slice(text.as_bytes());
            place -= kept.len() + text.len();
            if place > kept.start {
                bytes.copy_within(kept, place);
            }
        }
    }
}

fn comment_at(text: &str) -> Option<&str> {
    Some(&text[..text.find("-->")? + "-->".len()])
}

/// The line break and indentation of the last line of `text`, if that is near.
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
