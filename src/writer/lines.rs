//! Writes transposition lines, and removes those that the plan does without.

use rustc_hash::FxHashMap;

use super::directions::offset_before;
use super::{TAG_REFERENCE, Writer};
use crate::engine::{Line, Notation, PartPlan};
use crate::score::{BracketKind, Part, TextId};

/// MusicXML 4 tells this many brackets apart.
const BRACKET_NUMBERS: usize = 16;

impl Writer<'_> {
    pub(super) fn write_lines(&mut self, part: &Part, notation: &Notation, plan: &PartPlan) {
        let kept: FxHashMap<TextId, &Line> =
            plan.lines.all().iter().filter_map(|line| Some((line.label?, line))).collect();
        for source in &notation.line_sources {
            if let Some(line) = kept.get(&source.label) {
                self.restyle(source.label, &line.accidental);
            } else {
                [source.label]
                    .into_iter()
                    .chain(source.loco)
                    .for_each(|text| self.texts.remove(text));
                source.ends.iter().for_each(|&end| self.texts.remove_element(end));
            }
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

    /// For each bar, a bit for each number that a bracket in the input has there.
    fn numbers_taken(&self, part: &Part) -> Vec<u16> {
        let mut taken = vec![0; part.bars.len()];
        let mut open_since = [None; BRACKET_NUMBERS];
        let staying = part
            .brackets
            .iter()
            .filter(|end| end.kind == BracketKind::Bracket && !self.texts.is_removed(end.element));
        for end in staying.filter(|end| (1..=BRACKET_NUMBERS).contains(&end.number.into())) {
            let (number, bar) = (usize::from(end.number) - 1, end.place.moment.bar());
            let since = std::mem::replace(&mut open_since[number], end.is_start.then_some(bar));
            taken[since.unwrap_or(bar)..=bar].iter_mut().for_each(|bits| *bits |= 1 << number);
        }
        taken
    }

    fn add_line(&mut self, part: &Part, line: &Line, number: usize) {
        let (source, staff) = (self.score.source, line.staff);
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
        if let Some((start, stop)) = offset_before(source, part, Some(staff), line.start)
            .zip(part.chord_ending_at(staff, line.stop))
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
