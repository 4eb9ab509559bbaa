//! Writes transposition lines, and removes those that the plan no longer needs.

use super::state::Writer;
use super::texts::TAG_REFERENCE;
use crate::engine::Line;
use crate::score::{LineKind, Part};

/// Brackets that overlap need different numbers, and MusicXML 4 allows this many.
const BRACKET_NUMBERS: usize = 16;

impl Writer<'_> {
    pub(super) fn write_lines(&mut self, part: &Part) {
        let plan = &self.plan.parts[part.index];
        for &end in &self.plan.texts.parts[part.index].removed_line_ends {
            self.texts.remove_element(self.spans.parts[part.index].line_ends[end]);
        }
        let mut new = plan.lines.all().iter().filter(|line| line.label.is_none()).peekable();
        let mut taken = if new.peek().is_some() { self.numbers_taken(part) } else { Vec::new() };
        for line in new {
            let bars = &mut taken[line.start.bar()..=line.stop.bar()];
            let number = (bars.iter().fold(0, |all, bar| all | bar).trailing_ones() as usize)
                .min(BRACKET_NUMBERS - 1);
            bars.iter_mut().for_each(|bar| *bar |= 1 << number);
            self.add_line(part, line, number + 1);
        }
    }

    /// For each bar, the numbers of the input's brackets that stay in it, as a set of bits.
    fn numbers_taken(&self, part: &Part) -> Vec<u16> {
        let mut taken = vec![0; part.bars.len()];
        let mut open_since = [None; BRACKET_NUMBERS];
        let staying = part
            .line_ends
            .iter()
            .zip(&self.spans.parts[part.index].line_ends)
            .filter(|&(end, &element)| {
                end.kind == LineKind::Bracket && !self.texts.is_removed(element)
            })
            .map(|(end, _)| end);
        for end in staying.filter(|end| (1..=BRACKET_NUMBERS).contains(&(end.number as usize))) {
            let (number, bar) = (end.number as usize - 1, end.place.moment.bar());
            let since = std::mem::replace(&mut open_since[number], end.is_start.then_some(bar));
            taken[since.unwrap_or(bar)..=bar].iter_mut().for_each(|bits| *bits |= 1 << number);
        }
        taken
    }

    fn add_line(&mut self, part: &Part, line: &Line, number: usize) {
        let (source, staff) = (self.source, line.staff);
        let mark = line.accidental.mark(self.options.style.unwrap_or_default());
        let direction = |types: &str| {
            format!(r#"<direction placement="above">{types}<staff>{staff}</staff></direction>"#)
        };
        let bracket = |attributes: &str| {
            format!(r#"<direction-type><bracket {attributes} number="{number}"/></direction-type>"#)
        };
        let words = format!(
            r#"<direction-type><words font-weight="bold">{TAG_REFERENCE}{mark}</words></direction-type>"#
        );
        if let Some((start, stop)) = self
            .offset_before(part, Some(staff), line.start)
            .zip(part.chord_ending_at(staff, line.stop).map(|id| self.note_spans(part, id).end))
        {
            self.edits.insert_element(
                source,
                start,
                &direction(
                    &(words + &bracket(r#"type="start" line-end="none" line-type="dashed""#)),
                ),
            );
            self.edits.insert_element(
                source,
                stop,
                &direction(&bracket(r#"type="stop" line-end="down""#)),
            );
        } else {
            self.edits.fail();
        }
    }
}
