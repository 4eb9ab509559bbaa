//! The plan for a score that repeats some of another's music, as a player's part does. It gets the
//! same keys, lines and marks, and more marks where it lacks a voice that the others relied on.

use rustc_hash::FxHashMap;

use super::{PartPlan, PartPlanner, Plan, PlanInput, RatioLabel};
use crate::engine::analysis::{Analysis, Key, Line, Lines, Notation, Original};
use crate::options::Options;
use crate::score::{Moment, NoteId, Score, Timeline};

impl Plan {
    /// `analysis` is that of the copy.
    pub(crate) fn of_copy(
        &self,
        copy: &Score,
        analysis: &Analysis,
        originals: &[Original],
        options: &Options,
    ) -> Self {
        let plan_part = |(planner, original): (PartPlanner, &Original)| {
            let (Some(index), false) = (original.part, original.notes.is_empty()) else {
                return PartPlan::default();
            };
            let main = &self.parts[index];
            if self.writes_ratios {
                let (signs, marks) = (planner.signs(None, &[]), vec![None; original.notes.len()]);
                return PartPlan {
                    ratios: copied_ratios(main, original),
                    signs,
                    marks,
                    ..PartPlan::default()
                };
            }
            let own = &planner.analyzed.notation;
            let input = PlanInput {
                given_marks: Some(
                    original.notes.iter().map(|&from| main.marks[from?].clone()).collect(),
                ),
                cautions_only_tuned_notes: self.only_fixes,
                ..PlanInput::new(
                    copied_keys(&main.keys, own),
                    copied_lines(&main.lines, own, original),
                )
            };
            planner.plan(input, &mut Vec::new())
        };
        let parts = PartPlanner::all(copy, analysis, options)
            .into_iter()
            .zip(originals)
            .map(plan_part)
            .collect();
        let mut plan = Self::new(copy, analysis, parts, self.only_fixes, options);
        // Staff text on another player's staff is not in this part, so the part gets its own.
        plan.texts.declarations = plan.texts.declarations.missing_from(copy);
        plan
    }
}

/// The copy keeps its own text for a key wherever that says the same.
fn copied_keys(main: &Timeline<Key>, own: &Notation) -> Timeline<Key> {
    let mut keys: Timeline<Key> = Timeline::default();
    let starts_at = |keys: &Timeline<Key>, moment: Moment, key: &Key| {
        keys.change_at(moment)
            .is_some_and(|(since, other)| *since == moment && other.entries == key.entries)
    };
    for (moment, key) in
        own.keys.changes().iter().filter(|(moment, key)| starts_at(main, *moment, key))
    {
        keys.set(*moment, key.clone());
    }
    for (moment, key) in main.changes() {
        if !starts_at(&keys, *moment, key) {
            keys.set(*moment, Key { entries: key.entries.clone(), text: None });
        }
    }
    keys
}

/// The copy keeps its own line wherever that covers the same notes.
fn copied_lines(main: &Lines, own: &Notation, original: &Original) -> Lines {
    let extent = |line: &Line| (line.staff, line.start, line.stop);
    let mut labels: FxHashMap<_, Vec<_>> = FxHashMap::default();
    own.lines
        .all()
        .iter()
        .rev()
        .for_each(|line| labels.entry(extent(line)).or_default().extend(line.label));
    let on_its_staves = main.all().iter().filter(|line| original.staves.contains(&line.staff));
    let copied = |line: &Line| Line {
        label: labels.get_mut(&extent(line)).and_then(Vec::pop),
        ..line.clone()
    };
    Lines::new(on_its_staves.map(copied).collect())
}

fn copied_ratios(main: &PartPlan, original: &Original) -> Vec<RatioLabel> {
    let ids: FxHashMap<NoteId, NoteId> = original.pairs().map(|(id, from)| (from, id)).collect();
    let copied = |label: &RatioLabel| {
        Some(RatioLabel {
            note: *ids.get(&label.note)?,
            text: label.text.clone(),
            verse: label.verse,
        })
    };
    main.ratios.iter().filter_map(copied).collect()
}
