//! Sets each mark left of its note. A mark and its sharp or flat move as one, so that no other
//! note's sign or number comes between them.

use std::collections::BTreeMap;

use super::{NoteLayout, SLIGHT};
use crate::musescore::brief::{Brief, Column};
use crate::musescore::probe::{Ink, Subject, Survey};
use crate::score::Moment;

pub(super) const HEAD_GAP: f64 = 0.25;
const SIGN_GAP: f64 = 0.15;
const FIXTURE_GAP: f64 = 0.12;
/// Wide enough that two numbers do not read as one, nor a sign as the next number's.
const NEIGHBOUR_GAP: f64 = 0.45;
const VERTICAL_GAP: f64 = 0.04;
/// A comma hangs below the figures by this much of the mark's height.
const COMMA_DEPTH: f64 = 0.21;

pub(super) struct Arrangement {
    pub(super) is_settled: bool,
    pub(super) edges: BTreeMap<Moment, Edge>,
}

/// Where the notes of a moment begin, on whichever staff that is furthest left.
#[derive(Clone, Copy)]
pub(super) struct Edge {
    pub(super) left: f64,
    /// A mark there has moved, so MuseScore may move the notes.
    pub(super) has_moved: bool,
}

pub(super) fn arrange(brief: &Brief, survey: &Survey, notes: &mut [NoteLayout]) -> Arrangement {
    let mut arrangement = Arrangement { is_settled: true, edges: BTreeMap::new() };
    let mut later: Option<(Column, Ink, bool)> = None;
    // Backwards, so that a grace note comes after the note that it must make way for.
    for (column, numbers) in brief.columns().into_iter().rev() {
        let Some(mut setter) = Setter::new(brief, survey, &numbers, notes) else { continue };
        let mut has_marks = setter.set_marks();
        let leads_to =
            |(next, ..): &(Column, Ink, bool)| Column { grace: column.grace, ..*next } == column;
        if let Some((_, next, true)) = later.filter(leads_to) {
            setter.make_way(next);
            has_marks = true;
        }
        arrangement.is_settled &= setter.is_settled;
        let edge = Edge { left: setter.extent.left, has_moved: setter.has_moved };
        let joined = arrangement.edges.entry(column.moment).or_insert(edge);
        *joined = Edge {
            left: joined.left.min(edge.left),
            has_moved: joined.has_moved || edge.has_moved,
        };
        later = Some((column, setter.extent, has_marks));
    }
    arrangement
}

/// A note's ink in the trial.
#[derive(Clone, Copy)]
struct Seen {
    number: usize,
    head: Ink,
    sign: Option<Ink>,
    mark: Option<Ink>,
}

/// Sets one column.
struct Setter<'a> {
    brief: &'a Brief,
    survey: &'a Survey,
    notes: &'a mut [NoteLayout],
    seen: Vec<Seen>,
    /// The ink that is in place, each with the gap that it wants.
    taken: Vec<Ink>,
    /// The box around all of the column.
    extent: Ink,
    has_moved: bool,
    is_settled: bool,
}

impl<'a> Setter<'a> {
    fn new(
        brief: &'a Brief,
        survey: &'a Survey,
        numbers: &[usize],
        notes: &'a mut [NoteLayout],
    ) -> Option<Self> {
        let see = |&number: &usize| {
            let find = |subject| survey.find(subject, number);
            let (sign, mark) = (find(Subject::Sign), find(Subject::Mark));
            Some(Seen { number, head: find(Subject::Head)?, sign, mark })
        };
        let seen: Vec<Seen> = numbers.iter().filter_map(see).collect();
        let heads = seen.iter().map(|note| note.head).reduce(Ink::joined)?;
        let fixtures: Vec<Ink> = survey.fixtures_in(heads.grown(0.1, 0.7)).collect();
        let mut taken: Vec<Ink> = seen.iter().map(|note| note.head.grown(HEAD_GAP, 0.0)).collect();
        taken.extend(fixtures.iter().map(|ink| ink.grown(FIXTURE_GAP, 0.06)));
        let extent = fixtures
            .into_iter()
            .chain(seen.iter().filter_map(|note| note.sign))
            .fold(heads, Ink::joined);
        Some(Self { brief, survey, notes, seen, taken, extent, has_moved: false, is_settled: true })
    }

