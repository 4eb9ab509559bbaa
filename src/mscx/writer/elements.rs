//! Parses again the few elements that the writer must look inside. That is cheaper than storing
//! the spans of every element's children while reading.

use crate::mscx::text::for_each_run;
use crate::xml::{Span, Xml};

/// The name and span of each child of an element.
pub(super) fn children(source: &str, element: Span) -> Vec<(&str, Span)> {
    let (mut xml, mut found) = (Xml::new(&source[element.range()]), Vec::new());
    let Ok(Some(root)) = xml.root() else { return found };
    while let Ok(Some(tag)) = xml.child(&root) {
        if xml.skip(&tag).is_err() {
            break;
        }
        found.push((tag.name, within(element, xml.element_span(&tag))));
    }
    found
}

/// The span of an element's first child of this name.
pub(super) fn child(source: &str, element: Span, name: &str) -> Option<Span> {
    let mut xml = Xml::new(&source[element.range()]);
    let root = xml.root().ok()??;
    loop {
        let tag = xml.child(&root).ok()??;
        xml.skip(&tag).ok()?;
        if tag.name == name {
            return Some(within(element, xml.element_span(&tag)));
        }
    }
}

/// Each run of words in an element, with its span.
pub(super) fn runs(source: &str, element: Span) -> Option<Vec<(String, Span)>> {
    let (mut xml, mut found) = (Xml::new(&source[element.range()]), Vec::new());
    let root = xml.root().ok()??;
    for_each_run(&mut xml, root, &mut |words, span| {
        found.push((words.into_owned(), within(element, span)))
    })
    .ok()?;
    Some(found)
}

pub(super) fn text(source: &str, element: Span) -> String {
    runs(source, element).into_iter().flatten().map(|(words, _)| words).collect()
}

fn within(outer: Span, inner: Span) -> Span {
    Span { start: outer.start + inner.start, end: outer.start + inner.end }
}
