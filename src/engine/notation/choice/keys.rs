//! Chooses the cheapest FJS key signatures. At any moment, all parts share one key in concert
//! pitch.

use std::cmp::Reverse;

use super::cost::KEY_CHANGE_COST;
use super::savings::{ClassSavings, savings};
use super::transposition::for_part;
use crate::engine::{PartPlanner, PlanInput};
use crate::score::{Moment, Part, Timeline};
use crate::sort::SharedSort;
use crate::theory::{Accidental, KeyEntries, PitchClass};

/// A player cannot read a key at sight if it has more entries than there are letters.
const MOST_ENTRIES: usize = 7;
/// How many possible starts of the current key the search keeps. It is exact up to this many
/// sections. Beyond that it drops the most costly starts, so that its time stays linear.
const MOST_STARTS_KEPT: usize = 64;

pub(super) fn choose(planners: &[PartPlanner], inputs: &mut [PlanInput]) {
    let starts = section_starts(planners);
    let moments: Vec<Moment> = starts.iter().map(|&bar| Moment::start_of(bar)).collect();
    let savings = savings(planners, inputs, &moments);
    let spans = cheapest_spans(&savings, starts.len());
    let mut concert = Timeline::default();
    for &(first, end) in &spans {
        let entries = best_entries(&savings, first, end)
            .into_iter()
            .map(|(_, class_savings, accidental)| (class_savings.class, accidental.clone()));
        concert.set(moments[first], entries.collect::<KeyEntries>());
    }
    for (planner, input) in planners.iter().zip(inputs) {
        let plays = |key: usize, class: PitchClass| {
            let (played, (first, end)) =
                (savings.iter().find(|entry| entry.class == class), spans[key]);
            played
                .and_then(|entry| entry.played.get(&planner.part.index))
                .is_some_and(|totals| totals[end] > totals[first])
        };
        input.keys = for_part(&concert, planner, plays);
    }
}

/// The first bar, and each later bar at which a musician would expect that the key may change.
fn section_starts(planners: &[PartPlanner]) -> Vec<usize> {
    let starts_section = |part: &Part, bar: usize| {
        let (start, end_of_last) =
            (Moment::start_of(bar), Moment::start_of(bar - 1).at(part.bars[bar - 1].length));
        let has_new_tonic =
            planners[0].declarations.tonic(start) != planners[0].declarations.tonic(end_of_last);
        let is_expected = part.bars[bar].markers.new_section
            || has_new_tonic
            || part.key(1, start) != part.key(1, end_of_last);
        is_expected && part.bars[bar].continues.is_none()
    };
    let parts = planners.iter().map(|planner| planner.part).filter(|part| !part.notes.is_empty());
    let mut starts: Vec<usize> = parts
        .flat_map(|part| (1..part.bars.len()).filter(move |&bar| starts_section(part, bar)))
        .chain([0])
        .collect();
    starts.sort_unstable();
    starts.dedup();
    starts
}

fn best_entries(
    savings: &[ClassSavings],
    first: usize,
    end: usize,
) -> Vec<(i64, &ClassSavings, &Accidental)> {
    let mut entries: Vec<(i64, &ClassSavings, &Accidental)> =
        savings.iter().filter_map(|entry| entry.best(first, end, |_| true)).collect();
    if entries.len() > MOST_ENTRIES {
        entries.shared_sort_by_key(|&(gain, ..)| Reverse(gain));
        entries.truncate(MOST_ENTRIES);
    }
    entries
}

/// Splits the sections into spans of one key each, so that they gain the most.
fn cheapest_spans(savings: &[ClassSavings], sections: usize) -> Vec<(usize, usize)> {
    // For each number of sections, the most that they can gain, and where their last key starts.
    let mut best: Vec<(i64, usize)> = vec![(KEY_CHANGE_COST as i64, 0)];
    let mut firsts: Vec<usize> = Vec::new();
    for end in 1..=sections {
        let gain = |first: usize| {
            best_entries(savings, first, end).iter().map(|&(gain, ..)| gain).sum::<i64>()
        };
        let with_total =
            |first: usize| (best[first].0 - KEY_CHANGE_COST as i64 + gain(first), first);
        let mut totals: Vec<(i64, usize)> =
            firsts.iter().copied().chain([end - 1]).map(with_total).collect();
        totals.shared_sort_by_key(|&(total, first)| (Reverse(total), first));
        firsts = totals.iter().take(MOST_STARTS_KEPT).map(|&(_, first)| first).collect();
        best.push(totals[0]);
    }
    let ends =
        std::iter::successors(Some(sections), |&end| (best[end].1 > 0).then_some(best[end].1));
    let mut spans: Vec<(usize, usize)> = ends.map(|end| (best[end].1, end)).collect();
    spans.reverse();
    spans
}
