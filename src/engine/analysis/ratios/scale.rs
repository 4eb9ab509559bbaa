//! Uses the caller's scale to tune the notes that no ratio applies to.

use rustc_hash::FxHashMap;

use super::Fitter;
use super::fit::Degree;
use crate::diagnostic::{Code, counted};
use crate::score::{NoteId, Place, Problem};
use crate::sort::SharedSort;
use crate::theory::{Dialect, Pitch, PitchClass, Scale};

/// Caches the degree chosen for each pitch class, so that all parts agree and each choice is
/// reported once.
pub(crate) struct ScaleTuner {
    /// The scale's degrees, with the simplest ratio first.
    degrees: Vec<Degree>,
    /// The choice for each 1/1 and concert pitch class.
    choices: FxHashMap<(Pitch, PitchClass), Choice>,
}

struct Choice {
    /// The degrees that fit, the best first.
    fitting: Vec<usize>,
    notes: usize,
    first: Place,
}

impl ScaleTuner {
    pub(crate) fn new(scale: &Scale, dialect: &Dialect) -> Self {
        let mut ratios = scale.degrees().to_vec();
        ratios.shared_sort_by(|a, b| a.complexity().total_cmp(&b.complexity()));
        let degrees =
            ratios.iter().map(|ratio| Degree::new(dialect.interval(ratio), dialect)).collect();
        Self { degrees, choices: FxHashMap::default() }
    }

    /// `None` if no degree is near the note.
    pub(super) fn pitch(&mut self, fitter: Fitter, id: NoteId) -> Option<Pitch> {
        let note = &fitter.part.notes[id];
        let lookup =
            (fitter.declarations.tonic(note.moment).clone(), fitter.part.concert(note).class());
        let choice = self.choices.entry(lookup).or_insert_with(|| {
            let mut fitting: Vec<usize> = (0..self.degrees.len())
                .filter(|&index| fitter.fit(&self.degrees[index], id).fits)
                .collect();
            fitting.shared_sort_by_key(|&index| fitter.fit(&self.degrees[index], id).spelled);
            Choice { fitting, notes: 0, first: fitter.part.place(id) }
        });
        choice.notes += 1;
        choice.fitting.first().map(|&index| fitter.fit(&self.degrees[index], id).pitch)
    }

    pub(crate) fn report(&self, dialect: &Dialect, problems: &mut Vec<Problem>) {
        const ALTERNATIVES_SHOWN: usize = 5;
        for ((tonic, class), Choice { fitting, notes, first }) in &self.choices {
            let labels: Vec<String> = fitting
                .iter()
                .take(1 + ALTERNATIVES_SHOWN)
                .map(|&index| self.degrees[index].label(dialect))
                .collect();
            let note =
                format!("1/1 is {}; this concerns {}", tonic.class_name(), counted(*notes, "note"));
            let problem = match labels.as_slice() {
                [] => {
                    let help = "give these notes ratios of their own, add a degree to the scale, or check 1/1";
                    Problem::new(
                        Code::NotInScale,
                        format!("no degree of the scale is near {class}"),
                        help,
                    )
                }
                [_] => continue,
                [chosen, alternatives @ ..] => {
                    let message = format!(
                        "tuned {class} as {chosen}, rather than {}",
                        alternatives.join(" or ")
                    );
                    Problem::new(
                        Code::ScaleChoice,
                        message,
                        "where you want another, give the note that ratio",
                    )
                }
            };
            problems.push(problem.with_note(note).at(*first));
        }
    }
}
