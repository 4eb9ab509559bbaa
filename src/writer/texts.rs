//! Removes and rewrites texts, and removes the elements that this leaves empty.

use std::collections::BTreeMap;
use std::ops::Range;

use quick_xml::escape::partial_escape;

use super::{Edits, TAG_REFERENCE};
use crate::score::{Score, Span, TAG, TextId};

/// What keeps a `<direction>` valid when only its playback is left.
const NO_WORDS: &str = "<direction-type><words/></direction-type>";

pub(super) struct TextEdits<'a> {
    score: &'a Score<'a>,
    /// For each element, how many of its children have gone.
    lost_children: Vec<u32>,
    is_removed: Vec<bool>,
    /// Stretches of a text's content, and what replaces them.
    rewrites: BTreeMap<TextId, Vec<(Range<usize>, String)>>,
}

impl<'a> TextEdits<'a> {
    pub(super) fn new(score: &'a Score) -> Self {
        let count = score.elements.len();
        Self {
            score,
            lost_children: vec![0; count],
            is_removed: vec![false; count],
            rewrites: BTreeMap::new(),
        }
    }

    fn pieces(&self, text: TextId) -> impl Iterator<Item = usize> + 'a {
        let score = self.score;
        score.texts[text]
            .elements
            .clone()
            .map(|element| element as usize)
            .filter(|&element| score.elements[element].holds_text)
    }

    pub(super) fn remove(&mut self, text: TextId) {
        self.pieces(text).for_each(|element| self.remove_element(element));
    }

    pub(super) fn is_removed(&self, element: usize) -> bool {
        self.is_removed[element]
    }

    pub(super) fn remove_element(&mut self, element: usize) {
        if std::mem::replace(&mut self.is_removed[element], true) {
            return;
        }
        if let Some(parent) = self.score.elements[element].parent() {
            self.lost_children[parent] += 1;
            if self.lost_children[parent] == self.score.elements[parent].children
                && !self.score.elements[parent].is_pinned
            {
                self.remove_element(parent);
            }
        }
    }

    /// Replaces a stretch of a text. A text that is left blank is removed.
    pub(super) fn rewrite(&mut self, text: TextId, range: Range<usize>, new: String) {
        self.rewrites.entry(text).or_default().push((range, new));
    }

    pub(super) fn finish(&mut self, edits: &mut Edits) {
        for (text, mut changes) in std::mem::take(&mut self.rewrites) {
            let mut content = self.score.texts[text].content.to_string();
            changes.sort_by_key(|(range, _)| std::cmp::Reverse(range.start));
            let mut untouched = content.len();
            for (range, new) in changes {
                content.replace_range(range.start..range.end.min(untouched), &new);
                untouched = range.start;
            }
            self.set_content(text, content.trim(), edits);
        }
        for (index, element) in self.score.elements.iter().enumerate() {
            if self.is_removed[index]
                && !element.parent().is_some_and(|parent| self.is_removed[parent])
            {
                edits.remove_element(self.score.source, element.span);
            }
            if let Some(content) = element
                .content()
                .filter(|_| element.is_pinned && self.lost_children[index] == element.children)
            {
                edits.replace(Span::empty_at(content.start), &[NO_WORDS]);
            }
        }
    }

    /// Puts the whole content in the first piece that can hold it, and removes the others.
    fn set_content(&mut self, text: TextId, content: &str, edits: &mut Edits) {
        let score = self.score;
        let holds_words = |&element: &usize| {
            let tag = score.source[score.elements[element].span.range()].split(['>', ' ']).next();
            !content.is_empty() && tag.is_some_and(|tag| !tag.ends_with("symbol"))
        };
        let mut holders = self.pieces(text).filter(holds_words);
        let holder =
            holders.find_map(|element| Some((element, score.elements[element].content()?)));
        for element in self.pieces(text) {
            match holder {
                Some((first, span)) if first == element => {
                    edits.replace(span, &[&escaped(content)])
                }
                _ => self.remove_element(element),
            }
        }
    }
}

pub(super) fn escaped(text: &str) -> String {
    partial_escape(text).replace(TAG, TAG_REFERENCE)
}
