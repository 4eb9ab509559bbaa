//! Plans one part: respells its notes, chooses its marks, and then corrects its ordinary sharps and
//! flats.

use super::marking::{MarkOptions, Marking, choose_marks};
use super::signs::{Respelled, SignChange, signs_to_change};
use crate::diagnostic::Code;
use crate::engine::analysis::{Analysis, Declarations, PartAnalysis};
use crate::engine::analysis::{Key, Lines};
use crate::engine::analysis::{PartContext, TrialKey};
use crate::options::Options;
use crate::score::{LARGEST_TUNING, Note, NoteId, Part, Problem, Score, Tie, Timeline, link_ties};
use crate::theory::{Accidental, Pitch, Spelling};
use std::rc::Rc;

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

#[derive(Debug)]
pub(crate) struct RatioLabel {
    pub(crate) note: NoteId,
    pub(crate) text: Rc<str>,
    /// The verse of a lyric. `None` for a fingering.
    pub(crate) verse: Option<usize>,
}

/// The keys, lines and settings from which a part is planned.
#[derive(Clone)]
pub(crate) struct PlanInput {
    pub(crate) keys: Timeline<Key>,
    pub(crate) lines: Lines,
    /// Whether to keep the input's marks that are correct but not needed.
    pub(crate) keeps_marks: bool,
    /// Marks to keep where they are right, in place of those of the input.
    pub(crate) given_marks: Option<Vec<Option<Accidental>>>,
    /// Whether to add cautionary marks only to notes whose pitch is known from a ratio or a scale.
    pub(crate) cautions_only_tuned_notes: bool,
    /// The notes whose printed sharp or flat must be worked out again, sorted by index.
    pub(crate) wrong_signs: Vec<NoteId>,
}

impl PlanInput {
    pub(crate) fn new(keys: Timeline<Key>, lines: Lines) -> Self {
        Self {
            keys,
            lines,
            keeps_marks: true,
            given_marks: None,
            cautions_only_tuned_notes: false,
            wrong_signs: Vec::new(),
        }
    }
}

pub(crate) struct PartPlanner<'a> {
    pub(super) score: &'a Score<'a>,
    pub(crate) part: &'a Part,
    pub(crate) analyzed: &'a PartAnalysis,
    pub(super) declarations: &'a Declarations,
    pub(super) options: &'a Options,
    pub(super) spellings: Vec<Spelling>,
    /// The ties as they will be read from the output. Respelling can change which notes they join.
    pub(super) ties: Vec<Option<Tie>>,
    /// Whether any note of the score gains a half-sharp or half-flat.
    adds_half_signs: bool,
}

impl<'a> PartPlanner<'a> {
    pub(crate) fn all(score: &'a Score, analysis: &'a Analysis, options: &'a Options) -> Vec<Self> {
        let gains_half = |(note, pitch): (&Note, &Pitch)| {
            note.written != pitch.spelling && !pitch.spelling.alter().is_whole()
        };
        let mut parts = score.parts.iter().zip(&analysis.parts);
        let adds_half_signs =
            parts.any(|(part, analyzed)| part.notes.iter().zip(&analyzed.pitches).any(gains_half));
        let planner = |(part, analyzed): (&'a Part, &'a PartAnalysis)| {
            let spellings: Vec<Spelling> =
                analyzed.pitches.iter().map(|pitch| pitch.spelling).collect();
            let ties = link_ties(part, |id| spellings[id]);
            Self {
                score,
                part,
                analyzed,
                declarations: &analysis.declarations,
                options,
                spellings,
                ties,
                adds_half_signs,
            }
        };
        score.parts.iter().zip(&analysis.parts).map(planner).collect()
    }

    pub(crate) fn plan(self, input: PlanInput, problems: &mut Vec<Problem>) -> PartPlan {
        let marking = self.marking(&input, None);
        self.report(&marking, problems);
        let tunings: Option<Vec<f64>> = self
            .options
            .decimal_alter
            .then(|| (0..self.spellings.len()).map(|id| self.tuning(id)).collect());
        let signs = self.signs(tunings.as_deref(), &input.wrong_signs);
        let PlanInput { keys, lines, .. } = input;
        PartPlan { marks: marking.marks, keys, lines, signs, tunings, ratios: Vec::new() }
    }

