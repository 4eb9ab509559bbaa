//! Finds the cheapest assignment of ratios to notes, when several ratios at one moment fit the same
//! notes.

use pathfinding::kuhn_munkres::kuhn_munkres_min;
use pathfinding::matrix::Matrix;

use super::matcher::{Cost, Matcher, Matches, NO_MATCH, OwnRatio};
use crate::diagnostic::Code;
use crate::engine::analysis::ratios::texts::PlacedRatio;
use crate::score::{NoteId, Problem};
use crate::sort::SharedSort;

/// The most ratios or notes in one assignment. It is limited because the time grows with its fourth
/// power.
const MOST_COMPETING: usize = 48;

/// The cost of giving each ratio (a row) to each note (a column).
struct CostTable<'r, 'a> {
    ratios: &'r [PlacedRatio<'a>],
    notes: Vec<NoteId>,
    costs: Matrix<Cost>,
}

impl<'a> Matcher<'_> {
    /// Returns the matches, and the ratios that got no note.
    pub(super) fn assign(
        &self,
        ratios: &[PlacedRatio<'a>],
        at_moment: &[NoteId],
    ) -> Result<(Matches, Vec<PlacedRatio<'a>>), Problem> {
        let distinct_notes = self.distinct_notes(at_moment);
        let fits_a_note = |ratio: &&PlacedRatio| {
            let nearby =
                distinct_notes.union(self.fitter.part, at_moment, ratio.scope.target.groups());
            self.fitting_notes(ratio, &nearby).next().is_some()
        };
        let (fitting, mut unmatched): (Vec<PlacedRatio>, Vec<PlacedRatio>) =
            ratios.iter().partition(fits_a_note);
        if fitting.is_empty() {
            return Ok((Matches::new(), unmatched));
        }
        if let Some(matches) = self.match_directly(&fitting, at_moment) {
            return Ok((self.with_doublings(matches, at_moment)?, unmatched));
        }
        let table = self.cost_table(&fitting, at_moment)?;
        let (total, columns) = kuhn_munkres_min(&table.costs);
        let matches = self.to_matches(&table, &table.costs, &columns, at_moment)?;
        let unassigned =
            (0..fitting.len()).filter(|&row| table.costs[(row, columns[row])] == NO_MATCH);
        let unassigned: Vec<PlacedRatio> = unassigned.map(|row| fitting[row]).collect();
        let is_repeat = |ratio: &PlacedRatio| {
            self.fitting_notes(ratio, at_moment).any(|(id, _, pitch)| {
                matches
                    .iter()
                    .any(|(matched, own_ratio)| *matched == id && own_ratio.pitch == pitch)
            })
        };
        // If there are more ratios than notes, the extra one gets its own error, which is clearer
        // than one about ambiguity.
        if unassigned.iter().all(is_repeat) {
            self.reject_ambiguity(&table, (total, &columns), &matches, at_moment)?;
        }
        unmatched.extend(unassigned);
        Ok((matches, unmatched))
    }

    fn cost_table<'r>(
        &self,
        ratios: &'r [PlacedRatio<'a>],
        at_moment: &[NoteId],
    ) -> Result<CostTable<'r, 'a>, Problem> {
        let wanted = ratios
            .iter()
            .take(MOST_COMPETING + 1)
            .flat_map(|ratio| self.fitting_notes(ratio, at_moment));
        let mut notes: Vec<NoteId> = wanted.map(|(id, ..)| id).collect();
        notes.sort_unstable();
        notes.dedup();
        if ratios.len().max(notes.len()) > MOST_COMPETING {
            let message =
                format!("more than {MOST_COMPETING} ratios or notes compete at this moment");
            return Err(Problem::new(
                Code::AmbiguousRatio,
                message,
                "type these ratios as fingerings",
            )
            .at(self.place(ratios[0].text)));
        }
        let mut costs = Matrix::new(ratios.len(), notes.len().max(ratios.len()), NO_MATCH);
        for (row, ratio) in ratios.iter().enumerate() {
            for (id, cost, _) in self.fitting_notes(ratio, at_moment) {
                costs[(row, notes.partition_point(|&other| other < id))] = cost;
            }
        }
        Ok(CostTable { ratios, notes, costs })
    }

    /// Fails if the assignment is ambiguous. It forbids each match in turn, and looks for an
    /// equally cheap assignment that gives some note a different pitch.
    fn reject_ambiguity(
        &self,
        table: &CostTable,
        (total, columns): (Cost, &[usize]),
        matches: &Matches,
        at_moment: &[NoteId],
    ) -> Result<(), Problem> {
        for (ratio, &column) in table.ratios.iter().zip(columns) {
            let mut costs = table.costs.clone();
            for (row, _) in
                table.ratios.iter().enumerate().filter(|(_, other)| other.degree == ratio.degree)
            {
                costs[(row, column)] = NO_MATCH;
            }
            let (other_total, other_columns) = kuhn_munkres_min(&costs);
            if other_total > total {
                continue;
            }
            let alternative = self.to_matches(table, &costs, &other_columns, at_moment)?;
            for (id, own_ratio) in matches {
                let other =
                    alternative.iter().find(|(matched, _)| matched == id).map(|(_, other)| other);
                if other.is_none_or(|other| other.pitch != own_ratio.pitch) {
                    return Err(self.ambiguity_error(*id, own_ratio, other));
                }
            }
        }
        Ok(())
    }

    fn to_matches(
        &self,
        table: &CostTable,
        costs: &Matrix<Cost>,
        columns: &[usize],
        at_moment: &[NoteId],
    ) -> Result<Matches, Problem> {
        let pairs =
            columns.iter().enumerate().filter(|&(row, &column)| costs[(row, column)] < NO_MATCH);
        let own_ratio = |(row, &column): (usize, &usize)| {
            let (ratio, id) = (table.ratios[row], table.notes[column]);
            (
                id,
                OwnRatio {
                    pitch: self.fitter.fit(ratio.degree, id).pitch,
                    text: ratio.text,
                    is_from_doubling: false,
                },
            )
        };
        let mut matches: Matches = pairs.map(own_ratio).collect();
        self.put_in_rising_order(&mut matches);
        matches.shared_sort_by_key(|&(id, _)| id);
        self.with_doublings(matches, at_moment)
    }

    /// If a chord has several notes with the same spelling, gives them their ratios in rising order
    /// of pitch.
    fn put_in_rising_order(&self, matches: &mut Matches) {
        let written_as = |id: NoteId| {
            let note = &self.fitter.part.notes[id];
            (
                note.chord,
                note.written.step(),
                note.written.class(),
                self.fitter.part.ties[id].is_some(),
            )
        };
        matches.shared_sort_by_key(|&(id, _)| (written_as(id), id));
        for alike in matches.chunk_by_mut(|a, b| written_as(a.0) == written_as(b.0)) {
            let ids: Vec<NoteId> = alike.iter().map(|&(id, _)| id).collect();
            let height = |(id, own_ratio): &(NoteId, OwnRatio)| {
                self.fitter.degree_of(&own_ratio.pitch, *id).cents
            };
            alike.shared_sort_by(|a, b| height(a).total_cmp(&height(b)));
            alike.iter_mut().zip(ids).for_each(|(entry, id)| entry.0 = id);
        }
    }
}
