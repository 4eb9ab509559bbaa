//! Joins the two ends of each tie.

use std::collections::VecDeque;
use std::hash::Hash;

use rustc_hash::FxHashMap;

use super::{Note, NoteId, Part, Tie, Time};
use crate::theory::Spelling;

/// A file that rounds its durations may leave a gap this long between the two notes of a tie.
const TOLERANCE: Time = Time::new(1, 24);

/// For each note, the tie that it ends. Only notes of equal `pitch` are joined.
pub(crate) fn link_ties<P: Eq + Hash>(
    part: &Part,
    pitch: impl Fn(NoteId) -> P,
) -> Vec<Option<Tie>> {
    let mut ties: Vec<Option<Tie>> = vec![None; part.notes.len()];
    // Each start is listed under its voice, and under `None` for stops in other voices.
    let mut open: FxHashMap<(P, Option<u32>), VecDeque<NoteId>> = FxHashMap::default();
    let mut is_taken = vec![false; part.notes.len()];
    let key =
        |id: NoteId, same_voice: bool| (pitch(id), same_voice.then_some(part.notes[id].voice));
    for together in part.notes_by_onset() {
        for same_voice in [true, false] {
            for &id in together.iter().filter(|&&id| part.notes[id].stops_tie) {
                if let (None, Some(starts)) = (ties[id], open.get_mut(&key(id, same_voice))) {
                    ties[id] = take_start(part, starts, &part.notes[id], &mut is_taken);
                }
            }
        }
        for &id in together.iter().filter(|&&id| part.notes[id].starts_tie) {
            for same_voice in [true, false] {
                open.entry(key(id, same_voice)).or_default().push_back(id);
            }
        }
    }
    ties
}

/// The ties that join two spellings of one piano key, such as G♯ and A♭. The map leads from the
/// second note of each to its first.
pub(super) fn link_enharmonic_ties(part: &Part) -> FxHashMap<NoteId, NoteId> {
    let is_unjoined = |id: NoteId| part.notes[id].stops_tie && part.ties[id].is_none();
    if !(0..part.notes.len()).any(is_unjoined) {
        return FxHashMap::default();
    }
    let ties =
        link_ties(part, |id| (part.notes[id].written - Spelling::A4).tempered_cents() as i64);
    let starts = ties.into_iter().enumerate().filter_map(|(id, tie)| Some((id, tie?.start())));
    starts
        .filter(|&(id, start)| {
            is_unjoined(id) && part.notes[id].written != part.notes[start].written
        })
        .collect()
}

/// Takes from `starts` the note that `stop` is tied from, if one ends where `stop` begins.
fn take_start(
    part: &Part,
    starts: &mut VecDeque<NoteId>,
    stop: &Note,
    is_taken: &mut [bool],
) -> Option<Tie> {
    let is_past = |start: &Note| match stop.moment.bar() - start.moment.bar() {
        0 => {
            !start.ends_voice
                && start.end < stop.moment.time
                && !start.end.is_within(TOLERANCE, stop.moment.time)
        }
        bars => bars > 1,
    };
    while starts.front().is_some_and(|&id| is_taken[id] || is_past(&part.notes[id])) {
        starts.pop_front();
    }
    let meeting = |exactly: bool| {
        let is_taken = &*is_taken;
        starts
            .iter()
            .copied()
            .filter(move |&id| !is_taken[id] && meets(part, &part.notes[id], stop, exactly))
    };
    let exact = meeting(true).next();
    let start = exact.or_else(|| meeting(false).next())?;
    let had_other_start = meeting(false).any(|other| other != start);
    is_taken[start] = true;
    let is_partial = stop.has_partial_tie || part.notes[start].has_partial_tie;
    Some(Tie::new(start, exact.is_none() || had_other_start || is_partial))
}

/// Whether `start` ends where `stop` begins, in one bar or across a barline.
fn meets(part: &Part, start: &Note, stop: &Note, exactly: bool) -> bool {
    let reaches =
        |time: Time| start.end == time || !exactly && start.end.is_within(TOLERANCE, time);
    if start.moment.bar() == stop.moment.bar() {
        return reaches(stop.moment.time);
    }
    let ends_bar = reaches(part.bars[start.moment.bar()].length) || !exactly && start.ends_voice;
    start.moment.bar() + 1 == stop.moment.bar() && stop.moment.time == Time::ZERO && ends_bar
}
