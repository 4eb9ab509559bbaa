//! Transposition lines over the passages where one saves more marks than it costs.

use rustc_hash::FxHashMap;

use super::cost::LINE_COST;
use super::first_in_bar::first_in_bar;
use crate::engine::{Line, Lines, PartPlanner, PlanInput};
use crate::score::{Moment, NoteId};
use crate::sort::SharedSort;
use crate::theory::Accidental;

/// The notes on a staff between two places where a line may start or stop: barlines and rests.
struct Segment<'a> {
    notes: &'a [NoteId],
    end: Moment,
    /// The most marks that would have to be restated if a line started or stopped just before this
    /// segment.
    restated: i64,
}

/// The best start found so far for a line with one accidental that has not ended yet.
#[derive(Clone, Copy)]
struct OpenLine {
    first: usize,
    /// The marks that the line saves, plus the number of plain notes before its start. Each plain
    /// note under a line costs a mark. Storing the sum lets one shared count of plain notes stand
    /// in for updating every open line.
    gain_with_offset: i64,
}

pub(super) fn choose(planner: &PartPlanner, input: &PlanInput) -> Lines {
    let (notes, first_in_bar) = (&planner.part.notes, first_in_bar(planner));
    // For the first note of a pitch in a bar, the accidental that a line would need to save its
    // mark.
    let shift = |id: NoteId| {
        let entry = input
            .keys
            .at(notes[id].moment)
            .and_then(|key| key.entries.get(&planner.spellings[id].class()));
        (first_in_bar[id] == id && planner.ties[id].is_none())
            .then(|| &planner.analyzed.pitches[id].accidental / entry.unwrap_or(&Accidental::NONE))
    };
    let shifts: Vec<Option<Accidental>> = (0..notes.len()).map(shift).collect();
    let mut by_staff = planner.part.order.clone();
    by_staff.shared_sort_by_key(|&id| notes[id].staff);
    let mut lines = Vec::new();
    for staff in by_staff.chunk_by(|&a, &b| notes[a].staff == notes[b].staff) {
        let bars = staff.chunk_by(|&a, &b| notes[a].moment.bar() == notes[b].moment.bar());
        // A line would end before the sign that repeats its bar, and leave the repeat in doubt.
        let bars = bars.filter(|bar| !planner.part.bars[notes[bar[0]].moment.bar()].is_repeated);
        let segments: Vec<Segment> =
            bars.flat_map(|bar| split_at_rests(planner, bar, &first_in_bar)).collect();
        // A line does not run on through a silent bar.
        for passage in segments.chunk_by(|a, b| a.end.bar() + 1 >= b.end.bar()) {
            lines.extend(
                best_spans(passage, &shifts)
                    .into_iter()
                    .filter_map(|(span, shift)| line(planner, span, shift)),
            );
        }
    }
    lines.shared_sort_by_key(|line| (line.start, line.staff));
    Lines::new(lines)
}

/// Splits a bar at its rests. A bar with several voices stays whole, since one may play through
/// another's rest.
fn split_at_rests<'a>(
    planner: &PartPlanner,
    bar: &'a [NoteId],
    first_in_bar: &[NoteId],
) -> Vec<Segment<'a>> {
    let notes = &planner.part.notes;
    let is_one_voice = bar.iter().all(|&id| notes[id].voice == notes[bar[0]].voice);
    let mut segments: Vec<Segment> = Vec::new();
    for run in bar.chunk_by(|&a, &b| !is_one_voice || notes[b].moment.time <= notes[a].end) {
        let time = run.iter().map(|&id| notes[id].end).max().unwrap_or_default();
        segments.push(Segment { notes: run, end: notes[run[0]].moment.at(time), restated: 0 });
    }
    if !is_one_voice {
        return segments;
    }
    // A pitch must be marked again after any split that lies between its first and last notes in
    // the bar.
    let mut reached: FxHashMap<NoteId, usize> = FxHashMap::default();
    for index in 0..segments.len() {
        for &id in segments[index].notes {
            let before = reached.insert(first_in_bar[id], index).unwrap_or(index);
            segments[before + 1..=index].iter_mut().for_each(|segment| segment.restated += 1);
        }
    }
    segments
}

/// The spans of a passage, none overlapping, that gain the most from a line each.
fn best_spans<'s, 'a>(
    passage: &'s [Segment<'a>],
    shifts: &'s [Option<Accidental>],
) -> Vec<(&'s [Segment<'a>], &'s Accidental)> {
    let shifts_in =
        |segment: &'s Segment| segment.notes.iter().filter_map(|&id| shifts[id].as_ref());
    // Element `n` is the best gain over the first `n` segments, and the line, if any, that ends
    // with the last of them.
    let mut best: Vec<(i64, Option<(usize, &Accidental)>)> = vec![(0, None)];
    let mut open: FxHashMap<&Accidental, OpenLine> = FxHashMap::default();
    let mut plain = 0;
    for bar in passage.chunk_by(|a, b| a.end.bar() == b.end.bar()) {
        let mut in_bar: Vec<&Accidental> =
            bar.iter().flat_map(shifts_in).filter(|shift| !shift.is_none()).collect();
        let mut seen = rustc_hash::FxHashSet::default();
        in_bar.retain(|shift| seen.insert(*shift));
        for segment in bar {
            let index = best.len() - 1;
            let fresh = OpenLine {
                first: index,
                gain_with_offset: best[index].0 - LINE_COST as i64 - segment.restated + plain,
            };
            for &shift in &in_bar {
                let line = open.entry(shift).or_insert(fresh);
                *line = if fresh.gain_with_offset >= line.gain_with_offset { fresh } else { *line };
            }
            for shift in shifts_in(segment) {
                open.get_mut(shift).map_or_else(|| plain += 1, |line| line.gain_with_offset += 1);
            }
            let closing = plain + passage.get(index + 1).map_or(0, |next| next.restated);
            let closed = in_bar.iter().map(|&shift| {
                (open[shift].gain_with_offset - closing, Some((open[shift].first, shift)))
            });
            best.push(closed.fold((best[index].0, None), |best, next| {
                if next.0 > best.0 { next } else { best }
            }));
        }
    }
    trace_back(passage, &best)
}

fn trace_back<'s, 'a>(
    passage: &'s [Segment<'a>],
    best: &[(i64, Option<(usize, &'s Accidental)>)],
) -> Vec<(&'s [Segment<'a>], &'s Accidental)> {
    let (mut spans, mut end) = (Vec::new(), passage.len());
    while end > 0 {
        let (_, line) = best[end];
        spans.extend(line.map(|(first, shift)| (&passage[first..end], shift)));
        end = line.map_or(end - 1, |(first, _)| first);
    }
    spans
}

/// `None` if the line cannot be written.
fn line(planner: &PartPlanner, span: &[Segment], shift: &Accidental) -> Option<Line> {
    let (first, stop) = (&planner.part.notes[span.first()?.notes[0]], span.last()?.end);
    let is_writable = first.moment < stop
        && shift.is_printable()
        && planner.part.chord_ending_at(first.staff, stop).is_some();
    is_writable.then(|| Line {
        staff: first.staff,
        start: first.moment,
        stop,
        accidental: shift.clone(),
        label: None,
    })
}
