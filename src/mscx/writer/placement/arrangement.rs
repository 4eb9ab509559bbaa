//! Estimates where MuseScore puts the heads and signs of a column. That differs with its version,
//! the music font and the beams, so there are several estimates, and a mark must fit them all.

use super::column::{Column, ColumnNote, Rect, Stem};
use crate::score::SignKind;
use crate::sort::SharedSort;

pub(super) const HEAD_GAP: f64 = 0.25;
pub(super) const SIGN_GAP: f64 = 0.15;
const LEDGER_GAP: f64 = 0.12;
const LEDGER_LENGTH: f64 = 0.38;
/// Between a sign and the head or sign on its right.
const SIGN_DISTANCE: f64 = 0.22;
/// How far an arpeggio line reaches beyond the heads and signs.
pub(super) const ARPEGGIO_REACH: f64 = 1.6;
const GRACE_SCALE: f64 = 0.7;
/// The sizes of signs against their usual ones. The smaller allows for small staves, and for
/// versions that tuck signs under one another.
const SIGN_SCALES: [f64; 2] = [0.8, 1.05];

/// Where a head stands.
#[derive(Clone, Copy, PartialEq)]
struct Head {
    /// How far its whole chord has moved to clear another voice.
    chord_x: f64,
    /// How far it has moved within its chord, to the other side of the stem.
    own_x: f64,
}

/// One estimate. `x` is 0 at the left of a head that has not been moved aside.
pub(super) struct Arrangement {
    /// The left of the leftmost head or sign.
    pub(super) left: f64,
    /// The left of each note's head.
    pub(super) heads: Vec<f64>,
    /// For each note, the point from which MuseScore counts the offset of an automatic mark.
    pub(super) anchors: Vec<f64>,
    /// What a mark must stay left of if it is level with it. The boxes include their gaps.
    pub(super) obstacles: Vec<Rect>,
}

pub(super) fn arrangements(column: &Column) -> Vec<Arrangement> {
    let signed = column.notes.iter().filter(|note| note.sign.is_some()).count();
    let top_sign = column.notes.iter().position(|note| note.sign.is_some());
    let mut all = Vec::new();
    for heads in head_positions(column) {
        // If the head that stands out on the left has the top sign, that sign still goes first.
        let is_moved = |(index, head): (usize, &Head)| head.own_x < -1.0 && Some(index) != top_sign;
        let has_moved_head = heads.iter().enumerate().any(is_moved);
        for order in sign_orders(column, signed > 2 || has_moved_head || column.chords.len() > 1) {
            for scale in &SIGN_SCALES[usize::from(signed == 0)..] {
                all.push(arrange(column, &heads, &order, scale * column.scale()));
            }
        }
    }
    all
}

impl Column {
    fn scale(&self) -> f64 {
        if self.is_grace { GRACE_SCALE } else { 1.0 }
    }

    fn head_width(&self, note: &ColumnNote) -> f64 {
        self.chords[note.chord].head_width * self.scale()
    }
}

/// Each way in which the heads may stand.
fn head_positions(column: &Column) -> Vec<Vec<Head>> {
    let mut all: Vec<Vec<Head>> = Vec::new();
    for (guess, is_by_stem) in [(true, false), (true, true), (false, false), (false, true)] {
        let is_up: Vec<bool> = (column.chords.iter())
            .map(|chord| chord.stem == Stem::Up || chord.stem == Stem::Either && guess)
            .collect();
        let mut seconds = shifts_for_seconds(column, &is_up);
        // MuseScore 3 sets wide heads against where a stem would be, and so further left.
        for (note, shift) in column.notes.iter().zip(&mut seconds) {
            if is_by_stem && is_up[note.chord] && column.head_width(note) > 1.5 {
                *shift -= column.head_width(note) - 1.2;
            }
        }
        for (up, down) in shifts_for_voices(column, &is_up) {
            let head = |(note, &own_x): (&ColumnNote, &f64)| Head {
                chord_x: if is_up[note.chord] { up } else { down },
                own_x,
            };
            let heads = column.notes.iter().zip(&seconds).map(head).collect();
            if !all.contains(&heads) {
                all.push(heads);
            }
        }
    }
    all
}

