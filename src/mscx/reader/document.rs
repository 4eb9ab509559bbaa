//! Reads the documents of a file: their root, the main `<Score>`, and each part's.

use rustc_hash::FxHashMap;

use super::state::{Cursor, PartialScore, Reader, StaffDeclaration};
use super::tunings::record_tunings;
use crate::annotations::interpret;
use crate::diagnostic::{Code, Diagnostic, Error, quoted};
use crate::mscx::container::{DELETE_PARTS, Documents, MOST_PARTS, too_many_parts};
use crate::mscx::spans::{Links, ScoreCopy, Spans};
use crate::mscx::version::Version;
use crate::options::Options;
use crate::score::{FilePosition, Place, Problem, Score};
use crate::xml::{LineCounter, ReadError, Result, Tag, Xml, malformed};

/// What has been read of a file so far.
#[derive(Default)]
struct Contents<'a> {
    score: Score<'a>,
    spans: Spans<'a>,
    main_staves: Vec<StaffDeclaration<'a>>,
    problems: Vec<Problem>,
    /// The part and bar of the main score in which reading failed.
    failed_at: Option<Place>,
}

/// The main score, its table of spans, and any warnings.
pub(crate) fn read<'a>(
    documents: &'a Documents,
    options: &Options,
) -> std::result::Result<(Score<'a>, Spans<'a>, Vec<Problem>), Error> {
    let mut contents = Contents::default();
    for (index, document) in documents.all.iter().enumerate() {
        let source = &document.xml.text;
        if let Err(error) = contents.document(source, index, document.is_concert_pitch) {
            let archive = documents.archive.as_ref().filter(|_| index > 0);
            let member = archive.map(|archive| archive.names()[document.member].as_str());
            Error::fail_on_errors(contents.diagnose(error, source, member))?;
        }
    }
    record_tunings(&mut contents.score, &contents.spans.main, contents.spans.version);
    interpret(&mut contents.score, options);
    contents.spans.copies.iter_mut().for_each(|copy| interpret(&mut copy.score, options));
    Ok((contents.score, contents.spans, contents.problems))
}

impl<'a> Contents<'a> {
    fn document(&mut self, source: &'a str, index: usize, is_concert_pitch: bool) -> Result<()> {
        let mut xml = Xml::new(source);
        let root = xml.root()?.ok_or_else(|| malformed("it ends before any score", 0))?;
        if index == 0 {
            self.spans.version = self.version(&xml, &root)?;
        }
        let mut has_score = false;
        while let Some(tag) = xml.child(&root)? {
            match tag.name {
                "Score" if has_score => {
                    return Err(malformed("it has a second main <Score>", tag.span.start));
                }
                "Score" if index == 0 => self.main_score(&mut xml, &tag, is_concert_pitch)?,
                "Score" => {
                    let part =
                        PartSource { document: index, number: index as u32, is_concert_pitch };
                    let copy =
                        part.read(&mut xml, &mut self.spans.links, &tag, &self.main_staves)?;
                    self.spans.copies.push(copy);
                }
                _ => xml.skip(&tag)?,
            }
            has_score |= tag.name == "Score";
        }
        match xml.root()? {
            Some(second) => {
                Err(malformed("it goes on after the end of the score", second.span.start))
            }
            None if !has_score => Err(malformed("it has no <Score>", root.span.start)),
            None => Ok(()),
        }
    }

    fn version(&mut self, xml: &Xml<'a>, root: &Tag<'a>) -> Result<Version> {
        let version = xml.attribute(root, "version").and_then(|text| Version::parse(&text));
        let version = version.filter(|_| root.name == "museScore");
        let version = version.ok_or_else(|| {
            malformed("it is in MuseScore's own format, but gives no version", root.span.start)
        })?;
        if version < Version::OLDEST_READ {
            let message = format!(
                "this is MuseScore's format {version}, older than any that fjs reads by itself"
            );
            let help = "open it in MuseScore 3 or 4, and save it again";
            return Err(ReadError::new(Code::WrongFormat, message, help));
        }
        if version > Version::NEWEST_KNOWN {
            let message = format!(
                "this is MuseScore's format {version}, and the newest that fjs knows is {}",
                Version::NEWEST_KNOWN
            );
            let help = "look over the result, and see whether there is a newer fjs";
            self.problems.push(Problem::new(Code::NewerFormat, message, help));
        }
        Ok(version)
    }

    fn main_score(
        &mut self,
        xml: &mut Xml<'a>,
        score: &Tag<'a>,
        is_concert_pitch: bool,
    ) -> Result<()> {
        let mut reader = Reader::new(xml, &mut self.spans.links, 0, 0, is_concert_pitch);
        let mut parts = Vec::new();
        if let Err(error) = reader.score(score, None, &mut parts) {
            let is_in_staff = reader.at.staff > 0;
            self.failed_at = is_in_staff.then(|| reader.place(0));
            self.score = reader.out.score;
            return Err(error);
        }
        let (main, linked) = reader.finish(&mut self.problems);
        self.main_staves = reader.staves;
        (self.score, self.spans.main) = (main.score, main.spans);
        if !linked.score.parts.is_empty() {
            let name = "a linked staff".to_owned();
            self.spans.copies.push(ScoreCopy {
                name,
                is_part: false,
                score: linked.score,
                spans: linked.spans,
            });
        }
        self.spans.copies.extend(parts);
        Ok(())
    }

