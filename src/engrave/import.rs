//! Takes MusicXML through MuseScore's import, and checks that every note has come out right.
//!
//! The import may lose or reorder notes and fingerings. So the marks are taken out, and each note
//! gets a *placeholder*: a fingering with its number, which shows which imported note it is.

use super::errors::{LOOK_OR_TRY_ANOTHER, failure, internal_error};
use super::native::{at, documents, for_notating_again, has_same_frequency, notated};
use super::task::Task;
use crate::api::{PitchedNote, pitches};
use crate::diagnostic::{Code, Diagnostic, Error, counted};
use crate::engine::{Analysis, Purpose, analyze};
use crate::file::{Parsed, ScoreFile};
use crate::mscx::printing::{Restoration, restored};
use crate::options::Options;
use crate::score::{Meaning, Score, TAG, TextId, TextKind};
use crate::theory::Style;

const PLACEHOLDER: &str = "fjs-note-";

/// What a converted MusicXML score says, kept until MuseScore has imported it.
pub(super) struct Import {
    planned: Vec<PitchedNote>,
    restoration: Restoration,
}

impl Import {
    /// `converted` is what `convert` wrote with `options`.
    pub(super) fn start(converted: &[u8], options: &Options) -> Result<(Self, Task), Error> {
        let options = options.for_rereading();
        let file = ScoreFile::open(converted)?;
        let Parsed { score, spans, .. } = file.parse(&options)?;
        let analysis = analyze(&score, &options, Purpose::Convert, &mut Vec::new());
        let mut edits = file.import_labeller(&spans, unwanted_texts(&score, &analysis))?;
        let mut restoration = Restoration::default();
        for (index, notes) in fingerings(&score, &analysis).into_iter().enumerate() {
            for (id, fingerings) in notes.into_iter().enumerate() {
                let placeholder = format!("{PLACEHOLDER}{}", restoration.fingerings.len());
                edits.add_fingering(index, id, &placeholder);
                restoration.fingerings.insert(placeholder, fingerings);
            }
        }
        for line in analysis.parts.iter().flat_map(|part| &part.notation.line_sources) {
            restoration.labels.push(score.texts[line.label].content.trim().to_owned());
            if line.ends.is_empty() {
                edits.add_dashes(line.label, line.loco);
            }
        }
        let input = edits.finish().ok_or_else(|| internal_error("two changes overlap"))?;
        let (size, input) = (input.len(), input.into_bytes());
        let task = Task { input, input_extension: "musicxml", size, output_extension: "mscz" };
        Ok((Self { planned: pitches(converted, &options)?.notes, restoration }, task))
    }

    /// The imported file with its marks and tunings. Fails unless every pitch is as planned.
    pub(super) fn finish(&self, imported: &[u8], options: &Options) -> Result<Vec<u8>, Error> {
        let reading = options.for_rereading();
        let places = self.find_notes(imported, &reading)?;
        let unplaced = restored(documents(imported)?, &self.restoration)?;
        let mscz = notated(&unplaced, &for_notating_again(options)).map_err(unreadable)?;
        let found = pitches(&mscz, &reading).map_err(unreadable)?.notes;
        let differs = |&number: &usize| {
            let planned = &self.planned[number];
            places[number].is_some_and(|place| {
                found.get(place).is_none_or(|note| {
                    note.written != planned.written || !has_same_frequency(note, planned)
                })
            })
        };
        let changed: Vec<usize> = (0..self.planned.len()).filter(differs).collect();
        let help = "look there for a triple sharp or flat, a change of transposition, or a line that starts or ends oddly (`--lines none` does without lines); or try another MuseScore with `--musescore`";
        self.refuse("changed the pitch of", &changed, help)?;
        Ok(mscz)
    }

