//! Completes a score once all of it is read: time order, spellings, ties and split bars.

use std::num::NonZeroU32;

use super::ties::link_enharmonic_ties;
use super::{
    BarMarkers, LARGEST_TUNING, Note, Part, Score, Sign, SignKind, SignsInForce, Time, link_ties,
};
use crate::theory::Alter;

/// Every reader calls this last.
pub(crate) fn finish(score: &mut Score) {
    for part in &mut score.parts {
        part.order = (0..part.notes.len()).collect();
        part.order.sort_by_key(|&id| part.notes[id].onset());
        part.ties = link_ties(part, |id| part.notes[id].written);
    }
    let prints_none =
        score.parts.iter().flat_map(|part| &part.notes).all(|note| note.sign.is_none());
    score.omits_signs =
        prints_none && !score.has_automatic_signs && score.parts.iter().any(needs_a_sign);
    for part in &mut score.parts {
        let is_unusual = |note: &Note| note.decimal_alter.is_some() || note.foreign_sign.is_some();
        if !score.omits_signs && part.notes.iter().any(is_unusual) {
            spell_from_signs(part);
            part.ties = link_ties(part, |id| part.notes[id].written);
        }
        part.enharmonic_ties = link_enharmonic_ties(part);
    }
    share_markers(&mut score.parts);
    score.parts.iter_mut().for_each(find_split_bars);
}

/// Whether some note differs from its key, and so would need a printed sign.
fn needs_a_sign(part: &Part) -> bool {
    part.notes.iter().any(|note| {
        let in_key = part.key(note.staff, note.moment).alter(note.written.letter());
        match note.decimal_alter {
            Some(semitones) if note.written.alter().is_whole() => {
                (f64::from(semitones) - in_key.semitones()).abs() > LARGEST_TUNING
            }
            _ => note.written.alter() != in_key,
        }
    })
}

/// The alteration in force on a line or space, and any foreign sign that set it.
#[derive(Clone, Copy)]
struct LineState(Alter, Option<NonZeroU32>);

impl From<Alter> for LineState {
    fn from(alter: Alter) -> Self {
        Self(alter, None)
    }
}

/// A decimal alteration adds a tuning to the sharp or flat, so rounding cannot undo it: 0.51 is
/// an F tuned up, and 0.4 may be an F♯ tuned down. The printed page says which.
fn spell_from_signs(part: &mut Part) {
    let ties = link_ties(part, |id| part.notes[id].written.step());
    let mut states: Vec<LineState> = vec![Alter::NATURAL.into(); part.notes.len()];
    let mut signs: SignsInForce<LineState> = SignsInForce::new(part);
    for together in part.notes_by_onset() {
        let (signed, plain): (Vec<usize>, Vec<usize>) =
            together.iter().partition(|&&id| part.notes[id].sign.is_some());
        for id in signed.into_iter().chain(plain) {
            let note = &part.notes[id];
            let shown = match (note.sign.map(Sign::kind), ties[id]) {
                (Some(SignKind::Ordinary(alter)), _) => alter.into(),
                (Some(SignKind::Foreign), _) => LineState(note.written.alter(), note.foreign_sign),
                (None, Some(tie)) => states[tie.start()],
                (None, None) => signs.implied(note, note.written),
            };
            states[id] = match note.decimal_alter {
                None if shown.0 != note.written.alter() => note.written.alter().into(),
                _ => shown,
            };
            if note.sign.is_some() && !note.is_hidden {
                signs.print(note, note.written, states[id]);
            }
        }
    }
    for (note, LineState(alter, foreign_sign)) in part.notes.iter_mut().zip(states) {
        note.written = note.written.with_alter(alter);
        note.foreign_sign = foreign_sign;
    }
}

/// Endings, segnos and rehearsal marks are often written in the top part alone.
fn share_markers(parts: &mut [Part]) {
    let bars = parts.iter().map(|part| part.bars.len()).max().unwrap_or_default();
    let mut shared = vec![BarMarkers::default(); bars];
    for (index, bar) in parts.iter().flat_map(|part| part.bars.iter().enumerate()) {
        shared[index].ending = shared[index].ending.or(bar.markers.ending);
        shared[index].jump_target |= bar.markers.jump_target;
        shared[index].new_section |= bar.markers.new_section;
    }
    for (index, bar) in parts.iter_mut().flat_map(|part| part.bars.iter_mut().enumerate()) {
        bar.markers = BarMarkers { hidden_barline: bar.markers.hidden_barline, ..shared[index] };
    }
}

fn find_split_bars(part: &mut Part) {
    // The bar before a first ending, and how much of a full bar is still missing after each.
    let mut before_endings = 0;
    let mut missing: Vec<Time> = part.bars.iter().map(|bar| bar.shortfall).collect();
    for index in 1..part.bars.len() {
        let bar = &part.bars[index];
        let before = if bar.markers.ending > Some(1) { before_endings } else { index - 1 };
        let left = missing[before].minus(bar.length).filter(|&left| left >= Time::ZERO);
        let left = left.filter(|_| bar.length > Time::ZERO);
        if bar.markers.ending == Some(1) {
            before_endings = before;
        }
        if left.is_some() || bar.markers.hidden_barline {
            missing[index] = left.unwrap_or_default();
            part.bars[index].continues = part.bars[before].continues.or(Some(before as u32));
        }
    }
}
