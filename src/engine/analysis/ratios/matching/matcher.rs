//! Finds the notes that a ratio fits, and words the errors for ratios that have no single note.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::diagnostic::Code;
use crate::engine::analysis::ratios::Fitter;
use crate::engine::analysis::ratios::fit::{Fit, SpellingMatch};
use crate::engine::analysis::ratios::note_index::{NoteIndex, is_indexed};
use crate::engine::analysis::ratios::texts::PlacedRatio;
use crate::score::{NoteId, Place, Problem, TextId};
use crate::sort::SharedSort;
use crate::theory::{Pitch, PitchClass};

/// The pitch that a note's own ratio gives it.
#[derive(Clone, Debug)]
pub(crate) struct OwnRatio {
    pub(crate) pitch: Pitch,
    pub(crate) text: TextId,
    /// Whether the ratio was written for another note, which this one doubles in unison or at the
    /// octave.
    pub(crate) is_from_doubling: bool,
}

/// The ratios that the notes at one moment get.
pub(super) type Matches = Vec<(NoteId, OwnRatio)>;

/// The cost of giving a ratio to a note. Each penalty below is larger than any sum of the smaller
/// ones, so they act as priorities.
pub(super) type Cost = i64;
const TIE_END: Cost = 1 << 33;
const GRACE_NOTE: Cost = 1 << 40;
const OTHER_CHORD: Cost = 1 << 47;
pub(super) const NO_MATCH: Cost = 1 << 54;

pub(super) struct Matcher<'a> {
    pub(super) fitter: Fitter<'a>,
    pub(super) index: &'a NoteIndex,
    pub(super) own_ratios: Vec<Option<OwnRatio>>,
}

