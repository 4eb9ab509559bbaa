//! Phrases that the messages of several rules share.

use crate::check::RuleContext;
use crate::check::mistakes::Mistake;
use crate::diagnostic::{Code, counted};
use crate::engine::PitchSource;
use crate::score::{NoteId, Place, Problem};
use crate::theory::{Accidental, Pitch, Style};

/// How a note came to be wrong, and how to fix it.
pub(super) struct Explanation {
    pub(super) code: Code,
    pub(super) cause: String,
    pub(super) help: String,
}

pub(super) fn figure(accidental: &Accidental) -> String {
    accidental.mark(Style::Minus)
}

impl RuleContext<'_> {
    pub(super) fn report(
        &self,
        mistake: &Mistake,
        Explanation { code, cause, help }: Explanation,
    ) -> Problem {
        let (id, written) = (mistake.note, self.part.notes[mistake.note].written);
        let (resolved, meant) = (self.resolved(id), &self.analyzed.pitches[id]);
        let (resolved, meant) = (self.named(&resolved, id), self.named(meant, id));
        let message = match self.analyzed.sources[id] {
            PitchSource::Signs => format!(
                "its signs make this {written} {meant}, but the FJS would read it as {resolved}"
            ),
            _ => format!("this {written} sounds {resolved}, but should be {meant}"),
        };
        let spread = match mistake.later {
            0 => String::new(),
            later => format!("; this also affects {}", counted(later, "later note")),
        };
        Problem::new(code, message, format!("{help}, or run `fjs check --fix`"))
            .with_note(cause + &spread)
            .at(self.part.place(id))
    }

    pub(super) fn resolved(&self, id: NoteId) -> Pitch {
        Pitch {
            spelling: self.part.notes[id].written,
            accidental: self.analyzed.resolved[id].accidental.clone(),
        }
    }

    /// `E^5 (5/4)`, for a pitch at the place of a note.
    fn named(&self, pitch: &Pitch, id: NoteId) -> String {
        let (note, declarations) = (&self.part.notes[id], &self.analysis.declarations);
        let concert = pitch.moved(self.part.transposition(note.staff, note.moment));
        let ratio = declarations.dialect.ratio(&(&concert - declarations.tonic(note.moment)));
        let ratio = ratio.map(|ratio| format!(" ({})", ratio.reduced()));
        pitch.class_name() + &ratio.unwrap_or_default()
    }

    /// The mark that a note needs, under the lines that it has.
    pub(super) fn wanted_mark(&self, id: NoteId) -> String {
        let note = &self.part.notes[id];
        figure(
            &(&self.analyzed.pitches[id].accidental
                / self.analyzed.notation.lines.over(note.staff, note.moment)),
        )
    }

    /// `the 5 on beat 1`, as seen from the note `from`.
    pub(super) fn mark_on(&self, marked: NoteId, from: NoteId) -> String {
        let mark =
            self.analyzed.notation.marks[marked].as_ref().or(self.marking.marks[marked].as_ref());
        format!(
            "the {} {}",
            mark.map_or_else(|| "note".to_owned(), figure),
            self.at(self.part.place(marked), from)
        )
    }

    /// `on beat 1` or `in bar 3, beat 1`, as seen from the note `from`.
    pub(super) fn at(&self, place: Place, from: NoteId) -> String {
        self.score.describe(place, self.part.place(from))
    }

    /// `the FJS key in bar 1, beat 1`, for the key that holds at a note.
    pub(super) fn key_at(&self, id: NoteId) -> Option<String> {
        let text = self.analyzed.notation.keys.at(self.part.notes[id].moment)?.text?;
        Some(format!("the FJS key {}", self.at(self.score.texts[text].place, id)))
    }

    /// `; the line over it adds 7`, or nothing.
    pub(super) fn line_clause(&self, id: NoteId) -> String {
        let note = &self.part.notes[id];
        match self.analyzed.notation.lines.over(note.staff, note.moment) {
            line if line.is_none() => String::new(),
            line => format!("; the line over this note adds {}", figure(line)),
        }
    }

    /// For each bar, whether it has no wrong notes. Minor findings are reported only in such bars,
    /// since a wrong note can cause false ones.
    pub(super) fn correct_bars(&self) -> Vec<bool> {
        let mut is_correct = vec![true; self.part.bars.len()];
        for (note, _) in
            self.part.notes.iter().zip(&self.mistakes.is_wrong).filter(|(_, is_wrong)| **is_wrong)
        {
            is_correct[note.moment.bar()] = false;
        }
        is_correct
    }
}
