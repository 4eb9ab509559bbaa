//! Patches the `.mscx` that MuseScore made of our MusicXML. As with MusicXML, the file is spliced
//! and never rebuilt, so what we do not know of a version's format stays as it is.

mod keys;
mod notes;
#[cfg(test)]
mod tests;
mod texts;

use quick_xml::escape::partial_escape;
use roxmltree::Node;

use super::brief::Brief;
use super::layout::Layout;
use super::probe::Subject;
use super::{fault, tree};
use crate::diagnostic::Error;
use crate::xml::Edits;
use crate::xml::Span;

/// Every MuseScore brings this font along.
const FONT: &str = "FreeSerif";

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Pass {
    /// In colours, to be measured.
    Trial,
    Final,
}

struct Patcher<'a> {
    brief: &'a Brief,
    layout: &'a Layout,
    pass: Pass,
    version: (u32, u32),
    edits: Edits,
}

/// The patched score. Fails if the import has lost or changed a note.
pub(super) fn apply(
    document: &roxmltree::Document,
    brief: &Brief,
    layout: &Layout,
    pass: Pass,
) -> Result<String, Error> {
    let version = tree::version(document);
    if version.0 < 3 {
        return Err(super::find::missing("this MuseScore is older than version 3".to_owned()));
    }
    let mut patcher = Patcher { brief, layout, pass, version, edits: Edits::default() };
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
        .ok_or_else(|| fault("two changes overlap"))
}

impl Patcher<'_> {
    fn replace(&mut self, node: Node, xml: &str) {
        self.edits.replace(tree::span(node), &[xml]);
    }

    fn insert_before(&mut self, node: Node, xml: &str) {
        self.edits.replace(Span::empty_at(node.range().start as u32), &[xml]);
    }

    fn insert_after(&mut self, node: Node, xml: &str) {
        self.edits.replace(Span::empty_at(node.range().end as u32), &[xml]);
    }

    /// Adds properties to an element. MuseScore reads them in order, so they override its own.
    fn append(&mut self, parent: Node, xml: &str) {
        if let Some(last) = parent.last_element_child() {
            self.insert_after(last, xml);
        }
    }

    fn colour(&self, subject: Subject, number: usize) -> String {
        if self.pass == Pass::Trial { subject.colour(number) } else { String::new() }
    }

    /// The one of two spellings that this version reads.
    fn spelled(&self, in_3: &'static str, in_4: &'static str) -> &'static str {
        if self.version.0 == 3 { in_3 } else { in_4 }
    }
}

/// The number on a ticket of a kind.
fn ticket(node: Node, kind: &str) -> Option<usize> {
    tree::words(node, "text").trim().strip_prefix(kind)?.parse().ok()
}

fn offset(x: f64, y: f64) -> String {
    format!(r#"<offset x="{x:.3}" y="{y:.3}"/>"#)
}

/// An offset to the side, or nothing if there is none.
fn shift(x: f64) -> String {
    if x == 0.0 { String::new() } else { offset(x, 0.0) }
}

/// The properties and text of an FJS accidental, after a character that says what it is.
fn bold_figure(tag: char, figure: &str, size: f64, is_on_line: bool) -> String {
    let mut text = format!("{tag}<b>{}</b>", partial_escape(figure));
    // At its usual height a minus would vanish in the staff line, and −5 would read as 5.
    if is_on_line && figure.contains('−') {
        let [usual, larger] = [size, size * 1.1].map(|its| format!(r#"<font size="{its:.1}"/>"#));
        // MuseScore 4 does not save the size of a text that changes size, so the text says it too.
        text = usual.clone() + &text.replace('−', &format!("{larger}<sup>−</sup>{usual}"));
    }
    format!("<family>{FONT}</family><size>{size}</size><bold>1</bold><text>{text}</text>")
}
