//! Converts keys between concert pitch and the written pitch of a part.

use crate::engine::{Key, PartPlanner};
use crate::score::{Moment, Part, Timeline};
use crate::theory::{KeyEntries, PitchClass};

/// The concert pitch class of a key entry. A key holds for all staves of a part, so it uses the top
/// staff's transposition.
pub(super) fn key_class(part: &Part, written: PitchClass, moment: Moment) -> PitchClass {
    written + part.transposition(1, moment)
}

/// Transposes concert keys for one part, and restates them wherever its transposition changes.
/// `includes` takes a key's index and a pitch class, and says whether this part needs that entry.
pub(super) fn for_part(
    concert: &Timeline<KeyEntries>,
    planner: &PartPlanner,
    includes: impl Fn(usize, PitchClass) -> bool,
) -> Timeline<Key> {
    let (part, changes) = (planner.part, concert.changes());
    let mut moments: Vec<Moment> =
        changes.iter().map(|&(moment, _)| moment).chain(part.transpositions.moments(1)).collect();
    moments.sort_unstable();
    moments.dedup();
    let mut keys: Timeline<Key> = Timeline::default();
    if part.notes.is_empty() {
        return keys;
    }
    for moment in moments {
        let Some(index) = changes.partition_point(|&(since, _)| since <= moment).checked_sub(1)
        else {
            continue;
        };
        let included = changes[index].1.iter().filter(|&(&class, _)| includes(index, class));
        let to_written = -part.transposition(1, moment);
        let entries: KeyEntries =
            included.map(|(&class, accidental)| (class + to_written, accidental.clone())).collect();
        let is_new_for_all = changes[index].0 == moment && !entries.is_empty();
        if is_new_for_all
            || keys.at(moment).map_or(!entries.is_empty(), |key| key.entries != entries)
        {
            let own = planner
                .analyzed
                .notation
                .keys
                .change_at(moment)
                .filter(|(since, key)| *since == moment && key.entries == entries);
            keys.set(moment, Key { entries, text: own.and_then(|(_, key)| key.text) });
        }
    }
    keys
}
