//! The FJS key signatures that cost least, one for all parts at any time.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::openers::openers;
use super::{KEY_CHANGE_PRICE, for_part, key_class};
use crate::engine::analysis::TrialKey;
use crate::engine::{PartPlanner, PlanInput};
use crate::score::{Moment, Part, Timeline};
use crate::theory::{Accidental, KeyEntries, PitchClass, Style};

/// More entries than letters, or longer ones than this, cannot be taken in at sight.
const MOST_ENTRIES: usize = 7;
const LONGEST_ENTRY: usize = 32;
/// How many places the current key may have started at. The search is exact up to so many
/// sections; beyond, it drops the dearest, and so stays linear.
const STARTS_IN_MIND: usize = 64;

/// What is known of one concert pitch class, section by section.
#[derive(Default)]
struct Usage {
    /// For each accidental, the marks that it would save in the key, each with its section.
    savings: FxHashMap<Accidental, Vec<(usize, i64)>>,
    /// Each section and part in which it is played.
    played: Vec<(usize, usize)>,
}

/// A pitch class with running totals: entry `n` of each covers the sections before `n`.
struct Candidate {
    class: PitchClass,
    /// What leaving it out of the key saves.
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
        survey(planner, input, &starts, &mut usages);
    }
    let candidates: Vec<Candidate> = usages
        .into_iter()
        .filter_map(|(class, usage)| Candidate::of(class, usage, starts.len()))
        .collect();
    let spans = cheapest_spans(&candidates, starts.len());
    let mut concert = Timeline::default();
    for &(first, end) in &spans {
        let entries = best_entries(&candidates, first, end)
            .into_iter()
            .map(|(_, candidate, accidental)| (candidate.class, accidental.clone()));
        concert.set(Moment::start_of(starts[first]), entries.collect::<KeyEntries>());
    }
    for (planner, input) in planners.iter().zip(inputs) {
        let plays = |key: usize, class: PitchClass| {
            let (played, (first, end)) =
                (candidates.iter().find(|its| its.class == class), spans[key]);
            played
                .and_then(|its| its.played.get(&planner.part.index))
                .is_some_and(|totals| totals[end] > totals[first])
        };
        input.keys = for_part(&concert, planner, plays);
    }
}

/// The bars at which a musician expects that the key may change, after the first.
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

/// Marks the part twice: as if the key always gave a bar's first note what it needs, and as if
/// it never did. The difference is what the right entry saves there, restatements and all.
fn survey(
    planner: &PartPlanner,
    input: &PlanInput,
    starts: &[usize],
    usages: &mut BTreeMap<PitchClass, Usage>,
) {
    let (part, openers) = (planner.part, openers(planner));
    let as_written = |&id: &usize| {
        &planner.read.pitches[id].accidental
            / input.lines.over(part.notes[id].staff, part.notes[id].moment)
    };
    let needed: Vec<Accidental> = openers.iter().map(as_written).collect();
    let never = Accidental::unheard_of();
    let (helped, unhelped) = (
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
        let saved = i64::from(unhelped.marks[id].is_some()) - i64::from(helped.marks[id].is_some());
        if saved != 0 {
            usage.savings.entry(needed[id].clone()).or_default().push((section, saved));
        }
    }
}

impl Candidate {
    /// `None` if no entry for this class could pay for itself.
    fn of(class: PitchClass, mut usage: Usage, sections: usize) -> Option<Self> {
        let plain =
            running_totals(&usage.savings.remove(&Accidental::NONE).unwrap_or_default(), sections);
        let could_pay = |(accidental, savings): &(Accidental, Vec<(usize, i64)>)| {
            savings.len() > 1
                && accidental.is_printable()
                && accidental.mark(Style::Minus).len() <= LONGEST_ENTRY
        };
        let totals = |(accidental, savings): (Accidental, Vec<(usize, i64)>)| {
            (accidental, running_totals(&savings, sections))
        };
        let mut accidentals: Vec<(Accidental, Vec<i64>)> =
            usage.savings.into_iter().filter(could_pay).map(totals).collect();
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
            .map(|(its, totals)| (its, within(totals)))
            .min_by_key(|&(_, saved)| Reverse(saved))?;
        let parts = self.played.values().filter(|totals| within(totals) > 0).count() as i64;
        Some((saved - within(&self.plain) - parts, self, accidental)).filter(|&(gain, ..)| gain > 0)
    }
}

fn running_totals(amounts: &[(usize, i64)], sections: usize) -> Vec<i64> {
    let mut totals = vec![0; sections + 1];
    amounts.iter().for_each(|&(section, amount)| totals[section + 1] += amount);
    (1..=sections).for_each(|index| totals[index] += totals[index - 1]);
    totals
}

fn best_entries(
    candidates: &[Candidate],
    first: usize,
    end: usize,
) -> Vec<(i64, &Candidate, &Accidental)> {
    let mut entries: Vec<(i64, &Candidate, &Accidental)> =
        candidates.iter().filter_map(|its| its.best(first, end)).collect();
    if entries.len() > MOST_ENTRIES {
        entries.sort_by_key(|&(gain, ..)| Reverse(gain));
        entries.truncate(MOST_ENTRIES);
    }
    entries
}

/// Splits the sections into spans of one key each, so that they gain the most.
fn cheapest_spans(candidates: &[Candidate], sections: usize) -> Vec<(usize, usize)> {
    // For each number of sections, the most that they can gain, and where their last key starts.
    let mut best: Vec<(i64, usize)> = vec![(KEY_CHANGE_PRICE as i64, 0)];
    let mut firsts: Vec<usize> = Vec::new();
    for end in 1..=sections {
        let gain = |first: usize| {
            best_entries(candidates, first, end).iter().map(|&(gain, ..)| gain).sum::<i64>()
        };
        let with_total =
            |first: usize| (best[first].0 - KEY_CHANGE_PRICE as i64 + gain(first), first);
        let mut totals: Vec<(i64, usize)> =
            firsts.iter().copied().chain([end - 1]).map(with_total).collect();
        totals.sort_by_key(|&(total, first)| (Reverse(total), first));
        firsts = totals.iter().take(STARTS_IN_MIND).map(|&(_, first)| first).collect();
        best.push(totals[0]);
    }
    let ends =
        std::iter::successors(Some(sections), |&end| Some(best[end].1).filter(|&first| first > 0));
    let mut spans: Vec<(usize, usize)> = ends.map(|end| (best[end].1, end)).collect();
    spans.reverse();
    spans
}
