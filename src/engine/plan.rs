//! The notation that will say what a score means.

use super::draft::{Brief, Draft};
use super::notation::{Key, Lines};
use super::ratio_labels::{RatioLabel, label_notes};
use super::signs::SignChange;
use super::{PartReading, Reading, choice};
use crate::diagnostic::{Code, counted};
use crate::options::Options;
use crate::score::{NoteId, Problem, Score, Timeline};
use crate::theory::Accidental;

#[derive(Debug)]
pub(crate) struct Plan {
    pub(crate) parts: Vec<PartPlan>,
    /// Only slips are to be put right, and all else left as the copyist made it.
    pub(crate) only_mends: bool,
}

#[derive(Debug, Default)]
pub(crate) struct PartPlan {
    pub(crate) marks: Vec<Option<Accidental>>,
    pub(crate) keys: Timeline<Key>,
    pub(crate) lines: Lines,
    pub(crate) signs: Vec<SignChange>,
    /// If asked for, how far each note lies from equal temperament, in semitones.
    pub(crate) tunings: Option<Vec<f64>>,
    /// Ratios to write, in place of FJS notation.
    pub(crate) ratios: Vec<RatioLabel>,
}

impl Plan {
    /// Says each pitch in the FJS.
    pub(crate) fn of(
        score: &Score,
        reading: &Reading,
        options: &Options,
        problems: &mut Vec<Problem>,
    ) -> Self {
        let drafts = Draft::all(score, reading, options);
        let briefs = choice::choose(&drafts, options, problems);
        let plan_part = |(draft, brief): (Draft, Brief)| draft.plan(brief, problems);
        let parts = drafts.into_iter().zip(briefs).map(plan_part).collect();
        report_commas(score, reading, problems);
        Self { parts, only_mends: false }
    }

    /// Says each pitch with a ratio.
    pub(crate) fn of_ratios(
        score: &Score,
        reading: &Reading,
        options: &Options,
        problems: &mut Vec<Problem>,
    ) -> Self {
        let plan_part = |draft: Draft| PartPlan {
            ratios: label_notes(&draft, problems),
            signs: draft.signs(None, &[]),
            marks: vec![None; draft.spellings.len()],

            ..PartPlan::default()
        };
        Self {
            parts: Draft::all(score, reading, options).into_iter().map(plan_part).collect(),
            only_mends: false,
        }
    }
}

fn report_commas(score: &Score, reading: &Reading, problems: &mut Vec<Problem>) {
    let is_new_comma = |part: &PartReading, id: NoteId| {
        part.pitches[id].accidental.has_pythagorean_comma()
            && part.pitches[id].accidental != part.heard[id].accidental
    };
    let mut traded = reading.notes_where(score, is_new_comma).peekable();
    if let Some(&(part, id)) = traded.peek() {
        let pitch = &reading.parts[part.index].pitches[id];
        let message = format!(
            "wrote {} past double sharps or flats with a 3, the Pythagorean comma; this one is {pitch}",
            counted(traded.count(), "note")
        );
        let help = "the pitch is exact; tell the players that a 3 raises by 23.5 cents";
        problems.push(
            Problem::new(Code::CommaRespelling, message, help)
                .because("MuseScore reads triple signs as naturals")
                .at(part.place(id)),
        );
    }
}
