//! Gathers a column from the score and the plan.

use std::ops::RangeInclusive;

use super::chord::stem_from;
use super::column::{Chord, Column, ColumnNote, Mark, Stem};
use super::source::{has_brackets, kept_position};
use crate::mscx::spans::ChordSpans;
use crate::mscx::writer::state::Writer;
use crate::score::{NoteId, Part, SignKind, Staff, TAG, TextId};
use crate::sort::SharedSort;
use crate::xml::Span;

/// A beam is taken to join no more than this many notes on either side of a chord.
const BEAM_REACH: usize = 64;

/// Reads the columns of one part.
pub(crate) struct Columns<'a> {
    pub(in crate::mscx::writer) writer: &'a Writer<'a>,
    pub(crate) source: &'a str,
    pub(crate) part: &'a Part,
    /// The sign that each note will show.
    pub(crate) signs: &'a [Option<SignKind>],
    /// The marks that the file has, in the order of their notes.
    pub(crate) read: Vec<(NoteId, TextId)>,
    /// Those of them that stay as they are.
    pub(crate) kept: Vec<(NoteId, TextId)>,
}

fn text_of(marks: &[(NoteId, TextId)], id: NoteId) -> Option<TextId> {
    let index = marks.binary_search_by_key(&id, |&(note, _)| note).ok()?;
    Some(marks[index].1)
}