/// How far each head moves sideways. Counting from the head at which the stem starts, one that is a
/// second from the previous head goes on the other side of the stem.
fn shifts_for_seconds(column: &Column, is_up: &[bool]) -> Vec<f64> {
    let mut shifts = vec![0.0; column.notes.len()];
    for (up, direction) in [(true, 1.0), (false, -1.0)] {
        let mut indices: Vec<usize> =
            (0..shifts.len()).filter(|&index| is_up[column.notes[index].chord] == up).collect();
        if up {
            indices.reverse();
        }
        for pair in indices.windows(2) {
            let (last, note) = (&column.notes[pair[0]], &column.notes[pair[1]]);
            if last.depth.abs_diff(note.depth) < 2 && shifts[pair[0]] == 0.0 {
                shifts[pair[1]] = direction * (column.head_width(note) - 0.1);
            }
        }
    }
    shifts
}

/// How far the chords with stems up, and those with stems down, may move right to clear each other.
fn shifts_for_voices(column: &Column, is_up: &[bool]) -> Vec<(f64, f64)> {
    let notes = |up: bool| column.notes.iter().filter(move |note| is_up[note.chord] == up);
    let (Some(lowest_up), Some(highest_down)) = (notes(true).next_back(), notes(false).next())
    else {
        return vec![(0.0, 0.0)];
    };
    let (upper, lower) = (column.chords[lowest_up.chord], column.chords[highest_down.chord]);
    let width = column.head_width(lowest_up).max(column.head_width(highest_down));
    let dots = f64::from(upper.dots.max(lower.dots)) * 0.7;
    let is_alike = (upper.head_width, upper.dots, upper.is_hollow)
        == (lower.head_width, lower.dots, lower.is_hollow);
    let shares_head = is_alike && upper.head_width < 1.5 && column.notes.len() == 2;
    let heads_meet = notes(true).any(|a| notes(false).any(|b| a.depth.abs_diff(b.depth) < 2));
    // A narrower head is centred on a wider one.
    let centring = (upper.head_width - lower.head_width) / 2.0;
    let apart = width + 0.3 + dots;
    match highest_down.depth - lowest_up.depth {
        2.. => vec![(0.0, 0.0), ((-centring).max(0.0), centring.max(0.0))],
        1 => vec![(0.0, width - 0.2), (0.0, width + 0.1 + dots)],
        0 if shares_head && column.notes.iter().all(|note| note.sign.is_none()) => vec![(0.0, 0.0)],
        // MuseScore 4 puts the dotted head on the right, and 3.2 the one whose stem is down.
        0 if upper.dots > 0 && lower.dots == 0 => vec![(width + 0.15, 0.0), (0.0, apart)],
        0 => vec![(0.0, 0.0), (0.0, apart)],
        _ if !heads_meet => vec![(0.0, 0.0), (0.6 + dots, 0.0)],
        _ if dots == 0.0 => vec![(width - 0.3, 0.0), (apart, 0.0)],
        _ => vec![(width - 0.3, 0.0), (apart, 0.0), (0.0, apart)],
    }
}

/// The orders in which signs may be set. The rule is the top one, the bottom one, and so on
/// inwards, but each version of MuseScore has its own exceptions for crowded chords.
fn sign_orders(column: &Column, is_crowded: bool) -> Vec<Vec<usize>> {
    let signed: Vec<usize> =
        (0..column.notes.len()).filter(|&index| column.notes[index].sign.is_some()).collect();
    let inwards = |first: usize| -> Vec<usize> {
        let nth = |n: usize| if n % 2 == first { n / 2 } else { signed.len() - 1 - n / 2 };
        (0..signed.len()).map(|n| signed[nth(n)]).collect()
    };
    let mut orders = vec![inwards(0)];
    if is_crowded && signed.len() > 1 {
        // The worst case for a chord's marks is that the signs of all other notes are outermost.
        // Between voices that is likely only if two signs share a line.
        let depth = |index: usize| column.notes[index].depth;
        let is_unison = signed.windows(2).any(|pair| depth(pair[0]) == depth(pair[1]));
        orders.extend((0..column.chords.len()).map(|chord| {
            let goes_first =
                |note: &ColumnNote| note.mark.is_some() && (note.chord == chord || !is_unison);
            let mut order = inwards(0);
            order.shared_sort_by_key(|&index| !goes_first(&column.notes[index]));
            order
        }));
        orders.push(inwards(1));
        orders.sort_unstable();
        orders.dedup();
    }
    orders
}

