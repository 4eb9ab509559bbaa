//! What must hold of the keys and lines that the converter chooses.

use std::collections::BTreeSet;

use crate::naive::{Kind, Place, Score, Time};
use crate::verify::{TestResult, ensure};

const KEY_CHANGE_COST: usize = 4;
const LINE_COST: usize = 2;

/// The total cost of the score's marks, keys and lines, as `docs/commands.md` defines it.
pub(super) fn cost(score: &Score) -> usize {
    let keys = score.signs.iter().filter(|sign| matches!(sign.kind, Kind::FjsKey(_)));
    let changes: BTreeSet<Time> =
        keys.map(|key| key.time).filter(|time| *time > Time::default()).collect();
    let marks = score.notes.iter().filter(|note| note.mark.is_some()).count();
    marks + key_entries(score) + changes.len() * KEY_CHANGE_COST + lines(score).len() * LINE_COST
}

pub(super) fn key_entries(score: &Score) -> usize {
    let entries = |kind: &Kind| if let Kind::FjsKey(entries) = kind { entries.len() } else { 0 };
    score.signs.iter().map(|sign| entries(&sign.kind)).sum()
}

/// Where each line starts, and when it stops.
pub(super) fn lines(score: &Score) -> Vec<(Place, Option<Time>)> {
    let lines = score.signs.iter().filter_map(|start| {
        let Kind::LineStart { number, .. } = start.kind else { return None };
        let place = Place { part: start.part, staff: start.staff?, time: start.time };
        let stops = score.signs.iter().filter(|stop| {
            matches!(stop.kind, Kind::LineStop { number: Some(n) } if n == number)
                && stop.is_on_staff_of(place)
                && stop.time > start.time
        });
        Some((place, stops.map(|stop| stop.time).min()))
    });
    lines.collect()
}

/// No two lines on a staff overlap, and each starts and ends at a barline or a rest.
pub(super) fn lines_are_well_placed(score: &Score) -> TestResult {
    let lines = lines(score);
    lines.iter().try_for_each(|&(start, stop)| {
        let stop = stop.ok_or_else(|| format!("the line at {start} never ends"))?;
        let covers = |other: Place| {
            (other.part, other.staff) == (start.part, start.staff)
                && (start.time..stop).contains(&other.time)
        };
        let is_alone = lines.iter().filter(|(other, _)| covers(*other)).count() == 1;
        ensure(is_alone, || format!("the line at {start} overlaps another"))?;
        let ends = [start, Place { time: stop, ..start }];
        ensure(ends.into_iter().all(|end| is_break(score, end)), || {
            format!("the line at {start} starts or ends in the middle of a phrase")
        })
    })
}

/// Whether the staff is silent, within the bar, just before a place or just after it.
fn is_break(score: &Score, place: Place) -> bool {
    let now = place.time.onset;
    let bar = score.bar(place.part, place.time.bar).iter();
    let mut spans = bar
        .filter(|note| note.place.staff == place.staff)
        .map(|note| (note.place.time.onset, note.place.time.onset + note.duration));
    let sounds_before = spans.clone().any(|(start, end)| start < now && now <= end);
    !sounds_before || !spans.any(|(start, end)| start <= now && now < end)
}