impl Columns<'_> {
    /// How many steps below the top line of its staff a note is drawn.
    fn depth(&self, id: NoteId) -> i64 {
        let Self { writer, part, .. } = *self;
        let (note, spans) = (&part.notes[id], &writer.spans.parts[part.index]);
        let spelling = writer.analysis.parts[part.index].pitches[id].spelling;
        let shown = spelling + writer.to_shown(part, id);
        let staff = spans.staves.iter().find(|staff| staff.number == note.staff);
        let top = staff.and_then(|staff| *staff.top_lines.at(note.moment)?).unwrap_or_default();
        top - shown.step() + 7 * i64::from(spans.notes[id].octave_shift)
    }

    /// Notes that start together, by staff and from the top down.
    pub(crate) fn sorted(&self, together: &[NoteId]) -> Vec<NoteId> {
        let mut ids = together.to_vec();
        ids.shared_sort_by_key(|&id| (self.part.notes[id].staff, self.depth(id), id));
        ids
    }

    /// The text of a note's mark, if that stays.
    pub(crate) fn kept_text(&self, id: NoteId) -> Option<TextId> {
        text_of(&self.kept, id)
    }

    /// The `<Fingering>` of a note's mark, if that stays.
    pub(crate) fn kept(&self, id: NoteId) -> Option<Span> {
        Some(self.writer.spans.texts[self.kept_text(id)?].element)
    }

    /// The staves of each arpeggio line on notes that start together.
    pub(crate) fn arpeggios(&self, together: &[NoteId]) -> Vec<RangeInclusive<Staff>> {
        let notes = &self.part.notes;
        let chords = together.chunk_by(|&a, &b| notes[a].chord == notes[b].chord);
        let staves = |ids: &[NoteId]| {
            let (first, more) = (notes[ids[0]].staff, self.chord(ids[0]).look.arpeggio_staves);
            Some(first..=first.saturating_add(more.checked_sub(1)?.into()))
        };
        if together.len() < 2 { Vec::new() } else { chords.filter_map(staves).collect() }
    }

    /// `ids` are the notes that start together on a staff, from the top down.
    pub(crate) fn column(&self, ids: &[NoteId], has_arpeggio: bool) -> Column {
        let notes = &self.part.notes;
        let mut firsts: Vec<NoteId> = ids.to_vec();
        firsts.shared_sort_by_key(|&id| notes[id].chord);
        firsts.dedup_by_key(|id| notes[*id].chord);
        let note = |&id: &NoteId| {
            self.note(id, firsts.partition_point(|&first| notes[first].chord < notes[id].chord))
        };
        let column_notes: Vec<ColumnNote> = ids.iter().map(note).collect();
        // Stems and note values move no head unless there is a second or another voice.
        let is_plain = firsts.len() == 1
            && column_notes.windows(2).all(|pair| pair[1].depth - pair[0].depth > 1);
        let chord = |&id: &NoteId| match is_plain {
            true => Chord { stem: Stem::Up, ..Chord::default() },
            false => self.chord(id).drawn_with(self.stem(id, firsts.len() > 1)),
        };
        let (chords, is_grace) = (firsts.iter().map(chord).collect(), notes[ids[0]].grace != 0);
        Column { chords, notes: column_notes, is_grace, has_arpeggio }
    }

    /// The column with the marks that the file has now, even those that are to go or to change.
    pub(super) fn column_as_read(&self, ids: &[NoteId], has_arpeggio: bool) -> Column {
        let mut column = self.column(ids, has_arpeggio);
        for (note, &id) in column.notes.iter_mut().zip(ids) {
            note.mark = text_of(&self.read, id).and_then(|text| {
                let element = self.writer.spans.texts[text].element;
                let words = self.writer.score.texts[text].content.replace(TAG, "");
                Some(Mark { words, kept: Some(kept_position(self.source, element)?) })
            });
        }
        column
    }

    fn note(&self, id: NoteId, chord: usize) -> ColumnNote {
        let bare = ColumnNote { depth: self.depth(id), chord, ..ColumnNote::default() };
        if self.part.notes[id].is_hidden {
            return bare;
        }
        let span = self.writer.spans.parts[self.part.index].notes[id].sign;
        let (sign, has_brackets) = (self.signs[id], has_brackets(self.source, span));
        ColumnNote { sign, has_brackets, mark: self.mark(id), ..bare }
    }

    fn mark(&self, id: NoteId) -> Option<Mark> {
        let mark = self.writer.plan.parts[self.part.index].marks[id].as_ref()?;
        let kept = match self.kept(id) {
            Some(element) => Some(kept_position(self.source, element)?),
            None => None,
        };
        // A mark that stays keeps the user's way of writing it, such as 5,7 for 35.
        let changes = &self.writer.plan.texts;
        let words = match text_of(&self.read, id).filter(|&text| !changes.is_removed[text]) {
            Some(text) => changes.new_content(self.writer.score, text).replace(TAG, ""),
            None => mark.mark(self.writer.options.style.unwrap_or_default()),
        };
        Some(Mark { words, kept })
    }

    pub(super) fn chord(&self, id: NoteId) -> &ChordSpans {
        &self.writer.spans.chords[self.part.notes[id].chord as usize]
    }

    /// The direction of the stem of the chord that has this note.
    fn stem(&self, id: NoteId, is_beside_other_voice: bool) -> Stem {
        let (note, chord) = (&self.part.notes[id], self.chord(id));
        let stem = chord.is_stem_up.map(stem_from).unwrap_or_else(|| match chord.voice_stem() {
            _ if chord.home_staff != note.staff => Stem::Either,
            Some(stem) if is_beside_other_voice || note.grace != 0 => stem,
            // MuseScore 4 chooses the direction by pitch where the other voices are silent.
            Some(stem) => stem.or(self.stem_by_pitch(id)),
            None if note.grace != 0 => Stem::Up,
            None => self.stem_by_pitch(id),
        });
        let beam = chord.look.is_beam_up.filter(|_| chord.may_have_beam()).map(stem_from);
        beam.map_or(stem, |beam| beam.or(stem))
    }

    /// A beam turns all its stems one way. Which chords it joins is not in the file, so the
    /// direction is known only if all the short chords around this one agree.
    fn stem_by_pitch(&self, id: NoteId) -> Stem {
        let (notes, note) = (&self.part.notes, &self.part.notes[id]);
        let (start, end) = (id.saturating_sub(BEAM_REACH), notes.len().min(id + BEAM_REACH));
        let near: Vec<NoteId> = (start..end)
            .filter(|&other| notes[other].moment.bar() == note.moment.bar())
            .filter(|&other| notes[other].voice == note.voice && notes[other].grace == 0)
            .collect();
        let chords: Vec<&[NoteId]> =
            near.chunk_by(|&a, &b| notes[a].chord == notes[b].chord).collect();
        let is_short = |chord: &[NoteId]| self.chord(chord[0]).may_have_beam();
        let mut runs = chords.chunk_by(|a, b| is_short(a) && is_short(b));
        let run = runs.find(|run| run.iter().any(|chord| chord.contains(&id))).unwrap_or_default();
        let stem = |chord: &&[NoteId]| {
            let depths = chord.iter().map(|&id| self.depth(id));
            match self.chord(chord[0]).is_stem_up {
                _ if notes[chord[0]].staff != note.staff => Stem::Either,
                Some(is_up) => stem_from(is_up),
                None => {
                    Stem::automatic(depths.clone().min().unwrap_or(0), depths.max().unwrap_or(0))
                }
            }
        };
        run.iter().map(stem).reduce(Stem::or).unwrap_or(Stem::Either)
    }
}
