//! The state of a patch, and the pieces of MuseScore XML that its steps share.

use quick_xml::escape::partial_escape;
use roxmltree::Node;

use crate::engrave::content::Content;
use crate::engrave::layout::Layout;
use crate::engrave::measure::ElementKind;
use crate::engrave::tree;
use crate::xml::Edits;
use crate::xml::Span;

/// Every MuseScore brings this font along.
pub(super) const FONT: &str = "FreeSerif";

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Pass {
    /// A trial rendering, in which everything to be measured has its own colour.
    Trial,
    Final,
}

pub(super) struct Patcher<'a> {
    pub(super) content: &'a Content,
    pub(super) layout: &'a Layout,
    pub(super) pass: Pass,
    pub(super) version: (u32, u32),
    pub(super) edits: Edits,
}

impl Patcher<'_> {
    pub(super) fn replace(&mut self, node: Node, xml: &str) {
        self.edits.replace(tree::span(node), &[xml]);
    }

    pub(super) fn insert_before(&mut self, node: Node, xml: &str) {
        self.edits.replace(Span::empty_at(node.range().start as u32), &[xml]);
    }

    pub(super) fn insert_after(&mut self, node: Node, xml: &str) {
        self.edits.replace(Span::empty_at(node.range().end as u32), &[xml]);
    }

    /// Adds properties to an element. MuseScore reads them in order, so they override its own.
    pub(super) fn append(&mut self, parent: Node, xml: &str) {
        if let Some(last) = parent.last_element_child() {
            self.insert_after(last, xml);
        }
    }

    pub(super) fn colour(&self, kind: ElementKind, number: usize) -> String {
        if self.pass == Pass::Trial { kind.colour(number) } else { String::new() }
    }

    /// Chooses between MuseScore 3's name for something and MuseScore 4's.
    pub(super) fn spelled(&self, in_3: &'static str, in_4: &'static str) -> &'static str {
        if self.version.0 == 3 { in_3 } else { in_4 }
    }
}

/// The index in a placeholder whose text starts with `kind`.
pub(super) fn placeholder(node: Node, kind: &str) -> Option<usize> {
    tree::words(node, "text").trim().strip_prefix(kind)?.parse().ok()
}

pub(super) fn offset(x: f64, y: f64) -> String {
    format!(r#"<offset x="{x:.3}" y="{y:.3}"/>"#)
}

/// An offset to the side, or nothing if there is none.
pub(super) fn shift(x: f64) -> String {
    if x == 0.0 { String::new() } else { offset(x, 0.0) }
}

/// The properties and text of an FJS accidental, after a character that says what it is.
pub(super) fn bold_figure(tag: char, figure: &str, size: f64, is_on_line: bool) -> String {
    let mut text = format!("{tag}<b>{}</b>", partial_escape(figure));
    // At its usual height a minus would vanish in the staff line, and −5 would read as 5.
    if is_on_line && figure.contains('−') {
        let [usual, larger] =
            [size, size * 1.1].map(|points| format!(r#"<font size="{points:.1}"/>"#));
        // MuseScore 4 does not save the size of a text that changes size, so the text says it too.
        text = usual.clone() + &text.replace('−', &format!("{larger}<sup>−</sup>{usual}"));
    }
    format!("<family>{FONT}</family><size>{size}</size><bold>1</bold><text>{text}</text>")
}
