//! Reads how a mark or a sign that is already in the file is drawn.

use quick_xml::events::Event;

use super::column::{FIGURE_HEIGHT, KeptPosition, Placement};
use crate::mscx::writer::elements;
use crate::xml::{Span, Xml, tokens};

/// The size and the offset that MuseScore's style gives a mark which has none of its own.
const STYLE_SIZE: f64 = 8.0;
const STYLE_OFFSET: (f64, f64) = (-0.5, 0.0);

pub(crate) fn has_brackets(source: &str, sign: Span) -> bool {
    let bracket = if sign.is_empty() { None } else { elements::child(source, sign, "bracket") };
    bracket.is_some_and(|kind| elements::text(source, kind).trim() != "0")
}

/// Where a `<Fingering>` stands, or `None` if its style does not put it left of its note.
pub(crate) fn kept_position(source: &str, fingering: Span) -> Option<KeptPosition> {
    let children = elements::children(source, fingering);
    let child = |name: &str| Some(children.iter().find(|child| child.0 == name)?.1);
    let text = |name: &str| Some(elements::text(source, child(name)?));
    if !matches!(text("style")?.trim(), "LH Guitar Fingering" | "guitar_fingering_lh") {
        return None;
    }
    let size = text("size").and_then(|size| number(&size)).unwrap_or(STYLE_SIZE);
    let (x, y) = child("offset").and_then(|span| point(source, span)).unwrap_or(STYLE_OFFSET);
    let is_on_baseline = text("align").is_some_and(|align| align.contains("baseline"));
    let y = if is_on_baseline { y } else { y + size * FIGURE_HEIGHT / 2.0 };
    let is_automatic = text("autoplace").is_none_or(|flag| flag.trim() != "0");
    let is_on_line = child("text").is_some_and(|words| has_superscript(&source[words.range()]));
    Some(KeptPosition { placement: Placement { x, y, size, is_on_line }, is_automatic })
}

/// Whether a mark's offset is to the right. This is quicker than finding its position.
pub(crate) fn has_positive_offset(source: &str, fingering: Span) -> bool {
    let offset = elements::child(source, fingering, "offset").and_then(|span| point(source, span));
    offset.is_some_and(|(x, _)| x >= 0.0)
}

fn has_superscript(words: &str) -> bool {
    tokens(words).any(|token| matches!(&token.event, Event::Start(tag) if tag.name().0 == "sup"))
}

fn point(source: &str, element: Span) -> Option<(f64, f64)> {
    let mut xml = Xml::new(&source[element.range()]);
    let tag = xml.root().ok()??;
    let length = |name: &str| number(&xml.attribute(&tag, name)?);
    Some((length("x")?, length("y")?))
}

/// A number that could be a length or a size on a page.
fn number(text: &str) -> Option<f64> {
    text.trim().parse().ok().filter(|number: &f64| number.abs() < 1000.0)
}
