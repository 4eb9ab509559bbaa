//! Small helpers for the XML that MuseScore writes.

use roxmltree::{Document, Node, ParsingOptions};

use super::errors::failure;
use crate::diagnostic::Error;
use crate::xml::Span;

pub(super) fn parse(text: &str) -> Result<Document<'_>, Error> {
    let options = ParsingOptions { allow_dtd: true, ..ParsingOptions::default() };
    Document::parse_with_options(text, options)
        .map_err(|error| failure(format!("MuseScore wrote a file that cannot be read: {error}")))
}

pub(super) fn children<'a, 'i>(
    node: Node<'a, 'i>,
    name: &'static str,
) -> impl Iterator<Item = Node<'a, 'i>> {
    node.children().filter(move |child| child.has_tag_name(name))
}

pub(super) fn child<'a, 'i>(node: Node<'a, 'i>, name: &'static str) -> Option<Node<'a, 'i>> {
    children(node, name).next()
}

pub(super) fn span(node: Node) -> Span {
    Span { start: node.range().start as u32, end: node.range().end as u32 }
}

pub(super) fn value<T: std::str::FromStr>(node: Node, name: &'static str) -> Option<T> {
    child(node, name)?.text()?.trim().parse().ok()
}

/// The words in a child, without their formatting.
pub(super) fn words(node: Node, name: &'static str) -> String {
    let pieces = child(node, name).into_iter().flat_map(|text| text.descendants());
    pieces.filter(Node::is_text).filter_map(|piece| piece.text()).collect()
}

/// The main score of a `.mscx`. Before MuseScore 2 it had no element of its own.
pub(super) fn score<'a, 'i>(document: &'a Document<'i>) -> Node<'a, 'i> {
    child(document.root_element(), "Score").unwrap_or(document.root_element())
}

/// The elements with a name on the staves of the main score.
pub(super) fn on_staves<'a, 'i>(
    document: &'a Document<'i>,
    name: &'static str,
) -> impl Iterator<Item = Node<'a, 'i>> {
    let all = children(score(document), "Staff").flat_map(|staff| staff.descendants());
    all.filter(move |node| node.has_tag_name(name))
}

/// The version of the file format, which follows the program's: MuseScore 4.2 writes `(4, 20)`.
pub(super) fn version(document: &Document) -> (u32, u32) {
    let version = document.root_element().attribute("version").unwrap_or_default();
    let mut numbers = version.split('.').map(|number| number.parse().unwrap_or(0));
    (numbers.next().unwrap_or(0), numbers.next().unwrap_or(0))
}
