//! What a score declares for all of its parts: its dialect, its 1/1 and its pitch standard.

use super::dialects::Dialects;
use crate::diagnostic::{Code, quoted};
use crate::options::Options;
use crate::score::{Declared, Meaning, Moment, Place, Problem, Score, Statement, Text, Timeline};
use crate::sort::SharedSort;
use crate::theory::{Dialect, Pitch, Pythagorean, Spelling};

const DEFAULT_A4: f64 = 440.0;
const USABLE_A4: std::ops::Range<f64> = 1.0..1e5;

/// Where the first 1/1 came from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum TonicSource {
    Score,
    Caller,
    Inferred,
    /// Neither the score nor the caller gives a 1/1, so pitches are measured from C.
    Nowhere,
}

#[derive(Clone, Debug)]
pub(crate) struct Declarations {
    /// The dialect in which the pitches of the analysis are named. It is the input's dialect at
    /// first, and the caller's after [`Self::translate`].
    pub(crate) dialect: Dialect,
    pub(crate) dialects: Dialects,
    pub(crate) tonic_source: TonicSource,
    /// The moment of the first 1/1 that the score gives.
    pub(crate) first_tonic_at: Option<Moment>,
    first_tonic: Pitch,
    later_tonics: Timeline<Pitch>,
    /// The frequency of the Pythagorean A4.
    standards: Timeline<f64>,
    /// The pitch standard comes from the tunings, and no text states it yet.
    is_standard_inferred: bool,
}

impl Declarations {
    pub(super) fn of(score: &Score, options: &Options, problems: &mut Vec<Problem>) -> Self {
        let mut statements: Vec<(&Text, &Statement)> =
            score.statements().map(|(_, text, statement)| (text, statement)).collect();
        statements.shared_sort_by_key(|(text, _)| text.place.moment);
        let first_tonic_at = statements
            .iter()
            .find(|(_, statement)| matches!(statement.declared, Declared::Tonic { .. }));
        let dialects = Dialects::of(score, options, problems);
        let mut declarations = Self {
            dialect: dialects.source.clone(),
            dialects,
            tonic_source: TonicSource::Nowhere,
            first_tonic_at: first_tonic_at.map(|(text, _)| text.place.moment),
            first_tonic: Pitch::default(),
            later_tonics: Timeline::default(),
            standards: Timeline::default(),
            is_standard_inferred: false,
        };
        declarations.read_tonics(score, &statements, options, problems);
        if let Some(tonic) = &options.tonic {
            declarations.take_callers_tonic(tonic, problems);
        }
        // A frequency that cannot be read, such as `A = 440-442 Hz`, is an error only in a score
        // that is in just intonation.
        let is_just = declarations.tonic_source != TonicSource::Nowhere
            || options.scale.is_some()
            || score
                .meanings
                .iter()
                .any(|meaning| meaning.is_tagged() || matches!(meaning, Meaning::Ratios(_)));
        let mut unreadable = Vec::new();
        declarations.read_standards(score, &statements, &mut unreadable);
        if is_just {
            problems.extend(unreadable);
        }
        declarations
    }

    pub(crate) fn tonic(&self, moment: Moment) -> &Pitch {
        self.later_tonics.at(moment).unwrap_or(&self.first_tonic)
    }

    /// The moments at which a 1/1 after the first is given.
    pub(crate) fn tonic_changes(&self) -> impl Iterator<Item = Moment> {
        self.later_tonics.changes().iter().map(|&(moment, _)| moment)
    }

    pub(crate) fn first_tonic(&self) -> &Pitch {
        &self.first_tonic
    }

    pub(super) fn set_first_tonic(&mut self, tonic: Pitch, source: TonicSource) {
        (self.first_tonic, self.tonic_source) = (tonic, source);
    }

    pub(super) fn transpose_tonics(&mut self, by: Pythagorean) {
        self.first_tonic = self.first_tonic.moved(by).in_middle_octave();
        for (moment, tonic) in std::mem::take(&mut self.later_tonics).changes() {
            self.later_tonics.set(*moment, tonic.moved(by).in_middle_octave());
        }
    }

    /// Renames every 1/1 in the dialect that the caller asks for.
    pub(super) fn translate(&mut self) {
        self.dialect = self.dialects.target.clone();
        self.first_tonic = self.renamed(&self.first_tonic);
        for (moment, tonic) in std::mem::take(&mut self.later_tonics).changes() {
            self.later_tonics.set(*moment, self.renamed(tonic));
        }
    }

