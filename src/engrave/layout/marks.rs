//! Sets each mark left of its note, and moves what stands in its way.

use std::collections::BTreeMap;

use super::offsets::{NEGLIGIBLE_MOVE, NoteLayout};
use super::pack::{NEIGHBOUR_GAP, Packing, Unit};
use crate::engrave::content::{Column, Content};
use crate::engrave::measure::{BoundingBox, ElementKind, Measurements};
use crate::score::Moment;

pub(super) const HEAD_GAP: f64 = 0.25;
const SIGN_GAP: f64 = 0.15;
const OBSTACLE_GAP: f64 = 0.12;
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

pub(super) fn arrange(
    content: &Content,
    measurements: &Measurements,
    notes: &mut [NoteLayout],
) -> Arrangement {
    let mut arrangement = Arrangement { is_settled: true, edges: BTreeMap::new() };
    let mut later: Option<NextColumn> = None;
    // The columns are placed from last to first, so that a grace note is placed after the note that
    // it must make room for.
    for (column, numbers) in content.columns().into_iter().rev() {
        let Some(mut placer) = ColumnPlacer::new(content, measurements, &numbers, notes) else {
            continue;
        };
        let heads = placer.extent;
        let is_separated = column.grace == 0 && placer.separate_unisons();
        let mut has_marks = placer.set_marks(is_separated);
        if let Some(next) = later.filter(|next| next.has_marks && next.follows(column, heads)) {
            placer.make_room(next.left);
            has_marks = true;
        }
        arrangement.is_settled &= placer.is_settled;
        let edge = Edge { left: placer.extent.left, has_moved: placer.has_moved };
        let joined = arrangement.edges.entry(column.moment).or_insert(edge);
        *joined = Edge {
            left: joined.left.min(edge.left),
            has_moved: joined.has_moved || edge.has_moved,
        };
        later = Some(NextColumn { column, heads, left: placer.extent.left, has_marks });
    }
    arrangement
}

/// The column that was set last.
#[derive(Clone, Copy)]
struct NextColumn {
    column: Column,
    /// Where it was in the trial.
    heads: BoundingBox,
    /// Where it will begin.
    left: f64,
    /// It, or a column that it leads to, has marks.
    has_marks: bool,
}

impl NextColumn {
    /// Whether these are grace notes before it. They may also stand after it, at a bar's end.
    fn follows(&self, column: Column, heads: BoundingBox) -> bool {
        Column { grace: column.grace, ..self.column } == column
            && heads.page == self.heads.page
            && heads.left < self.heads.left
    }
}

/// The bounding boxes of a note in the trial rendering.
#[derive(Clone, Copy)]
struct MeasuredNote {
    number: usize,
    head: BoundingBox,
    sign: Option<BoundingBox>,
    mark: Option<BoundingBox>,
}

/// Sets one column.
struct ColumnPlacer<'a> {
    content: &'a Content,
    measurements: &'a Measurements,
    notes: &'a mut [NoteLayout],
    measured: Vec<MeasuredNote>,
    /// Heads, stems, ledger lines and the like, each with the gap that it wants.
    fixed: Vec<BoundingBox>,
    /// The box around all of the column.
    extent: BoundingBox,
    has_moved: bool,
    is_settled: bool,
}

impl<'a> ColumnPlacer<'a> {
    fn new(
        content: &'a Content,
        measurements: &'a Measurements,
        numbers: &[usize],
        notes: &'a mut [NoteLayout],
    ) -> Option<Self> {
        let see = |&number: &usize| {
            let find = |kind| measurements.find(kind, number);
            let (sign, mark) = (find(ElementKind::Sign), find(ElementKind::Mark));
            Some(MeasuredNote { number, head: find(ElementKind::Head)?, sign, mark })
        };
        let mut measured: Vec<MeasuredNote> = numbers.iter().filter_map(see).collect();
        // From the top. On one line the right head is first, so marks read in the order of heads.
        let step = |note: &MeasuredNote| content.notes[note.number].pitch.spelling.step();
        measured.sort_by(|a, b| step(b).cmp(&step(a)).then(b.head.left.total_cmp(&a.head.left)));
        let heads = measured.iter().map(|note| note.head).reduce(BoundingBox::joined)?;
        let obstacles: Vec<BoundingBox> =
            measurements.obstacles_in(heads.grown(0.1, 0.7)).collect();
        let mut fixed: Vec<BoundingBox> =
            measured.iter().map(|note| note.head.grown(HEAD_GAP, 0.0)).collect();
        fixed.extend(obstacles.iter().map(|bounds| bounds.grown(OBSTACLE_GAP, 0.06)));
        let extent = obstacles.into_iter().fold(heads, BoundingBox::joined);
        Some(Self {
            content,
            measurements,
            notes,
            measured,
            fixed,
            extent,
            has_moved: false,
            is_settled: true,
        })
    }

    /// Voices on one written note may be a comma apart. They get a head each, with room before it
    /// for its mark. Returns whether there are such notes.
    fn separate_unisons(&mut self) -> bool {
        let content = |note: &MeasuredNote| &self.content.notes[note.number];
        let mut shifts: BTreeMap<u32, f64> = BTreeMap::new();
        for unison in
            self.measured.chunk_by(|a, b| content(a).pitch.spelling == content(b).pitch.spelling)
        {
            if unison.iter().all(|note| content(note).pitch == content(&unison[0]).pitch) {
                continue;
            }
            let mut voices = unison.to_vec();
            // A sign that the notes share must stand before all of them.
            voices.sort_by_key(|note| (note.sign.is_none(), content(note).chord));
            for pair in
                voices.windows(2).filter(|pair| content(&pair[0]).chord != content(&pair[1]).chord)
            {
                let carried = shifts.get(&content(&pair[0]).chord).copied().unwrap_or_default();
                let shift = shifts.entry(content(&pair[1]).chord).or_default();
                *shift = shift.max(carried + self.room_missing(pair[0], pair[1]));
            }
        }
        for note in &self.measured {
            if let Some(shift) =
                shifts.get(&content(note).chord).filter(|&&shift| shift > NEGLIGIBLE_MOVE)
            {
                self.notes[note.number].chord += shift;
                (self.has_moved, self.is_settled) = (true, false);
            }
        }
        !shifts.is_empty()
    }

