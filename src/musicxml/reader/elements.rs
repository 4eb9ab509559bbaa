//! Records the texts of a score, and the elements that the writer may remove or rewrite.

use std::borrow::Cow;

use super::pieces::{Piece, joined};
use super::scanner::Scanner;
use crate::annotations::glyph_as_text;
use crate::musicxml::spans::{Element, ElementKind};
use crate::score::{FilePosition, Place, Text, TextKind};
use crate::xml::{Result, Tag};

impl<'a> Scanner<'a> {
    /// Starts the record of an element that the writer may need to remove.
    pub(super) fn open_element(&mut self, tag: &Tag, parent: Option<usize>) -> usize {
        if let Some(parent) = parent {
            self.spans.elements[parent].children += 1;
        }
        self.spans.elements.push(Element::open(tag.span, parent));
        self.spans.elements.len() - 1
    }

    pub(super) fn close_element(&mut self, tag: &Tag, index: usize) {
        self.spans.elements[index].close(self.xml.element_span(tag), self.xml.content_span(tag));
    }

    /// Closes an element around texts. If it holds one piece and nothing else, the two are always
    /// removed together, so their records are merged to save memory.
    pub(super) fn close_wrapper(&mut self, tag: &Tag, index: usize) {
        self.close_element(tag, index);
        if let [wrapper @ Element { children: 1, .. }, piece] = self.spans.elements[index..]
            && let Some(text) =
                self.spans.texts.last_mut().filter(|text| text.start as usize == index + 1)
        {
            *text = index as u32..index as u32 + 1;
            self.spans.elements.truncate(index);
            self.spans.elements.push(piece.merged_with(wrapper));
        }
    }

    /// Skips a child that the writer never removes. Counting it keeps its parent from being removed.
    pub(super) fn skip_child(&mut self, tag: &Tag<'a>, parent: usize) -> Result<()> {
        self.spans.elements[parent].children += 1;
        self.xml.skip(tag)
    }

    /// Reads an element that holds a text, or a piece of one.
    pub(super) fn piece(&mut self, tag: &Tag<'a>, parent: usize) -> Result<Piece<'a>> {
        let element = self.open_element(tag, Some(parent));
        let text = self.xml.text(tag)?;
        self.close_element(tag, element);
        let (kind, text) = match tag.name {
            "symbol" | "credit-symbol" => {
                (ElementKind::Symbol, Cow::Borrowed(glyph_as_text(&text)))
            }
            _ => (ElementKind::Text, text),
        };
        self.spans.elements[element].kind = kind;
        Ok(Piece { text, element })
    }

    /// Records the text that `pieces` make together.
    pub(super) fn add_pieces(&mut self, pieces: &[Piece<'a>], kind: TextKind, mut place: Place) {
        let (Some(first), Some(last)) = (pieces.first(), pieces.last()) else { return };
        place.position = FilePosition(self.spans.elements[first.element].span.start);
        self.spans.texts.push(first.element as u32..last.element as u32 + 1);
        self.score.texts.push(Text { content: joined(pieces), kind, place, meaning: 0 });
    }
}
