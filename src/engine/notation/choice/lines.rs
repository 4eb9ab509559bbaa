//! Transposition lines over the passages where one saves more marks than it costs.

use rustc_hash::FxHashMap;

use super::LINE_PRICE;
use super::openers::openers;
use crate::engine::{Line, Lines, PartPlanner, PlanInput};
use crate::score::{Moment, NoteId};
use crate::theory::Accidental;

/// The notes on a staff between two places where a line may start or stop: barlines and rests.
struct Stretch<'a> {
    notes: &'a [NoteId],
    end: Moment,
    /// The most marks that would be restated if a line started or stopped just before it.
    restated: i64,
}

/// The best way found so far to be under one line.
#[derive(Clone, Copy)]
struct Open {
    first: usize,
    /// Its gain, plus all the plain openers before its start, so that it needs no update
    /// while only those pass.
    credit: i64,
}

pub(super) fn choose(planner: &PartPlanner, input: &PlanInput) -> Lines {
    let (notes, openers) = (&planner.part.notes, openers(planner));
    // What a line would have to add, for an opener to need no mark.
    let shift = |id: NoteId| {
        let entry = input
            .keys
            .at(notes[id].moment)
            .and_then(|key| key.entries.get(&planner.spellings[id].class()));
        (openers[id] == id && planner.ties[id].is_none())
            .then(|| &planner.read.pitches[id].accidental / entry.unwrap_or(&Accidental::NONE))
    };
    let shifts: Vec<Option<Accidental>> = (0..notes.len()).map(shift).collect();
    let mut by_staff = planner.part.order.clone();
    by_staff.sort_by_key(|&id| notes[id].staff);
    let mut lines = Vec::new();
    for staff in by_staff.chunk_by(|&a, &b| notes[a].staff == notes[b].staff) {
        let bars = staff.chunk_by(|&a, &b| notes[a].moment.bar() == notes[b].moment.bar());
        let stretches: Vec<Stretch> =
            bars.flat_map(|bar| split_at_rests(planner, bar, &openers)).collect();
        // A line does not run on through a silent bar.
        for passage in stretches.chunk_by(|a, b| a.end.bar() + 1 >= b.end.bar()) {
            lines.extend(
                best_spans(passage, &shifts)
                    .into_iter()
                    .filter_map(|(span, shift)| line(planner, span, shift)),
            );
        }
    }
    lines.sort_by_key(|line| (line.start, line.staff));
    Lines::new(lines)
}

/// With two voices on the staff, a rest in one is no place to stop, so the bar stays whole.
fn split_at_rests<'a>(
    planner: &PartPlanner,
    bar: &'a [NoteId],
    openers: &[NoteId],
) -> Vec<Stretch<'a>> {
    let notes = &planner.part.notes;
    let is_one_voice = bar.iter().all(|&id| notes[id].voice == notes[bar[0]].voice);
    let mut stretches: Vec<Stretch> = Vec::new();
    for run in bar.chunk_by(|&a, &b| !is_one_voice || notes[b].moment.time <= notes[a].end) {
        let time = run.iter().map(|&id| notes[id].end).max().unwrap_or_default();
        stretches.push(Stretch { notes: run, end: notes[run[0]].moment.at(time), restated: 0 });
    }
    // Each pitch costs one at each cut between its first note in the bar and its last.
    let mut reached: FxHashMap<NoteId, usize> = FxHashMap::default();
    for index in (0..stretches.len()).filter(|_| is_one_voice) {
        for &id in stretches[index].notes {
            let before = reached.insert(openers[id], index).unwrap_or(index);
            stretches[before + 1..=index].iter_mut().for_each(|stretch| stretch.restated += 1);
        }
    }
    stretches
}

/// The spans of a passage, none overlapping, that gain the most from a line each.
fn best_spans<'s, 'a>(
    passage: &'s [Stretch<'a>],
    shifts: &'s [Option<Accidental>],
) -> Vec<(&'s [Stretch<'a>], &'s Accidental)> {
    let shifts_in =
        |stretch: &'s Stretch| stretch.notes.iter().filter_map(|&id| shifts[id].as_ref());
    // For each number of stretches, their best gain, and the line that ends with the last.
    let mut best: Vec<(i64, Option<(usize, &Accidental)>)> = vec![(0, None)];
    let mut open: FxHashMap<&Accidental, Open> = FxHashMap::default();
    let mut plain = 0;
    for bar in passage.chunk_by(|a, b| a.end.bar() == b.end.bar()) {
        let mut in_bar: Vec<&Accidental> =
            bar.iter().flat_map(shifts_in).filter(|shift| !shift.is_none()).collect();
        let mut seen = rustc_hash::FxHashSet::default();
        in_bar.retain(|shift| seen.insert(*shift));
        for stretch in bar {
            let index = best.len() - 1;
            let fresh = Open {
                first: index,
                credit: best[index].0 - LINE_PRICE as i64 - stretch.restated + plain,
            };
            for &shift in &in_bar {
                let line = open.entry(shift).or_insert(fresh);
                *line = if fresh.credit >= line.credit { fresh } else { *line };
            }
            for shift in shifts_in(stretch) {
                open.get_mut(shift).map_or_else(|| plain += 1, |line| line.credit += 1);
            }
            let closing = plain + passage.get(index + 1).map_or(0, |next| next.restated);
            let closed = in_bar
                .iter()
                .map(|&shift| (open[shift].credit - closing, Some((open[shift].first, shift))));
            best.push(closed.fold((best[index].0, None), |best, next| {
                if next.0 > best.0 { next } else { best }
            }));
        }
    }
    trace_back(passage, &best)
}

fn trace_back<'s, 'a>(
    passage: &'s [Stretch<'a>],
    best: &[(i64, Option<(usize, &'s Accidental)>)],
) -> Vec<(&'s [Stretch<'a>], &'s Accidental)> {
    let (mut spans, mut end) = (Vec::new(), passage.len());
    while end > 0 {
        let (_, line) = best[end];
        spans.extend(line.map(|(first, shift)| (&passage[first..end], shift)));
        end = line.map_or(end - 1, |(first, _)| first);
    }
    spans
}

/// `None` if the line cannot be written.
fn line(planner: &PartPlanner, span: &[Stretch], shift: &Accidental) -> Option<Line> {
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
