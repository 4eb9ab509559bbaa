//! Reads a finished file as its players will, and refuses it unless every note is as planned.
//! The file may be someone's only copy, for a version of MuseScore that we cannot run.

use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;

use super::notes::Tuner;
use crate::diagnostic::{Code, Error};
use crate::engine::{Analysis, Plan, Purpose, analyze};
use crate::mscx::container::Documents;
use crate::mscx::copies::originals;
use crate::mscx::reader::read;
use crate::mscx::spans::{ScoreSpans, Spans};
use crate::mscx::version::Version;
use crate::options::Options;
use crate::score::{Note, NoteId, Part, Place, Problem, Score};
use crate::theory::{Accidental, Dialect, Spelling};
use crate::xml::{LineCounter, write_failure};

/// How far a stored tuning may be from the exact one, in cents.
const TUNING_TOLERANCE: f64 = 0.1;

/// What the plan meant the file to say.
pub(super) struct Expected {
    /// For each note of each part, a hash of its time, its spelling and its accidental.
    notes: Vec<Vec<u64>>,
    dialect: Dialect,
    /// The pitches are given by ratios, which the caller reads back itself.
    is_in_ratios: bool,
    is_tuned: bool,
}

fn fingerprint(note: &Note, spelling: Spelling, accidental: Option<&Accidental>) -> u64 {
    FxBuildHasher.hash_one((note.onset(), note.staff, spelling, accidental))
}

impl Expected {
    pub(super) fn of(score: &Score, analysis: &Analysis, plan: &Plan, is_tuned: bool) -> Self {
        let is_in_ratios = plan.writes_ratios;
        let notes_of = |part: &Part| {
            let notes = part.notes.iter().zip(&analysis.parts[part.index].pitches);
            notes
                .map(|(note, pitch)| {
                    fingerprint(note, pitch.spelling, (!is_in_ratios).then_some(&pitch.accidental))
                })
                .collect()
        };
        let (notes, dialect) =
            (score.parts.iter().map(notes_of).collect(), analysis.declarations.dialect.clone());
        Self { notes, dialect, is_in_ratios, is_tuned }
    }

    pub(super) fn read_back(&self, documents: &Documents, options: &Options) -> Result<(), Error> {
        let options = options.for_rereading();
        let (score, spans, _) = read(documents, &options)
            .map_err(|error| write_failure(&format!("it would not open again ({error})")))?;
        let analysis = analyze(&score, &options, Purpose::Check, &mut Vec::new());
        let Err((what, place)) = self.compare(&score, &spans, &analysis) else { return Ok(()) };
        let message =
            format!("fjs could not write this score: read back, {what} is not as planned");
        let mut problem =
            Problem::new(Code::InternalError, message, "please report this, with the score");
        if let Some(place) = place {
            problem = problem.at(place);
        }
        let mut lines = LineCounter::new(&documents.main().text);
        Error::fail_on_errors(
            score.diagnose(vec![problem], |position| lines.line_and_column(position.0)),
        )
        .map(drop)
    }

    /// Fails with what differs, and its place in the main score.
    fn compare(
        &self,
        score: &Score,
        spans: &Spans,
        analysis: &Analysis,
    ) -> Result<(), (String, Option<Place>)> {
        let counts = self.notes.iter().map(Vec::len);
        if !counts.eq(score.parts.iter().map(|part| part.notes.len())) {
            return Err(("the number of notes".to_owned(), None));
        }
        let place = |(part, id): (usize, NoteId)| Some(score.parts[part].place(id));
        if let Some(note) = self.first_wrong_note(score, analysis) {
            return Err(("this note".to_owned(), place(note)));
        }
        if self.is_in_ratios || self.notes.iter().all(Vec::is_empty) {
            return Ok(());
        }
        if analysis.declarations.dialect != self.dialect {
            return Err(("its dialect".to_owned(), None));
        }
        if let Some(note) = self.first_out_of_tune(score, &spans.main, analysis, spans.version) {
            return Err(("the tuning of this note".to_owned(), place(note)));
        }
        for copy in &spans.copies {
            let originals = originals(score, &spans.main, copy)
                .map_err(|problem| (copy.name.clone(), problem.place()))?;
            let copied = analysis.of_copy(score, &copy.score, &originals);
            if let Some(&note) =
                analysis.notes_that_differ(score, (&copy.score, &copied.parts), &originals).first()
            {
                return Err((format!("this note in {}", copy.name), place(note)));
            }
            if self.first_out_of_tune(&copy.score, &copy.spans, &copied, spans.version).is_some() {
                return Err((format!("the tuning of {}", copy.name), None));
            }
        }
        Ok(())
    }

    fn first_wrong_note(&self, score: &Score, analysis: &Analysis) -> Option<(usize, NoteId)> {
        score.parts.iter().zip(&self.notes).find_map(|(part, expected)| {
            let resolved = &analysis.parts[part.index].resolved;
            let is_wrong = |&id: &NoteId| {
                let accidental = (!self.is_in_ratios).then_some(&resolved[id].accidental);
                fingerprint(&part.notes[id], part.notes[id].written, accidental) != expected[id]
            };
            Some((part.index, (0..expected.len()).find(is_wrong)?))
        })
    }

    fn first_out_of_tune(
        &self,
        score: &Score,
        spans: &ScoreSpans,
        analysis: &Analysis,
        version: Version,
    ) -> Option<(usize, NoteId)> {
        let parts = if self.is_tuned { &score.parts[..] } else { &[] };
        let mut tuner = Tuner::new(&analysis.declarations, version);
        parts.iter().find_map(|part| {
            let resolved = &analysis.parts[part.index].resolved;
            let is_wrong = |&id: &NoteId| {
                let (note, stored) = (&part.notes[id], &spans.parts[part.index].notes[id]);
                let exact = tuner.cents_as_read(
                    part,
                    id,
                    stored,
                    &resolved[id].accidental,
                    spans.is_concert_pitch,
                );
                note.foreign_sign.is_none()
                    && (exact - f64::from(stored.cents)).abs() > TUNING_TOLERANCE
            };
            Some((part.index, (0..part.notes.len()).find(is_wrong)?))
        })
    }
}
