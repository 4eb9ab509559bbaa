//! Finds the notes that sound wrong, and traces them to the fewest mistakes that explain them.

use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::engine::{Key, Line, Lines, Origin, PartAnalysis, PlanInput};
use crate::score::{Moment, NoteId, Part, Staff, Timeline};
use crate::sort::SharedSort;
use crate::theory::{Accidental, PitchClass, Spelling};

/// This many identical mistakes, with no correct note among them, are reported as one mistake in a
/// key or a line.
const FEWEST_FOR_A_WRONG_SIGNATURE: usize = 2;
const FEWEST_FOR_A_MISSING_LINE: usize = 3;
const FEWEST_FOR_A_MISSING_KEY: usize = 4;

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Cause {
    /// The note's own mark or spelling is wrong, or its mark is missing.
    Note,
    /// The key that starts at `since`, or a new key if that is `None`, should give the note's pitch
    /// class the accidental `should_give`.
    Key { since: Option<Moment>, should_give: Accidental },
    /// The line at `index` should have the accidental `should_be`.
    Line { index: usize, should_be: Accidental },
    /// All notes up to `last` lack the accidental `off_by`, as if a line were missing.
    Run { last: NoteId, off_by: Accidental },
}

#[derive(Debug)]
pub(super) struct Mistake {
    /// The first note that it makes wrong.
    pub(super) note: NoteId,
    /// How many later notes it makes wrong.
    pub(super) later: usize,
    pub(super) cause: Cause,
}

#[derive(Debug)]
pub(super) struct Mistakes {
    pub(super) all: Vec<Mistake>,
    pub(super) is_wrong: Vec<bool>,
    /// The part's keys and lines, with any mistakes in them corrected.
    keys: Timeline<Key>,
    lines: Lines,
}

struct CauseFinder<'a> {
    part: &'a Part,
    analyzed: &'a PartAnalysis,
    is_wrong: &'a [bool],
    /// For each wrong note, the note that it inherits its error from, which may be itself.
    roots: Vec<Option<NoteId>>,
    mistakes: Vec<Mistake>,
}

impl Mistakes {
    pub(super) fn find(part: &Part, analyzed: &PartAnalysis) -> Self {
        let differs = |id: NoteId| {
            analyzed.pitches[id].spelling != part.notes[id].written
                || analyzed.pitches[id].accidental != analyzed.resolved[id].accidental
        };
        let is_wrong: Vec<bool> = (0..part.notes.len()).map(differs).collect();
        let all = if is_wrong.contains(&true) {
            CauseFinder::find(part, analyzed, &is_wrong)
        } else {
            Vec::new()
        };
        let (mut keys, mut lines) =
            (analyzed.notation.keys.clone(), analyzed.notation.lines.all().to_vec());
        for mistake in &all {
            match &mistake.cause {
                Cause::Key { since: Some(since), should_give } => fix_key(
                    &mut keys,
                    *since,
                    part.notes[mistake.note].written.class(),
                    should_give,
                ),
                Cause::Line { index, should_be } => lines[*index].accidental = should_be.clone(),
                _ => {}
            }
        }
        let needless: FxHashSet<usize> = all.iter().filter_map(Mistake::needless_line).collect();
        let lines = lines.into_iter().enumerate().filter(|(index, _)| !needless.contains(index));
        Self { all, is_wrong, keys, lines: Lines::new(lines.map(|(_, line)| line).collect()) }
    }

    pub(super) fn plan_input(&self) -> PlanInput {
        PlanInput::new(self.keys.clone(), self.lines.clone())
    }
}

impl Mistake {
    fn needless_line(&self) -> Option<usize> {
        match &self.cause {
            Cause::Line { index, should_be } if should_be.is_none() => Some(*index),
            _ => None,
        }
    }
}

fn fix_key(keys: &mut Timeline<Key>, since: Moment, class: PitchClass, accidental: &Accidental) {
    if let Some(key) = keys.at_mut(since) {
        key.entries.insert(class, accidental.clone());
        key.entries.retain(|_, accidental| !accidental.is_none());
        key.text = None;
    }
}

impl<'a> CauseFinder<'a> {
    fn find(part: &'a Part, analyzed: &'a PartAnalysis, is_wrong: &'a [bool]) -> Vec<Mistake> {
        let mut finder = Self {
            part,
            analyzed,
            is_wrong,
            roots: vec![None; is_wrong.len()],
            mistakes: Vec::new(),
        };
        finder.find_roots();
        let mut causes: FxHashMap<NoteId, usize> = FxHashMap::default();
        finder.find_wrong_lines(&mut causes);
        finder.find_missing_lines(&mut causes);
        finder.find_wrong_keys(&mut causes);
        for &id in &part.order {
            let Some(root) = finder.roots[id] else { continue };
            let mistake = *causes.entry(root).or_insert_with(|| {
                finder.mistakes.push(Mistake { note: root, later: 0, cause: Cause::Note });
                finder.mistakes.len() - 1
            });
            finder.mistakes[mistake].later += usize::from(finder.mistakes[mistake].note != id);
        }
        finder.mistakes
    }

    /// Fills in `roots`. A wrong note passes its error to later notes through a tie, a wrong mark,
    /// or a missing mark.
    fn find_roots(&mut self) {
        let mut previous: FxHashMap<(Staff, Spelling), NoteId> = FxHashMap::default();
        let (notes, resolved, pitches) =
            (&self.part.notes, &self.analyzed.resolved, &self.analyzed.pitches);
        for &id in &self.part.order {
            let before = previous.insert((notes[id].staff, notes[id].written), id);
            let is_like = |&before: &NoteId| {
                let same_state = notes[before].moment.bar() == notes[id].moment.bar()
                    && resolved[before].origin() == resolved[id].origin();
                self.is_wrong[before]
                    && same_state
                    && self.off_by(before) == self.off_by(id)
                    && pitches[before].spelling == pitches[id].spelling
            };
            let source = match resolved[id].origin() {
                _ if !self.is_wrong[id] => continue,
                Origin::Mark(from) | Origin::Tie(from) if self.is_wrong[from] => from,
                _ => before.filter(is_like).unwrap_or(id),
            };
            self.roots[id] = self.roots[source].or(Some(source));
        }
    }

