//! Walks XML element by element, without building a tree, and catches what quick-xml lets by.

use std::borrow::Cow;

use quick_xml::events::attributes::Attributes;
use quick_xml::events::{BytesEnd, BytesStart, Event};

use super::entities::{Entities, replace_references};
use super::error::{EXPORT_AGAIN, ReadError, Result, malformed};
use super::{Span, fast_path};
use crate::diagnostic::{Code, quoted};

const DEEPEST: usize = 256;

/// The start tag of an element. Its content must be read or skipped before its next sibling.
#[derive(Clone, Copy)]
pub(crate) struct Tag<'a> {
    pub(crate) name: &'a str,
    attributes: &'a str,
    pub(crate) span: Span,
    /// `<chord/>`: it has no content and no end tag.
    pub(crate) is_closed: bool,
    /// The text of an element that has been read whole already.
    plain_text: Option<&'a str>,
}

/// One item of mixed content, such as `<text>a <b>b</b></text>` has.
#[allow(dead_code, reason = "the reader of MuseScore's format will use the span")]
pub(crate) enum Content<'a> {
    /// A run of character data, and the span of the markup that it was read from.
    Text(Cow<'a, str>, Span),
    Element(Tag<'a>),
}

pub(crate) struct Xml<'a> {
    source: &'a str,
    reader: quick_xml::Reader<&'a [u8]>,
    /// The bytes that quick-xml has not counted: a byte order mark, and all that a glance took.
    skipped: usize,
    depth: usize,
    entities: Entities<'a>,
}

impl<'a> Xml<'a> {
    pub(crate) fn new(source: &'a str) -> Self {
        let body = source.trim_start_matches('\u{feff}');
        let mut reader = quick_xml::Reader::from_str(body);
        let config = reader.config_mut();
        // It does not see every tag, so pairing them is left to `leave`.
        (config.check_end_names, config.allow_unmatched_ends) = (false, true);
        Self {
            source,
            reader,
            skipped: source.len() - body.len(),
            depth: 0,
            entities: Entities::of(source),
        }
    }

    /// The offset just after what has been read.
    pub(crate) fn position(&self) -> u32 {
        (self.skipped + self.reader.buffer_position() as usize) as u32
    }

