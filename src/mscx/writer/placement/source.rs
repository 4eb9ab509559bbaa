//! Reads the details that placing marks needs but that the reader does not keep, such as beams and
//! arpeggio lines. Most are found by searching the raw XML near a chord, without parsing it.

use memchr::memmem::{find, rfind};

use super::column::{Chord, FIGURE_HEIGHT, KeptPosition, Placement, Stem};
use crate::mscx::writer::elements;
use crate::xml::{Span, Xml};

/// A search for a tag near a chord goes no further, so that a huge bar takes linear time.
const REACH: usize = 1 << 15;
/// The size and the offset that MuseScore's style gives a mark which has none of its own.
const STYLE_SIZE: f64 = 8.0;
const STYLE_OFFSET: (f64, f64) = (-0.5, 0.0);

/// A `<Chord>`, as the text before its first note and the text from there on.
#[derive(Clone, Copy)]
pub(crate) struct ChordXml<'a> {
    before: &'a [u8],
    after: &'a [u8],
    notes_start: u32,
}

impl<'a> ChordXml<'a> {
    pub(crate) fn new(source: &'a str, notes_start: u32) -> Self {
        let (before, after) = source.as_bytes().split_at(source.len().min(notes_start as usize));
        let before = &before[before.len().saturating_sub(REACH)..];
        Self { before, after: &after[..after.len().min(REACH)], notes_start }
    }

    /// The chord's own elements that come before its notes.
    fn properties(self) -> &'a [u8] {
        since(self.before, "<Chord>")
    }

    pub(crate) fn chord(self, stem: Stem) -> Chord {
        let properties = self.properties();
        let (head_width, is_hollow) = match value(properties, "<durationType>") {
            Some("half") => (1.35, true),
            Some("whole") => (1.85, true),
            Some("breve" | "long") => (2.3, true),
            _ => (1.3, false),
        };
        let dots = value(properties, "<dots>").and_then(|dots| dots.parse().ok());
        Chord { stem, head_width, dots: dots.unwrap_or(0), is_hollow }
    }

    /// Through how many staves its arpeggio line runs, or 0 if it has none. From MuseScore 4.2 the
    /// file counts voices instead, so this may be too many.
    pub(crate) fn arpeggio_span(self) -> u16 {
        let own = until(self.after, "</Chord>");
        let Some(start) = find(own, b"<Arpeggio>") else { return 0 };
        value(&own[start..], "<span>").and_then(|span| span.parse().ok()).unwrap_or(1)
    }

    /// Where an `<offset>` goes in its arpeggio line, if that has none and stays on one staff.
    pub(crate) fn movable_arpeggio(self) -> Option<u32> {
        let own = until(self.after, "</Chord>");
        let start = find(own, b"<Arpeggio>")?;
        let arpeggio = until(&own[start..], "</Arpeggio>").trim_ascii_end();
        let is_free = self.arpeggio_span() == 1 && find(arpeggio, b"<offset").is_none();
        is_free.then_some(self.notes_start + (start + arpeggio.len()) as u32)
    }

    /// Where an `<offset>` goes in this chord, unless it has one or is a grace note after its note.
    pub(crate) fn movable_chord(self) -> Option<u32> {
        let has = |text: &str| find(self.properties(), text.as_bytes()).is_some();
        (!has("<offset") && !has("after/>")).then_some(self.notes_start)
    }

    /// The direction of the last `<Beam>` in its voice and bar, which may be its own.
    pub(crate) fn beam_stem(self) -> Option<Stem> {
        let voice = since(self.before, "<voice>");
        let beam = until(&voice[rfind(voice, b"<Beam>")?..], "</Beam>");
        match value(beam, "<StemDirection>")? {
            "up" => Some(Stem::Up),
            "down" => Some(Stem::Down),
            _ => None,
        }
    }

    /// The direction that its voice has, if the staff has several in this bar.
    pub(crate) fn voice_stem(self) -> Option<Stem> {
        let bar = &self.before[rfind(self.before, b"</Measure>").unwrap_or(0)..];
        let voices = memchr::memmem::find_iter(bar, b"<voice").count();
        let rest_of_bar = until(self.after, "</Measure>");
        let is_alone = voices <= 1 && find(rest_of_bar, b"<voice>").is_none();
        (!is_alone).then_some(if voices % 2 == 0 { Stem::Down } else { Stem::Up })
    }

    pub(crate) fn may_have_beam(self) -> bool {
        let length = value(self.properties(), "<durationType>");
        !matches!(length, Some("quarter" | "half" | "whole" | "breve" | "long"))
    }
}

fn since<'a>(text: &'a [u8], tag: &str) -> &'a [u8] {
    &text[rfind(text, tag.as_bytes()).unwrap_or(text.len())..]
}

fn until<'a>(text: &'a [u8], tag: &str) -> &'a [u8] {
    &text[..find(text, tag.as_bytes()).unwrap_or(text.len())]
}

fn value<'a>(text: &'a [u8], tag: &str) -> Option<&'a str> {
    let start = find(text, tag.as_bytes())? + tag.len();
    str::from_utf8(until(&text[start..], "<")).ok().map(str::trim)
}

pub(crate) fn has_brackets(source: &str, sign: Span) -> bool {
    value(source[sign.range()].as_bytes(), "<bracket>").is_some_and(|kind| kind != "0")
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
    let is_on_line = source[fingering.range()].contains("<sup>");
    Some(KeptPosition { placement: Placement { x, y, size, is_on_line }, is_automatic })
}

/// Whether a mark's offset is to the right. This is much quicker than finding its position.
pub(crate) fn has_positive_offset(source: &str, fingering: Span) -> bool {
    let offset = value(source[fingering.range()].as_bytes(), "<offset x=\"");
    offset.is_some_and(|offset| offset.starts_with(|first: char| first.is_ascii_digit()))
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
