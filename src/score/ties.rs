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
    let mut open: FxHashMap<P, VecDeque<NoteId>> = FxHashMap::default();
    for together in part.notes_by_onset() {
        for same_voice in [true, false] {
            for &id in together.iter().filter(|&&id| part.notes[id].stops_tie) {
                if let (None, Some(starts)) = (ties[id], open.get_mut(&pitch(id))) {
                    ties[id] = take_start(part, starts, &part.notes[id], same_voice);
                }
            }
        }
        for &id in together.iter().filter(|&&id| part.notes[id].starts_tie) {
            open.entry(pitch(id)).or_default().push_back(id);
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
    same_voice: bool,
) -> Option<Tie> {
    let is_past = |start: &Note| match stop.moment.bar() - start.moment.bar() {
        0 => {
            !start.ends_voice
                && start.end < stop.moment.time
                && !start.end.is_within(TOLERANCE, stop.moment.time)
        }
        bars => bars > 1,
    };
    while starts.front().is_some_and(|&id| is_past(&part.notes[id])) {
        starts.pop_front();
    }
    let find = |exactly: bool| {
        starts.iter().position(|&id| {
            let start = &part.notes[id];
            (!same_voice || start.voice == stop.voice) && meets(part, start, stop, exactly)
        })
    };
    let exact = find(true);
    let start = starts.remove(exact.or_else(|| find(false))?)?;
    let had_other_start = starts.iter().any(|&id| {
        let other = &part.notes[id];
        (!same_voice || other.voice == stop.voice) && meets(part, other, stop, false)
    });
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
