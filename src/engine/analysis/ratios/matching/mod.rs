//! Gives each ratio to its note. Lyrics and staff text find theirs by pitch.

mod contest;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Fitter;
use super::fit::{Fit, Spelled};
use super::requests::{Reach, Request};
use crate::diagnostic::Code;
use crate::score::{NoteId, Place, Problem, TextId};
use crate::theory::{Pitch, PitchClass};

/// The pitch that a note's own ratio gives it.
#[derive(Clone, Debug)]
pub(super) struct Given {
    pub(super) pitch: Pitch,
    pub(super) text: TextId,
    /// The ratio stands on an octave doubling of this note.
    pub(super) is_shared: bool,
}

/// The ratios that the notes at one moment get.
type Outcome = Vec<(NoteId, Given)>;

/// The price of giving a ratio to a note. Each rank outweighs any sum of those below it.
type Cost = i64;
const TIE_END: Cost = 1 << 33;
const GRACE_NOTE: Cost = 1 << 40;
const OTHER_CHORD: Cost = 1 << 47;
const NO_MATCH: Cost = 1 << 54;

struct Matcher<'a> {
    fitter: Fitter<'a>,
    given: Vec<Option<Given>>,
}

pub(super) fn match_ratios<'a>(
    fitter: Fitter<'a>,
    requests: impl Iterator<Item = Request<'a>>,
    problems: &mut Vec<Problem>,
) -> Vec<Option<Given>> {
    let mut matcher = Matcher { fitter, given: vec![None; fitter.part.notes.len()] };
    let mut floating: Vec<Request> = Vec::new();
    for request in requests {
        match request.scope.reach {
            Reach::Note(id) => problems.extend(matcher.give_to_own_note(&request, id)),
            _ => floating.push(request),
        }
    }
    floating.sort_by_key(|request| request.scope.moment);
    for together in floating.chunk_by(|a, b| a.scope.moment == b.scope.moment) {
        matcher.match_moment(together, problems);
    }
    matcher.given
}

