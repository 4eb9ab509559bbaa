//! Every token of a piece of XML with its position, comments and references included. This is for
//! code that copies or inspects markup; [`Xml`](super::Xml) is for reading a document's meaning.

use std::ops::Range;

use quick_xml::events::attributes::Attributes;
use quick_xml::events::{BytesStart, Event};

pub(crate) struct Token<'a> {
    pub(crate) event: Event<'a>,
    /// The token exactly as it is written.
    pub(crate) raw: &'a str,
    pub(crate) start: usize,
    /// How many elements are around it. An element is not around its own tags.
    pub(crate) depth: usize,
}

impl Token<'_> {
    pub(crate) fn end(&self) -> usize {
        self.start + self.raw.len()
    }
}

/// The tokens of `xml`, up to its end or its first syntax error. Tags need not pair.
pub(crate) fn tokens(xml: &str) -> impl Iterator<Item = Token<'_>> {
    let (mut reader, skipped) = new_reader(xml);
    let mut open: usize = 0;
    std::iter::from_fn(move || {
        let start = skipped + reader.buffer_position() as usize;
        let event = reader.read_event().ok()?;
        let raw = xml.get(start..skipped + reader.buffer_position() as usize)?;
        let before = open;
        match event {
            Event::Start(_) => open += 1,
            Event::End(_) => open = open.saturating_sub(1),
            Event::Eof => return None,
            _ => {}
        }
        Some(Token { event, raw, start, depth: before.min(open) })
    })
    .fuse()
}

/// A reader that leaves the pairing of tags to its caller, and the length of the byte order mark,
/// which quick-xml would leave out of its positions.
pub(super) fn new_reader(xml: &str) -> (quick_xml::Reader<&[u8]>, usize) {
    let body = xml.trim_start_matches('\u{feff}');
    let mut reader = quick_xml::Reader::from_str(body);
    let config = reader.config_mut();
    (config.check_end_names, config.allow_unmatched_ends) = (false, true);
    (reader, xml.len() - body.len())
}

/// The range of `tag` that holds an attribute, from its name to its closing quote.
pub(crate) fn attribute_range(tag: &BytesStart, name: &str) -> Option<Range<usize>> {
    let mut attributes = Attributes::new(tag, tag.name().0.len()).map_while(Result::ok);
    let found = attributes.find(|attribute| attribute.key.0 == name)?;
    let start = range_within(tag.as_bytes(), found.key.0)?.start;
    Some(start..range_within(tag.as_bytes(), &found.value)?.end + "\"".len())
}

/// Where `part` lies in `whole`, from which the parser borrowed it.
pub(super) fn range_within(whole: &[u8], part: &str) -> Option<Range<usize>> {
    let start = part.as_ptr().addr().checked_sub(whole.as_ptr().addr())?;
    (start + part.len() <= whole.len()).then_some(start..start + part.len())
}
