//! The engraving of one score, step by step: the import, one or more trial renderings, and the
//! export.

use super::content::{self, Content};
use super::errors::{failure, internal_error};
use super::layout::Layout;
use super::measure::Measurements;
use super::patch::{self, Pass};
use super::run::{Outputs, Task};
use super::{archive, tree, verify};
use crate::api::engraving_stamp;
use crate::diagnostic::{Code, Diagnostic, Error};
use crate::options::Options;

/// The most trial renderings. Marks need up to two, a unison up to four, and a key or grace note
/// before them one more.
const MOST_TRIALS: usize = 5;

pub(crate) struct Job {
    content: Content,
    layout: Layout,
    options: Options,
    /// The extension of the files that are wanted.
    format: &'static str,
    /// The MusicXML until it has been imported, and then the `.mscz` as the import made it.
    score: Vec<u8>,
    stage: Stage,
    pub(crate) files: Vec<Vec<u8>>,
    pub(crate) warnings: Vec<Diagnostic>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Stage {
    Import,
    Trial(usize),
    Export,
    Done,
}

impl Job {
    /// `converted` is what `convert` wrote with `options`.
    pub(crate) fn new(
        converted: &[u8],
        options: &Options,
        format: &'static str,
        has_legend: bool,
    ) -> Result<Self, Error> {
        let (mut content, musicxml) = Content::of(converted, options)?;
        if !has_legend {
            content.legend.clear();
        }
        Ok(Self {
            layout: Layout::new(&content),
            content,
            options: options.for_rereading(),
            format,
            score: musicxml.into_bytes(),
            stage: Stage::Import,
            files: Vec::new(),
            warnings: Vec::new(),
        })
    }

    /// What MuseScore is to do next, in a word. `None` once the engraving is done.
    pub(crate) fn activity(&self) -> Option<&'static str> {
        match self.stage {
            Stage::Import => Some("importing"),
            Stage::Trial(_) => Some("placing marks"),
            Stage::Export => Some("exporting"),
            Stage::Done => None,
        }
    }

    pub(crate) fn task(&self) -> Result<Task, Error> {
        match self.stage {
            Stage::Import => Ok(Task {
                input: self.score.clone(),
                extension: "musicxml",
                size: self.score.len(),
                product: None,
                score: "mscz",
                is_for_version_3: false,
            }),
            Stage::Trial(_) => self.patched(Pass::Trial, "svg", "mscz"),
            Stage::Export | Stage::Done => self.patched(Pass::Final, self.format, "musicxml"),
        }
    }

    /// Takes what MuseScore made of the last task.
    pub(crate) fn advance(&mut self, outputs: Outputs) -> Result<(), Error> {
        self.stage = match self.stage {
            Stage::Import => {
                self.score = outputs.score;
                let is_marked =
                    |note: &content::NoteContent| note.mark.is_some() && !note.is_hidden;
                let has_figures =
                    self.content.notes.iter().any(is_marked) || !self.content.keys.is_empty();
                if has_figures { Stage::Trial(1) } else { Stage::Export }
            }
            Stage::Trial(count) => {
                let layout = &mut self.layout;
                match Measurements::of(&outputs.product)?
                    .map(|measured| layout.correct(&self.content, &measured))
                {
                    Some(true) => Stage::Export,
                    Some(false) if count < MOST_TRIALS => Stage::Trial(count + 1),
                    Some(false) => self.give_up_placing("MuseScore kept moving the notes"),
                    None => self.give_up_placing("MuseScore's pages could not be measured"),
                }
            }
            Stage::Export | Stage::Done => {
                self.finish(outputs)?;
                Stage::Done
            }
        };
        Ok(())
    }

    fn patched(
        &self,
        pass: Pass,
        product: &'static str,
        score: &'static str,
    ) -> Result<Task, Error> {
        let imported = archive::score(&self.score)
            .map_err(|error| failure(format!("MuseScore wrote a damaged score: {error}")))?;
        let document = tree::parse(&imported)?;
        let text = patch::apply(&document, &self.content, &self.layout, pass)?;
        let input = archive::with_score(&self.score, &text)
            .map_err(|error| internal_error(&error.to_string()))?;
        Ok(Task {
            input,
            extension: "mscz",
            size: text.len(),
            product: Some(product),
            score,
            is_for_version_3: tree::version(&document).0 == 3,
        })
    }

    fn give_up_placing(&mut self, cause: &str) -> Stage {
        self.warnings.push(Diagnostic::new(
            Code::DoubtfulEngraving,
            format!("{cause}, so some marks or keys may touch other signs"),
            "look the pages over, or choose another version with `--musescore`",
        ));
        Stage::Export
    }

    fn finish(&mut self, outputs: Outputs) -> Result<(), Error> {
        let has_notes = memchr::memmem::find(&outputs.score, b"<pitch>").is_some();
        if !has_notes && !self.content.notes.is_empty() {
            return Err(failure("MuseScore made an empty score of this"));
        }
        self.warnings.extend(verify::read_back(&self.content, &outputs.score, &self.options));
        self.files = outputs.product;
        self.files.iter_mut().for_each(|file| engraving_stamp::add(self.format, file));
        Ok(())
    }
}
