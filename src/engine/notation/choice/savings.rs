//! Counts how many marks each possible entry of an FJS key would save, section by section.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::first_in_bar::first_in_bar;
use super::transposition::key_class;
use crate::engine::analysis::TrialKey;
use crate::engine::{PartPlanner, PlanInput};
use crate::score::{Moment, Timeline};
use crate::theory::{Accidental, PitchClass, Style};

/// A player cannot read a longer entry at sight.
const LONGEST_ENTRY: usize = 32;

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
pub(super) struct ClassSavings {
    pub(super) class: PitchClass,
    /// The marks saved by leaving it out of the key.
    plain: Vec<i64>,
    accidentals: Vec<(Accidental, Vec<i64>)>,
    /// For each part, in how many sections it is played.
    pub(super) played: BTreeMap<usize, Vec<i64>>,
}

/// The savings in the sections that begin at `starts`. This clears the keys of `inputs`.
pub(super) fn savings(
    planners: &[PartPlanner],
    inputs: &mut [PlanInput],
    starts: &[Moment],
) -> Vec<ClassSavings> {
    let mut usages: BTreeMap<PitchClass, Usage> = BTreeMap::new();
    for (planner, input) in planners.iter().zip(inputs) {
        input.keys = Timeline::default();
        count_savings(planner, input, starts, &mut usages);
    }
    usages
        .into_iter()
        .filter_map(|(class, usage)| ClassSavings::of(class, usage, starts.len()))
        .collect()
}

/// Counts the marks that each key entry would save, cautionary ones included. It marks the part
/// twice, once as if the key always suited the first note of each pitch in a bar and once as if it
/// never did, and takes the difference.
fn count_savings(
    planner: &PartPlanner,
    input: &PlanInput,
    starts: &[Moment],
    usages: &mut BTreeMap<PitchClass, Usage>,
) {
    let (part, first_in_bar) = (planner.part, first_in_bar(planner));
    let as_written = |&id: &usize| {
        &planner.analyzed.pitches[id].accidental
            / input.lines.over(part.notes[id].staff, part.notes[id].moment)
    };
    let needed: Vec<Accidental> = first_in_bar.iter().map(as_written).collect();
    let never = Accidental::placeholder();
    let (with_key, without_key) = (
        planner.marking(input, Some(TrialKey::Each(&needed))),
        planner.marking(input, Some(TrialKey::All(&never))),
    );
    for (id, note) in part.notes.iter().enumerate() {
        let section = starts.partition_point(|&start| start <= note.moment) - 1;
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
    pub(super) fn best(
        &self,
        first: usize,
        end: usize,
        is_allowed: fn(&Accidental) -> bool,
    ) -> Option<(i64, &Self, &Accidental)> {
        let within = |totals: &[i64]| totals[end] - totals[first];
        let (accidental, saved) = self
            .accidentals
            .iter()
            .filter(|(accidental, _)| is_allowed(accidental))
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
