//! Finds elements in MuseScore's XML, parsed as a tree, and edits them.

use roxmltree::{Document, Node, ParsingOptions};

use crate::diagnostic::{Code, Diagnostic, Error};
use crate::xml::{Edits, Span, write_failure};

pub(crate) fn parse(text: &str) -> Result<Document<'_>, Error> {
    let options = ParsingOptions { allow_dtd: true, ..ParsingOptions::default() };
    Document::parse_with_options(text, options).map_err(|error| {
        let message = format!("this MuseScore file is damaged: {error}");
        let help = "save it again from MuseScore, or restore it from a backup";
        Diagnostic::new(Code::MalformedFile, message, help).into()
    })
}

pub(crate) fn children<'a, 'i>(
    node: Node<'a, 'i>,
    name: &'static str,
) -> impl Iterator<Item = Node<'a, 'i>> {
    node.children().filter(move |child| child.has_tag_name(name))
}

pub(crate) fn child<'a, 'i>(node: Node<'a, 'i>, name: &'static str) -> Option<Node<'a, 'i>> {
    children(node, name).next()
}

pub(crate) fn descendants<'a, 'i>(
    node: Node<'a, 'i>,
    name: &'static str,
) -> impl Iterator<Item = Node<'a, 'i>> {
    node.descendants().filter(move |descendant| descendant.has_tag_name(name))
}

pub(crate) fn span(node: Node) -> Span {
    Span { start: node.range().start as u32, end: node.range().end as u32 }
}

pub(crate) fn value<T: std::str::FromStr>(node: Node, name: &'static str) -> Option<T> {
    child(node, name)?.text()?.trim().parse().ok()
}

/// The words in a child, without their formatting.
pub(crate) fn words(node: Node, name: &'static str) -> String {
    let pieces = child(node, name).into_iter().flat_map(|text| text.descendants());
    pieces.filter(Node::is_text).filter_map(|piece| piece.text()).collect()
}

/// The main score of a `.mscx`. Before MuseScore 2 it had no element of its own.
pub(crate) fn score<'a, 'i>(document: &'a Document<'i>) -> Node<'a, 'i> {
    child(document.root_element(), "Score").unwrap_or(document.root_element())
}

/// The elements with a name on the staves of the main score.
pub(crate) fn on_staves<'a, 'i>(
    document: &'a Document<'i>,
    name: &'static str,
) -> impl Iterator<Item = Node<'a, 'i>> {
    children(score(document), "Staff").flat_map(move |staff| descendants(staff, name))
}

/// The extra `<Measure>`s that stand for multi-bar rests, on every staff of the main score. Only
/// the top staff says which they are.
pub(crate) fn multi_bar_rests<'a, 'i>(document: &'a Document<'i>) -> Vec<Node<'a, 'i>> {
    let staves = || children(score(document), "Staff");
    let top = staves().take(1).flat_map(|staff| children(staff, "Measure"));
    let is_rest: Vec<bool> = top.map(|bar| child(bar, "multiMeasureRest").is_some()).collect();
    let bars = staves().flat_map(|staff| children(staff, "Measure").zip(&is_rest));
    bars.filter_map(|(bar, &is_rest)| is_rest.then_some(bar)).collect()
}

/// Each `<Part>` of the main score, with the `<Staff>`s that hold its music.
pub(super) fn instruments<'a, 'i>(
    document: &'a Document<'i>,
) -> Vec<(Node<'a, 'i>, Vec<Node<'a, 'i>>)> {
    let mut staves = children(score(document), "Staff");
    let with_staves =
        |part| (part, staves.by_ref().take(children(part, "Staff").count()).collect());
    children(score(document), "Part").map(with_staves).collect()
}

/// The innermost element that covers a span.
pub(super) fn element_at<'a, 'i>(document: &'a Document<'i>, at: Span) -> Node<'a, 'i> {
    let covers = |node: &Node| span(*node).start <= at.start && at.end <= span(*node).end;
    let mut element = document.root_element();
    while let Some(inner) = element.children().filter(Node::is_element).find(covers) {
        element = inner;
    }
    element
}

/// Edits to a document, by element.
#[derive(Default)]
pub(super) struct TreeEdits(pub(super) Edits);

impl TreeEdits {
    pub(super) fn replace(&mut self, node: Node, xml: &str) {
        self.0.replace(span(node), &[xml]);
    }

    pub(super) fn remove(&mut self, node: Node) {
        self.replace(node, "");
    }

    pub(super) fn insert_at(&mut self, offset: u32, xml: &str) {
        self.0.replace(Span::empty_at(offset), &[xml]);
    }

    pub(super) fn insert_before(&mut self, node: Node, xml: &str) {
        self.insert_at(span(node).start, xml);
    }

    /// Adds properties to an element. MuseScore reads them in order, so they override its own.
    pub(super) fn append(&mut self, parent: Node, xml: &str) {
        match parent.last_element_child() {
            Some(last) => self.insert_at(span(last).end, xml),
            None => self.replace(parent, &format!("<{0}>{xml}</{0}>", parent.tag_name().name())),
        }
    }

    /// Removes each element below `node` that `is_unwanted` picks, without looking inside those.
    pub(super) fn remove_where(&mut self, node: Node, is_unwanted: impl Fn(Node) -> bool) {
        let mut removed_until = 0;
        for element in node.descendants().skip(1).filter(Node::is_element) {
            if element.range().start >= removed_until && is_unwanted(element) {
                removed_until = element.range().end;
                self.remove(element);
            }
        }
    }

    pub(super) fn applied_to(self, source: &str) -> Result<String, Error> {
        let edited = self.0.apply(source.to_owned());
        edited.ok_or_else(|| write_failure("a change has no place, or two overlap"))
    }
}

/// `source` after the edits that `change` makes.
pub(super) fn edited(
    source: &str,
    change: impl FnOnce(&Document, &mut TreeEdits),
) -> Result<String, Error> {
    let mut edits = TreeEdits::default();
    change(&parse(source)?, &mut edits);
    edits.applied_to(source)
}
