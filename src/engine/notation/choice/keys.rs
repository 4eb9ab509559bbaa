//! Chooses the cheapest FJS key signatures. At any moment, all parts share one key in concert
//! pitch.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::cost::KEY_CHANGE_COST;
use super::first_in_bar::first_in_bar;
use super::transposition::{for_part, key_class};
use crate::engine::analysis::TrialKey;
use crate::engine::{PartPlanner, PlanInput};
use crate::score::{Moment, Part, Timeline};
use crate::theory::{Accidental, KeyEntries, PitchClass, Style};

/// A player cannot read a key at sight if it has more entries than there are letters, or very long
/// entries.
const MOST_ENTRIES: usize = 7;
const LONGEST_ENTRY: usize = 32;
/// How many possible starts of the current key the search keeps. It is exact up to this many
/// sections. Beyond that it drops the most costly starts, so that its time stays linear.
const MOST_STARTS_KEPT: usize = 64;

/// How one concert pitch class is used in each section.
#[derive(Default)]
struct Usage {
    /// For each accidental, the marks that it would save in the key, each with its section.
    savings: FxHashMap<Accidental, Vec<(usize, i64)>>,
    /// Each section and part in which it is played.
    played: Vec<(usize, usize)>,
}

/// A pitch class that may be worth a key entry. Its vectors are running totals: element `n` covers
/// the sections before `n`.
struct ClassSavings {
    class: PitchClass,
    /// The marks saved by leaving it out of the key.
    plain: Vec<i64>,
    accidentals: Vec<(Accidental, Vec<i64>)>,
    /// For each part, in how many sections it is played.
    played: BTreeMap<usize, Vec<i64>>,
}

pub(super) fn choose(planners: &[PartPlanner], inputs: &mut [PlanInput]) {
    let starts = section_starts(planners);
    let mut usages: BTreeMap<PitchClass, Usage> = BTreeMap::new();
    for (planner, input) in planners.iter().zip(inputs.iter_mut()) {
        input.keys = Timeline::default();
        count_savings(planner, input, &starts, &mut usages);
    }
    let savings: Vec<ClassSavings> = usages
        .into_iter()
        .filter_map(|(class, usage)| ClassSavings::of(class, usage, starts.len()))
        .collect();
    let spans = cheapest_spans(&savings, starts.len());
    let mut concert = Timeline::default();
    for &(first, end) in &spans {
        let entries = best_entries(&savings, first, end)
            .into_iter()
            .map(|(_, class_savings, accidental)| (class_savings.class, accidental.clone()));
        concert.set(Moment::start_of(starts[first]), entries.collect::<KeyEntries>());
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

/// Counts the marks that each key entry would save, cautionary ones included. It marks the part
/// twice, once as if the key always suited the first note of each pitch in a bar and once as if it
/// never did, and takes the difference.
fn count_savings(
    planner: &PartPlanner,
    input: &PlanInput,
    starts: &[usize],
    usages: &mut BTreeMap<PitchClass, Usage>,
) {
    let (part, first_in_bar) = (planner.part, first_in_bar(planner));
    let as_written = |&id: &usize| {
        &planner.analyzed.pitches[id].accidental
            / input.lines.over(part.notes[id].staff, part.notes[id].moment)
    };
    let needed: Vec<Accidental> = first_in_bar.iter().map(as_written).collect();
    let never = Accidental::unheard_of();
    let (with_key, without_key) = (
        planner.marking(input, Some(TrialKey::Each(&needed))),
        planner.marking(input, Some(TrialKey::All(&never))),
    );
    for (id, note) in part.notes.iter().enumerate() {
        let section = starts.partition_point(|&start| start <= note.moment.bar()) - 1;
        let usage =
            usages.entry(key_class(part, planner.spellings[id].class(), note.moment)).or_default();
        if usage.played.last() != Some(&(section, part.index)) {
            usage.played.push((section, part.index));
        }
        let saved =
            i64::from(without_key.marks[id].is_some()) - i64::from(with_key.marks[id].is_some());
        if saved != 0 {
            usage.savings.entry(needed[id].clone()).or_default().push((section, saved));
        }
    }
}

impl ClassSavings {
    /// `None` if no entry for this pitch class could save more than it costs.
    fn of(class: PitchClass, mut usage: Usage, sections: usize) -> Option<Self> {
        let plain =
            running_totals(&usage.savings.remove(&Accidental::NONE).unwrap_or_default(), sections);
        let could_save = |(accidental, savings): &(Accidental, Vec<(usize, i64)>)| {
            savings.len() > 1
                && accidental.is_printable()
                && accidental.mark(Style::Minus).len() <= LONGEST_ENTRY
        };
        let totals = |(accidental, savings): (Accidental, Vec<(usize, i64)>)| {
            (accidental, running_totals(&savings, sections))
        };
        let mut accidentals: Vec<(Accidental, Vec<i64>)> =
            usage.savings.into_iter().filter(could_save).map(totals).collect();
        accidentals.sort_by_cached_key(|(accidental, _)| {
            let mark = accidental.mark(Style::Minus);
            (mark.len(), mark)
        });
        let of_part = |played: &[(usize, usize)]| {
            let sections_played: Vec<(usize, i64)> =
                played.iter().map(|&(section, _)| (section, 1)).collect();
            (played[0].1, running_totals(&sections_played, sections))
        };
        let played = usage.played.chunk_by(|a, b| a.1 == b.1).map(of_part);
        (!accidentals.is_empty()).then(|| Self {
            class,
            plain,
            accidentals,
            played: played.collect(),
        })
    }

    /// The best entry for the sections from `first` up to `end`, and what it gains, if anything.
    fn best(&self, first: usize, end: usize) -> Option<(i64, &Self, &Accidental)> {
        let within = |totals: &[i64]| totals[end] - totals[first];
        let (accidental, saved) = self
            .accidentals
            .iter()
            .map(|(accidental, totals)| (accidental, within(totals)))
            .min_by_key(|&(_, saved)| Reverse(saved))?;
        let parts = self.played.values().filter(|totals| within(totals) > 0).count() as i64;
        let gain = saved - within(&self.plain) - parts;
        (gain > 0).then_some((gain, self, accidental))
    }
}

fn running_totals(amounts: &[(usize, i64)], sections: usize) -> Vec<i64> {
    let mut totals = vec![0; sections + 1];
    amounts.iter().for_each(|&(section, amount)| totals[section + 1] += amount);
    (1..=sections).for_each(|index| totals[index] += totals[index - 1]);
    totals
}

fn best_entries(
    savings: &[ClassSavings],
    first: usize,
    end: usize,
) -> Vec<(i64, &ClassSavings, &Accidental)> {
    let mut entries: Vec<(i64, &ClassSavings, &Accidental)> =
        savings.iter().filter_map(|entry| entry.best(first, end)).collect();
    if entries.len() > MOST_ENTRIES {
        entries.sort_by_key(|&(gain, ..)| Reverse(gain));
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
        totals.sort_by_key(|&(total, first)| (Reverse(total), first));
        firsts = totals.iter().take(MOST_STARTS_KEPT).map(|&(_, first)| first).collect();
        best.push(totals[0]);
    }
    let ends =
        std::iter::successors(Some(sections), |&end| (best[end].1 > 0).then_some(best[end].1));
    let mut spans: Vec<(usize, usize)> = ends.map(|end| (best[end].1, end)).collect();
    spans.reverse();
    spans
}
