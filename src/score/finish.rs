//! Completes a score once all of it is read: time order, spellings, ties and split bars.

use super::spelling::{needs_signs, spell_from_signs};
use super::ties::link_enharmonic_ties;
use super::{BarMarkers, Part, Score, Time, link_ties};

/// Every reader calls this last.
pub(crate) fn finish(score: &mut Score) {
    for part in &mut score.parts {
        part.order = (0..part.notes.len()).collect();
        part.order.sort_by_key(|&id| part.notes[id].onset());
        part.ties = link_ties(part, |id| part.notes[id].written);
    }
    let prints_none =
        score.parts.iter().flat_map(|part| &part.notes).all(|note| note.sign.is_none());
    let has_foreign_signs = !score.foreign_signs.is_empty();
    score.omits_signs =
        prints_none && !has_foreign_signs && !score.has_automatic_signs && needs_signs(score);
    for part in &mut score.parts {
        let has_decimals = || part.notes.iter().any(|note| note.decimal_alter.is_some());
        if has_foreign_signs || !score.omits_signs && has_decimals() {
            spell_from_signs(part, &score.foreign_signs, score.shows_concert_pitch);
            part.ties = link_ties(part, |id| part.notes[id].written);
        }
        part.enharmonic_ties = link_enharmonic_ties(part);
    }
    share_markers(&mut score.parts);
    score.parts.iter_mut().for_each(find_split_bars);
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
    // A later ending follows the bar before the first ending, whose index is `before_endings`. For
    // each bar, `missing` is the time that is still needed to make a full bar.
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
