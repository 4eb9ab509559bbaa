//! Decides which part of which score each staff's music goes into.
//!
//! Linked staves, such as a guitar's notes and its tablature, hold the same music. The model gets
//! one staff of each such group, and the others become a copy.

use rustc_hash::FxHashMap;

use super::state::{Reader, StaffDeclaration, VOICES};
use crate::diagnostic::Code;
use crate::mscx::spans::PartSpans;
use crate::score::{Part, Staff};
use crate::xml::{ReadError, Result, Tag};

/// Far more than any orchestra has. Each staff costs a little for each bar of the score.
const MOST_STAVES: usize = 1000;

impl<'a> Reader<'a, '_> {
    /// `main_staves` is given for a part. `first` is the first `<Staff>` with music.
    pub(super) fn assign_staves(
        &mut self,
        main_staves: Option<&[StaffDeclaration<'a>]>,
        first: &Tag,
    ) -> Result<()> {
        if self.staves.len() > MOST_STAVES {
            let message = format!("this score has more than {MOST_STAVES} staves");
            return Err(
                ReadError::new(Code::LimitExceeded, message, "split it").at(first.span.start)
            );
        }
        match main_staves {
            Some(main_staves) => self.link_to_main_score(main_staves),
            None => self.find_originals(),
        }
        // A staff's copies are told apart by how many came before, so that each part has at most
        // one staff with each number.
        let mut counts: FxHashMap<Option<(usize, Staff)>, usize> = FxHashMap::default();
        let mut parts: FxHashMap<(Option<usize>, usize), usize> = FxHashMap::default();
        for index in 0..self.staves.len() {
            let StaffDeclaration { original, is_duplicate, instrument, .. } = self.staves[index];
            let count = counts.entry(original).or_default();
            let is_original = main_staves.is_none() && !is_duplicate;
            *count += usize::from(!is_original);
            let key = (original.map(|(part, _)| part), if is_original { 0 } else { *count });
            let out = if is_duplicate { &mut self.other } else { &mut self.out };
            let part = *parts.entry(key).or_insert_with(|| {
                let (index, name) =
                    (out.score.parts.len(), self.instruments[instrument].name.clone());
                out.score.parts.push(Part { index, name, ..Part::default() });
                out.spans.parts.push(PartSpans { original: key.0, ..PartSpans::default() });
                out.instruments.push(instrument);
                index
            });
            self.staves[index].part = part;
            let number = original.map_or(1, |(_, number)| number);
            out.score.parts[part].staves = out.score.parts[part].staves.max(number);
            let voices = out.score.voices.len() as u32..u32::from(number) * VOICES;
            out.score.voices.extend(voices.map(|index| (index + 1).to_string()));
        }
        Ok(())
    }

    fn link_to_main_score(&mut self, main_staves: &[StaffDeclaration]) {
        for staff in &mut self.staves {
            let linked = staff.linked_to.iter().filter_map(|link| find(main_staves, link)).min();
            staff.original = linked.and_then(|index| main_staves[index].original);
            staff.link_staff = linked.and_then(|index| main_staves[index].link_staff);
        }
    }

    /// Of each group of linked staves, the original is the first that is not tablature.
    fn find_originals(&mut self) {
        let groups = self.first_staves_of_groups();
        let original_of = |index: usize| {
            let members = (0..groups.len()).filter(|&other| groups[other] == groups[index]);
            members.min_by_key(|&other| self.staves[other].is_tablature).unwrap_or(index)
        };
        let originals: Vec<usize> = (0..groups.len()).map(original_of).collect();
        let mut last: Option<(usize, (usize, Staff))> = None;
        for index in (0..groups.len()).filter(|&index| originals[index] == index) {
            let instrument = self.staves[index].instrument;
            let place = match last {
                Some((same, (part, number))) if same == instrument => (part, number + 1),
                Some((_, (part, _))) => (part + 1, 1),
                None => (0, 1),
            };
            (self.staves[index].original, last) = (Some(place), Some((instrument, place)));
        }
        for (index, &original) in originals.iter().enumerate() {
            self.staves[index].original = self.staves[original].original;
            self.staves[index].is_duplicate = original != index;
            self.staves[index].link_staff = Some(groups[index]);
        }
    }

    /// For each staff, the first staff that it is linked with, which may be itself.
    fn first_staves_of_groups(&self) -> Vec<usize> {
        let mut firsts: Vec<usize> = (0..self.staves.len()).collect();
        for (index, staff) in self.staves.iter().enumerate() {
            for other in staff.linked_to.iter().filter_map(|link| find(&self.staves, link)) {
                let first = firsts[index].min(firsts[other]);
                (firsts[index], firsts[other]) = (first, first);
            }
        }
        firsts
    }
}

/// The index of the staff that a `<linkedTo>` names, by its id or else by its number.
fn find(staves: &[StaffDeclaration], link: &str) -> Option<usize> {
    let by_id = staves.iter().position(|staff| staff.id.as_deref() == Some(link));
    let by_number = || link.trim().parse::<usize>().ok()?.checked_sub(1);
    by_id.or_else(by_number).filter(|&index| index < staves.len())
}
