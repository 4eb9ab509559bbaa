//! What a score means: the pitch of every note, from its ratios and its own FJS notation.

use super::listener::{Heard, hear};
use super::notation::{MarkRule, Notation, report_keys_without_words};
use super::ratios::{Basis, Catalogue, Fitter, ScaleTuner, Tuned, Tuning, settle_tonic};
use super::{Declarations, TonicSource, Translator};
use crate::diagnostic::{Code, counted, quoted};
use crate::options::{Marks, Options, Unannotated};
use crate::score::{Declared, Meaning, NoteId, Part, Place, Problem, Score, TextId, stamp};
use crate::theory::{Pitch, Scale};

/// Why a score is read. In one that awaits conversion, a bare 1 or 5 is a finger.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Purpose {
    Convert,
    Check,
}

#[derive(Debug)]
pub(crate) struct Reading {
    pub(crate) declarations: Declarations,
    /// The score has ratios, and they count.
    pub(crate) has_ratios: bool,
    /// Once the ratios are gone, a reader with no options would take fingerings for marks.
    pub(crate) fingerings_could_mislead: bool,
    pub(crate) parts: Vec<PartReading>,
}

#[derive(Debug)]
pub(crate) struct PartReading {
    pub(crate) notation: Notation,
    /// What the notation alone makes of each note.
    pub(crate) heard: Vec<Heard>,
    /// What each note is meant to be, in written pitch.
    pub(crate) pitches: Vec<Pitch>,
    pub(crate) bases: Vec<Basis>,
}

impl Reading {
    pub(crate) fn of(
        score: &Score,
        options: &Options,
        purpose: Purpose,
        problems: &mut Vec<Problem>,
    ) -> Self {
        let texts = texts_by_part(score);
        let mut declarations = Declarations::of(score, options, problems);
        let catalogue = Catalogue::of(score, &declarations.dialect);
        let has_ratios =
            settle_tonic(score, &texts, &catalogue, &mut declarations, options, problems);
        let scale = scale_for(score, options, purpose, problems);
        let scale = scale.map(|scale| ScaleTuner::new(scale, &declarations.dialect));
        let is_tuned = has_ratios || scale.is_some();
        let mut tuning = Tuning { catalogue, scale, unannotated: options.unannotated };
        let rule = MarkRule::choose(score, options.marks, is_tuned && purpose == Purpose::Convert);
        if options.marks == Marks::Auto {
            rule.report(score, purpose, problems);
        }
        let mut read_part = |part: &Part| {
            let texts = &texts[part.index];
            let notation = Notation::read(score, part, texts, rule, problems);
            let heard = hear(part, &notation);
            let fitter =
                Fitter { score, part, declarations: &declarations, tolerance: options.tolerance };
            let Tuned { pitches, bases } = if is_tuned {
                tuning.tune(fitter, texts, &heard, problems)
            } else {
                Tuned::as_heard(part, &heard)
            };
            PartReading { notation, heard, pitches, bases }
        };
        let parts = score.parts.iter().map(&mut read_part).collect();
        tuning.scale.iter().for_each(|scale| scale.report(&declarations.dialect, problems));
        let fingerings_could_mislead =
            rule.is_stricter_in(score, MarkRule::choose_once_tagged(score));
        let mut reading = Self { declarations, has_ratios, fingerings_could_mislead, parts };
        reading.report(score, options, problems);
        // A score is checked in its own terms, since that is how its page is read.
        if purpose == Purpose::Convert {
            reading.translate();
        }
        reading
    }

    fn translate(&mut self) {
        let dialects = &self.declarations.dialects;
        if dialects.source != dialects.target {
            let mut translator = Translator::new(&dialects.source, &dialects.target);
            self.parts.iter_mut().for_each(|part| translator.part(part));
            self.declarations.translate();
        }
    }

    /// Settles the 1/1 that ratios will be measured from, and the spellings that they will fit.
    pub(crate) fn prepare_for_ratios(&mut self, new_tonic: Option<Pitch>) {
        let tonic = new_tonic.unwrap_or_else(|| self.declarations.first_tonic().clone());
        self.declarations.set_first_tonic(tonic, TonicSource::Caller);
        for pitch in self
            .parts
            .iter_mut()
            .flat_map(|part| &mut part.pitches)
            .filter(|pitch| pitch.accidental.has_pythagorean_comma())
        {
            *pitch = pitch.canonical().within_double_signs();
        }
    }

    fn report(&self, score: &Score, options: &Options, problems: &mut Vec<Problem>) {
        self.report_texts(score, problems);
        report_keys_without_words(score, problems);
        self.report_unannotated(score, options.unannotated, problems);
        self.declarations.dialects.report_assumption(score, self, problems);
    }

