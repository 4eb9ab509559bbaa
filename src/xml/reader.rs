//! Reads XML element by element, without building a tree. It also makes the checks that quick-xml
//! leaves to its caller: that tags pair, that attributes can be read and that entities are defined.

use std::borrow::Cow;
use std::sync::Arc;

use quick_xml::events::{BytesEnd, BytesStart, Event};

use super::entities::Entities;
use super::error::{EXPORT_AGAIN, ReadError, Result, malformed};
use super::span::Span;
use super::tokens::new_reader;
use super::{attributes, fast_path};
use crate::diagnostic::{Code, quoted};

/// Readers recurse into elements, so deeper nesting is refused before it can overflow the stack.
const DEEPEST: usize = 256;

/// The start tag of an element. Its content must be read or skipped before its next sibling.
#[derive(Clone, Copy, Default)]
pub(crate) struct Tag<'a> {
    pub(crate) name: &'a str,
    pub(crate) span: Span,
    /// The tag closes itself, as `<chord/>` does, so there is no content and no end tag.
    pub(crate) is_closed: bool,
    /// If the end tag has been read already, the length of the text that is still to be handed out.
    plain_text: Option<u32>,
}

impl Tag<'_> {
    /// Whether the parser is already past the end of the element.
    fn is_read(&self) -> bool {
        self.is_closed || self.plain_text.is_some()
    }

    fn text_span(&self, length: u32) -> Span {
        Span { start: self.span.end, end: self.span.end + length }
    }
}

/// One item of mixed content, such as `<text>a <b>b</b></text>` has.
pub(crate) enum Content<'a> {
    /// A run of character data, and the span of the markup that it was read from.
    Text(Cow<'a, str>, Span),
    Element(Tag<'a>),
}

pub(crate) struct Xml<'a> {
    source: &'a str,
    reader: quick_xml::Reader<&'a [u8]>,
    /// How many bytes quick-xml has not seen: a byte order mark, and all that the fast path took.
    skipped: usize,
    depth: usize,
    /// The offset of the last end tag that was read.
    end_tag_start: u32,
    entities: Arc<Entities<'a>>,
    /// What `read_child` last found.
    child: Tag<'a>,
}

impl<'a> Xml<'a> {
    pub(crate) fn new(source: &'a str) -> Self {
        let (reader, skipped) = new_reader(source);
        let entities = Arc::new(Entities::of(source));
        Self {
            source,
            reader,
            skipped,
            depth: 0,
            end_tag_start: 0,
            entities,
            child: Tag::default(),
        }
    }

    /// A second reader, for one element of this document. Its positions are those of the document.
    pub(crate) fn of_element(&self, element: Span) -> Self {
        let (reader, _) = new_reader(&self.source[element.range()]);
        let (skipped, entities) = (element.start as usize, Arc::clone(&self.entities));
        Self {
            source: self.source,
            reader,
            skipped,
            depth: 0,
            end_tag_start: 0,
            entities,
            child: Tag::default(),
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

    /// Between the tags of the element, which must just have been read. `None` for `<chord/>`.
    pub(crate) fn content_span(&self, tag: &Tag) -> Option<Span> {
        (!tag.is_closed).then_some(Span { start: tag.span.end, end: self.end_tag_start })
    }

    /// The next element at the top level, or `None` at the end of the file.
    pub(crate) fn root(&mut self) -> Result<Option<Tag<'a>>> {
        self.next_element(None)
    }

    /// The next child of `parent`, or `None` once its end tag has been read.
    #[inline(always)]
    pub(crate) fn child(&mut self, parent: &Tag) -> Result<Option<Tag<'a>>> {
        // A `Tag` that a call returns is written in narrow stores and read back in wide loads, which
        // stalls the processor. So `read_child` leaves it in `self`, to be copied field by field.
        if parent.is_read() || !self.read_child(parent)? {
            return Ok(None);
        }
        let Tag { name, span, is_closed, plain_text } = self.child;
        Ok(Some(Tag { name, span, is_closed, plain_text }))
    }

