//! The one pass over a MusicXML document: its root, header and parts.

use std::borrow::Cow;

use rustc_hash::FxHashMap;

use super::clock::Clock;
use super::measure::PartState;
use super::pieces::{Piece, joined, symbol};
use crate::diagnostic::{Code, Error, quoted};
use crate::musicxml::spans::{Element, PartSpans, Spans};
use crate::score::{
    self, FilePosition, Moment, Part, Place, Problem, Score, Staff, Text, TextKind,
};
use crate::xml::{EXPORT_AGAIN, LineCounter, ReadError, Result, Tag, Xml, malformed};

/// The reader's state. Its methods are spread over the modules named for the elements they read.
pub(super) struct Scanner<'a> {
    pub(super) xml: Xml<'a>,
    pub(super) score: Score<'a>,
    pub(super) spans: Spans,
    /// How many chords and rests have been read.
    pub(super) chords: u32,
    /// The part being read, and what is remembered of it from bar to bar.
    pub(super) part: usize,
    pub(super) state: PartState,
    /// The states of the other parts, for a timewise file comes back to each.
    parked: Vec<PartState>,
    is_in_part: bool,
    part_names: FxHashMap<String, String>,
    part_indices: FxHashMap<String, usize>,
    voice_indices: FxHashMap<Cow<'a, str>, u32>,
}

pub(crate) fn read(source: &str) -> std::result::Result<(Score<'_>, Spans), Error> {
    let mut scanner = Scanner {
        xml: Xml::new(source),
        score: Score::default(),
        spans: Spans::default(),
        chords: 0,
        part: 0,
        state: PartState::default(),
        parked: Vec::new(),
        is_in_part: false,
        part_names: FxHashMap::default(),
        part_indices: FxHashMap::default(),
        voice_indices: FxHashMap::default(),
    };
    if let Err(error) = scanner.document() {
        let (diagnostic, offset) = error.into_parts();
        let problem = match offset {
            Some(offset) if scanner.is_in_part => {
                Problem::from(diagnostic).at(scanner.place(offset, 1))
            }
            Some(offset) => Problem::from(diagnostic).at(Place::in_file(FilePosition(offset))),
            None => diagnostic.into(),
        };
        let mut lines = LineCounter::new(source);
        let locate = |position: FilePosition| lines.line_and_column(position.0);
        Error::fail_on_errors(scanner.score.diagnose(vec![problem], locate))?;
    }
    score::finish(&mut scanner.score);
    Ok((scanner.score, scanner.spans))
}

impl<'a> Scanner<'a> {
    fn document(&mut self) -> Result<()> {
        let start = self.xml.unread().trim_start();
        if start.is_empty() {
            return Err(ReadError::new(Code::MalformedFile, "this file is empty", EXPORT_AGAIN));
        }
        if !start.starts_with('<') {
            let help = "in your notation program, choose File > Export > MusicXML";
            return Err(ReadError::new(Code::WrongFormat, "this is not a MusicXML file", help));
        }
        let root = self.xml.root()?.ok_or_else(|| malformed("it ends before any score", 0))?;
        self.spans.is_timewise = is_timewise(&root)?;
        let version =
            self.xml.attribute(&root, "version").and_then(|text| text.parse::<f64>().ok());
        self.spans.can_hide_notations = version.is_some_and(|version| version >= 3.0);
        while let Some(tag) = self.xml.child(&root)? {
            match (tag.name, self.spans.is_timewise) {
                ("credit", _) => self.credit(&tag)?,
                ("part-list", _) => self.part_list(&tag)?,
                ("part", false) => self.partwise_part(&tag)?,
                ("measure", true) => self.timewise_measure(&tag)?,
                ("part" | "measure", _) => {
                    return Err(malformed(
                        format!("<{}> is out of place", tag.name),
                        tag.span.start,
                    ));
                }
                _ => self.xml.skip(&tag)?,
            }
        }
        match self.xml.root()? {
            Some(second) => {
                Err(malformed("it goes on after the end of the score", second.span.start))
            }
            None => Ok(()),
        }
    }

