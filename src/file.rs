//! A score file of any format. It tells the format from the bytes, and calls that format's reader
//! and writer.

use std::borrow::Cow;

use crate::diagnostic::{Code, Diagnostic, Error};
use crate::engine::{Analysis, Plan};
use crate::options::{Container, Options};
use crate::score::{Problem, Score, Stamp};
use crate::xml::{Archive, Document, LineCounter, stamp, write_failure};
use crate::{annotations, mscx, musicxml};

/// Files that people mistake for a score: how they start, what they are, and what to do.
const OTHER_FORMATS: [(&[u8], &str, &str); 5] = [
    (
        b"MThd",
        "a MIDI file",
        "open it in MuseScore and save it, or choose File > Export > MusicXML",
    ),
    (b"%PDF", "a PDF, a picture of a score", "export MusicXML from the program that made it"),
    (b"\x0fSIBELIUS", "a Sibelius file", "in Sibelius, choose File > Export > MusicXML"),
    (b"ENIGMA", "a Finale file", "in Finale, choose File > Export > MusicXML"),
    (b"\x1f\x8b", "a gzip archive", "unpack it first"),
];

/// A file that has been unzipped and decoded, but not yet parsed.
pub(crate) enum ScoreFile<'a> {
    /// The document and, for a `.mxl`, the zip that it came from with its index there.
    MusicXml(Document<'a>, Option<(Archive<'a>, usize)>),
    MuseScore(mscx::Documents<'a>),
}

/// What a reader makes of a file.
pub(crate) struct Parsed<'a> {
    pub(crate) score: Score<'a>,
    pub(crate) spans: Spans<'a>,
    /// What was found on the way that does not stop the score from being read.
    pub(crate) problems: Vec<Problem>,
}

/// A reader's table of where things are, for the writer of the same format.
pub(crate) enum Spans<'a> {
    MusicXml(musicxml::Spans),
    MuseScore(Box<mscx::Spans<'a>>),
}

/// The changes to make to a file.
pub(crate) enum FileEdits {
    MusicXml(musicxml::Output),
    MuseScore(mscx::Output),
}

impl<'a> ScoreFile<'a> {
    pub(crate) fn open(input: impl Into<Cow<'a, [u8]>>) -> Result<Self, Error> {
        let input = input.into();
        if let Some((_, what, help)) =
            OTHER_FORMATS.iter().find(|(start, ..)| input.starts_with(start))
        {
            return Err(wrong_format(what, help));
        }
        if !input.starts_with(b"PK") {
            let document = Document::decode(input)?;
            return Ok(match mscx::is_mscx(&document.text) {
                true => Self::MuseScore(mscx::Documents::of_mscx(document)),
                false => Self::MusicXml(document, None),
            });
        }
        let mut archive = Archive::open(input)?;
        if mscx::Documents::is_mscz(&archive) {
            return mscx::Documents::of_mscz(archive).map(Self::MuseScore);
        }
        let member = musicxml::find_score(&mut archive)?.ok_or_else(|| {
            let message = "this zip archive holds no score, or several";
            let help = "unpack it, and give the scores in it; if it was a score, use a backup";
            Diagnostic::new(Code::WrongFormat, message, help)
        })?;
        let document = Document::decode(archive.extract(member)?.into())?;
        Ok(Self::MusicXml(document, Some((archive, member))))
    }

