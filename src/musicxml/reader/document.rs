//! Reads the top of a MusicXML document: its root, its header and its parts.

use super::scanner::{PartState, Scanner};
use super::timewise::TimewiseState;
use crate::diagnostic::{Code, Error, quoted};
use crate::musicxml::spans::Spans;
use crate::score::{self, FilePosition, Place, Problem, Score, TextKind};
use crate::xml::{EXPORT_AGAIN, LineCounter, ReadError, Result, Tag, malformed};

pub(crate) fn read(source: &str) -> std::result::Result<(Score<'_>, Spans), Error> {
    let mut scanner = Scanner::new(source);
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
        let (is_timewise, mut timewise) = (is_timewise(&root)?, TimewiseState::default());
        let version =
            self.xml.attribute(&root, "version").and_then(|text| text.parse::<f64>().ok());
        self.spans.can_hide_notations = version.is_some_and(|version| version >= 3.0);
        while let Some(tag) = self.xml.child(&root)? {
            match (tag.name, is_timewise) {
                ("credit", _) => self.credit(&tag)?,
                ("part-list", _) => self.part_list(&tag)?,
                ("part", false) => self.partwise_part(&tag)?,
                ("measure", true) => self.timewise_measure(&tag, &mut timewise)?,
                ("part" | "measure", _) => {
                    return Err(malformed(
                        format!("<{}> is out of place", tag.name),
                        tag.span.start,
                    ));
                }
                _ => self.xml.skip(&tag)?,
            }
        }
        self.spans.timewise_parts = is_timewise.then_some(timewise.part_order);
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