    /// Translates a pitch from the input's dialect into [`Self::dialect`].
    pub(crate) fn renamed(&self, pitch: &Pitch) -> Pitch {
        self.dialect.translate(pitch, &self.dialects.source)
    }

    /// The frequency of the Pythagorean A4.
    pub(crate) fn a4(&self, moment: Moment) -> f64 {
        self.standards.at_or_first(moment).copied().unwrap_or(DEFAULT_A4)
    }

    pub(super) fn states_standard(&self) -> bool {
        !self.standards.changes().is_empty()
    }

    /// How far the pitch standard lies above 440 Hz.
    pub(super) fn standard_in_cents(&self, moment: Moment) -> f64 {
        (self.a4(moment) / DEFAULT_A4).log2() * 1200.0
    }

    /// Gives a score that states no pitch standard one that lies `cents` above 440 Hz. It is
    /// rounded as its text will be, so that the output reads back with the same frequencies.
    pub(super) fn shift_standard(&mut self, cents: f64) {
        // A smaller shift comes only from the rounding of the tunings.
        const SMALLEST_SHIFT: f64 = 0.1;
        let a4 = (DEFAULT_A4 * (cents / 1200.0).exp2() * 1000.0).round() / 1000.0;
        if cents.abs() >= SMALLEST_SHIFT && USABLE_A4.contains(&a4) {
            self.standards.set(Moment::START, a4);
            self.is_standard_inferred = true;
        }
    }

    /// The text for a pitch standard that was worked out from the tunings.
    pub(crate) fn inferred_standard(&self) -> Option<String> {
        self.is_standard_inferred.then(|| format!("A4 = {} Hz", self.a4(Moment::START)))
    }

    /// The frequency of a concert pitch.
    pub(crate) fn hertz(&self, pitch: &Pitch, moment: Moment) -> f64 {
        let a4 = self.a4(moment);
        a4 * (self.cents_above_a4(pitch) / 1200.0).exp2()
    }

    /// How far a concert pitch lies above its note in equal temperament at 440 Hz, in cents.
    pub(crate) fn detuning(&self, pitch: &Pitch, moment: Moment) -> f64 {
        let exact = self.cents_above_a4(pitch) + self.standard_in_cents(moment);
        exact - (pitch.spelling - Spelling::A4).tempered_cents()
    }

    fn cents_above_a4(&self, pitch: &Pitch) -> f64 {
        self.dialect.cents(&(pitch - &Spelling::A4.into()))
    }

    fn read_tonics(
        &mut self,
        score: &Score,
        statements: &[(&Text, &Statement)],
        options: &Options,
        problems: &mut Vec<Problem>,
    ) {
        let mut previous: Option<(Place, &Pitch)> = None;
        for &(text, statement) in statements {
            let is_first = Some(text.place.moment) == self.first_tonic_at;
            if is_first && options.tonic.is_some() {
                continue;
            }
            let Some(pitch) = readable_tonic(text, statement, problems) else { continue };
            match previous.filter(|(place, _)| place.moment == text.place.moment) {
                Some((place, other_tonic)) if other_tonic.class_name() != pitch.class_name() => {
                    problems.push(two_tonics(score, (text.place, pitch), (place, other_tonic)));
                }
                _ if is_first => self.set_first_tonic(pitch.clone(), TonicSource::Score),
                _ if score.is_multimetric => {
                    let message = "1/1 changes here, but the parts do not share their barlines";
                    let help = "measure all ratios from one 1/1, since this moment cannot be found in the other parts";
                    problems.push(Problem::new(Code::InvalidTonic, message, help).at(text.place));
                }
                _ => self.later_tonics.set(text.place.moment, pitch.clone()),
            }
            previous = Some((text.place, pitch));
        }
    }

    fn take_callers_tonic(&mut self, tonic: &Pitch, problems: &mut Vec<Problem>) {
        if !tonic.spelling.alter().has_sign() {
            let message =
                format!("{} cannot be 1/1: the staff has no sign for it", tonic.class_name());
            let help = "give `--tonic` a note with whole or half sharps or flats";
            problems.push(Problem::new(Code::InvalidTonic, message, help));
        }
        let tonic = self.dialect.translate(tonic, &self.dialects.target);
        self.set_first_tonic(tonic, TonicSource::Caller);
    }

