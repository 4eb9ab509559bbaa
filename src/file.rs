//! A score file of any format. This is the one place where the format is chosen.

use std::borrow::Cow;

use crate::diagnostic::{Code, Diagnostic, Error};
use crate::engine::{Analysis, Plan};
use crate::options::Options;
use crate::score::{Problem, Score, Stamp};
use crate::xml::{Archive, Document, LineCounter, stamp};
use crate::{annotations, musicxml};

const EXPORT_FROM_MUSESCORE: &str = "open it in MuseScore and choose File > Export > MusicXML";

/// Files that people mistake for a score: how they start, what they are, and what to do.
const OTHER_FORMATS: [(&[u8], &str, &str); 5] = [
    (b"MThd", "a MIDI file", EXPORT_FROM_MUSESCORE),
    (b"%PDF", "a PDF, a picture of a score", "export MusicXML from the program that made it"),
    (b"\x0fSIBELIUS", "a Sibelius file", "in Sibelius, choose File > Export > MusicXML"),
    (b"ENIGMA", "a Finale file", "in Finale, choose File > Export > MusicXML"),
    (b"\x1f\x8b", "a gzip archive", "unpack it first"),
];

/// A file that has been unzipped and decoded, but not yet parsed.
pub(crate) struct ScoreFile<'a> {
    document: Document<'a>,
    /// The zip that the document came from, and its index there.
    archive: Option<(Archive<'a>, usize)>,
}

/// What a reader makes of a file.
pub(crate) struct Parsed<'a> {
    pub(crate) score: Score<'a>,
    pub(crate) spans: musicxml::Spans,
    /// What was found on the way that does not stop the score from being read.
    pub(crate) problems: Vec<Problem>,
}

/// The changes to make to a file.
pub(crate) type FileEdits = musicxml::Output;

impl<'a> ScoreFile<'a> {
    pub(crate) fn open(input: impl Into<Cow<'a, [u8]>>) -> Result<Self, Error> {
        let input = input.into();
        if let Some((_, what, help)) =
            OTHER_FORMATS.iter().find(|(start, ..)| input.starts_with(start))
        {
            return Err(wrong_format(what, help));
        }
        if !input.starts_with(b"PK") {
            return Ok(Self { document: Document::decode(input)?, archive: None });
        }
        let mut archive = Archive::open(input)?;
        if archive.names().iter().any(|name| name.to_ascii_lowercase().ends_with(".mscx")) {
            return Err(wrong_format("MuseScore's own format", EXPORT_FROM_MUSESCORE));
        }
        let member = musicxml::find_score(&mut archive)?.ok_or_else(|| {
            let help = "unpack it, and give the scores in it";
            wrong_format("a zip archive that is not one score", help)
        })?;
        let document = Document::decode(archive.extract(member)?.into())?;
        Ok(Self { document, archive: Some((archive, member)) })
    }

    #[cfg(feature = "musescore")]
    pub(crate) fn text(&self) -> &str {
        &self.document.text
    }

    pub(crate) fn stamp(&self) -> Stamp {
        match &self.document.text {
            text if stamp::is_stamped_as_converted(text) => Stamp::Converted,
            text if stamp::is_stamped(text) => Stamp::Fixed,
            _ => Stamp::None,
        }
    }

    pub(crate) fn parse(&self, options: &Options) -> Result<Parsed<'_>, Error> {
        let (mut score, spans) = musicxml::read(&self.document.text)?;
        score.stamp = self.stamp();
        annotations::interpret(&mut score, options);
        let problems = self.document.warning.iter().cloned().map(Problem::from).collect();
        Ok(Parsed { score, spans, problems })
    }

    /// Gives each problem its line, column, part, bar and beat.
    pub(crate) fn diagnose(&self, score: &Score, problems: Vec<Problem>) -> Vec<Diagnostic> {
        let mut lines = LineCounter::new(&self.document.text);
        score.diagnose(problems, |position| lines.line_and_column(position.0))
    }

    /// The edits that put `plan` into the file. With no plan, only its container may change.
    pub(crate) fn edits(
        &self,
        (score, spans): (&Score, &musicxml::Spans),
        analysis: &Analysis,
        plan: Option<&Plan>,
        options: &Options,
    ) -> FileEdits {
        musicxml::edits_for(&self.document.text, score, spans, analysis, plan, options)
    }

    /// The bytes of the output file.
    pub(crate) fn write(self, edits: FileEdits, options: &Options) -> Result<Vec<u8>, Error> {
        edits.into_file(self.document, self.archive, options.container)
    }
}

fn wrong_format(what: &str, help: &str) -> Error {
    Diagnostic::new(Code::WrongFormat, format!("this is {what}, not MusicXML"), help).into()
}