    /// What a note's accidental must be multiplied by. `None` if it is misspelled or unknown.
    fn off_by(&self, id: NoteId) -> Option<Accidental> {
        let is_comparable = self.analyzed.sources[id].is_tuned()
            && self.analyzed.pitches[id].spelling == self.part.notes[id].written;
        is_comparable
            .then(|| &self.analyzed.pitches[id].accidental / &self.analyzed.resolved[id].accidental)
    }

    fn is_tied(&self, id: NoteId) -> bool {
        matches!(self.analyzed.resolved[id].origin(), Origin::Tie(_))
    }

    /// The accidental that all of `notes` are off by, if they agree and hold at least `fewest`
    /// separate mistakes that have no cause yet.
    fn common_error(
        &self,
        notes: &[NoteId],
        fewest: usize,
        causes: &FxHashMap<NoteId, usize>,
    ) -> Option<Accidental> {
        let off_by = self.off_by(*notes.first()?).filter(|off_by| !off_by.is_none())?;
        let is_alike = |&id: &NoteId| {
            self.off_by(id).as_ref() == Some(&off_by)
                && self.roots[id].is_some_and(|root| !causes.contains_key(&root))
        };
        let roots = notes.iter().filter(|&&id| self.roots[id] == Some(id));
        (notes.iter().all(is_alike) && roots.count() >= fewest).then_some(off_by)
    }

    fn record_cause(
        &mut self,
        notes: &[NoteId],
        cause: Cause,
        causes: &mut FxHashMap<NoteId, usize>,
    ) {
        causes.extend(notes.iter().filter_map(|&id| Some((self.roots[id]?, self.mistakes.len()))));
        self.mistakes.push(Mistake { note: notes[0], later: 0, cause });
    }

    fn find_wrong_lines(&mut self, causes: &mut FxHashMap<NoteId, usize>) {
        for (index, Line { staff, start, stop, accidental, .. }) in
            self.analyzed.notation.lines.all().iter().enumerate()
        {
            let within = self
                .part
                .notes_from(*start)
                .iter()
                .copied()
                .take_while(|&id| self.part.notes[id].moment < *stop);
            let notes: Vec<NoteId> = within
                .filter(|&id| self.part.notes[id].staff == *staff && !self.is_tied(id))
                .collect();
            if let Some(off_by) = self.common_error(&notes, FEWEST_FOR_A_WRONG_SIGNATURE, causes) {
                self.record_cause(
                    &notes,
                    Cause::Line { index, should_be: accidental * &off_by },
                    causes,
                );
            }
        }
    }

    fn find_missing_lines(&mut self, causes: &mut FxHashMap<NoteId, usize>) {
        let notes = &self.part.notes;
        let mut by_staff: Vec<(NoteId, Option<Accidental>)> = self
            .part
            .order
            .iter()
            .filter(|&&id| !self.is_tied(id))
            .map(|&id| (id, self.off_by(id)))
            .collect();
        by_staff.shared_sort_by_key(|&(id, _)| notes[id].staff);
        for run in by_staff.chunk_by(|a, b| notes[a.0].staff == notes[b.0].staff && a.1 == b.1) {
            let run: Vec<NoteId> = run.iter().map(|&(id, _)| id).collect();
            let is_one_pitch =
                run.iter().all(|&id| notes[id].written.class() == notes[run[0]].written.class());
            if !is_one_pitch
                && let Some(off_by) = self.common_error(&run, FEWEST_FOR_A_MISSING_LINE, causes)
            {
                self.record_cause(&run, Cause::Run { last: run[run.len() - 1], off_by }, causes);
            }
        }
    }

    fn find_wrong_keys(&mut self, causes: &mut FxHashMap<NoteId, usize>) {
        let (notation, notes) = (&self.analyzed.notation, &self.part.notes);
        let mut under_key: BTreeMap<(Option<Moment>, PitchClass), Vec<NoteId>> = BTreeMap::new();
        for &id in &self.part.order {
            let since = notation.keys.change_at(notes[id].moment).map(|&(since, _)| since);
            under_key.entry((since, notes[id].written.class())).or_default().push(id);
        }
        for ((since, class), all) in under_key {
            let relying: Vec<NoteId> = all
                .iter()
                .copied()
                .filter(|&id| {
                    matches!(self.analyzed.resolved[id].origin(), Origin::Key | Origin::Nothing)
                })
                .collect();
            let fewest = if since.is_some() {
                FEWEST_FOR_A_WRONG_SIGNATURE
            } else {
                FEWEST_FOR_A_MISSING_KEY
            };
            let Some(off_by) = self.common_error(&relying, fewest, causes) else { continue };
            let entry = since.and_then(|since| notation.keys.at(since)?.entries.get(&class));
            let should_give = entry.unwrap_or(&Accidental::NONE) * &off_by;
            // A copyist who often writes this mark on this pitch is not relying on a key for it.
            let marked_so =
                all.iter().filter(|&&id| notation.marks[id].as_ref() == Some(&should_give)).count();
            if marked_so < relying.len() {
                self.record_cause(&relying, Cause::Key { since, should_give }, causes);
            }
        }
    }
}
