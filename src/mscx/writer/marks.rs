//! Writes marks as fingerings that stand left of their notes.

use quick_xml::escape::partial_escape;
use rustc_hash::FxHashMap;

use super::elements;
use super::placement::{
    Column, Columns, MINUSES, Placement, Spacing, has_positive_offset, kept_position, place,
};
use super::state::{DocumentEdits, Writer};
use super::texts::FONT;
use crate::score::{Meaning, NoteId, Part, SignKind, TAG, TextId};
use crate::theory::Accidental;

/// What is to be done for the mark of one note.
#[derive(Clone, Copy)]
pub(super) enum Task {
    Add,
    /// A fingering that would be removed becomes the mark, and so stays linked to its copies.
    Replace(TextId),
    /// The mark is right, but stands above the staff like a pianist's fingering.
    Move(TextId),
}

/// All that decides how the mark of a note is written, if no other note starts with it on its staff.
#[derive(PartialEq, Eq, Hash)]
struct LoneNote {
    mark: Accidental,
    depth: i64,
    sign: Option<SignKind>,
    /// Its sign has brackets; it is a grace note; an arpeggio line passes it; it is hidden.
    flags: [bool; 4],
}

impl Writer<'_> {
    pub(super) fn write_marks(
        &self,
        part: &Part,
        tasks: &FxHashMap<NoteId, Task>,
        signs: &[Option<SignKind>],
        out: &mut DocumentEdits,
    ) {
        let mut read = self.analysis.parts[part.index].notation.mark_texts.clone();
        read.sort_unstable();
        let mut kept = read.clone();
        kept.retain(|(note, _)| !tasks.contains_key(note));
        let source = out.source;
        let columns = Columns { writer: self, source, part, signs, read, kept };
        // An edit may have left a mark on its head, or its minus on a staff line.
        let may_change = |text: TextId| {
            self.is_reworded(text, source)
                || !self.plan.only_fixes
                    && (has_positive_offset(source, self.spans.texts[text].element)
                        || self.score.texts[text].content.contains(MINUSES))
        };
        let has_work = |ids: &&[NoteId]| {
            self.options.is_for_printing
                || ids.iter().any(|&id| {
                    tasks.contains_key(&id) || columns.kept_text(id).is_some_and(may_change)
                })
        };
        let (mut spacing, mut lone_marks) = (Spacing::default(), FxHashMap::default());
        let onsets: Vec<&[NoteId]> = part.notes_by_onset().filter(has_work).collect();
        for together in onsets.into_iter().rev() {
            let arpeggios = columns.arpeggios(together);
            let sorted = columns.sorted(together);
            for ids in sorted.chunk_by(|&a, &b| part.notes[a].staff == part.notes[b].staff) {
                let staff = part.notes[ids[0]].staff;
                let has_arpeggio = arpeggios.iter().any(|staves| staves.contains(&staff));
                let column = columns.column(ids, has_arpeggio);
                if let [id] = *ids
                    && matches!(tasks.get(&id), Some(Task::Add))
                    && !self.options.is_for_printing
                {
                    self.add_to_lone_note(part, id, column, &mut lone_marks, out);
                    continue;
                }
                let placements = if self.options.is_for_printing {
                    spacing.make_room_for(&columns, ids, column, out)
                } else {
                    place(&column)
                };
                self.write_column(&columns, ids, &placements, tasks, out);
            }
        }
    }

    /// Most notes are alone in their column, and they have few different marks and positions. So
    /// `known` keeps each such `<Fingering>` for the next note like it.
    fn add_to_lone_note(
        &self,
        part: &Part,
        id: NoteId,
        column: Column,
        known: &mut FxHashMap<LoneNote, String>,
        out: &mut DocumentEdits,
    ) {
        let Some(mark) = &self.plan.parts[part.index].marks[id] else { return };
        let note = &column.notes[0];
        let key = LoneNote {
            mark: mark.clone(),
            depth: note.depth,
            sign: note.sign,
            flags: [
                note.has_brackets,
                column.is_grace,
                column.has_arpeggio,
                part.notes[id].is_hidden,
            ],
        };
        let xml = known.entry(key).or_insert_with(|| {
            self.new_mark(
                mark,
                place(&column)[0].unwrap_or(Placement::HIDDEN),
                part.notes[id].is_hidden,
            )
        });
        out.insert_after(self.spans.parts[part.index].notes[id].fingerings_end, xml);
    }

    fn new_mark(&self, mark: &Accidental, placement: Placement, is_hidden: bool) -> String {
        let properties = self.mark_properties(&self.tagged(mark), placement, is_hidden);
        format!("<Fingering>{properties}</Fingering>")
    }

    fn tagged(&self, mark: &Accidental) -> String {
        format!("{TAG}{}", mark.mark(self.options.style.unwrap_or_default()))
    }

    fn write_column(
        &self,
        columns: &Columns,
        ids: &[NoteId],
        placements: &[Option<Placement>],
        tasks: &FxHashMap<NoteId, Task>,
        out: &mut DocumentEdits,
    ) {
        for (&id, &placement) in ids.iter().zip(placements) {
            if let Some(&task) = tasks.get(&id) {
                let placement = placement.unwrap_or(Placement::HIDDEN);
                self.write_mark(columns.part, id, task, placement, out);
            } else if let Some(text) = columns.kept_text(id) {
                self.update_kept_mark(text, placement, out);
            }
        }
    }

    /// Whether a mark that stands left of its note is to get new words.
    fn is_reworded(&self, text: TextId, source: &str) -> bool {
        self.plan.texts.rewrites.contains_key(&text)
            && kept_position(source, self.spans.texts[text].element).is_some()
    }

    /// Changes only what differs, so that a colour or the like stays.
    fn update_kept_mark(&self, text: TextId, new: Option<Placement>, out: &mut DocumentEdits) {
        let mark = self.spans.texts[text].element;
        let Some(old) = kept_position(out.source, mark).map(|kept| kept.placement) else { return };
        let (new, words) = (new.unwrap_or(old), self.plan.texts.new_content(self.score, text));
        let has_new_text = self.is_reworded(text, out.source)
            || words.contains(MINUSES) && (old.is_on_line, old.size) != (new.is_on_line, new.size);
        for (name, child) in elements::children(out.source, mark) {
            match name {
                "size" if old.size != new.size => {
                    out.set(child, &format!("<size>{}</size>", new.size))
                }
                "offset" if offset_xml(old) != offset_xml(new) => out.set(child, &offset_xml(new)),
                "text" if has_new_text => out.set(child, &text_xml(&words, new)),
                _ => {}
            }
        }
    }

    /// The tasks of each part, by note. This also removes the spacers that a score from MusicXML
    /// has, since no mark is stacked here.
    pub(super) fn mark_tasks(&mut self, out: &mut DocumentEdits) -> Vec<FxHashMap<NoteId, Task>> {
        let (score, changes) = (self.score, &self.plan.texts);
        let to_add = |needs_mark: &[bool]| {
            (0..needs_mark.len()).filter(|&id| needs_mark[id]).map(|id| (id, Task::Add)).collect()
        };
        let mut tasks: Vec<FxHashMap<NoteId, Task>> =
            changes.parts.iter().map(|part| to_add(&part.needs_mark)).collect();
        for (id, text, meaning) in score.annotations() {
            let (Some(part), Some(note)) = (text.place.part(), text.kind.fingered_note()) else {
                continue;
            };
            let is_spacer = matches!(meaning, Meaning::Spacer);
            match tasks[part].get_mut(&note) {
                Some(task @ Task::Add) if changes.is_removed[id] || is_spacer => {
                    *task = Task::Replace(id)
                }
                _ if is_spacer && !self.plan.only_fixes => out.remove(self.spans.texts[id].element),
                _ => continue,
            }
            self.is_text_done[id] = true;
        }
        for (analyzed, tasks) in self.analysis.parts.iter().zip(&mut tasks) {
            for &(note, id) in &analyzed.notation.mark_texts {
                if !changes.is_removed[id]
                    && !self.spans.texts[id].is_positioned
                    && !self.plan.only_fixes
                {
                    tasks.insert(note, Task::Move(id));
                    self.is_text_done[id] = true;
                } else if !changes.is_removed[id] && self.is_reworded(id, out.source) {
                    self.is_text_done[id] = true;
                }
            }
        }
        tasks
    }

    fn write_mark(
        &self,
        part: &Part,
        id: NoteId,
        task: Task,
        placement: Placement,
        out: &mut DocumentEdits,
    ) {
        let Some(mark) = &self.plan.parts[part.index].marks[id] else { return };
        let is_hidden = part.notes[id].is_hidden;
        let (text, words) = match task {
            Task::Add => {
                let offset = self.spans.parts[part.index].notes[id].fingerings_end;
                return out.insert_after(offset, &self.new_mark(mark, placement, is_hidden));
            }
            Task::Replace(text) => (text, self.tagged(mark)),
            Task::Move(text) => (text, self.plan.texts.new_content(self.score, text)),
        };
        let properties = self.mark_properties(&words, placement, is_hidden);
        let mut old = elements::children(out.source, self.spans.texts[text].element);
        old.retain(|(name, _)| !matches!(*name, "eid" | "linked" | "linkedMain" | "linkedTo"));
        let Some((_, last)) = old.pop() else { return out.edits.fail() };
        old.into_iter().for_each(|(_, child)| out.edits.remove_element(out.source, child));
        out.set(last, &properties);
    }

    /// Of all the texts that a note can hold, only this style has room made for it on the left
    /// and is also exported to MusicXML. The style comes first, since it resets the rest.
    fn mark_properties(&self, words: &str, placement: Placement, is_hidden: bool) -> String {
        let style = self.by_version("LH Guitar Fingering", "guitar_fingering_lh");
        // MuseScore 4 would not export an invisible mark, so that of a hidden note is transparent.
        let hidden = if is_hidden {
            r#"<autoplace>0</autoplace><color r="255" g="255" b="255" a="0"/>"#
        } else {
            ""
        };
        let (size, offset, text) =
            (placement.size, offset_xml(placement), text_xml(words, placement));
        format!(
            "<style>{style}</style><family>{FONT}</family><size>{size}</size><bold>1</bold><align>right,baseline</align>{offset}{hidden}{text}"
        )
    }
}

fn offset_xml(placement: Placement) -> String {
    let [x, y] = [placement.x, placement.y].map(|length| (length * 100.0).round() / 100.0);
    format!(r#"<offset x="{x}" y="{y}"/>"#)
}

fn text_xml(words: &str, placement: Placement) -> String {
    let Placement { size, is_on_line, .. } = placement;
    let figure = words.trim_start_matches(TAG);
    let mut text =
        format!("{}<b>{}</b>", &words[..words.len() - figure.len()], partial_escape(figure));
    // At its usual height a minus would vanish in the staff line, and −5 would read as 5.
    if is_on_line && figure.contains(MINUSES) {
        let [usual, larger] = [size, size * 1.1].map(|size| format!(r#"<font size="{size:.1}"/>"#));
        // MuseScore 4 does not save the size of a text that changes size, so the text says it too.
        for minus in MINUSES {
            text = text.replace(minus, &format!("{larger}<sup>{minus}</sup>{usual}"));
        }
        text.insert_str(0, &usual);
    }
    format!("<text>{text}</text>")
}