    /// For each planned note, its index among the imported ones, or `None` if it has become a
    /// drum note. Fails unless each was imported exactly once.
    fn find_notes(&self, imported: &[u8], options: &Options) -> Result<Vec<Option<usize>>, Error> {
        let file = ScoreFile::open(imported).map_err(unreadable)?;
        let Parsed { score, .. } = file.parse(options).map_err(unreadable)?;
        let mut found: Vec<Vec<Option<usize>>> = vec![Vec::new(); self.planned.len()];
        let mut first_of_part = vec![0];
        for part in &score.parts {
            first_of_part.push(first_of_part[part.index] + part.notes.len());
        }
        for text in &score.texts {
            let (TextKind::Fingering(note) | TextKind::NoteText(note)) = text.kind else {
                continue;
            };
            let number = text.content.trim().strip_prefix(PLACEHOLDER);
            let number = number.and_then(|number| number.parse::<usize>().ok());
            if let Some(places) = number.and_then(|number| found.get_mut(number)) {
                let place = text.place.part().zip(note);
                places.push(place.map(|(part, id)| first_of_part[part] + id as usize));
            }
        }
        if !found.is_empty() && found.iter().all(Vec::is_empty) {
            return Err(failure("MuseScore made an empty score of this"));
        }
        let help = "look there for more than four voices on a staff, notes that overlap in a voice, or an ornament that this MuseScore trips over; or try another MuseScore with `--musescore`";
        let (lost, doubled): (Vec<usize>, Vec<usize>) =
            (0..found.len()).filter(|&n| found[n].len() != 1).partition(|&n| found[n].is_empty());
        self.refuse("lost", &lost, help)?;
        self.refuse("doubled", &doubled, help)?;
        Ok(found.into_iter().flatten().collect())
    }

    /// Fails at the first of some planned notes, if there are any.
    fn refuse(&self, fault: &str, numbers: &[usize], help: &str) -> Result<(), Error> {
        let Some(first) = numbers.first().map(|&number| &self.planned[number]) else {
            return Ok(());
        };
        let count = counted(numbers.len(), "note");
        let message =
            format!("MuseScore's import {fault} {count}; the first is this {}", first.written);
        Err(at(first, Diagnostic::new(Code::MusescoreFailed, message, help)).into())
    }
}

/// An error in the imported file is MuseScore's, and its lines are not those of the user's file.
fn unreadable(cause: Error) -> Error {
    let mut diagnostic = Diagnostic::new(
        Code::MusescoreFailed,
        "MuseScore's import changed what this score says",
        LOOK_OR_TRY_ANOTHER,
    );
    diagnostic.note = Some(format!("in the imported score, {cause}"));
    diagnostic.into()
}

/// The texts to take out before the import, because they are written again or are not needed.
fn unwanted_texts<'s>(
    score: &'s Score,
    analysis: &'s Analysis,
) -> impl Iterator<Item = TextId> + 's {
    let spacers = score.annotations().filter(|(.., meaning)| matches!(meaning, Meaning::Spacer));
    let marks = analysis.parts.iter().flat_map(|part| &part.notation.mark_texts);
    score.drawn_texts().chain(spacers.map(|(id, ..)| id)).chain(marks.map(|&(_, id)| id))
}

/// The fingerings of each note of each part, with its mark as the last.
fn fingerings(score: &Score, analysis: &Analysis) -> Vec<Vec<Vec<String>>> {
    let mut all: Vec<Vec<Vec<String>>> =
        score.parts.iter().map(|part| vec![Vec::new(); part.notes.len()]).collect();
    let mut is_unwanted = vec![false; score.texts.len()];
    unwanted_texts(score, analysis).for_each(|id| is_unwanted[id] = true);
    for (text, _) in score.texts.iter().zip(is_unwanted).filter(|&(_, is_unwanted)| !is_unwanted) {
        if let Some((part, note)) = text.place.part().zip(text.kind.fingered_note())
            && !text.content.trim().is_empty()
        {
            all[part][note].push(text.content.trim().to_owned());
        }
    }
    for (notes, analyzed) in all.iter_mut().zip(&analysis.parts) {
        for &(note, text) in &analyzed.notation.mark_texts {
            let has_stroke = score.texts[text].content.contains('/');
            let style = if has_stroke { Style::Stroke } else { Style::Minus };
            let mark = analyzed.notation.marks[note].as_ref();
            notes[note].extend(mark.map(|mark| format!("{TAG}{}", mark.mark(style))));
        }
    }
    all
}