    fn read_standards(
        &mut self,
        score: &Score,
        statements: &[(&Text, &Statement)],
        problems: &mut Vec<Problem>,
    ) {
        let mut previous: Option<(Place, f64)> = None;
        for (text, statement) in statements {
            let Declared::Standard { pitch, has_octave, hertz } = &statement.declared else {
                continue;
            };
            let a4_for =
                |pitch: &Pitch, hertz: f64| hertz / (self.cents_above_a4(pitch) / 1200.0).exp2();
            let a4 = hertz.map(|hertz| {
                let octaves = if *has_octave {
                    0.0
                } else {
                    (a4_for(pitch, hertz) / DEFAULT_A4).log2().round()
                };
                a4_for(&pitch.moved(Pythagorean::OCTAVE * octaves.clamp(-99.0, 99.0) as i64), hertz)
            });
            match a4.filter(|a4| USABLE_A4.contains(a4)) {
                Some(a4) => {
                    let here = (text.place, a4);
                    let other = previous.replace(here);
                    problems.extend(other.and_then(|other| two_standards(score, here, other)));
                    self.standards.set(text.place.moment, a4);
                }
                None => {
                    let message =
                        format!("the frequency in {} cannot be read", quoted(&text.content));
                    problems.push(
                        Problem::new(
                            Code::InvalidTonic,
                            message,
                            "write it like `A4 = 442 Hz` or `1/1 = D4 = 288 Hz`",
                        )
                        .at(text.place),
                    );
                }
            }
        }
    }
}

fn two_tonics(score: &Score, here: (Place, &Pitch), other: (Place, &Pitch)) -> Problem {
    let message = format!("1/1 is {} here, but also {}", here.1.class_name(), other.1.class_name());
    let help = "keep one of them; 1/1 is a concert pitch, the same in every part";
    let note = format!("the other is {}", score.describe(other.0, here.0));
    Problem::new(Code::InvalidTonic, message, help).with_note(note).at(here.0)
}

/// A warning, and not an error, since released versions wrote such scores and they must still open.
fn two_standards(score: &Score, here: (Place, f64), other: (Place, f64)) -> Option<Problem> {
    // One standard may be given twice, for different notes and in rounded figures.
    const SAME_WITHIN_CENTS: f64 = 1.0;
    let apart = 1200.0 * (here.1 / other.1).log2().abs();
    if here.0.moment != other.0.moment || apart <= SAME_WITHIN_CENTS {
        return None;
    }
    let (used, unused) = (here.1, other.1);
    let message =
        format!("two pitch standards start together; this one, A4 = {used:.1} Hz, is used");
    let note = format!("the other, A4 = {unused:.1} Hz, is {}", score.describe(other.0, here.0));
    let help = "keep one of them; a pitch standard holds for every part";
    Some(Problem::new(Code::TwoStandards, message, help).with_note(note).at(here.0))
}

fn readable_tonic<'s>(
    text: &Text,
    statement: &'s Statement,
    problems: &mut Vec<Problem>,
) -> Option<&'s Pitch> {
    let Declared::Tonic { pitch, has_frequency } = &statement.declared else { return None };
    let typed = &text.content[statement.range.clone()];
    let cause = match pitch {
        Ok(pitch) if (-1..10).contains(&pitch.spelling.octave()) => {
            let (class, octave) = (pitch.spelling.class(), pitch.spelling.octave());
            if matches!(octave, 5 | 7) && pitch.accidental.is_none() && !has_frequency {
                let message = format!(
                    "the {octave} in `1/1 = {typed}` was read as an octave, so 1/1 is a plain {class}"
                );
                let help = format!(
                    "write `1/1 = {class}^{octave}` for the FJS accidental, or else `1/1 = {class}`"
                );
                problems.push(Problem::new(Code::TonicOctave, message, help).at(text.place));
            }
            return Some(pitch);
        }
        Ok(_) => "its number is no octave".to_owned(),
        Err(error) => error.to_string(),
    };
    let message = format!("{} is not a note, so it cannot be 1/1: {cause}", quoted(typed));
    let help = "write it like `1/1 = D`, `1/1 = Bb3`, `1/1 = E^5` or `1/1 = Ab_5`";
    problems.push(Problem::new(Code::InvalidTonic, message, help).at(text.place));
    None
}
