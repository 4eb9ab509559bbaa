//! Chooses FJS key signatures that a player can remember: a few single primes on notes of the
//! ordinary key, the same in every part, which change only where the ordinary key or 1/1 does.

use std::cmp::Reverse;

use super::savings::{ClassSavings, savings};
use super::transposition::for_part;
use crate::engine::{PartPlanner, PlanInput};
use crate::score::{Moment, OrdinaryKey, Part, Timeline};
use crate::sort::SharedSort;
use crate::theory::{Accidental, KeyEntries};

const MOST_ENTRIES: usize = 4;

pub(super) fn choose(planners: &[PartPlanner], inputs: &mut [PlanInput]) {
    // Horns and timpani may be written with no key signature, so the ordinary key is taken from a
    // part at concert pitch.
    let pitched = planners.iter().filter(|planner| !planner.part.notes.is_empty());
    let Some(leader) =
        pitched.min_by_key(|planner| planner.part.transposition(1, Moment::START).fifths() != 0)
    else {
        return;
    };
    let starts = section_starts(leader);
    let savings = savings(planners, inputs, &starts);
    let mut concert: Timeline<KeyEntries> = Timeline::default();
    for (section, &start) in starts.iter().enumerate() {
        let entries = best_entries(&savings, section, concert_key(leader.part, start));
        if concert.at(start) != Some(&entries) {
            concert.set(start, entries);
        }
    }
    for (planner, input) in planners.iter().zip(inputs) {
        input.keys = for_part(&concert, planner, |_, _| true);
    }
}

fn concert_key(part: &Part, moment: Moment) -> OrdinaryKey {
    part.key(1, moment).transposed(part.transposition(1, moment))
}

/// The start of the score, and each moment at which the ordinary key or 1/1 becomes another.
fn section_starts(leader: &PartPlanner) -> Vec<Moment> {
    let (part, declarations) = (leader.part, leader.declarations);
    let mut starts = part.keys.moments(1);
    starts.extend(declarations.tonic_changes().chain([Moment::START]));
    starts.sort_unstable();
    starts.dedup_by_key(|&mut moment| (concert_key(part, moment), declarations.tonic(moment)));
    starts
}

/// The ordinary key has one note for each letter, so no letter gets two entries.
fn best_entries(savings: &[ClassSavings], section: usize, ordinary: OrdinaryKey) -> KeyEntries {
    let in_key =
        savings.iter().filter(|entry| ordinary.alter(entry.class.letter()) == entry.class.alter());
    let mut entries: Vec<(i64, &ClassSavings, &Accidental)> =
        in_key.filter_map(|entry| entry.best(section, section + 1, is_single_prime)).collect();
    entries.shared_sort_by_key(|&(gain, ..)| Reverse(gain));
    entries
        .into_iter()
        .take(MOST_ENTRIES)
        .map(|(_, entry, accidental)| (entry.class, accidental.clone()))
        .collect()
}

/// Whether an accidental is like 5 or −7, and not like 25, 7−5 or φ.
fn is_single_prime(accidental: &Accidental) -> bool {
    matches!(accidental.primes().collect::<Vec<(u64, i64)>>()[..], [(5.., 1 | -1)])
        && accidental.is_rational()
}