    /// `member` is the path in the archive of a document other than the main one.
    fn diagnose(&self, error: ReadError, source: &str, member: Option<&str>) -> Vec<Diagnostic> {
        let (diagnostic, offset) = error.into_parts();
        let mut problem = Problem::from(diagnostic);
        if problem.code() == Code::MalformedFile {
            problem =
                problem.with_help("save it again from MuseScore, or restore it from a backup");
        }
        if let Some(member) = member {
            problem = problem.with_note(format!("the fault is in its member {}", quoted(member)));
        }
        if let Some(offset) = offset {
            let mut place = self.failed_at.unwrap_or_default();
            place.position = FilePosition(offset);
            problem = problem.at(place);
        }
        let mut lines = LineCounter::new(source);
        self.score.diagnose(vec![problem], |position| lines.line_and_column(position.0))
    }
}

/// Where a player's part is.
struct PartSource {
    document: usize,
    /// From 1.
    number: u32,
    is_concert_pitch: bool,
}

impl PartSource {
    fn read<'a>(
        self,
        xml: &mut Xml<'a>,
        links: &mut Links,
        score: &Tag<'a>,
        main_staves: &[StaffDeclaration<'a>],
    ) -> Result<ScoreCopy<'a>> {
        let mut reader = Reader::new(xml, links, self.document, self.number, self.is_concert_pitch);
        let name = reader.score(score, Some(main_staves), &mut Vec::new())?;
        let (PartialScore { score, spans, .. }, _) = reader.finish(&mut Vec::new());
        let name = name.or_else(|| Some(score.parts.first()?.name.clone())).unwrap_or_default();
        Ok(ScoreCopy { name: format!("the part {}", quoted(&name)), is_part: true, score, spans })
    }
}

impl<'a, 'r> Reader<'a, 'r> {
    fn new(
        xml: &'r mut Xml<'a>,
        links: &'r mut Links,
        document: usize,
        score_number: u32,
        is_concert_pitch: bool,
    ) -> Self {
        let unfinished = || {
            let mut new = PartialScore::default();
            (new.spans.document, new.spans.is_concert_pitch) = (document, is_concert_pitch);
            new
        };
        Self {
            xml,
            links,
            score_number,
            out: unfinished(),
            other: unfinished(),
            instruments: Vec::new(),
            staves: Vec::new(),
            bars: Vec::new(),
            multi_bar_rests: Vec::new(),
            original_tracks: FxHashMap::default(),
            at: Cursor::default(),
        }
    }

    /// Reads a `<Score>`, and returns its name. `main_staves` is given for a part. MuseScore 3
    /// nests the parts in the main score, and those are added to `parts`.
    fn score(
        &mut self,
        score: &Tag<'a>,
        main_staves: Option<&[StaffDeclaration<'a>]>,
        parts: &mut Vec<ScoreCopy<'a>>,
    ) -> Result<Option<String>> {
        let (mut name, mut staves_read) = (None, 0);
        while let Some(tag) = self.xml.child(score)? {
            match tag.name {
                "Style" => self.style(&tag)?,
                "name" => name = Some(self.xml.text(&tag)?.into_owned()),
                "Part" if staves_read == 0 => self.instrument_and_staves(&tag)?,
                "Staff" => {
                    if staves_read == 0 {
                        self.assign_staves(main_staves, &tag)?;
                    }
                    self.staff(&tag, staves_read)?;
                    staves_read += 1;
                }
                "Score" if parts.len() == MOST_PARTS => {
                    return Err(ReadError::new(
                        Code::LimitExceeded,
                        too_many_parts(),
                        DELETE_PARTS,
                    ));
                }
                "Score" if main_staves.is_none() => {
                    let number = parts.len() as u32 + 1;
                    let part = PartSource { document: 0, number, is_concert_pitch: false };
                    parts.push(part.read(self.xml, self.links, &tag, &self.staves)?);
                }
                "Tracklist" => self.track(&tag)?,
                _ => self.xml.skip(&tag)?,
            }
        }
        Ok(name)
    }

    /// A part that has only some voices of its staves lists each of them.
    fn track(&mut self, tag: &Tag<'a>) -> Result<()> {
        let number = |name: &str| self.xml.attribute(tag, name)?.parse::<u32>().ok();
        self.original_tracks.extend(number("dstTrack").zip(number("sTrack")));
        self.out.spans.omits_voices = true;
        self.xml.skip(tag)
    }

    fn style(&mut self, style: &Tag<'a>) -> Result<()> {
        while let Some(tag) = self.xml.child(style)? {
            if tag.name == "concertPitch" {
                self.out.spans.is_concert_pitch = self.flag(&tag)?;
                self.other.spans.is_concert_pitch = self.out.spans.is_concert_pitch;
            } else {
                self.xml.skip(&tag)?;
            }
        }
        Ok(())
    }
}
