//! Removes and rewrites texts, and removes the elements that this leaves empty.

use quick_xml::escape::partial_escape;

use crate::engine::TextChanges;
use crate::musicxml::spans::{ElementKind, Spans};
use crate::score::{Score, TAG, TextId};
use crate::xml::{Edits, Span};

/// [`TAG`], written so that it can be seen in the XML.
pub(super) const TAG_REFERENCE: &str = "&#x2060;";
/// The schema requires a `<direction-type>`, so this goes where only playback is left.
const NO_WORDS: &str = "<direction-type><words/></direction-type>";

pub(super) struct TextEdits<'a> {
    source: &'a str,
    spans: &'a Spans,
    /// For each element, how many of its children have been removed.
    removed_children: Vec<u32>,
    is_removed: Vec<bool>,
}

impl<'a> TextEdits<'a> {
    pub(super) fn new(source: &'a str, spans: &'a Spans) -> Self {
        let count = spans.elements.len();
        Self { source, spans, removed_children: vec![0; count], is_removed: vec![false; count] }
    }

    fn pieces(&self, text: TextId) -> impl Iterator<Item = usize> + 'a {
        let spans = self.spans;
        spans.texts[text]
            .clone()
            .map(|element| element as usize)
            .filter(|&element| spans.elements[element].holds_text())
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
        if let Some(parent) = self.spans.elements[element].parent() {
            self.removed_children[parent] += 1;
            if self.removed_children[parent] == self.spans.elements[parent].children
                && self.spans.elements[parent].kind != ElementKind::DirectionWithPlayback
            {
                self.remove_element(parent);
            }
        }
    }

    pub(super) fn apply(&mut self, score: &Score, changes: &TextChanges, edits: &mut Edits) {
        for text in (0..score.texts.len()).filter(|&text| changes.is_removed[text]) {
            self.remove(text);
        }
        for &text in changes.rewrites.keys() {
            self.set_content(text, &changes.new_content(score, text), edits);
        }
    }

    /// Turns the removals into edits.
    pub(super) fn finish(&self, edits: &mut Edits) {
        for (index, element) in self.spans.elements.iter().enumerate() {
            if self.is_removed[index]
                && !element.parent().is_some_and(|parent| self.is_removed[parent])
            {
                edits.remove_element(self.source, element.span);
            }
            if element.kind == ElementKind::DirectionWithPlayback
                && self.removed_children[index] == element.children
                && let Some(content) = element.content()
            {
                edits.replace(Span::empty_at(content.start), &[NO_WORDS]);
            }
        }
    }

    /// Puts the whole content in the first piece that can hold it, and removes the others.
    fn set_content(&mut self, text: TextId, content: &str, edits: &mut Edits) {
        let spans = self.spans;
        let holds_words = |&element: &usize| {
            !content.is_empty() && spans.elements[element].kind == ElementKind::Text
        };
        let mut holders = self.pieces(text).filter(holds_words);
        let holder =
            holders.find_map(|element| Some((element, spans.elements[element].content()?)));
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