fn arrange(column: &Column, positions: &[Head], sign_order: &[usize], scale: f64) -> Arrangement {
    let heads: Vec<f64> = positions.iter().map(|head| head.chord_x + head.own_x).collect();
    let mut obstacles = heads_and_ledger_lines(column, &heads);
    // What the next sign must clear, which is not quite what a mark must.
    let mut filled: Vec<Rect> =
        obstacles.iter().map(|rect| Rect { left: rect.left + HEAD_GAP, ..*rect }).collect();
    let mut chord_shifts = vec![0.0_f64; column.chords.len()];
    let mut lefts = heads.clone();
    for &index in sign_order {
        let note = &column.notes[index];
        let (width, above, below) = sign_size(note);
        let at = |left: f64, scale: f64| {
            let (top, bottom) = (note.y() - above * scale, note.y() + below * scale);
            Rect { left, right: 0.0, top, bottom }
        };
        let level = filled.iter().filter(|rect| rect.is_level_with(at(0.0, scale), 0.0));
        let right = level.map(|rect| rect.left).fold(0.0, f64::min);
        lefts[index] = right - (SIGN_DISTANCE + width) * scale;
        filled.push(at(lefts[index], scale));
        obstacles.push(at(lefts[index] - SIGN_GAP, column.scale()));
    }
    let left = lefts.iter().copied().fold(0.0, f64::min);
    if column.has_arpeggio {
        let left = left - ARPEGGIO_REACH - SIGN_GAP;
        obstacles.push(Rect { left, right: 0.0, top: f64::MIN, bottom: f64::MAX });
    }
    // MuseScore moves all the marks of a chord left by the most that any of them needs to clear
    // its own sign, or to come back from the far side of an upward stem.
    for (index, note) in column.notes.iter().enumerate() {
        if note.mark.as_ref().is_some_and(|mark| mark.is_automatic()) {
            let need = (heads[index] - lefts[index]).max(positions[index].own_x);
            chord_shifts[note.chord] = chord_shifts[note.chord].max(need);
        }
    }
    let anchors = column.notes.iter().zip(&heads).map(|(note, x)| x - chord_shifts[note.chord]);
    Arrangement { left, anchors: anchors.collect(), heads, obstacles }
}

fn heads_and_ledger_lines(column: &Column, heads: &[f64]) -> Vec<Rect> {
    let mut rects = Vec::new();
    for (note, &x) in column.notes.iter().zip(heads) {
        let (y, half) = (note.y(), 0.5 * column.scale());
        rects.push(Rect { left: x - HEAD_GAP, right: 0.0, top: y - half, bottom: y + half });
        let (top, bottom) = match note.depth {
            ..=-2 => (y.ceil(), -1.0),
            10.. => (5.0, y.floor()),
            _ => continue,
        };
        let left = x.min(0.0) - LEDGER_LENGTH * column.scale() - LEDGER_GAP;
        rects.push(Rect { left, right: 0.0, top: top - 0.08, bottom: bottom + 0.08 });
    }
    rects
}

/// The width of a note's sign, and how far it reaches above and below the note.
fn sign_size(note: &ColumnNote) -> (f64, f64, f64) {
    let (width, above, below): (f64, f64, f64) = match note.sign {
        Some(SignKind::Ordinary(alter)) => match (alter.semitones() * 2.0) as i64 {
            0 => (0.7, 1.5, 1.5),
            1 => (0.75, 1.4, 1.4),
            2 => (1.0, 1.45, 1.45),
            3 => (1.3, 1.5, 1.5),
            4 => (1.0, 0.55, 0.55),
            -2 | -1 => (0.85, 1.85, 0.7),
            -4 | -3 => (1.6, 1.85, 0.7),
            _ => (2.3, 1.85, 1.4),
        },
        _ => (1.3, 2.0, 2.0),
    };
    if note.has_brackets {
        (width + 1.1, above.max(1.1), below.max(1.1))
    } else {
        (width, above, below)
    }
}
