//! The `engrave` function, which takes scores from ratios to printed pages.

use super::MuseScore;
use super::errors::internal_error;
use super::import::Import;
use super::native::NativeScore;
use super::options::{EngravingFormat, EngravingOptions};
use super::run::PngSettings;
use super::task::{Files, Task};
use super::version::{COMMON_FORMAT, ProgramVersion};
use crate::api::{Conversion, Summary, convert, engraving_stamp};
use crate::diagnostic::{Diagnostic, Error};
use crate::file::ScoreFile;
use crate::mscx::printing::{Sheet, format_of};
use crate::options::{Container, Options};

const USUAL_DPI: u32 = 300;

/// An engraved score.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Engraving {
    /// The one output file or, for PNG and SVG, one for each page.
    pub files: Vec<Vec<u8>>,
    /// Warnings and notes.
    pub diagnostics: Vec<Diagnostic>,
    /// What the conversion did.
    pub summary: Summary,
    /// The players' parts, if [`EngravingOptions::parts`] asks for them.
    pub parts: Vec<EngravedPart>,
}

/// One player's part of an [`Engraving`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct EngravedPart {
    /// The name of the part or its instrument. Two may be the same, and it may hold any character.
    pub name: String,
    /// The one PDF or, for PNG and SVG, a file for each page.
    pub files: Vec<Vec<u8>>,
}

/// Converts scores, and has MuseScore print them with each mark left of its note and the FJS key on
/// every system, or play them in tune. A `.mscz` or `.mscx` keeps its own layout, and MusicXML
/// gets that of MuseScore's import.
///
/// There is one result for each input, in order, and one bad score stops no other. The scores
/// share each start of MuseScore, so one call for many is quicker than a call for each. A long
/// score takes a while; `progress` is told of each step in a word or two, for people to read.
///
/// ```no_run
/// let score = std::fs::read("song.mscz")?;
/// let musescore = fjs::MuseScore::find(None)?;
/// for engraving in fjs::engrave(&[&score], &Default::default(), &musescore, |_| {}) {
///     std::fs::write("song.pdf", &engraving?.files[0])?;
/// }
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn engrave(
    inputs: &[&[u8]],
    options: &EngravingOptions,
    musescore: &MuseScore,
    mut progress: impl FnMut(&str),
) -> Vec<Result<Engraving, Error>> {
    // MuseScore would take a decimal `<alter>` for a natural.
    let conversion = Options {
        decimal_alter: false,
        is_for_printing: options.format.has_pages(),
        ..options.conversion.clone()
    };
    let version = ProgramVersion::of(musescore);
    let engraver = Engraver { options, conversion, version };
    progress("converting");
    let started = inputs.iter().map(|input| engraver.start(input)).collect();
    let imported = run_all(started, |tasks| {
        progress("importing");
        musescore.run(tasks, None)
    });
    let prepared = imported.into_iter().map(|score| engraver.prepare(score?)).collect();
    let exported = run_all(prepared, |tasks| {
        progress("exporting");
        musescore.run(tasks, engraver.png_settings())
    });
    exported.into_iter().map(|score| Ok(engraver.finish(score?))).collect()
}

/// A score with what MuseScore is to do for it.
type Waiting<T> = (T, Vec<Task>);
/// A score with what MuseScore has made for each of its tasks.
type Served<T> = (T, Vec<Files>);

/// Runs the tasks of all scores together. A score fails if any of its tasks does.
fn run_all<T>(
    mut scores: Vec<Result<Waiting<T>, Error>>,
    run: impl FnOnce(&[Task]) -> Vec<Result<Files, Error>>,
) -> Vec<Result<Served<T>, Error>> {
    let (mut tasks, mut counts) = (Vec::new(), Vec::new());
    for score in &mut scores {
        counts.push(score.as_ref().map_or(0, |(_, own)| own.len()));
        score.iter_mut().for_each(|(_, own)| tasks.append(own));
    }
    let mut results = if tasks.is_empty() { Vec::new() } else { run(&tasks) }.into_iter();
    let serve = |(score, count): (Result<Waiting<T>, Error>, usize)| {
        let own: Vec<Result<Files, Error>> = results.by_ref().take(count).collect();
        Ok((score?.0, own.into_iter().collect::<Result<_, _>>()?))
    };
    scores.into_iter().zip(counts).map(serve).collect()
}

