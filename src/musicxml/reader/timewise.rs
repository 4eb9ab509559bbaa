//! Reads a timewise file, in which each `<measure>` holds a `<part>` for each part.

use std::borrow::Cow;

use rustc_hash::FxHashMap;

use super::scanner::{PartState, Scanner};
use crate::diagnostic::{Code, quoted};
use crate::xml::{ReadError, Result, Tag, malformed};

/// Absent bars take no room in the file, so without a limit a small file could fill the memory.
const MOST_ABSENT_BARS: usize = 1_000_000;

#[derive(Default)]
pub(super) struct TimewiseState<'a> {
    /// The index of the part that each `<part>` so far belongs to.
    pub(super) part_order: Vec<usize>,
    /// The index of each part, by its `id`.
    indices: FxHashMap<String, usize>,
    /// The state of each part, kept while the others are read.
    states: Vec<PartState>,
    /// The earlier `<measure>` elements that hold any part.
    measures: Vec<Tag<'a>>,
    absent_bars: usize,
}

impl<'a> Scanner<'a> {
    pub(super) fn timewise_measure(
        &mut self,
        measure: &Tag<'a>,
        timewise: &mut TimewiseState<'a>,
    ) -> Result<()> {
        let mut position = 0;
        while let Some(tag) = self.xml.child(measure)? {
            if tag.name != "part" {
                self.xml.skip(&tag)?;
                continue;
            }
            position += 1;
            let id = self.xml.attribute(&tag, "id");
            let id = id.map_or_else(|| position.to_string(), Cow::into_owned);
            self.part = *timewise.indices.entry(id).or_insert_with(|| self.add_part(&tag));
            timewise.part_order.push(self.part);
            timewise.states.resize_with(self.score.parts.len(), PartState::default);
            std::mem::swap(&mut self.state, &mut timewise.states[self.part]);
            self.add_absent_bars(&tag, timewise)?;
            self.is_in_part = true;
            self.measure(measure, &tag)?;
            self.is_in_part = false;
            std::mem::swap(&mut self.state, &mut timewise.states[self.part]);
        }
        if position > 0 {
            timewise.measures.push(*measure);
        }
        Ok(())
    }

    /// Gives the current part an empty bar for each measure that left it out, so that its next bar
    /// sounds together with the same bar of the other parts.
    fn add_absent_bars(&mut self, part: &Tag, timewise: &mut TimewiseState<'a>) -> Result<()> {
        let Some(absent) = timewise.measures.get(self.current_part().bars.len()..) else {
            let cause =
                format!("the part {} is in one bar twice", quoted(&self.current_part().name));
            return Err(malformed(cause, part.span.start));
        };
        timewise.absent_bars += absent.len();
        if timewise.absent_bars > MOST_ABSENT_BARS {
            let message = "the parts of this score are absent from more than a million bars";
            let help = "export it as partwise MusicXML";
            return Err(ReadError::new(Code::LimitExceeded, message, help).at(part.span.start));
        }
        absent.iter().for_each(|measure| self.absent_measure(measure));
        Ok(())
    }
}