    fn credit(&mut self, credit: &Tag<'a>) -> Result<()> {
        let mut pieces = Vec::new();
        let parent = self.open_element(credit, None);
        while let Some(tag) = self.xml.child(credit)? {
            match tag.name {
                "credit-words" | "credit-symbol" => pieces.push(self.piece(&tag, parent)?),
                _ => self.xml.skip(&tag)?,
            }
        }
        self.close_element(credit, parent);
        self.add_pieces(
            &pieces,
            TextKind::Heading,
            Place::in_file(FilePosition(credit.span.start)),
        );
        Ok(())
    }

    fn part_list(&mut self, list: &Tag<'a>) -> Result<()> {
        while let Some(entry) = self.xml.child(list)? {
            while let Some(tag) = self.xml.child(&entry)? {
                match (tag.name, self.xml.attribute(&entry, "id")) {
                    ("part-name", Some(id)) => {
                        let name = self
                            .xml
                            .text(&tag)?
                            .split_whitespace()
                            .collect::<Vec<&str>>()
                            .join(" ");
                        self.part_names.insert(id.into_owned(), name);
                    }
                    _ => self.xml.skip(&tag)?,
                }
            }
        }
        Ok(())
    }

    fn partwise_part(&mut self, part: &Tag<'a>) -> Result<()> {
        self.part = self.add_part(part);
        self.state = PartState::default();
        self.is_in_part = true;
        while let Some(tag) = self.xml.child(part)? {
            match tag.name {
                "measure" => self.measure(&tag, &tag)?,
                _ => self.xml.skip(&tag)?,
            }
        }
        self.is_in_part = false;
        Ok(())
    }

    fn timewise_measure(&mut self, measure: &Tag<'a>) -> Result<()> {
        let mut position = 0;
        while let Some(tag) = self.xml.child(measure)? {
            if tag.name != "part" {
                self.xml.skip(&tag)?;
                continue;
            }
            position += 1;
            let id = self
                .xml
                .attribute(&tag, "id")
                .map_or_else(|| position.to_string(), Cow::into_owned);
            self.part = self.part_indices.get(&id).copied().unwrap_or_else(|| self.add_part(&tag));
            self.part_indices.insert(id, self.part);
            self.parked.resize_with(self.score.parts.len(), PartState::default);
            std::mem::swap(&mut self.state, &mut self.parked[self.part]);
            self.is_in_part = true;
            self.measure(measure, &tag)?;
            self.is_in_part = false;
            std::mem::swap(&mut self.state, &mut self.parked[self.part]);
        }
        Ok(())
    }

    fn add_part(&mut self, tag: &Tag<'a>) -> usize {
        let index = self.score.parts.len();
        let name = self.xml.attribute(tag, "id").and_then(|id| self.part_names.get(id.as_ref()));
        let name = name
            .filter(|name| !name.is_empty())
            .cloned()
            .unwrap_or_else(|| format!("Part {}", index + 1));
        self.score.parts.push(Part { index, name, ..Part::default() });
        self.spans.parts.push(PartSpans::default());
        index
    }

    pub(super) fn current(&mut self) -> &mut Part {
        &mut self.score.parts[self.part]
    }

    pub(super) fn current_spans(&mut self) -> &mut PartSpans {
        &mut self.spans.parts[self.part]
    }

    pub(super) fn clock(&mut self) -> &mut Clock {
        &mut self.state.clock
    }

    pub(super) fn now(&self) -> Moment {
        let bar = self.score.parts[self.part].bars.len().saturating_sub(1);
        Moment::start_of(bar).at(self.state.clock.now())
    }

    pub(super) fn place(&self, offset: u32, staff: Staff) -> Place {
        Place::new(FilePosition(offset), self.part, staff, self.now())
    }

