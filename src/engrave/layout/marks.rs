//! Sets each mark left of its note, and moves what stands in its way.

use std::collections::BTreeMap;

use super::pack::{NEIGHBOUR_GAP, Packing, Unit};
use super::{NoteLayout, SLIGHT};
use crate::engrave::brief::{Brief, Column};
use crate::engrave::probe::{Ink, Subject, Survey};
use crate::score::Moment;

pub(super) const HEAD_GAP: f64 = 0.25;
const SIGN_GAP: f64 = 0.15;
const FIXTURE_GAP: f64 = 0.12;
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
    let mut later: Option<Later> = None;
    // Backwards, so that a grace note comes after the note that it must make way for.
    for (column, numbers) in brief.columns().into_iter().rev() {
        let Some(mut setter) = Setter::new(brief, survey, &numbers, notes) else { continue };
        let heads = setter.extent;
        let is_parted = column.grace == 0 && setter.part_unisons();
        let mut has_marks = setter.set_marks(is_parted);
        if let Some(next) = later.filter(|next| next.has_marks && next.follows(column, heads)) {
            setter.make_way(next.left);
            has_marks = true;
        }
        arrangement.is_settled &= setter.is_settled;
        let edge = Edge { left: setter.extent.left, has_moved: setter.has_moved };
        let joined = arrangement.edges.entry(column.moment).or_insert(edge);
        *joined = Edge {
            left: joined.left.min(edge.left),
            has_moved: joined.has_moved || edge.has_moved,
        };
        later = Some(Later { column, heads, left: setter.extent.left, has_marks });
    }
    arrangement
}

/// The column that was set last.
#[derive(Clone, Copy)]
struct Later {
    column: Column,
    /// Where it was in the trial.
    heads: Ink,
    /// Where it will begin.
    left: f64,
    /// It, or a column that it leads to, has marks.
    has_marks: bool,
}

