//! Finds the notes that sound wrong, and traces them to as few slips as explain them.

use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::engine::{Key, Line, Lines, Origin, PartAnalysis, PlanInput};
use crate::score::{Moment, NoteId, Part, Staff, Timeline};
use crate::theory::{Accidental, PitchClass, Spelling};

/// So many separate slips, all alike and with no right note among them, are more likely one.
const FEWEST_FOR_A_WRONG_SIGNATURE: usize = 2;
const FEWEST_FOR_A_MISSING_LINE: usize = 3;
const FEWEST_FOR_A_MISSING_KEY: usize = 4;

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Cause {
    /// The note's own mark or spelling, or its want of one.
    Note,
    /// The key that starts then, if there is one, should give the note's pitch class this.
    Key { since: Option<Moment>, should_give: Accidental },
    /// The line with this index should have this accidental.
    Line { index: usize, should_be: Accidental },
    /// All notes up to that one are off by this, as if a line were missing.
    Run { last: NoteId, off_by: Accidental },
}

#[derive(Debug)]
pub(super) struct Slip {
    /// The first note that it makes wrong.
    pub(super) note: NoteId,
    /// How many more it does.
    pub(super) later: usize,
    pub(super) cause: Cause,
}

#[derive(Debug)]
pub(super) struct Slips {
    pub(super) all: Vec<Slip>,
    pub(super) is_wrong: Vec<bool>,
    /// The part's keys and lines, with those that are themselves the slip put right.
    keys: Timeline<Key>,
    lines: Lines,
}

struct Tracer<'a> {
    part: &'a Part,
    read: &'a PartAnalysis,
    is_wrong: &'a [bool],
    /// For each wrong note, the note at which its slip was made, until a wider cause claims it.
    roots: Vec<Option<NoteId>>,
    slips: Vec<Slip>,
}

impl Slips {
    pub(super) fn find(part: &Part, read: &PartAnalysis) -> Self {
        let differs = |id: NoteId| {
            read.pitches[id].spelling != part.notes[id].written
                || read.pitches[id].accidental != read.resolved[id].accidental
        };
        let is_wrong: Vec<bool> = (0..part.notes.len()).map(differs).collect();
        let all = if is_wrong.contains(&true) {
            Tracer::trace(part, read, &is_wrong)
        } else {
            Vec::new()
        };
        let (mut keys, mut lines) =
            (read.notation.keys.clone(), read.notation.lines.all().to_vec());
        for slip in &all {
            match &slip.cause {
                Cause::Key { since: Some(since), should_give } => {
                    mend_key(&mut keys, *since, part.notes[slip.note].written.class(), should_give)
                }
                Cause::Line { index, should_be } => lines[*index].accidental = should_be.clone(),
                _ => {}
            }
        }
        let needless: FxHashSet<usize> = all.iter().filter_map(Slip::needless_line).collect();
        let lines = lines.into_iter().enumerate().filter(|(index, _)| !needless.contains(index));
        Self { all, is_wrong, keys, lines: Lines::new(lines.map(|(_, line)| line).collect()) }
    }

    pub(super) fn plan_input(&self) -> PlanInput {
        PlanInput::new(self.keys.clone(), self.lines.clone())
    }
}

impl Slip {
    fn needless_line(&self) -> Option<usize> {
        match &self.cause {
            Cause::Line { index, should_be } if should_be.is_none() => Some(*index),
            _ => None,
        }
    }
}

fn mend_key(keys: &mut Timeline<Key>, since: Moment, class: PitchClass, accidental: &Accidental) {
    if let Some(key) = keys.at_mut(since) {
        key.entries.insert(class, accidental.clone());
        key.entries.retain(|_, accidental| !accidental.is_none());
        key.text = None;
    }
}

impl<'a> Tracer<'a> {
    fn trace(part: &'a Part, read: &'a PartAnalysis, is_wrong: &'a [bool]) -> Vec<Slip> {
        let mut tracer =
            Self { part, read, is_wrong, roots: vec![None; is_wrong.len()], slips: Vec::new() };
        tracer.find_roots();
        let mut causes: FxHashMap<NoteId, usize> = FxHashMap::default();
        tracer.blame_lines(&mut causes);
        tracer.blame_missing_lines(&mut causes);
        tracer.blame_keys(&mut causes);
        for &id in &part.order {
            let Some(root) = tracer.roots[id] else { continue };
            let slip = *causes.entry(root).or_insert_with(|| {
                tracer.slips.push(Slip { note: root, later: 0, cause: Cause::Note });
                tracer.slips.len() - 1
            });
            tracer.slips[slip].later += usize::from(tracer.slips[slip].note != id);
        }
        tracer.slips
    }