    /// Returns whether there are any.
    fn set_marks(&mut self) -> bool {
        if self.seen.iter().all(|note| note.mark.is_none()) {
            return false;
        }
        // Bare marks go nearest, from the top. Signs keep the order that MuseScore gave them.
        let mut order = self.seen.clone();
        order.sort_by(|a, b| match (a.sign, b.sign) {
            (Some(a), Some(b)) => b.right.total_cmp(&a.right),
            (None, None) => a.head.top.total_cmp(&b.head.top),
            (a, b) => a.is_some().cmp(&b.is_some()),
        });
        let mut signs_and_marks = Vec::new();
        order.into_iter().for_each(|note| self.set(note, &mut signs_and_marks));
        self.move_arpeggios();
        true
    }

    /// Slides a note's sign and mark to the left until they touch nothing.
    fn set(&mut self, note: Seen, earlier: &mut Vec<Ink>) {
        let wanted = note.mark.map(|mark| self.beside(note, mark));
        let mut shift = 0.0;
        while let Some(overlap) = self.overlap(note.sign, wanted, shift, earlier) {
            shift -= overlap + 1e-6;
        }
        let layout = &mut self.notes[note.number];
        if note.sign.is_some() && shift < -SLIGHT {
            layout.sign += shift;
            (self.has_moved, self.is_settled) = (true, false);
        }
        if let Some((seen, wanted)) = note.mark.zip(wanted) {
            let (x, y) = (wanted.left + shift - seen.left, wanted.top - seen.top);
            layout.mark = (layout.mark.0 + x, layout.mark.1 + y);
            layout.is_on_line = self.survey.is_on_line(note.head);
            self.has_moved |= x.abs() > SLIGHT;
        }
        for ink in note.sign.into_iter().chain(wanted).map(|ink| ink.moved(shift, 0.0)) {
            self.extent = self.extent.joined(ink);
            self.taken.push(ink.grown(NEIGHBOUR_GAP, VERTICAL_GAP));
        }
        earlier
            .extend(wanted.map(|mark| mark.moved(shift, 0.0).grown(NEIGHBOUR_GAP, VERTICAL_GAP)));
        earlier.extend(
            note.sign
                .filter(|_| shift < -SLIGHT || wanted.is_some())
                .map(|sign| sign.moved(shift, 0.0).grown(SIGN_GAP, 0.0)),
        );
    }

    /// Where a mark would stand if its note were alone.
    fn beside(&self, note: Seen, mark: Ink) -> Ink {
        let right = note.sign.map_or(note.head.left - HEAD_GAP, |sign| sign.left - SIGN_GAP);
        let text = self.brief.notes[note.number].mark.as_deref().unwrap_or_default();
        let depth = if text.contains(',') { (mark.bottom - mark.top) * COMMA_DEPTH } else { 0.0 };
        mark.moved(right - mark.right, note.head.middle() - mark.middle() + depth / 2.0)
    }

    /// How much further left a sign and mark must go to clear something that they touch.
    /// MuseScore has already set the sign clear of all but what we have placed.
    fn overlap(
        &self,
        sign: Option<Ink>,
        mark: Option<Ink>,
        shift: f64,
        placed: &[Ink],
    ) -> Option<f64> {
        let depth = |ink: Option<Ink>, others: &[Ink]| {
            let ink = ink?.moved(shift, 0.0);
            others.iter().find(|other| other.overlaps(ink)).map(|other| ink.right - other.left)
        };
        depth(mark, &self.taken).or_else(|| depth(sign, placed))
    }

    fn move_arpeggios(&mut self) {
        let left = self.extent.left;
        for number in self.seen.iter().map(|note| note.number) {
            let Some(arpeggio) = self.survey.find(Subject::Arpeggio, number) else { continue };
            let shift = left - NEIGHBOUR_GAP - arpeggio.right;
            self.notes[number].arpeggio += shift;
            self.is_settled &= shift.abs() < SLIGHT;
            self.extent = self.extent.joined(arpeggio.moved(shift, 0.0));
        }
    }

    /// Moves a grace note clear of the marks after it, which MuseScore 3 does not do.
    fn make_way(&mut self, next: Ink) {
        let Some(first) = self.seen.first() else { return };
        // A grace note may also follow its main note, at the end of a bar.
        if first.head.page != next.page || first.head.left > next.right {
            return;
        }
        let before = self.notes[first.number].chord;
        let offset = (before + next.left - HEAD_GAP - self.extent.right).min(0.0);
        self.seen.iter().for_each(|note| self.notes[note.number].chord = offset);
        self.extent = self.extent.moved(offset - before, 0.0);
        self.has_moved |= (offset - before).abs() > SLIGHT;
        self.is_settled &= (offset - before).abs() < SLIGHT;
    }
}