    pub(super) fn voice_named(&mut self, name: Cow<'a, str>) -> u32 {
        let name = match name {
            Cow::Borrowed(name) => Cow::Borrowed(name.trim()),
            Cow::Owned(name) => Cow::Owned(name.trim().to_owned()),
        };
        let voices = &mut self.score.voices;
        *self.voice_indices.entry(name).or_insert_with_key(|name| {
            voices.push(name.to_string());
            voices.len() as u32 - 1
        })
    }

    pub(super) fn staff(&mut self, tag: &Tag<'a>) -> Result<Staff> {
        self.xml.value(tag, "a staff's number", |text| {
            if text.is_empty() { Some(1) } else { text.parse().ok() }
        })
    }

    /// Starts the record of an element that the writer may need to remove.
    pub(super) fn open_element(&mut self, tag: &Tag, parent: Option<usize>) -> usize {
        if let Some(parent) = parent {
            self.spans.elements[parent].children += 1;
        }
        self.spans.elements.push(Element::open(tag.span, parent));
        self.spans.elements.len() - 1
    }

    pub(super) fn close_element(&mut self, tag: &Tag, index: usize) {
        self.spans.elements[index].close(self.xml.element_span(tag), self.xml.content_span(tag));
    }

    /// Closes an element around texts. If it holds one piece and nothing else, the two can only
    /// ever go together, and one record serves both.
    pub(super) fn close_wrapper(&mut self, tag: &Tag, index: usize) {
        self.close_element(tag, index);
        if let [wrapper @ Element { children: 1, .. }, piece] = self.spans.elements[index..]
            && let Some(text) =
                self.spans.texts.last_mut().filter(|text| text.start as usize == index + 1)
        {
            *text = index as u32..index as u32 + 1;
            self.spans.elements.truncate(index);
            self.spans.elements.push(piece.merged_with(wrapper));
        }
    }

    /// Skips a child that keeps its parent from ever being empty.
    pub(super) fn skip_child(&mut self, tag: &Tag<'a>, parent: usize) -> Result<()> {
        self.spans.elements[parent].children += 1;
        self.xml.skip(tag)
    }

    /// Reads an element that holds a text, or a piece of one.
    pub(super) fn piece(&mut self, tag: &Tag<'a>, parent: usize) -> Result<Piece<'a>> {
        let element = self.open_element(tag, Some(parent));
        let text = self.xml.text(tag)?;
        self.close_element(tag, element);
        self.spans.elements[element].holds_text = true;
        let text = if tag.name.ends_with("symbol") { Cow::Borrowed(symbol(&text)) } else { text };
        Ok(Piece { text, element })
    }

    /// Records the text that `pieces` make together.
    pub(super) fn add_pieces(&mut self, pieces: &[Piece<'a>], kind: TextKind, mut place: Place) {
        let (Some(first), Some(last)) = (pieces.first(), pieces.last()) else { return };
        place.position = FilePosition(self.spans.elements[first.element].span.start);
        self.spans.texts.push(first.element as u32..last.element as u32 + 1);
        self.score.texts.push(Text { content: joined(pieces), kind, place, meaning: 0 });
    }
}

fn is_timewise(root: &Tag) -> Result<bool> {
    let (code, what, help) = match root.name {
        "score-partwise" => return Ok(false),
        "score-timewise" => return Ok(true),
        "museScore" => (
            Code::WrongFormat,
            "MuseScore's own format, not MusicXML".to_owned(),
            "open it in MuseScore and choose File > Export > MusicXML",
        ),
        "opus" => (
            Code::NotAScore,
            "a MusicXML opus, a list of scores with no notes of its own".to_owned(),
            "give the scores that it lists, or their folder",
        ),
        other => (
            Code::NotAScore,
            format!("XML, but not a MusicXML score: it starts with {}", quoted(other)),
            "in your notation program, choose File > Export > MusicXML",
        ),
    };
    Err(ReadError::new(code, format!("this is {what}"), help))
}
