//! A copy of one score, the full one or a player's part, that is made only to be printed.

use std::io::{Cursor, Write};
use std::rc::Rc;

use roxmltree::{Document, Node};
use zip::result::ZipResult;
use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, ZipWriter};

use super::tree::{self, TreeEdits};
use crate::diagnostic::Error;
use crate::mscx::container::Documents;
use crate::mscx::reader::read;
use crate::mscx::spans::{ScoreSpans, Spans, StaffSpans};
use crate::mscx::style::style_setting;
use crate::mscx::version::{Version, version_of_document};
use crate::options::Options;
use crate::score::{Moment, Score, Time};
use crate::xml::{self, Archive, write_failure};

const SCORE_MEMBER: &str = "score.mscx";
const STYLE_MEMBER: &str = "score_style.mss";

/// A score that stands alone: it has no parts, and none of its elements is linked to another.
#[derive(Clone)]
pub(crate) struct Sheet {
    pub(super) text: String,
    pub(super) version: Version,
    /// The style file, in the formats of MuseScore 4.
    style: Option<String>,
    /// The path and content of each picture that the score may show.
    pictures: Rc<Vec<(String, Vec<u8>)>>,
    /// The name of a part.
    pub(super) name: String,
}

/// A sheet as a tree and as a model.
pub(super) struct ParsedSheet<'a> {
    pub(super) tree: Document<'a>,
    pub(super) score: Score<'a>,
    pub(super) spans: Spans<'a>,
}

/// The format that a document gives, such as `4.20`, as its two numbers.
pub(crate) fn format_of(text: &str) -> Option<(u32, u32)> {
    version_of_document(text).map(|hundredths| (hundredths / 100, hundredths % 100))
}

pub(super) fn version_of(document: &Document) -> Version {
    document.root_element().attribute("version").and_then(Version::parse).unwrap_or_default()
}

impl Sheet {
    /// The full score of a file, and with `wants_parts` each part that the file has.
    pub(crate) fn all_of(
        mut documents: Documents,
        wants_parts: bool,
    ) -> Result<(Self, Vec<Self>), Error> {
        let mut archive = documents.archive.take();
        let source = &*documents.main().text;
        let main = tree::parse(source)?;
        let mut score = Self {
            text: source.to_owned(),
            version: version_of(&main),
            style: None,
            pictures: Rc::new(archive.as_mut().map(pictures).transpose()?.unwrap_or_default()),
            name: String::new(),
        };
        score.style = score.style_file(&mut archive, STYLE_MEMBER)?;
        let mut parts = Vec::new();
        for nested in tree::children(tree::score(&main), "Score").filter(|_| wants_parts) {
            let text = score.document(&source[nested.range()]);
            parts.extend(score.part(text, None)?);
        }
        for document in documents.all.iter().skip(1).filter(|_| wants_parts) {
            let path = archive.as_ref().map(|archive| archive.names()[document.member].clone());
            let path = path.unwrap_or_default();
            let stem = path.rsplit_once('.').map_or("", |(stem, _)| stem);
            let style = score.style_file(&mut archive, &format!("{stem}.mss"))?;
            parts.extend(score.part(document.xml.text.to_string(), style)?);
        }
        let mut edits = TreeEdits::default();
        detach(&main, &mut edits, false);
        score.text = edits.applied_to(source)?;
        Ok((score, parts))
    }

    /// `None` for a part that MuseScore 4 lists but has yet to fill with music.
    fn part(&self, text: String, style: Option<String>) -> Result<Option<Self>, Error> {
        let document = tree::parse(&text)?;
        let Some((first, staves)) = tree::instruments(&document).into_iter().next() else {
            return Ok(None);
        };
        let name = tree::value(tree::score(&document), "name");
        let name = name.unwrap_or_else(|| tree::words(first, "trackName"));
        let mut edits = TreeEdits::default();
        detach(&document, &mut edits, true);
        let (version, pictures) = (self.version, Rc::clone(&self.pictures));
        let part = Self { text: edits.applied_to(&text)?, version, style, pictures, name };
        Ok((!staves.is_empty()).then_some(part))
    }

