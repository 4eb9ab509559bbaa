//! Small conveniences over roxmltree, and editing by byte range.

use std::ops::Range;

use roxmltree::{Document, Node, ParsingOptions};

pub(crate) fn try_parse(xml: &str) -> Result<Document<'_>, roxmltree::Error> {
    let options = ParsingOptions { allow_dtd: true, ..ParsingOptions::default() };
    Document::parse_with_options(xml, options)
}

pub(crate) fn parse(xml: &str) -> Document<'_> {
    try_parse(xml).expect("well-formed XML")
}

pub(crate) trait Element<'a>: Sized {
    fn name(self) -> &'a str;
    fn child(self, name: &str) -> Option<Self>;
    /// The elements of that name, at any depth.
    fn all(self, name: &str) -> impl Iterator<Item = Self>;
    /// The trimmed text of a child.
    fn value(self, name: &str) -> Option<&'a str>;
    /// The element's byte range, including the white space before it.
    fn indented_range(self) -> Range<usize>;
}

impl<'a> Element<'a> for Node<'a, '_> {
    fn name(self) -> &'a str {
        self.tag_name().name()
    }

    fn child(self, name: &str) -> Option<Self> {
        self.children().find(|node| node.has_tag_name(name))
    }

    fn all(self, name: &str) -> impl Iterator<Item = Self> {
        self.descendants().filter(move |node| node.has_tag_name(name))
    }

    fn value(self, name: &str) -> Option<&'a str> {
        self.child(name)?.text().map(str::trim)
    }

    fn indented_range(self) -> Range<usize> {
        let Range { start, end } = self.range();
        let before = &self.document().input_text()[..start];
        before.trim_ascii_end().len()..end
    }
}

/// Replaces each range with its text. An edit inside the range of another is dropped.
pub(crate) fn splice(xml: &str, mut edits: Vec<(Range<usize>, String)>) -> String {
    edits.sort_by_key(|(range, _)| (range.start, std::cmp::Reverse(range.end)));
    let mut result = String::with_capacity(xml.len());
    let mut copied = 0;
    for (range, text) in edits {
        if range.start >= copied {
            result += &xml[copied..range.start];
            result += &text;
            copied = range.end;
        }
    }
    result + &xml[copied..]
}