    /// A wrong note passes its fault on through a tie, its mark, or its want of a mark.
    fn find_roots(&mut self) {
        let mut previous: FxHashMap<(Staff, Spelling), NoteId> = FxHashMap::default();
        let (notes, resolved, pitches) =
            (&self.part.notes, &self.read.resolved, &self.read.pitches);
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
        let is_comparable = self.read.sources[id].is_tuned()
            && self.read.pitches[id].spelling == self.part.notes[id].written;
        is_comparable
            .then(|| &self.read.pitches[id].accidental / &self.read.resolved[id].accidental)
    }

    fn is_tied(&self, id: NoteId) -> bool {
        matches!(self.read.resolved[id].origin(), Origin::Tie(_))
    }

    /// What all of `notes` are off by, if that is the same, and they hold enough unexplained slips.
    fn common_fault(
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

    fn blame(&mut self, notes: &[NoteId], cause: Cause, causes: &mut FxHashMap<NoteId, usize>) {
        causes.extend(notes.iter().filter_map(|&id| Some((self.roots[id]?, self.slips.len()))));
        self.slips.push(Slip { note: notes[0], later: 0, cause });
    }

    fn blame_lines(&mut self, causes: &mut FxHashMap<NoteId, usize>) {
        for (index, Line { staff, start, stop, accidental, .. }) in
            self.read.notation.lines.all().iter().enumerate()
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
            if let Some(off_by) = self.common_fault(&notes, FEWEST_FOR_A_WRONG_SIGNATURE, causes) {
                self.blame(&notes, Cause::Line { index, should_be: accidental * &off_by }, causes);
            }
        }
    }

    fn blame_missing_lines(&mut self, causes: &mut FxHashMap<NoteId, usize>) {
        let notes = &self.part.notes;
        let mut by_staff: Vec<(NoteId, Option<Accidental>)> = self
            .part
            .order
            .iter()
            .filter(|&&id| !self.is_tied(id))
            .map(|&id| (id, self.off_by(id)))
            .collect();
        by_staff.sort_by_key(|&(id, _)| notes[id].staff);
        for run in by_staff.chunk_by(|a, b| notes[a.0].staff == notes[b.0].staff && a.1 == b.1) {
            let run: Vec<NoteId> = run.iter().map(|&(id, _)| id).collect();
            let is_one_pitch =
                run.iter().all(|&id| notes[id].written.class() == notes[run[0]].written.class());
            if let Some(off_by) =
                self.common_fault(&run, FEWEST_FOR_A_MISSING_LINE, causes).filter(|_| !is_one_pitch)
            {
                self.blame(&run, Cause::Run { last: run[run.len() - 1], off_by }, causes);
            }
        }
    }

    fn blame_keys(&mut self, causes: &mut FxHashMap<NoteId, usize>) {
        let (notation, notes) = (&self.read.notation, &self.part.notes);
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
                    matches!(self.read.resolved[id].origin(), Origin::Key | Origin::Nothing)
                })
                .collect();
            let fewest = if since.is_some() {
                FEWEST_FOR_A_WRONG_SIGNATURE
            } else {
                FEWEST_FOR_A_MISSING_KEY
            };
            let Some(off_by) = self.common_fault(&relying, fewest, causes) else { continue };
            let entry = since.and_then(|since| notation.keys.at(since)?.entries.get(&class));
            let should_give = entry.unwrap_or(&Accidental::NONE) * &off_by;
            // A copyist who marks this pitch so elsewhere is not counting on a key.
            let marked_so =
                all.iter().filter(|&&id| notation.marks[id].as_ref() == Some(&should_give)).count();
            if marked_so < relying.len() {
                self.blame(&relying, Cause::Key { since, should_give }, causes);
            }
        }
    }
}