    fn document(&self, content: &str) -> String {
        let declaration = r#"<?xml version="1.0" encoding="UTF-8"?>"#;
        format!("{declaration}\n<museScore version=\"{}\">{content}</museScore>\n", self.version)
    }

    fn style_file(&self, zip: &mut Option<Archive>, path: &str) -> Result<Option<String>, Error> {
        let Some(archive) = zip else { return Ok(None) };
        let Some(member) = archive.names().iter().position(|name| name == path) else {
            return Ok(None);
        };
        Ok(Some(xml::Document::decode(archive.extract(member)?.into())?.text.into_owned()))
    }

    /// The name of a part.
    pub(crate) fn name(&self) -> &str {
        &self.name
    }

    /// The size of its XML in bytes.
    pub(crate) fn size(&self) -> usize {
        self.text.len()
    }

    /// Chooses between the names that MuseScore 3 and MuseScore 4 use for the same thing.
    pub(super) fn by_version(&self, in_3: &'static str, in_4: &'static str) -> &'static str {
        if self.version.is_musescore_3() { in_3 } else { in_4 }
    }

    /// A setting of the style, if the file gives it.
    pub(super) fn setting(&self, name: &str) -> Option<f64> {
        let find = |text: &str| style_setting(text, name)?.0.parse().ok();
        self.style.as_deref().and_then(find).or_else(|| find(&self.text))
    }

    /// Changes settings of the style, wherever this format keeps it.
    pub(super) fn set_style(&mut self, settings: &[(&str, &str)]) -> Result<(), Error> {
        let xml: String =
            settings.iter().map(|(name, value)| format!("<{name}>{value}</{name}>")).collect();
        let change = |style: Node, edits: &mut TreeEdits| {
            let is_set = |old: Node| settings.iter().any(|&(name, _)| old.has_tag_name(name));
            edits.remove_where(style, is_set);
            edits.append(style, &xml);
        };
        let has_style_file = !self.version.is_musescore_3();
        self.text = tree::edited(&self.text, |document, edits| {
            let score = tree::score(document);
            match (tree::child(score, "Style"), tree::child(score, "Part")) {
                (Some(style), _) => change(style, edits),
                (None, Some(part)) if !has_style_file => {
                    edits.insert_before(part, &format!("<Style>{xml}</Style>"))
                }
                _ => {}
            }
        })?;
        if has_style_file {
            let style = self.style.take().unwrap_or_else(|| self.document("<Style/>"));
            self.style = Some(tree::edited(&style, |document, edits| {
                tree::children(document.root_element(), "Style").for_each(|old| change(old, edits));
            })?);
        }
        Ok(())
    }

    /// Gives `visit` the sheet as a tree and as a model.
    pub(super) fn read<T>(
        &self,
        options: &Options,
        visit: impl FnOnce(&ParsedSheet) -> T,
    ) -> Result<T, Error> {
        let text = self.text.as_str().into();
        let mut documents =
            Documents::of_mscx(xml::Document { text, is_recoded: false, warning: None });
        documents.all[0].is_concert_pitch = self.setting("concertPitch") == Some(1.0);
        let (score, spans, _) = read(&documents, options)?;
        Ok(visit(&ParsedSheet { tree: tree::parse(&self.text)?, score, spans }))
    }

    /// Makes the edits that `change` finds from the model.
    pub(super) fn edit<T>(
        &mut self,
        options: &Options,
        change: impl FnOnce(&ParsedSheet, &mut TreeEdits) -> T,
    ) -> Result<T, Error> {
        let mut edits = TreeEdits::default();
        let result = self.read(options, |parsed| change(parsed, &mut edits))?;
        self.text = edits.applied_to(&self.text)?;
        Ok(result)
    }

    /// The sheet as a `.mscz`. It is not compressed, since MuseScore opens it at once.
    pub(crate) fn to_mscz(&self) -> Result<Vec<u8>, Error> {
        let pictures = self.pictures.iter().map(|(path, bytes)| (path.as_str(), &bytes[..]));
        let files = pictures.clone().map(|(path, _)| quick_xml::escape::escape(path));
        let files: String = files.map(|path| format!("<file>{path}</file>")).collect();
        let container = format!(
            r#"<container><rootfiles><rootfile full-path="{SCORE_MEMBER}"/>{files}</rootfiles></container>"#
        );
        let members = [("META-INF/container.xml", &container), (SCORE_MEMBER, &self.text)];
        let texts = members.into_iter().chain(self.style.iter().map(|text| (STYLE_MEMBER, text)));
        let write = || -> ZipResult<Vec<u8>> {
            let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
            let stored = SimpleFileOptions::default().compression_method(CompressionMethod::Stored);
            for (path, bytes) in texts.map(|(path, text)| (path, text.as_bytes())).chain(pictures) {
                zip.start_file(path, stored)?;
                zip.write_all(bytes)?;
            }
            Ok(zip.finish()?.into_inner())
        };
        write().map_err(|error| write_failure(&error.to_string()))
    }
}