impl Matcher<'_> {
    pub(super) fn place(&self, text: TextId) -> Place {
        self.fitter.score.texts[text].place
    }

    pub(super) fn give_to_own_note(&mut self, ratio: &PlacedRatio, id: NoteId) -> Option<Problem> {
        let Fit { pitch, fits, .. } = self.fitter.fit(ratio.degree, id);
        if fits && self.own_ratios[id].is_none() {
            self.own_ratios[id] =
                Some(OwnRatio { pitch, text: ratio.text, is_from_doubling: false });
            return None;
        }
        self.unmatched_error(ratio, &[])
    }

    /// Each note that has no ratio yet and that `ratio` fits, with the cost and the resulting
    /// pitch.
    pub(super) fn fitting_notes<'s>(
        &'s self,
        ratio: &'s PlacedRatio,
        notes: &'s [NoteId],
    ) -> impl Iterator<Item = (NoteId, Cost, Pitch)> + 's {
        let part = self.fitter.part;
        let free = ratio.scope.notes(part, notes).filter(|&(id, _)| self.own_ratios[id].is_none());
        free.filter_map(move |(id, is_attached)| {
            let fit = self.fitter.fit(ratio.degree, id);
            if !fit.fits {
                return None;
            }
            // The distance is squared so that the lower ratio goes to the lower note. With plain
            // distances, both pairings could cost the same.
            let distance = match fit.spelled {
                SpellingMatch::AsItsDialect => 0,
                SpellingMatch::AsStandard => 1,
                SpellingMatch::Otherwise => 2 + (fit.gap * fit.gap * 100.0) as Cost,
            };
            let penalties = Cost::from(part.tied_from(id).is_some()) * TIE_END
                + Cost::from(part.notes[id].grace != 0) * GRACE_NOTE
                + Cost::from(!is_attached) * OTHER_CHORD;
            Some((id, distance + penalties, fit.pitch))
        })
    }

    /// Handles the usual case, in which each ratio has one best pitch class and no two ratios fit
    /// the same note best. Returns `None` otherwise.
    pub(super) fn match_directly(
        &self,
        ratios: &[PlacedRatio],
        notes: &[NoteId],
    ) -> Option<Matches> {
        let mut matches = Matches::new();
        let mut claimed: FxHashSet<NoteId> = FxHashSet::default();
        for (ratio, copies) in distinct(ratios) {
            let start = matches.len();
            // Any note in the ratio's own chord or voice costs less than every note outside it.
            let [own, staff] = ratio.scope.target.groups();
            self.add_cheapest(ratio, self.index.get(notes, own), &mut matches);
            if matches.len() == start && is_indexed(notes) {
                self.add_cheapest(ratio, self.index.get(notes, staff), &mut matches);
            }
            let kind =
                |(id, _): &(NoteId, OwnRatio)| (self.class(*id), self.fitter.part.notes[*id].grace);
            let taken = &matches[start..];
            if taken.len() < copies || taken.iter().any(|other| kind(other) != kind(&taken[0])) {
                return None;
            }
            // Stopping at the first conflict saves searching a long staff again for every ratio.
            if is_indexed(notes) && !taken.iter().all(|&(id, _)| claimed.insert(id)) {
                return None;
            }
        }
        matches.shared_sort_by_key(|&(id, _)| id);
        matches.windows(2).all(|pair| pair[0].0 != pair[1].0).then_some(matches)
    }

    /// Adds to `matches` all those of `notes` that fit `ratio` at the lowest cost.
    fn add_cheapest(&self, ratio: &PlacedRatio, notes: &[NoteId], matches: &mut Matches) {
        let (start, mut best) = (matches.len(), NO_MATCH);
        for (id, cost, pitch) in self.fitting_notes(ratio, notes) {
            if cost < best {
                matches.truncate(start);
                best = cost;
            }
            if cost == best {
                matches.push((id, OwnRatio { pitch, text: ratio.text, is_from_doubling: false }));
            }
        }
    }

    /// Indexes one note of each kind at a moment, taking account of the ratios that they have now.
    pub(super) fn distinct_notes(&self, at_moment: &[NoteId]) -> NoteIndex {
        let own_pitch = |id: NoteId| self.own_ratios[id].as_ref().map(|own_ratio| &own_ratio.pitch);
        NoteIndex::without_duplicates(self.fitter.part, at_moment, own_pitch)
    }

    fn class(&self, id: NoteId) -> PitchClass {
        self.fitter.part.notes[id].written.class()
    }

    pub(super) fn ambiguity_error(
        &self,
        id: NoteId,
        one: &OwnRatio,
        other: Option<&OwnRatio>,
    ) -> Problem {
        let label =
            |own_ratio: &OwnRatio| self.fitter.label(&self.fitter.degree_of(&own_ratio.pitch, id));
        let written = self.fitter.part.notes[id].written;
        let message = match other {
            Some(other) => format!("this {written} could be {} or {}", label(one), label(other)),
            None => format!(
                "{} could belong to this {written} or to another note that starts with it",
                label(one)
            ),
        };
        let help = "type the ratios of these notes as fingerings, which belong to one note each";
        Problem::new(Code::AmbiguousRatio, message, help).at(self.fitter.part.place(id))
    }

    /// The error for a ratio that got no note, unless it only repeats another.
    pub(super) fn unmatched_error(&self, ratio: &PlacedRatio, notes: &[NoteId]) -> Option<Problem> {
        let (fitter, place) = (&self.fitter, self.place(ratio.text));
        let tried: Vec<(NoteId, bool, Fit)> = ratio
            .scope
            .notes(fitter.part, notes)
            .map(|(id, is_attached)| (id, is_attached, fitter.fit(ratio.degree, id)))
            .collect();
        let existing_ratio = |(id, _, fit): &(NoteId, bool, Fit)| {
            let own_ratio = self.own_ratios[*id].as_ref()?;
            fit.fits.then_some((*id, own_ratio))
        };
        if tried.iter().any(|trial| {
            existing_ratio(trial).is_some_and(|(_, own_ratio)| own_ratio.pitch == trial.2.pitch)
        }) {
            return None;
        }
        let typed = fitter.as_typed(ratio.degree);
        if let Some((id, own_ratio)) = tried.iter().find_map(existing_ratio) {
            let other = fitter.label(&fitter.degree_of(&own_ratio.pitch, id));
            let message = format!(
                "this {} has two ratios, {other} and {typed}",
                fitter.part.notes[id].written
            );
            return Some(Problem::new(Code::StrayRatio, message, "delete one of them").at(place));
        }
        let rank = |(id, is_attached, fit): &&(NoteId, bool, Fit)| {
            (self.own_ratios[*id].is_some(), !is_attached, fit.gap.abs() as i64)
        };
        Some(match tried.iter().min_by_key(rank) {
            Some(&(id, ..)) => fitter.mismatch(ratio.degree, id, place),
            None => {
                let help = "attach it to its note; if it is no ratio, reword it, or narrow the search with `--from`";
                Problem::new(
                    Code::StrayRatio,
                    format!("no note starts where the ratio {typed} stands"),
                    help,
                )
                .at(place)
            }
        })
    }
}

/// Each distinct ratio and target, with the number of times that it occurs.
fn distinct<'r, 'a>(ratios: &'r [PlacedRatio<'a>]) -> Vec<(&'r PlacedRatio<'a>, usize)> {
    if let [only] = ratios {
        return vec![(only, 1)];
    }
    let mut positions = FxHashMap::default();
    let mut found: Vec<(&PlacedRatio, usize)> = Vec::new();
    for ratio in ratios {
        let position =
            *positions.entry((&ratio.degree.interval, ratio.scope.target)).or_insert(found.len());
        match found.get_mut(position) {
            Some((_, copies)) => *copies += 1,
            None => found.push((ratio, 1)),
        }
    }
    found
}