impl Matcher<'_> {
    fn place(&self, text: TextId) -> Place {
        self.fitter.score.texts[text].place
    }

    fn give_to_own_note(&mut self, request: &Request, id: NoteId) -> Option<Problem> {
        let Fit { pitch, fits, .. } = self.fitter.fit(request.degree, id);
        if fits && self.given[id].is_none() {
            self.given[id] = Some(Given { pitch, text: request.text, is_shared: false });
            return None;
        }
        self.left_over(request, &[])
    }

    fn match_moment(&mut self, requests: &[Request], problems: &mut Vec<Problem>) {
        let notes = self.fitter.part.notes_at(requests[0].scope.moment);
        let outcome = match self.uncontested(requests, notes) {
            Some(outcome) => {
                self.with_doublings(outcome, notes).map(|outcome| (outcome, Vec::new()))
            }
            None => self.contested(requests, notes),
        };
        match outcome {
            Ok((outcome, unmatched)) => {
                outcome.into_iter().for_each(|(id, given)| self.given[id] = Some(given));
                problems
                    .extend(unmatched.iter().filter_map(|request| self.left_over(request, notes)));
            }
            Err(toss_up) => problems.push(toss_up),
        }
    }

    /// Each note still without a ratio that `request` fits, with the price and the pitch.
    fn offers<'s>(
        &'s self,
        request: &'s Request,
        notes: &'s [NoteId],
    ) -> impl Iterator<Item = (NoteId, Cost, Pitch)> + 's {
        let part = self.fitter.part;
        let free = request.scope.notes(part, notes).filter(|&(id, _)| self.given[id].is_none());
        free.filter_map(move |(id, carries)| {
            let fit = Some(self.fitter.fit(request.degree, id)).filter(|fit| fit.fits)?;
            // Squares keep two ratios and two notes in the same order, where sums would tie.
            let distance = match fit.spelled {
                Spelled::AsItsDialect => 0,
                Spelled::AsStandard => 1,
                Spelled::Otherwise => 2 + (fit.gap * fit.gap * 100.0) as Cost,
            };
            let ranks = [
                (part.tied_from(id).is_some(), TIE_END),
                (part.notes[id].grace != 0, GRACE_NOTE),
                (!carries, OTHER_CHORD),
            ];
            Some((
                id,
                distance
                    + ranks
                        .iter()
                        .filter(|(applies, _)| *applies)
                        .map(|(_, cost)| cost)
                        .sum::<Cost>(),
                fit.pitch,
            ))
        })
    }

    /// The usual case: each ratio has one best pitch class, and no two want the same note.
    fn uncontested(&self, requests: &[Request], notes: &[NoteId]) -> Option<Outcome> {
        let mut outcome = Outcome::new();
        for (request, copies) in distinct(requests) {
            let (start, mut best) = (outcome.len(), NO_MATCH);
            for (id, cost, pitch) in self.offers(request, notes) {
                if cost < best {
                    outcome.truncate(start);
                    best = cost;
                }
                if cost == best {
                    outcome.push((id, Given { pitch, text: request.text, is_shared: false }));
                }
            }
            let kind =
                |(id, _): &(NoteId, Given)| (self.class(*id), self.fitter.part.notes[*id].grace);
            let taken = &outcome[start..];
            if taken.len() < copies || taken.iter().any(|other| kind(other) != kind(&taken[0])) {
                return None;
            }
        }
        outcome.sort_by_key(|&(id, _)| id);
        outcome.windows(2).all(|pair| pair[0].0 != pair[1].0).then_some(outcome)
    }

    fn class(&self, id: NoteId) -> PitchClass {
        self.fitter.part.notes[id].written.class()
    }

    /// Lets octave doublings that have no ratio share one. `outcome` is in the order of notes.
    fn with_doublings(&self, mut outcome: Outcome, notes: &[NoteId]) -> Result<Outcome, Problem> {
        let part = self.fitter.part;
        let is_bare = |&id: &NoteId| {
            self.given[id].is_none()
                && part.tied_from(id).is_none()
                && outcome.binary_search_by_key(&id, |its| its.0).is_err()
        };
        let bare: Vec<NoteId> = notes.iter().copied().filter(is_bare).collect();
        if bare.is_empty() {
            return Ok(outcome);
        }
        let mut seen = FxHashSet::default();
        let is_new = |(id, given): &&(NoteId, Given)| {
            seen.insert((part.notes[*id].chord, part.notes[*id].staff, given.pitch.clone()))
        };
        let sources: Outcome = outcome.iter().filter(is_new).cloned().collect();
        for id in bare {
            outcome.extend(self.doubling(id, &sources)?.map(|given| (id, given)));
        }
        outcome.sort_by_key(|&(id, _)| id);
        Ok(outcome)
    }

    /// The ratio of the note that this one doubles: in its chord if it can, else on its staff.
    fn doubling(&self, id: NoteId, sources: &Outcome) -> Result<Option<Given>, Problem> {
        let notes = &self.fitter.part.notes;
        let note = &notes[id];
        let mut doubled: Vec<((bool, bool), Given)> = Vec::new();
        for (source, given) in sources.iter().map(|(source, given)| (&notes[*source], given)) {
            let is_beside = source.chord == note.chord
                || (source.staff, source.grace) == (note.staff, note.grace);
            if is_beside && source.written.class() == note.written.class() {
                let pitch = given.pitch.moved(note.written - source.written);
                let remoteness = (source.chord != note.chord, source.written != note.written);
                doubled.push((remoteness, Given { pitch, text: given.text, is_shared: true }));
            }
        }
        let Some((nearest, given)) = doubled.iter().min_by_key(|(remoteness, _)| *remoteness)
        else {
            return Ok(None);
        };
        match doubled
            .iter()
            .find(|(remoteness, other)| remoteness == nearest && other.pitch != given.pitch)
        {
            Some((_, other)) => Err(self.toss_up(id, given, Some(other))),
            None => Ok(Some(given.clone())),
        }
    }

    fn toss_up(&self, id: NoteId, one: &Given, other: Option<&Given>) -> Problem {
        let label = |given: &Given| self.fitter.label(&self.fitter.degree_of(&given.pitch, id));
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
    fn left_over(&self, request: &Request, notes: &[NoteId]) -> Option<Problem> {
        let (fitter, place) = (&self.fitter, self.place(request.text));
        let tried: Vec<(NoteId, bool, Fit)> = request
            .scope
            .notes(fitter.part, notes)
            .map(|(id, carries)| (id, carries, fitter.fit(request.degree, id)))
            .collect();
        let holder = |(id, _, fit): &(NoteId, bool, Fit)| {
            self.given[*id].as_ref().filter(|_| fit.fits).map(|given| (*id, given))
        };
        if tried
            .iter()
            .any(|trial| holder(trial).is_some_and(|(_, given)| given.pitch == trial.2.pitch))
        {
            return None;
        }
        let ratio = fitter.as_typed(request.degree);
        if let Some((id, given)) = tried.iter().find_map(holder) {
            let other = fitter.label(&fitter.degree_of(&given.pitch, id));
            let message = format!(
                "this {} has two ratios, {other} and {ratio}",
                fitter.part.notes[id].written
            );
            return Some(Problem::new(Code::StrayRatio, message, "delete one of them").at(place));
        }
        let rank = |(id, carries, fit): &&(NoteId, bool, Fit)| {
            (self.given[*id].is_some(), !carries, fit.gap.abs() as i64)
        };
        Some(match tried.iter().min_by_key(rank) {
            Some(&(id, ..)) => fitter.mismatch(request.degree, id, place),
            None => {
                let help = "attach it to its note; if it is no ratio, reword it, or narrow the search with `--from`";
                Problem::new(
                    Code::StrayRatio,
                    format!("no note starts where the ratio {ratio} stands"),
                    help,
                )
                .at(place)
            }
        })
    }
}

/// Each request that is not a copy of an earlier one, and how many there are of it.
fn distinct<'r, 'a>(requests: &'r [Request<'a>]) -> Vec<(&'r Request<'a>, usize)> {
    if let [only] = requests {
        return vec![(only, 1)];
    }
    let mut positions = FxHashMap::default();
    let mut found: Vec<(&Request, usize)> = Vec::new();
    for request in requests {
        let position = *positions
            .entry((&request.degree.interval, request.scope.reach))
            .or_insert(found.len());
        match found.get_mut(position) {
            Some((_, copies)) => *copies += 1,
            None => found.push((request, 1)),
        }
    }
    found
}