/// The pictures of an archive, and any chord symbols that the user has defined.
fn pictures(archive: &mut Archive) -> Result<Vec<(String, Vec<u8>)>, Error> {
    let is_shown = |(_, path): &(usize, String)| {
        path.starts_with("Pictures/") && !path.ends_with('/') || path == "chordlist.xml"
    };
    let members = archive.names().to_vec().into_iter().enumerate().filter(is_shown);
    members.map(|(member, path)| Ok((path, archive.extract(member)?))).collect()
}

/// Removes a score's parts and links, so that no later edit can leave a link with no other end. Its
/// multi-bar rests go too, since they repeat keys and texts, and MuseScore makes them again.
fn detach(document: &Document, edits: &mut TreeEdits, is_part: bool) {
    let mut rests: Vec<usize> =
        tree::multi_bar_rests(document).iter().map(|rest| rest.range().start).collect();
    rests.sort_unstable();
    let score = tree::score(document);
    edits.remove_where(score, |element| match element.tag_name().name() {
        "Score" | "Tracklist" | "initialPartId" | "linked" | "linkedMain" => true,
        "name" => element.parent() == Some(score),
        // Within the full score, this is how tablature is known to repeat another staff.
        "linkedTo" => is_part || !element.parent().is_some_and(|staff| staff.has_tag_name("Staff")),
        "Measure" => rests.binary_search(&element.range().start).is_ok(),
        _ => false,
    });
}

impl<'a> ParsedSheet<'a> {
    /// The score, and then its linked staves as a score of their own.
    pub(super) fn scores(&self) -> impl Iterator<Item = (&Score<'a>, &ScoreSpans)> {
        let copies = self.spans.copies.iter().map(|copy| (&copy.score, &copy.spans));
        [(&self.score, &self.spans.main)].into_iter().chain(copies)
    }

    /// The `<Staff>` that holds the music of a staff.
    pub(super) fn element_of(&self, staff: &StaffSpans) -> Option<Node<'_, 'a>> {
        let &(_, offset) = staff.voice_ends.first()?;
        let mut staves = tree::children(tree::score(&self.tree), "Staff");
        staves.find(|element| element.range().contains(&(offset as usize)))
    }
}

impl TreeEdits {
    /// Adds `xml` to the first voice of a staff. If no chord or rest of that voice starts at
    /// `moment`, it goes at the end of the voice, between a move to that time and a move back.
    pub(super) fn insert_on_staff(&mut self, staff: &StaffSpans, moment: Moment, xml: &str) {
        if let Ok(index) = staff.anchors.binary_search_by_key(&moment, |&(moment, _)| moment) {
            return self.insert_at(staff.anchors[index].1, xml);
        }
        let moved = |by: Time| {
            let (above, below) = by.times(Time::new(1, 4))?.terms();
            Some(format!("<location><fractions>{above}/{below}</fractions></location>"))
        };
        let found = staff.voice_ends.iter().find(|(end, _)| end.bar() == moment.bar());
        let insertion = found.and_then(|&(end, offset)| {
            let (there, back) = (moment.time.minus(end.time)?, end.time.minus(moment.time)?);
            Some((offset, moved(there)? + xml + &moved(back)?))
        });
        match insertion {
            Some((offset, xml)) => self.insert_at(offset, &xml),
            None => self.0.fail(),
        }
    }
}