    /// Returns false if there is no further child.
    #[inline(never)]
    fn read_child(&mut self, parent: &Tag) -> Result<bool> {
        self.bypass(fast_path::white_space(self.reader.get_ref()));
        if fast_path::is_end_tag(self.reader.get_ref(), parent.name) {
            self.end_tag_start = self.position();
            self.bypass(parent.name.len() + "</>".len());
            self.depth -= 1;
            return Ok(false);
        }
        if let Some(tag) = self.plain_element() {
            self.child = tag;
            return Ok(true);
        }
        Ok(self.next_element(Some(parent))?.map(|tag| self.child = tag).is_some())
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
        if parent.is_read() {
            let length = parent.plain_text.replace(0).filter(|&length| length > 0);
            let span = length.map(|length| parent.text_span(length));
            return Ok(span.map(|span| Content::Text(self.source[span.range()].into(), span)));
        }
        loop {
            let start = self.position();
            // After quick-xml reads a text it insists on reading the next markup too, which would
            // go wrong if the fast path took that markup first. So the text is read here.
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
                    self.leave(&end, start, Some(parent))?;
                    parent.plain_text = Some(0);
                    return Ok(None);
                }
                Event::Eof => return Err(self.cut_short()),
                _ => continue,
            };
            return Ok(Some(Content::Text(text, Span { start, end: self.position() })));
        }
    }

    /// The text of an element with its white space, but without the text of any child.
    #[inline]
    pub(crate) fn text(&mut self, tag: &Tag<'a>) -> Result<Cow<'a, str>> {
        match tag.plain_text {
            Some(length) => Ok(Cow::Borrowed(&self.source[tag.text_span(length).range()])),
            None => self.mixed_text(tag),
        }
    }

    #[cold]
    fn mixed_text(&mut self, tag: &Tag<'a>) -> Result<Cow<'a, str>> {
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
        let start = tag.span.start as usize + "<".len() + tag.name.len();
        let end = tag.span.end as usize - if tag.is_closed { "/>".len() } else { ">".len() };
        attributes::value(&self.source[start..end], name, &self.entities)
    }

    pub(crate) fn has(&self, tag: &Tag<'a>, name: &str, value: &str) -> bool {
        self.attribute(tag, name).is_some_and(|found| found == value)
    }

    /// The text of the next element called `name`, at any depth, without moving on. The search
    /// gives up at an end tag called `limit`, and at an error, which reading will report later.
    pub(crate) fn peek_text(&self, name: &str, limit: &str) -> Option<Cow<'a, str>> {
        let (reader, skipped) = new_reader(self.unread());
        let skipped = skipped + self.position() as usize;
        let mut ahead = Self { reader, skipped, entities: Arc::clone(&self.entities), ..*self };
        loop {
            match ahead.event().ok()? {
                Event::Start(start) if start.name().0 == name => {
                    let tag = ahead.enter(&start, false).ok()?;
                    return ahead.text(&tag).ok();
                }
                Event::End(end) if end.name().0 == limit => return None,
                Event::Eof => return None,
                _ => {}
            }
        }
    }

    /// Reads a start tag by the fast path, and the whole element if it is like `<step>C</step>`.
    fn plain_element(&mut self) -> Option<Tag<'a>> {
        if self.depth == DEEPEST {
            return None;
        }
        let unread: &[u8] = self.reader.get_ref();
        let fast_path::StartTag { name, attributes, is_closed } = fast_path::start_tag(unread)?;
        let start = self.position() as usize;
        let length = "<>".len() + name + attributes + usize::from(is_closed);
        let name = &self.source[start + 1..start + 1 + name];
        let text = if is_closed { None } else { fast_path::text(&unread[length..], name) };
        self.end_tag_start = (start + length + text.unwrap_or(0)) as u32;
        self.bypass(length + text.map_or(0, |text| text + name.len() + "</>".len()));
        self.depth += usize::from(!is_closed && text.is_none());
        let span = Span { start: start as u32, end: (start + length) as u32 };
        Some(Tag { name, span, is_closed, plain_text: text.map(|length| length as u32) })
    }

    /// Moves past bytes that the fast path has read.
    fn bypass(&mut self, length: usize) {
        let input = self.reader.get_mut();
        *input = input.get(length..).unwrap_or_default();
        self.skipped += length;
    }

    #[cold]
    fn next_element(&mut self, parent: Option<&Tag>) -> Result<Option<Tag<'a>>> {
        loop {
            let start = self.position();
            match self.event()? {
                Event::Start(tag) => return self.enter(&tag, false).map(Some),
                Event::Empty(tag) => return self.enter(&tag, true).map(Some),
                Event::End(end) => return self.leave(&end, start, parent).map(|()| None),
                Event::Decl(inside) => {
                    self.check_attributes("?xml?", &inside["xml".len()..], start)?
                }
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
        self.check_attributes(name, attributes, span.start)?;
        self.depth += usize::from(!is_closed);
        Ok(Tag { name, span, is_closed, plain_text: None })
    }

    fn check_attributes(&self, name: &str, attributes: &str, offset: u32) -> Result<()> {
        attributes::check(attributes, &self.entities).map_err(|fault| {
            malformed(format!("an attribute of {} {fault}", quoted(&format!("<{name}>"))), offset)
        })
    }

    fn leave(&mut self, end: &BytesEnd, start: u32, open: Option<&Tag>) -> Result<()> {
        let found = || quoted(&format!("</{}>", end.name().0));
        let cause = match open {
            Some(tag) if tag.name == end.name().0 => {
                self.depth -= 1;
                self.end_tag_start = start;
                return Ok(());
            }
            Some(tag) => format!("{} ends with {}", quoted(&format!("<{}>", tag.name)), found()),
            None => format!("{} ends nothing", found()),
        };
        Err(malformed(cause, start))
    }

    fn reference(&self, name: &str) -> Result<Cow<'a, str>> {
        self.entities.resolve(name).ok_or_else(|| {
            let cause = format!("{} is not defined in the file", quoted(&format!("&{name};")));
            malformed(cause, self.position() - (name.len() + "&;".len()) as u32)
        })
    }

    #[cold]
    fn syntax_error(&self, error: &quick_xml::Error) -> ReadError {
        // An unclosed quote or comment also runs to the end of the file, but a whole file ends in `>`.
        if self.unread().is_empty() && !self.source.trim_end().ends_with('>') {
            return self.cut_short();
        }
        malformed(error.to_string(), (self.skipped + self.reader.error_position() as usize) as u32)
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