    /// How far `second` must move for its mark to clear the head, flag and dots of `first`.
    fn room_missing(&self, first: MeasuredNote, second: MeasuredNote) -> f64 {
        let Unit { sign, mark } = self.unit(second, true);
        let reach = mark.or(sign).map_or(second.head.left, |bounds| bounds.left - NEIGHBOUR_GAP);
        let level = first.head.joined(second.head).grown(0.0, 0.3);
        let is_before = |bounds: &BoundingBox| {
            bounds.left < second.head.left - HEAD_GAP && bounds.right < second.head.right
        };
        let trailing = self
            .measurements
            .obstacles_in(level)
            .filter(is_before)
            .map(|bounds| bounds.right - HEAD_GAP);
        trailing.fold(first.head.right, f64::max) + SIGN_GAP - reach
    }

    /// Places the column's marks, and returns whether it has any.
    fn set_marks(&mut self, is_separated: bool) -> bool {
        let signs = self.measured.iter().filter_map(|note| note.sign);
        if self.measured.iter().all(|note| note.mark.is_none()) {
            self.extent = signs.fold(self.extent, BoundingBox::joined);
            return false;
        }
        // A lone sign is already as near as it can be. Several are set afresh, with their marks.
        let resets_signs = is_separated || signs.count() > 1;
        let units: Vec<Unit> =
            self.measured.iter().map(|&note| self.unit(note, resets_signs)).collect();
        let barred_to_signs = if resets_signs { self.fixed.clone() } else { Vec::new() };
        let shifts = Packing::new(&units, self.fixed.clone(), barred_to_signs).shifts();
        for (index, (unit, shift)) in units.into_iter().zip(shifts).enumerate() {
            let moved = |bounds: BoundingBox| bounds.moved(shift, 0.0);
            self.move_to(self.measured[index], unit.sign.map(moved), unit.mark.map(moved));
        }
        self.move_arpeggios();
        true
    }

    fn move_to(
        &mut self,
        note: MeasuredNote,
        sign: Option<BoundingBox>,
        mark: Option<BoundingBox>,
    ) {
        let layout = &mut self.notes[note.number];
        if let Some((measured, wanted)) = note.sign.zip(sign)
            && (wanted.left - measured.left).abs() > NEGLIGIBLE_MOVE
        {
            layout.sign += wanted.left - measured.left;
            (self.has_moved, self.is_settled) = (true, false);
        }
        if let Some((measured, wanted)) = note.mark.zip(mark) {
            let (x, y) = (wanted.left - measured.left, wanted.top - measured.top);
            layout.mark = (layout.mark.0 + x, layout.mark.1 + y);
            layout.is_on_line = self.measurements.is_on_line(note.head);
            self.has_moved |= x.abs() > NEGLIGIBLE_MOVE;
        }
        self.extent = sign.into_iter().chain(mark).fold(self.extent, BoundingBox::joined);
    }

    fn unit(&self, note: MeasuredNote, resets_sign: bool) -> Unit {
        let beside_head = note.head.left - HEAD_GAP;
        let sign = note
            .sign
            .map(|sign| if resets_sign { sign.moved(beside_head - sign.right, 0.0) } else { sign });
        let right = sign.map_or(beside_head, |sign| sign.left - SIGN_GAP);
        let text = self.content.notes[note.number].mark.as_deref().unwrap_or_default();
        let depth = if text.contains(',') { COMMA_DEPTH } else { 0.0 };
        let mark = note.mark.map(|mark| {
            let middle = mark.middle() - depth * (mark.bottom - mark.top) / 2.0;
            mark.moved(right - mark.right, note.head.middle() - middle)
        });
        Unit { sign, mark }
    }

    fn move_arpeggios(&mut self) {
        let left = self.extent.left;
        for number in self.measured.iter().map(|note| note.number) {
            let Some(arpeggio) = self.measurements.find(ElementKind::Arpeggio, number) else {
                continue;
            };
            let shift = left - NEIGHBOUR_GAP - arpeggio.right;
            self.notes[number].arpeggio += shift;
            self.is_settled &= shift.abs() < NEGLIGIBLE_MOVE;
            self.extent = self.extent.joined(arpeggio.moved(shift, 0.0));
        }
    }

    /// Moves a grace note clear of the marks after it, which MuseScore 3 does not do.
    fn make_room(&mut self, limit: f64) {
        let Some(first) = self.measured.first() else { return };
        let before = self.notes[first.number].chord;
        let offset = (before + limit - HEAD_GAP - self.extent.right).min(0.0);
        self.measured.iter().for_each(|note| self.notes[note.number].chord = offset);
        self.extent = self.extent.moved(offset - before, 0.0);
        self.has_moved |= (offset - before).abs() > NEGLIGIBLE_MOVE;
        self.is_settled &= (offset - before).abs() < NEGLIGIBLE_MOVE;
    }
}
