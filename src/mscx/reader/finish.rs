//! Completes a score once all of its staves are read.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::order::renumber_graces;
use super::pitches::spell_notes;
use super::state::{Instrument, PartialScore, Reader, SpannerEnd, SpannerStart};
use crate::diagnostic::Code;
use crate::score::{
    self, LineEnd, LineKind, Moment, OrdinaryKey, Part, Place, Problem, Staff, StaffTimeline,
    TextId, TextKind, Time,
};
use crate::sort::SharedSort;

impl<'a> Reader<'a, '_> {
    /// Returns the score, and the one that its linked staves make.
    pub(super) fn finish(
        &mut self,
        problems: &mut Vec<Problem>,
    ) -> (PartialScore<'a>, PartialScore<'a>) {
        let (mut main, mut linked) =
            (std::mem::take(&mut self.out), std::mem::take(&mut self.other));
        main.finish(&self.instruments, problems);
        linked.finish(&self.instruments, &mut Vec::new());
        (main, linked)
    }
}

impl PartialScore<'_> {
    fn finish(&mut self, instruments: &[Instrument], problems: &mut Vec<Problem>) {
        self.set_transpositions_and_keys(instruments);
        let ottavas = self.pair_spanners(problems);
        for (index, part) in self.score.parts.iter_mut().enumerate() {
            let (notes, chords) = (&mut self.spans.parts[index].notes, &self.spans.chords);
            spell_notes(part, notes, chords, &ottavas[index], self.spans.is_concert_pitch);
        }
        self.detach_closing_frames();
        self.sort_by_bar();
        self.score.parts.iter_mut().for_each(renumber_graces);
        self.find_repeated_texts();
        (self.score.has_automatic_signs, self.score.plays_tunings) = (true, true);
        self.score.shows_concert_pitch = self.spans.is_concert_pitch;
        score::finish(&mut self.score);
    }

    /// At concert pitch a key signature is stored as it is shown, but the model needs it in written
    /// pitch.
    fn set_transpositions_and_keys(&mut self, instruments: &[Instrument]) {
        let is_concert_pitch = self.spans.is_concert_pitch;
        for (part, &instrument) in self.score.parts.iter_mut().zip(&self.instruments) {
            for &(moment, interval) in instruments[instrument].transpositions.changes() {
                part.transpositions.set(None, moment, interval);
            }
            if is_concert_pitch {
                let key = OrdinaryKey::default().transposed(-part.transposition(1, Moment::START));
                part.keys.set(None, Moment::START, key);
            }
        }
        for (index, staff, moment, mut key) in std::mem::take(&mut self.keys) {
            let part = &mut self.score.parts[index];
            if is_concert_pitch {
                key = key.transposed(-part.transposition(staff, moment));
            }
            part.keys.set(Some(staff), moment, key);
            // The engine asks staff 1 for the key of a part, and a copy may start at a later one.
            if staff > 1
                && self.spans.parts[index].staves.first().is_some_and(|top| top.number == staff)
            {
                part.keys.set(Some(1), moment, key);
            }
        }
    }

    /// Gives each part its text lines, and returns its 8va lines.
    fn pair_spanners(&mut self, problems: &mut Vec<Problem>) -> Vec<StaffTimeline<i8>> {
        let ends = std::mem::take(&mut self.spanners);
        let mut stops: FxHashMap<_, Vec<&SpannerEnd>> = FxHashMap::default();
        for stop in ends.iter().filter(|end| end.start.is_none()) {
            stops
                .entry((stop.is_ottava, stop.start_staff, stop.other, stop.place.moment))
                .or_default()
                .push(stop);
        }
        let mut ottavas = Vec::new();
        for (number, end) in ends.iter().enumerate() {
            let (Some(start), Some(part)) = (end.start, end.place.part()) else { continue };
            let key = (end.is_ottava, end.start_staff, end.place.moment, end.other);
            let stop =
                stops.get_mut(&key).and_then(Vec::pop).filter(|_| end.place.moment <= end.other);
            match (start, stop) {
                (SpannerStart::Ottava { octaves }, Some(_)) => {
                    ottavas.push((part, end.place, end.other, octaves))
                }
                (SpannerStart::Ottava { .. }, None) => problems.push(unended_ottava(end.place)),
                (SpannerStart::TextLine { label }, _) => {
                    let start = LineEnd {
                        kind: LineKind::Bracket,
                        number: number as u32,
                        is_start: true,
                        label,
                        place: end.place,
                    };
                    self.add_text_line(part, (start, end), stop);
                }
            }
        }
        self.add_ottavas(ottavas)
    }

    /// Each line is given as its part, its start, its stop and its octaves. Where lines overlap,
    /// the one that started last counts. Real scores also have lines of no length, which move nothing.
    fn add_ottavas(
        &mut self,
        mut ottavas: Vec<(usize, Place, Moment, i8)>,
    ) -> Vec<StaffTimeline<i8>> {
        ottavas.retain(|&(_, start, stop, _)| start.moment < stop);
        ottavas.shared_sort_by_key(|&(_, start, ..)| start.moment);
        let mut ends = Vec::new();
        for (line, &(index, place, stop, _)) in ottavas.iter().enumerate() {
            ends.extend([(place.moment, true, line), (stop, false, line)]);
            let part = &mut self.score.parts[index];
            part.line_ends.push(LineEnd {
                kind: LineKind::OctaveShift,
                number: 0,
                is_start: true,
                label: None,
                place,
            });
            self.spans.parts[index].line_ends.push(Default::default());
        }
        ends.sort_unstable();
        let mut shifts = vec![StaffTimeline::default(); self.score.parts.len()];
        let mut open_lines: FxHashMap<(usize, Staff), BTreeSet<usize>> = FxHashMap::default();
        for (moment, is_start, line) in ends {
            let (index, Place { staff, .. }, ..) = ottavas[line];
            let open = open_lines.entry((index, staff)).or_default();
            if is_start {
                open.insert(line)
            } else {
                open.remove(&line)
            };
            shifts[index].set(Some(staff), moment, open.last().map_or(0, |&last| ottavas[last].3));
            self.score.parts[index].interruptions.set(Some(staff), moment, ());
        }
        shifts
    }

    fn add_text_line(
        &mut self,
        index: usize,
        (start, spanner): (LineEnd, &SpannerEnd),
        stop: Option<&SpannerEnd>,
    ) {
        let (part, spans) = (&mut self.score.parts[index], &mut self.spans.parts[index]);
        part.line_ends.push(start.clone());
        spans.line_ends.push(spanner.element);
        if let Some(stop) = stop {
            let mut place = start.place;
            place.moment = end_of_line(part, stop.place.moment).max(place.moment);
            part.line_ends.push(LineEnd { is_start: false, label: None, place, ..start });
            spans.line_ends.push(stop.element);
        }
    }

    /// A frame after the last bar belongs to no bar, like the title page.
    fn detach_closing_frames(&mut self) {
        for text in self.score.texts.iter_mut().filter(|text| text.kind == TextKind::Heading) {
            if text
                .place
                .part()
                .is_some_and(|part| self.score.parts[part].bars.len() <= text.place.moment.bar())
            {
                text.place = Place::in_file(text.place.position);
            }
        }
    }

    fn find_repeated_texts(&mut self) {
        if self.repeated_texts.is_empty() {
            return;
        }
        let at_bar_start = self
            .score
            .texts
            .iter()
            .enumerate()
            .filter(|(_, text)| text.place.moment.time == Time::ZERO);
        let ids: FxHashMap<_, TextId> = at_bar_start
            .map(|(id, text)| ((text.place.part(), text.place.moment.bar(), &*text.content), id))
            .collect();
        for (place, content, spans) in &self.repeated_texts {
            let id = ids.get(&(place.part(), place.moment.bar(), &**content));
            self.spans.repeated_texts.extend(id.map(|&id| (id, *spans)));
        }
        self.repeated_texts = Vec::new();
    }
}

/// MuseScore ends a line at the start of the next bar, and the model at the end of this one.
fn end_of_line(part: &Part, stop: Moment) -> Moment {
    let before = stop.bar().checked_sub(1).and_then(|bar| Some((bar, part.bars.get(bar)?.length)));
    match before {
        Some((bar, length)) if stop.time == Time::ZERO => Moment::start_of(bar).at(length),
        _ => stop,
    }
}

fn unended_ottava(place: Place) -> Problem {
    let message = "this 8va line has no end, so its notes were read as they stand";
    Problem::new(Code::UnendedOttava, message, "draw the line again in MuseScore").at(place)
}