    pub(crate) fn unread(&self) -> &'a str {
        self.source.get(self.position() as usize..).unwrap_or_default()
    }

    /// From the start of `tag` to the end of the element, which must just have been read.
    pub(crate) fn element_span(&self, tag: &Tag) -> Span {
        Span { start: tag.span.start, end: self.position() }
    }

    /// Between the tags of the element that has just been read.
    pub(crate) fn content_span(&self, tag: &Tag) -> Option<Span> {
        let end = memchr::memrchr(b'<', &self.source.as_bytes()[..self.position() as usize])?;
        (!tag.is_closed).then_some(Span { start: tag.span.end, end: end as u32 })
    }

    /// The next element at the top level, or `None` at the end of the file.
    pub(crate) fn root(&mut self) -> Result<Option<Tag<'a>>> {
        self.next_element(None)
    }

    /// The next child of `parent`, or `None` once its end tag has been read.
    pub(crate) fn child(&mut self, parent: &Tag) -> Result<Option<Tag<'a>>> {
        if parent.is_closed || parent.plain_text.is_some() {
            return Ok(None);
        }
        self.bypass(fast_path::blank(self.reader.get_ref()));
        if fast_path::is_end_tag(self.reader.get_ref(), parent.name) {
            self.bypass(parent.name.len() + "</>".len());
            self.depth -= 1;
            return Ok(None);
        }
        self.plain_element().map_or_else(|| self.next_element(Some(parent)), |tag| Ok(Some(tag)))
    }

    pub(crate) fn skip(&mut self, tag: &Tag) -> Result<()> {
        while let Some(child) = self.child(tag)? {
            self.skip(&child)?;
        }
        Ok(())
    }

    /// The next run of text or child element of `parent`, or `None` once its end tag has been read.
    /// White space is kept. A CDATA section or a reference is a run of its own.
    pub(crate) fn content(&mut self, parent: &mut Tag<'a>) -> Result<Option<Content<'a>>> {
        if parent.is_closed || parent.plain_text.is_some() {
            let text = parent.plain_text.replace("").filter(|text| !text.is_empty());
            let start = parent.span.end;
            return Ok(text.map(|text| {
                Content::Text(text.into(), Span { start, end: start + text.len() as u32 })
            }));
        }
        loop {
            let start = self.position();
            // Once quick-xml has read a text it expects markup next, and the fast path could not
            // take that markup from it. So the text is taken here.
            let length = fast_path::character_data(self.reader.get_ref());
            if length > 0 {
                self.bypass(length);
                let span = Span { start, end: self.position() };
                return Ok(Some(Content::Text(self.source[span.range()].into(), span)));
            }
            let text = match self.event()? {
                Event::CData(text) => text.into_inner(),
                Event::GeneralRef(name) => self.reference(&name)?,
                Event::Start(tag) => return Ok(Some(Content::Element(self.enter(&tag, false)?))),
                Event::Empty(tag) => return Ok(Some(Content::Element(self.enter(&tag, true)?))),
                Event::End(end) => {
                    self.leave(&end, Some(parent))?;
                    parent.plain_text = Some("");
                    return Ok(None);
                }
                Event::Eof => return Err(self.cut_short()),
                _ => continue,
            };
            return Ok(Some(Content::Text(text, Span { start, end: self.position() })));
        }
    }

    /// The text of an element with its white space, but without the text of any child.
    pub(crate) fn text(&mut self, tag: &Tag<'a>) -> Result<Cow<'a, str>> {
        if let Some(text) = tag.plain_text {
            return Ok(Cow::Borrowed(text));
        }
        let (mut tag, mut text) = (*tag, Cow::Borrowed(""));
        while let Some(content) = self.content(&mut tag)? {
            match content {
                Content::Text(run, _) if text.is_empty() => text = run,
                Content::Text(run, _) => text.to_mut().push_str(&run),
                Content::Element(child) => self.skip(&child)?,
            }
        }
        Ok(text)
    }

    /// Reads the text of an element as a value. `expected` says what it should have been.
    pub(crate) fn value<T>(
        &mut self,
        tag: &Tag<'a>,
        expected: &str,
        parse: impl FnOnce(&str) -> Option<T>,
    ) -> Result<T> {
        let text = self.text(tag)?;
        parse(text.trim()).ok_or_else(|| {
            malformed(
                format!("<{}> holds {}, not {expected}", tag.name, quoted(&text)),
                tag.span.start,
            )
        })
    }

    pub(crate) fn attribute(&self, tag: &Tag<'a>, name: &str) -> Option<Cow<'a, str>> {
        if !tag.attributes.contains(name) {
            return None;
        }
        let mut attributes = Attributes::new(tag.attributes, 0);
        let found = attributes.with_checks(false).flatten().find(|its| its.key.0 == name)?;
        Some(match found.value {
            Cow::Borrowed(raw) => {
                replace_references(raw.trim(), |name| self.entities.resolve(name))
            }
            owned => owned,
        })
    }

    pub(crate) fn has(&self, tag: &Tag<'a>, name: &str, value: &str) -> bool {
        self.attribute(tag, name).is_some_and(|its| its == value)
    }

    /// Takes a plain start tag, and the whole element if it is as plain as `<step>C</step>`.
    fn plain_element(&mut self) -> Option<Tag<'a>> {
        let unread: &[u8] = self.reader.get_ref();
        let fast_path::StartTag { name, attributes, is_closed } =
            fast_path::start_tag(unread).filter(|_| self.depth < DEEPEST)?;
        let start = self.position() as usize;
        let length = "<>".len() + name + attributes + usize::from(is_closed);
        let (name, attributes) = self.source[start + 1..][..name + attributes].split_at(name);
        let text = fast_path::text(&unread[length..], name).filter(|_| !is_closed);
        self.bypass(length + text.map_or(0, |text| text + name.len() + "</>".len()));
        self.depth += usize::from(!is_closed && text.is_none());
        let span = Span { start: start as u32, end: (start + length) as u32 };
        let plain_text = text.map(|text| &self.source[start + length..][..text]);
        Some(Tag { name, attributes, span, is_closed, plain_text })
    }

    fn bypass(&mut self, length: usize) {
        let input = self.reader.get_mut();
        *input = input.get(length..).unwrap_or_default();
        self.skipped += length;
    }

    #[cold]
    fn next_element(&mut self, parent: Option<&Tag>) -> Result<Option<Tag<'a>>> {
        loop {
            match self.event()? {
                Event::Start(start) => return self.enter(&start, false).map(Some),
                Event::Empty(start) => return self.enter(&start, true).map(Some),
                Event::End(end) => return self.leave(&end, parent).map(|()| None),
                Event::Eof if self.depth == 0 => return Ok(None),
                Event::Eof => return Err(self.cut_short()),
                Event::GeneralRef(name) => drop(self.reference(&name)?),
                _ => {}
            }
        }
    }

    fn event(&mut self) -> Result<Event<'a>> {
        self.reader.read_event().map_err(|error| self.syntax_error(&error))
    }

    fn enter(&mut self, start: &BytesStart, is_closed: bool) -> Result<Tag<'a>> {
        let end = self.position() as usize;
        let inside_end = end - if is_closed { "/>".len() } else { ">".len() };
        let inside_start = inside_end - start.len();
        let (name, attributes) =
            self.source[inside_start..inside_end].split_at(start.name().0.len());
        let span = Span { start: inside_start as u32 - 1, end: end as u32 };
        if self.depth == DEEPEST {
            let message = format!("elements are nested more than {DEEPEST} deep");
            return Err(ReadError::new(Code::LimitExceeded, message, EXPORT_AGAIN).at(span.start));
        }
        self.depth += usize::from(!is_closed);
        Ok(Tag { name, attributes, span, is_closed, plain_text: None })
    }

    fn leave(&mut self, end: &BytesEnd, open: Option<&Tag>) -> Result<()> {
        let found = || quoted(&format!("</{}>", end.name().0));
        let cause = match open {
            Some(tag) if tag.name == end.name().0 => {
                self.depth -= 1;
                return Ok(());
            }
            Some(tag) => format!("{} ends with {}", quoted(&format!("<{}>", tag.name)), found()),
            None => format!("{} ends nothing", found()),
        };
        let start = self.source[..self.position() as usize].rfind("</");
        Err(malformed(cause, start.unwrap_or_default() as u32))
    }

    fn reference(&self, name: &str) -> Result<Cow<'a, str>> {
        self.entities.resolve(name).ok_or_else(|| {
            let cause = format!("{} is not defined in the file", quoted(&format!("&{name};")));
            malformed(cause, self.position() - (name.len() + "&;".len()) as u32)
        })
    }

    #[cold]
    fn syntax_error(&self, error: &quick_xml::Error) -> ReadError {
        let offset = self.skipped + self.reader.error_position() as usize;
        match self.source.get(offset..) {
            Some(rest) if !rest.contains('>') => self.cut_short(),
            _ => malformed(error.to_string(), offset as u32),
        }
    }

    fn cut_short(&self) -> ReadError {
        ReadError::new(
            Code::MalformedFile,
            "this file is cut short: it ends inside the score",
            EXPORT_AGAIN,
        )
        .at(self.source.len() as u32)
    }
}