    pub(crate) fn marking(&self, input: &PlanInput, trial_key: Option<TrialKey>) -> Marking {
        let context = PartContext {
            part: self.part,
            spellings: &self.spellings,
            ties: &self.ties,
            keys: &input.keys,
            lines: &input.lines,
            trial_key,
        };
        let options = MarkOptions {
            existing: input
                .given_marks
                .as_deref()
                .or(input.keeps_marks.then_some(&self.analyzed.notation.marks)),
            courtesy: self.options.courtesy,
            allows_cautionary: &|id| {
                !input.cautions_only_tuned_notes || self.analyzed.sources[id].is_tuned()
            },
        };
        choose_marks(context, &self.analyzed.pitches, options)
    }

    pub(super) fn signs(&self, tunings: Option<&[f64]>, wrong_signs: &[NoteId]) -> Vec<SignChange> {
        let (spellings, ties) = (self.spellings.as_slice(), self.ties.as_slice());
        let part = self.part;
        let is_changed = |id: NoteId| {
            let note = &part.notes[id];
            note.written != spellings[id]
                || wrong_signs.binary_search(&id).is_ok()
                || note.foreign_sign.is_some()
                    && !self.analyzed.keeps_foreign_sign(self.score, note, id)
        };
        if tunings.is_none() && !self.adds_half_signs {
            let notes =
                Respelled { part, spellings, ties, is_changed: &is_changed, is_forced: &|_| false };
            return if self.score.omits_signs {
                Vec::new()
            } else {
                signs_to_change(&notes, false)
            };
        }
        // When a file gives a note's alteration as a decimal, only the printed signs show how the
        // note is spelled.
        let by_step = link_ties(part, |id| spellings[id].step());
        let first_far = tunings
            .unwrap_or_default()
            .iter()
            .position(|tuning| tuning.abs() > LARGEST_TUNING - 0.01);
        let start = |ties: &[Option<Tie>], id: NoteId| ties[id].map(|tie| tie.start());
        let is_forced =
            |id: NoteId| Some(id) == first_far || start(&by_step, id) != start(ties, id);
        signs_to_change(
            &Respelled { part, spellings, ties, is_changed: &is_changed, is_forced: &is_forced },
            true,
        )
    }

    fn tuning(&self, id: NoteId) -> f64 {
        let note = &self.part.notes[id];
        let concert =
            self.analyzed.pitches[id].moved(self.part.transposition(note.staff, note.moment));
        self.declarations.detuning(&concert, note.moment) / 100.0
    }

    fn report(&self, marking: &Marking, problems: &mut Vec<Problem>) {
        let part = self.part;
        for (id, pitch) in self.analyzed.pitches.iter().enumerate() {
            let is_too_long = marking.marks[id].as_ref().is_some_and(|mark| !mark.is_printable());
            let is_off_staff = pitch.spelling != part.notes[id].written
                && !(0..=9).contains(&pitch.spelling.octave());
            if is_too_long || is_off_staff {
                let cause = if is_too_long {
                    "its mark would pass 1,000 characters"
                } else {
                    "it would lie outside octaves 0 to 9"
                };
                let message = format!(
                    "this {} cannot be written in the FJS: {cause}",
                    part.notes[id].written
                );
                problems.push(
                    Problem::new(Code::LimitExceeded, message, "give it a simpler ratio")
                        .at(part.place(id)),
                );
            } else {
                problems.extend(changing_tie(part, &self.analyzed.pitches, id));
            }
        }
        problems.extend(marking.failure.map(|id| {
            let message = "fjs found no marks that give this note its pitch";
            Problem::new(Code::InternalError, message, "please report this, with the score")
                .at(part.place(id))
        }));
    }
}

/// The warning for a note that ends a tie on another pitch than it began on.
pub(crate) fn changing_tie(part: &Part, pitches: &[Pitch], id: NoteId) -> Option<Problem> {
    let (start, end) = (&pitches[part.tied_from(id)?], &pitches[id]);
    (!start.sounds_as(end)).then(|| {
        let help = "give both ends the same pitch, or make the tie a slur if the pitch is to slide";
        Problem::new(
            Code::TieChangesPitch,
            format!("this tie starts on {start} and ends on {end}"),
            help,
        )
        .at(part.place(id))
    })
}