    /// The document that holds the main score.
    pub(crate) fn document(&self) -> &Document<'a> {
        match self {
            Self::MusicXml(document, _) => document,
            Self::MuseScore(documents) => documents.main(),
        }
    }

    pub(crate) fn stamp(&self) -> Stamp {
        match &self.document().text {
            text if stamp::is_stamped_as_converted(text) => Stamp::Converted,
            text if stamp::is_stamped(text) => Stamp::Fixed,
            _ => Stamp::None,
        }
    }

    pub(crate) fn parse(&self, options: &Options) -> Result<Parsed<'_>, Error> {
        let (mut score, spans, mut problems) = match self {
            Self::MusicXml(document, _) => {
                let (mut score, spans) = musicxml::read(&document.text)?;
                annotations::interpret(&mut score, options);
                (score, Spans::MusicXml(spans), Vec::new())
            }
            Self::MuseScore(documents) => {
                let (score, spans, problems) = mscx::read(documents, options)?;
                (score, Spans::MuseScore(Box::new(spans)), problems)
            }
        };
        score.stamp = self.stamp();
        problems.extend(self.document().warning.iter().cloned().map(Problem::from));
        Ok(Parsed { score, spans, problems })
    }

    /// Gives each problem its line, column, part, bar and beat.
    pub(crate) fn diagnose(&self, score: &Score, problems: Vec<Problem>) -> Vec<Diagnostic> {
        let mut lines = LineCounter::new(&self.document().text);
        score.diagnose(problems, |position| lines.line_and_column(position.0))
    }

    /// The edits that put `plan` into the file. With no plan, only its container may change. They
    /// must not be made if this adds an error to `problems`.
    pub(crate) fn edits(
        &self,
        (score, spans): (&Score, &Spans),
        analysis: &Analysis,
        plan: Option<&Plan>,
        options: &Options,
        problems: &mut Vec<Problem>,
    ) -> Result<FileEdits, Error> {
        let is_musescore = options.container.map(|container| match container {
            Container::Plain | Container::Compressed => false,
            Container::Mscz | Container::Mscx => true,
        });
        match (self, spans, is_musescore) {
            (Self::MusicXml(document, _), Spans::MusicXml(spans), None | Some(false)) => {
                Ok(FileEdits::MusicXml(musicxml::edits_for(
                    &document.text,
                    score,
                    spans,
                    analysis,
                    plan,
                    options,
                )))
            }
            (Self::MuseScore(documents), Spans::MuseScore(spans), None | Some(true)) => {
                Ok(FileEdits::MuseScore(mscx::edits_for(
                    documents,
                    (score, spans),
                    analysis,
                    plan,
                    options,
                    problems,
                )))
            }
            _ => {
                let message =
                    "only MuseScore can turn MusicXML into its own format, or that into MusicXML";
                let help =
                    "write the same format as the input, and then open the result in MuseScore";
                Err(Diagnostic::new(Code::WrongFormat, message, help).into())
            }
        }
    }

    /// For labelling MusicXML on its way into MuseScore. It starts by removing `texts`.
    #[cfg(feature = "musescore")]
    pub(crate) fn import_labeller<'s>(
        &'s self,
        spans: &'s Spans,
        texts: impl Iterator<Item = crate::score::TextId>,
    ) -> Result<musicxml::ImportLabeller<'s>, Error> {
        match spans {
            Spans::MusicXml(spans) => {
                Ok(musicxml::ImportLabeller::new(&self.document().text, spans, texts))
            }
            Spans::MuseScore(_) => Err(write_failure("it is not MusicXML")),
        }
    }

    /// The bytes of the output file.
    pub(crate) fn write(self, edits: FileEdits, options: &Options) -> Result<Vec<u8>, Error> {
        match (self, edits) {
            (Self::MusicXml(document, archive), FileEdits::MusicXml(edits)) => {
                edits.into_file(document, archive, options.container)
            }
            (Self::MuseScore(documents), FileEdits::MuseScore(edits)) => {
                edits.into_file(documents, options)
            }
            _ => Err(write_failure("its changes are for another format")),
        }
    }
}

impl Spans<'_> {
    /// Warns of each player's part in the file that does not say what the score does.
    pub(crate) fn report_outdated_parts(
        &self,
        score: &Score,
        analysis: &Analysis,
        problems: &mut Vec<Problem>,
    ) {
        if let Self::MuseScore(spans) = self {
            mscx::report_outdated_copies(score, spans, analysis, problems);
        }
    }
}

impl FileEdits {
    pub(crate) fn is_empty(&self) -> bool {
        match self {
            Self::MusicXml(edits) => edits.is_empty(),
            Self::MuseScore(edits) => edits.is_empty(),
        }
    }
}

fn wrong_format(what: &str, help: &str) -> Error {
    Diagnostic::new(
        Code::WrongFormat,
        format!("this is {what}, not MusicXML or a MuseScore file"),
        help,
    )
    .into()
}