/// A score that has been read, and may still need MuseScore's import.
enum Source {
    Native(Box<NativeScore>, Conversion),
    MusicXml(Import, Conversion),
    /// A file from MuseScore 2 or earlier, which can be converted only after the import.
    OldNative,
}

struct Engraver<'a> {
    options: &'a EngravingOptions,
    conversion: Options,
    version: ProgramVersion<'a>,
}

impl Engraver<'_> {
    fn start(&self, input: &[u8]) -> Result<Waiting<Source>, Error> {
        let file = ScoreFile::open(input)?;
        if matches!(file, ScoreFile::MusicXml(..)) {
            let options = Options { container: Some(Container::Plain), ..self.conversion.clone() };
            let mut conversion = convert(input, &options)?;
            let (import, task) = Import::start(&std::mem::take(&mut conversion.bytes), &options)?;
            return Ok((Source::MusicXml(import, conversion), vec![task]));
        }
        let text = &file.document().text;
        let format = format_of(text).unwrap_or(COMMON_FORMAT);
        if format < COMMON_FORMAT {
            let input_extension = if input.starts_with(b"PK") { "mscz" } else { "mscx" };
            let (input, size) = (input.to_vec(), text.len());
            let task = Task { input, input_extension, size, output_extension: "mscz" };
            return Ok((Source::OldNative, vec![task]));
        }
        let (score, conversion) = NativeScore::of_file(input, &self.conversion)?;
        if self.options.format != EngravingFormat::Mscz {
            self.version.check(format)?;
        }
        Ok((Source::Native(Box::new(score), conversion), Vec::new()))
    }

    /// Makes the files that MuseScore is to export, and an engraving that lacks only those exports.
    fn prepare(&self, (source, imported): Served<Source>) -> Result<Waiting<Engraving>, Error> {
        let imported = imported.iter().flatten().next();
        let imported = imported.ok_or_else(|| internal_error("an import is missing"));
        let (score, Conversion { diagnostics, summary, .. }) = match source {
            Source::Native(score, conversion) => (*score, conversion),
            Source::OldNative => NativeScore::of_file(imported?, &self.conversion)?,
            Source::MusicXml(import, conversion) => {
                let mscz = import.finish(imported?, &self.conversion)?;
                (NativeScore::of_import(mscz, &self.conversion), conversion)
            }
        };
        let mut engraving =
            Engraving { files: Vec::new(), diagnostics, summary, parts: Vec::new() };
        let tasks = self.exports(&score, &mut engraving)?;
        Ok((engraving, tasks))
    }

    fn exports(&self, score: &NativeScore, engraving: &mut Engraving) -> Result<Vec<Task>, Error> {
        let output_extension = self.options.format.extension();
        let task = |input, size| Task { input, input_extension: "mscz", size, output_extension };
        if self.options.format == EngravingFormat::Mscz {
            engraving.files.push(score.to_mscz(self.options.legend)?);
            return Ok(Vec::new());
        }
        if !self.options.format.has_pages() {
            let mscz = score.to_mscz(false)?;
            let size = ScoreFile::open(&mscz)?.document().text.len();
            return Ok(vec![task(mscz, size)]);
        }
        let sheets = score.sheets(self.options, &mut engraving.diagnostics)?;
        let part =
            |sheet: &Sheet| EngravedPart { name: sheet.name().to_owned(), files: Vec::new() };
        engraving.parts = sheets.iter().skip(1).map(part).collect();
        sheets.iter().map(|sheet| Ok(task(sheet.to_mscz()?, sheet.size()))).collect()
    }

    /// A resolution is always given, since MuseScore's own is 1200 dpi from version 4.7 on.
    fn png_settings(&self) -> Option<PngSettings> {
        (self.options.format == EngravingFormat::Png).then(|| PngSettings {
            dpi: self.options.dpi.unwrap_or(USUAL_DPI),
            is_version_3: self.version.is_3(),
        })
    }

    fn finish(&self, (mut engraving, exports): Served<Engraving>) -> Engraving {
        let mut exports = exports.into_iter();
        let parts = engraving.parts.iter_mut().map(|part| &mut part.files);
        for files in [&mut engraving.files].into_iter().chain(parts) {
            files.extend(exports.next().unwrap_or_default());
            let extension = self.options.format.extension();
            files.iter_mut().for_each(|file| engraving_stamp::add(extension, file));
        }
        engraving
    }
}