impl Later {
    /// Whether these are grace notes before it. They may also stand after it, at a bar's end.
    fn follows(&self, column: Column, heads: Ink) -> bool {
        Column { grace: column.grace, ..self.column } == column
            && heads.page == self.heads.page
            && heads.left < self.heads.left
    }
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
    /// Heads, stems, ledger lines and the like, each with the gap that it wants.
    fixed: Vec<Ink>,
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
        let mut seen: Vec<Seen> = numbers.iter().filter_map(see).collect();
        // From the top. On one line the right head is first, so marks read in the order of heads.
        let step = |note: &Seen| brief.notes[note.number].pitch.spelling.step();
        seen.sort_by(|a, b| step(b).cmp(&step(a)).then(b.head.left.total_cmp(&a.head.left)));
        let heads = seen.iter().map(|note| note.head).reduce(Ink::joined)?;
        let fixtures: Vec<Ink> = survey.fixtures_in(heads.grown(0.1, 0.7)).collect();
        let mut fixed: Vec<Ink> = seen.iter().map(|note| note.head.grown(HEAD_GAP, 0.0)).collect();
        fixed.extend(fixtures.iter().map(|ink| ink.grown(FIXTURE_GAP, 0.06)));
        let extent = fixtures.into_iter().fold(heads, Ink::joined);
        Some(Self { brief, survey, notes, seen, fixed, extent, has_moved: false, is_settled: true })
    }

    /// Voices on one written note may be a comma apart. They get a head each, with room before it
    /// for its mark. Returns whether there are such notes.
    fn part_unisons(&mut self) -> bool {
        let brief = |note: &Seen| &self.brief.notes[note.number];
        let mut shifts: BTreeMap<u32, f64> = BTreeMap::new();
        for unison in self.seen.chunk_by(|a, b| brief(a).pitch.spelling == brief(b).pitch.spelling)
        {
            if unison.iter().all(|note| brief(note).pitch == brief(&unison[0]).pitch) {
                continue;
            }
            let mut voices = unison.to_vec();
            // A sign that serves all must come first.
            voices.sort_by_key(|note| (note.sign.is_none(), brief(note).chord));
            for pair in
                voices.windows(2).filter(|pair| brief(&pair[0]).chord != brief(&pair[1]).chord)
            {
                let carried = shifts.get(&brief(&pair[0]).chord).copied().unwrap_or_default();
                let shift = shifts.entry(brief(&pair[1]).chord).or_default();
                *shift = shift.max(carried + self.room_missing(pair[0], pair[1]));
            }
        }
        for note in &self.seen {
            if let Some(shift) = shifts.get(&brief(note).chord).filter(|&&shift| shift > SLIGHT) {
                self.notes[note.number].chord += shift;
                (self.has_moved, self.is_settled) = (true, false);
            }
        }
        !shifts.is_empty()
    }

    /// How far `second` must move for its mark to clear the head, flag and dots of `first`.
    fn room_missing(&self, first: Seen, second: Seen) -> f64 {
        let Unit { sign, mark } = self.unit(second, true);
        let reach = mark.or(sign).map_or(second.head.left, |ink| ink.left - NEIGHBOUR_GAP);
        let level = first.head.joined(second.head).grown(0.0, 0.3);
        let is_before =
            |ink: &Ink| ink.left < second.head.left - HEAD_GAP && ink.right < second.head.right;
        let trailing =
            self.survey.fixtures_in(level).filter(is_before).map(|ink| ink.right - HEAD_GAP);
        trailing.fold(first.head.right, f64::max) + SIGN_GAP - reach
    }

    /// Returns whether there are any.
    fn set_marks(&mut self, is_parted: bool) -> bool {
        let signs = self.seen.iter().filter_map(|note| note.sign);
        if self.seen.iter().all(|note| note.mark.is_none()) {
            self.extent = signs.fold(self.extent, Ink::joined);
            return false;
        }
        // A lone sign is already as near as it can be. Several are set afresh, with their marks.
        let resets_signs = is_parted || signs.count() > 1;
        let units: Vec<Unit> =
            self.seen.iter().map(|&note| self.unit(note, resets_signs)).collect();
        let barred_to_signs = if resets_signs { self.fixed.clone() } else { Vec::new() };
        let shifts = Packing::new(&units, self.fixed.clone(), barred_to_signs).shifts();
        for (index, (unit, shift)) in units.into_iter().zip(shifts).enumerate() {
            let moved = |ink: Ink| ink.moved(shift, 0.0);
            self.move_to(self.seen[index], unit.sign.map(moved), unit.mark.map(moved));
        }
        self.move_arpeggios();
        true
    }

    fn move_to(&mut self, note: Seen, sign: Option<Ink>, mark: Option<Ink>) {
        let layout = &mut self.notes[note.number];
        if let Some((seen, wanted)) = note.sign.zip(sign)
            && (wanted.left - seen.left).abs() > SLIGHT
        {
            layout.sign += wanted.left - seen.left;
            (self.has_moved, self.is_settled) = (true, false);
        }
        if let Some((seen, wanted)) = note.mark.zip(mark) {
            let (x, y) = (wanted.left - seen.left, wanted.top - seen.top);
            layout.mark = (layout.mark.0 + x, layout.mark.1 + y);
            layout.is_on_line = self.survey.is_on_line(note.head);
            self.has_moved |= x.abs() > SLIGHT;
        }
        self.extent = sign.into_iter().chain(mark).fold(self.extent, Ink::joined);
    }

    fn unit(&self, note: Seen, resets_sign: bool) -> Unit {
        let beside_head = note.head.left - HEAD_GAP;
        let sign = note
            .sign
            .map(|sign| if resets_sign { sign.moved(beside_head - sign.right, 0.0) } else { sign });
        let right = sign.map_or(beside_head, |sign| sign.left - SIGN_GAP);
        let text = self.brief.notes[note.number].mark.as_deref().unwrap_or_default();
        let depth = if text.contains(',') { COMMA_DEPTH } else { 0.0 };
        let mark = note.mark.map(|mark| {
            let middle = mark.middle() - depth * (mark.bottom - mark.top) / 2.0;
            mark.moved(right - mark.right, note.head.middle() - middle)
        });
        Unit { sign, mark }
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
    fn make_way(&mut self, limit: f64) {
        let Some(first) = self.seen.first() else { return };
        let before = self.notes[first.number].chord;
        let offset = (before + limit - HEAD_GAP - self.extent.right).min(0.0);
        self.seen.iter().for_each(|note| self.notes[note.number].chord = offset);
        self.extent = self.extent.moved(offset - before, 0.0);
        self.has_moved |= (offset - before).abs() > SLIGHT;
        self.is_settled &= (offset - before).abs() < SLIGHT;
    }
}