    fn report_texts(&self, score: &Score, problems: &mut Vec<Problem>) {
        let expects_ratios = self.declarations.tonic_source != TonicSource::Nowhere;
        let is_pitched =
            |place: Place| place.part().is_some_and(|part| !score.parts[part].notes.is_empty());
        for (_, text, meaning) in score.annotations() {
            if let (Meaning::NearMiss(error), true) =
                (meaning, expects_ratios && is_pitched(text.place))
            {
                let code =
                    if error.exceeds_limit() { Code::LimitExceeded } else { Code::InvalidRatio };
                let message =
                    format!("{} is not a ratio that can be read: {error}", quoted(&text.content));
                let help = "write it like `5/4`; if it is no ratio, narrow the search with `--from` or `--verse`";
                problems.push(Problem::new(code, message, help).at(text.place));
            }
        }
        for (_, text, statement) in
            score.statements().filter(|(_, text, _)| text.place.part().is_none())
        {
            if matches!(statement.declared, Declared::Key(_)) {
                let help = "make it staff text in each part that it is meant for";
                problems.push(
                    Problem::new(
                        Code::InvalidKey,
                        "an FJS key on the title page belongs to no part",
                        help,
                    )
                    .at(text.place),
                );
            }
        }
    }

    /// Whether the score has a mark, a key or a line.
    pub(crate) fn has_notation(&self) -> bool {
        let mut notations = self.parts.iter().map(|part| &part.notation);
        notations.any(|its| {
            !its.mark_texts.is_empty() || !its.key_texts.is_empty() || !its.line_sources.is_empty()
        })
    }

    /// The notes of all parts that `select` picks, each part's in time order.
    pub(crate) fn notes_where<'s>(
        &'s self,
        score: &'s Score,
        select: impl Fn(&PartReading, NoteId) -> bool + Copy + 's,
    ) -> impl Iterator<Item = (&'s Part, NoteId)> {
        score.parts.iter().zip(&self.parts).flat_map(move |(part, reading)| {
            part.order.iter().filter(move |&&id| select(reading, id)).map(move |&id| (part, id))
        })
    }

    fn report_unannotated(
        &self,
        score: &Score,
        unannotated: Unannotated,
        problems: &mut Vec<Problem>,
    ) {
        // A ratio that failed has been reported, and its note would only be named twice.
        if problems.iter().any(Problem::is_error) && unannotated != Unannotated::Error {
            return;
        }
        let is_plain_score = self.declarations.first_tonic_at.is_none();
        let mut bare =
            self.notes_where(score, |part, id| part.bases[id] == Basis::Notation).peekable();
        if unannotated == Unannotated::Error && (self.has_ratios || is_plain_score) {
            problems.extend(bare.map(|(part, id)| {
                let help = "give it one, or leave out `--unannotated error`";
                Problem::new(
                    Code::MissingRatio,
                    format!("this {} has no ratio", part.notes[id].written),
                    help,
                )
                .at(part.place(id))
            }));
        } else if let Some(&(part, id)) = bare.peek().filter(|_| self.has_ratios) {
            let message = format!(
                "no ratio reaches {}; the first is this {}",
                counted(bare.count(), "note"),
                part.notes[id].written
            );
            let help = "give them ratios, let ratios last with `--unannotated carry`, or list them all with `--unannotated error`";
            let note =
                "they are Pythagorean, unless the score's own marks, keys or lines tune them";
            problems.push(
                Problem::new(Code::UnannotatedNotes, message, help)
                    .because(note)
                    .at(part.place(id)),
            );
        }
    }
}

/// The texts of each part. A part with no pitched notes has none that concern us.
fn texts_by_part(score: &Score) -> Vec<Vec<TextId>> {
    let mut texts = vec![Vec::new(); score.parts.len()];
    for (id, text, meaning) in score.annotations() {
        if let Some(part) = text.place.part().filter(|&part| !score.parts[part].notes.is_empty())
            && !matches!(meaning, Meaning::Ordinary)
        {
            texts[part].push(id);
        }
    }
    texts
}

/// The caller's scale, unless the score has been converted: there a plain note may be an exception
/// whose ratio is gone.
fn scale_for<'o>(
    score: &Score,
    options: &'o Options,
    purpose: Purpose,
    problems: &mut Vec<Problem>,
) -> Option<&'o Scale> {
    let scale = options.scale.as_ref()?;
    let has = |test: fn(&Meaning) -> bool| score.meanings.iter().any(test);
    let is_converted = has(Meaning::is_tagged)
        || stamp::is_our_conversion(score.source)
            && score.states_tonic()
            && !has(|meaning| matches!(meaning, Meaning::Ratios(_)));
    if is_converted && purpose == Purpose::Convert {
        let message = "this score has been converted already, so the scale was not used";
        let help = "to tune it otherwise, use the scale on the score that it came from";
        let problem = Problem::new(Code::IgnoredScale, message, help);
        problems.push(problem.because("its plain notes may be meant as they are"));
        return None;
    }
    Some(scale)
}
