//! Whether a ratio fits a note, and the pitch that it then gives it.

use crate::diagnostic::{Code, quoted};
use crate::engine::Declarations;
use crate::score::{Note, NoteId, Part, Place, Problem, Score};
use crate::theory::{Accidental, Dialect, Interval, Pitch, Pythagorean, Ratio, Spelling};

/// A pitch above 1/1, in any octave.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Degree {
    pub(crate) interval: Interval,
    pub(crate) cents: f64,
    /// The interval from its note in this dialect to its note in the standard FJS.
    to_standard: Pythagorean,
}

impl Degree {
    pub(crate) fn new(interval: Interval, dialect: &Dialect) -> Self {
        let to_standard = match dialect.is_standard() {
            true => Pythagorean::UNISON,
            false => Dialect::standard().renamed(&interval.accidental, dialect).pythagorean,
        };
        Self { cents: dialect.cents(&interval), interval, to_standard }
    }

    /// The ratio within one octave, or else the interval's name.
    pub(crate) fn label(&self, dialect: &Dialect) -> String {
        dialect
            .ratio(&self.interval)
            .map_or_else(|| self.interval.to_string(), |ratio| ratio.reduced().to_string())
    }
}

/// How a note's spelling compares with the FJS spelling of a ratio. Better matches sort first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum SpellingMatch {
    AsItsDialect,
    /// The standard spelling is accepted in every dialect, so that one ratio score can be converted
    /// to any of them.
    AsStandard,
    Otherwise,
}

/// The result of comparing a ratio with a note.
#[derive(Clone, Debug)]
pub(crate) struct Fit {
    /// The pitch that the ratio gives the note, in written pitch and in the note's octave.
    pub(crate) pitch: Pitch,
    /// How far the ratio lies above the note in equal temperament, in cents.
    pub(crate) gap: f64,
    pub(crate) spelled: SpellingMatch,
    pub(crate) fits: bool,
}

impl Fit {
    pub(crate) fn of(
        degree: &Degree,
        tonic: &Pitch,
        part: &Part,
        note: &Note,
        tolerance: f64,
    ) -> Self {
        let transposition = part.transposition(note.staff, note.moment);
        let named = (tonic + &degree.interval).moved(-transposition);
        let printable = named.within_double_signs();
        let above = degree.cents - (note.written + transposition - tonic.spelling).tempered_cents();
        let octaves = (above / 1200.0).round();
        let gap = above - octaves * 1200.0;
        let agrees = |spelling: Spelling| match note.foreign_sign {
            Some(_) => spelling.letter() == note.written.letter(),
            None => spelling.class() == note.written.class(),
        };
        let in_standard = named.spelling + degree.to_standard;
        let names = [
            (named.spelling, SpellingMatch::AsItsDialect),
            (printable.spelling, SpellingMatch::AsItsDialect),
            (in_standard, SpellingMatch::AsStandard),
        ];
        let found = names.into_iter().find(|&(spelling, _)| agrees(spelling));
        let shift = found
            .map_or(-octaves as i64, |(spelling, _)| note.written.octave() - spelling.octave());
        // A note under another system's sign is often stored as a natural, and a ratio overrules
        // that sign.
        let fits_as_stored = note.foreign_sign.is_some()
            && (gap + 100.0 * note.written.alter().semitones()).abs() <= tolerance;
        Self {
            pitch: printable.moved(Pythagorean::OCTAVE * shift),
            gap,
            spelled: found.map_or(SpellingMatch::Otherwise, |(_, spelled)| spelled),
            fits: found.is_some() || gap.abs() <= tolerance || fits_as_stored,
        }
    }
}

/// Compares ratios with the notes of one part.
#[derive(Clone, Copy)]
pub(crate) struct Fitter<'a> {
    pub(crate) score: &'a Score<'a>,
    pub(crate) part: &'a Part,
    pub(crate) declarations: &'a Declarations,
    pub(crate) tolerance: f64,
}

impl Fitter<'_> {
    pub(crate) fn fit(&self, degree: &Degree, id: NoteId) -> Fit {
        let note = &self.part.notes[id];
        Fit::of(degree, self.declarations.tonic(note.moment), self.part, note, self.tolerance)
    }

    /// The degree of a written pitch at the place of a note.
    pub(crate) fn degree_of(&self, pitch: &Pitch, id: NoteId) -> Degree {
        let note = &self.part.notes[id];
        let concert = pitch.moved(self.part.transposition(note.staff, note.moment));
        Degree::new(&concert - self.declarations.tonic(note.moment), &self.declarations.dialect)
    }

    pub(crate) fn label(&self, degree: &Degree) -> String {
        quoted(&degree.label(&self.declarations.dialect)).replace('`', "")
    }

    /// A ratio in the octave in which it was typed, so that the user can find it in the score.
    pub(super) fn as_typed(&self, degree: &Degree) -> String {
        let ratio = self.declarations.dialect.ratio(&degree.interval);
        ratio
            .map_or_else(|| self.label(degree), |ratio| quoted(&ratio.to_string()).replace('`', ""))
    }

    /// The error for a ratio that is too far from its note.
    pub(super) fn mismatch(&self, degree: &Degree, id: NoteId, place: Place) -> Problem {
        let (note, fit, ratio) =
            (&self.part.notes[id], self.fit(degree, id), self.as_typed(degree));
        let (written, named) = (note.written.class(), fit.pitch.spelling.class());
        let side = if fit.gap > 0.0 { "above" } else { "below" };
        let message = format!(
            "{ratio} does not fit this {}: it lies {:.0} cents {side} it",
            note.written,
            fit.gap.abs()
        );
        let tonic = self.declarations.tonic(note.moment).class_name();
        let mut cause = format!("1/1 is {tonic}, so {ratio} is {}", fit.pitch.class_name());
        if self.part.concert(note).class() != written {
            cause += " as this transposing part writes it";
        }
        let help = match self.simplest_ratio(id) {
            Some(simplest) => {
                format!("write {simplest} for {written}, or change the note to {named}")
            }
            None => format!("change the ratio, or change the note to {named}"),
        };
        let help = format!("{help}; `--tolerance` allows more than {} cents", self.tolerance);
        Problem::new(Code::RatioMismatch, message, help).with_note(cause).at(place)
    }

    /// The simplest five-limit ratio that the FJS spells as this note.
    fn simplest_ratio(&self, id: NoteId) -> Option<Ratio> {
        let note = &self.part.notes[id];
        let pythagorean = self.part.concert(note) - self.declarations.tonic(note.moment).spelling;
        let accidentals = ["1", "5", "-5", "25", "-25"]
            .into_iter()
            .filter_map(|text| text.parse::<Accidental>().ok());
        let ratios = accidentals.filter_map(|accidental| {
            self.declarations.dialect.ratio(&Interval { pythagorean, accidental })
        });
        ratios.map(|ratio| ratio.reduced()).min_by(|a, b| a.complexity().total_cmp(&b.complexity()))
    }
}
