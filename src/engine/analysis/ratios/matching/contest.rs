//! The best fit overall, where ratios at one moment compete for the same notes.

use pathfinding::kuhn_munkres::kuhn_munkres_min;
use pathfinding::matrix::Matrix;

use super::{Cost, Given, Matcher, NO_MATCH, Outcome};
use crate::diagnostic::Code;
use crate::engine::analysis::ratios::requests::Request;
use crate::score::{NoteId, Problem};

/// The search takes the fourth power of this.
const MOST_RIVALS: usize = 48;

/// The price of each ratio, a row, on each note, a column.
struct Contest<'r, 'a> {
    requests: &'r [Request<'a>],
    notes: Vec<NoteId>,
    costs: Matrix<Cost>,
}

impl<'a> Matcher<'_> {
    /// The notes' ratios, and the requests that got no note.
    pub(super) fn contested(
        &self,
        requests: &[Request<'a>],
        at_moment: &[NoteId],
    ) -> Result<(Outcome, Vec<Request<'a>>), Problem> {
        let (hopeful, mut unmatched): (Vec<Request>, Vec<Request>) =
            requests.iter().partition(|request| self.offers(request, at_moment).next().is_some());
        if hopeful.is_empty() {
            return Ok((Outcome::new(), unmatched));
        }
        if let Some(outcome) = self.uncontested(&hopeful, at_moment) {
            return Ok((self.with_doublings(outcome, at_moment)?, unmatched));
        }
        let contest = self.contest(&hopeful, at_moment)?;
        let (price, columns) = kuhn_munkres_min(&contest.costs);
        let outcome = self.outcome(&contest, &contest.costs, &columns, at_moment)?;
        let losers =
            (0..hopeful.len()).filter(|&row| contest.costs[(row, columns[row])] == NO_MATCH);
        let losers: Vec<Request> = losers.map(|row| hopeful[row]).collect();
        let is_repeat = |loser: &Request| {
            self.offers(loser, at_moment).any(|(id, _, pitch)| {
                outcome.iter().any(|(its, given)| *its == id && given.pitch == pitch)
            })
        };
        // A ratio too many is reported as that, and not as a toss-up.
        if losers.iter().all(is_repeat) {
            self.refuse_toss_up(&contest, (price, &columns), &outcome, at_moment)?;
        }
        unmatched.extend(losers);
        Ok((outcome, unmatched))
    }

    fn contest<'r>(
        &self,
        requests: &'r [Request<'a>],
        at_moment: &[NoteId],
    ) -> Result<Contest<'r, 'a>, Problem> {
        let wanted = requests
            .iter()
            .take(MOST_RIVALS + 1)
            .flat_map(|request| self.offers(request, at_moment));
        let mut notes: Vec<NoteId> = wanted.map(|(id, ..)| id).collect();
        notes.sort_unstable();
        notes.dedup();
        if requests.len().max(notes.len()) > MOST_RIVALS {
            let message = format!("more than {MOST_RIVALS} ratios or notes compete at this moment");
            return Err(Problem::new(
                Code::AmbiguousRatio,
                message,
                "type these ratios as fingerings",
            )
            .at(self.place(requests[0].text)));
        }
        let mut costs = Matrix::new(requests.len(), notes.len().max(requests.len()), NO_MATCH);
        for (row, request) in requests.iter().enumerate() {
            for (id, cost, _) in self.offers(request, at_moment) {
                costs[(row, notes.partition_point(|&other| other < id))] = cost;
            }
        }
        Ok(Contest { requests, notes, costs })
    }

    /// Bars each match in turn, and fails if the rest can do as well with another result.
    fn refuse_toss_up(
        &self,
        contest: &Contest,
        (price, columns): (Cost, &[usize]),
        outcome: &Outcome,
        at_moment: &[NoteId],
    ) -> Result<(), Problem> {
        for (request, &column) in contest.requests.iter().zip(columns) {
            let mut costs = contest.costs.clone();
            for (row, _) in contest
                .requests
                .iter()
                .enumerate()
                .filter(|(_, other)| other.degree == request.degree)
            {
                costs[(row, column)] = NO_MATCH;
            }
            let (other_price, other_columns) = kuhn_munkres_min(&costs);
            if other_price > price {
                continue;
            }
            let rival = self.outcome(contest, &costs, &other_columns, at_moment)?;
            for (id, given) in outcome {
                let other = rival.iter().find(|(its, _)| its == id).map(|(_, other)| other);
                if other.is_none_or(|other| other.pitch != given.pitch) {
                    return Err(self.toss_up(*id, given, other));
                }
            }
        }
        Ok(())
    }

    fn outcome(
        &self,
        contest: &Contest,
        costs: &Matrix<Cost>,
        columns: &[usize],
        at_moment: &[NoteId],
    ) -> Result<Outcome, Problem> {
        let matches =
            columns.iter().enumerate().filter(|&(row, &column)| costs[(row, column)] < NO_MATCH);
        let given = |(row, &column): (usize, &usize)| {
            let (request, id) = (contest.requests[row], contest.notes[column]);
            (
                id,
                Given {
                    pitch: self.fitter.fit(request.degree, id).pitch,
                    text: request.text,
                    is_shared: false,
                },
            )
        };
        let mut outcome: Outcome = matches.map(given).collect();
        self.put_in_rising_order(&mut outcome);
        outcome.sort_by_key(|&(id, _)| id);
        self.with_doublings(outcome, at_moment)
    }

    /// Notes of one chord that are written alike take their ratios from the lowest up.
    fn put_in_rising_order(&self, outcome: &mut Outcome) {
        let line = |id: NoteId| {
            let note = &self.fitter.part.notes[id];
            (
                note.chord,
                note.written.step(),
                note.written.class(),
                self.fitter.part.ties[id].is_some(),
            )
        };
        outcome.sort_by_key(|&(id, _)| (line(id), id));
        for alike in outcome.chunk_by_mut(|a, b| line(a.0) == line(b.0)) {
            let ids: Vec<NoteId> = alike.iter().map(|&(id, _)| id).collect();
            let height =
                |(id, given): &(NoteId, Given)| self.fitter.degree_of(&given.pitch, *id).cents;
            alike.sort_by(|a, b| height(a).total_cmp(&height(b)));
            alike.iter_mut().zip(ids).for_each(|(entry, id)| entry.0 = id);
        }
    }
}
