//! Lists the notes, keys and lines to engrave, and prepares the MusicXML that MuseScore is given.
//!
//! In that MusicXML, each note, and each key on each staff, has a placeholder: a text with its
//! index in the list. MuseScore's import keeps texts, so the placeholders show which of its
//! elements is which.

use std::collections::BTreeMap;

use super::errors::internal_error;
use super::legend;
use crate::diagnostic::{Diagnostic, Error};
use crate::engine::{Analysis, PartAnalysis, Purpose, analyze};
use crate::file::{Parsed, ScoreFile};
use crate::musicxml::Instrumenter;
use crate::options::Options;
use crate::score::{LineKind, Meaning, Moment, NoteId, Part, Score, Staff, TextId};
use crate::theory::{Accidental, Alter, KeyEntries, Letter, Pitch, Spelling, Style};

pub(super) const NOTE_PLACEHOLDER: &str = "fjs-note-";
pub(super) const KEY_PLACEHOLDER: &str = "fjs-key-";
const MIDI_A4: f64 = 69.0;

#[derive(Default)]
pub(super) struct Content {
    pub(super) parts: Vec<PartContent>,
    /// The notes of all parts, in file order.
    pub(super) notes: Vec<NoteContent>,
    pub(super) keys: Vec<KeyContent>,
    /// The words that start transposition lines.
    pub(super) labels: Vec<String>,
    pub(super) legend: Vec<String>,
}

pub(super) struct PartContent {
    name: String,
    bars: Vec<String>,
    pub(super) has_octave_lines: bool,
}

/// The notes of a column stand one above the other, so their marks must share the room.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Column {
    pub(super) part: usize,
    pub(super) staff: Staff,
    pub(super) moment: Moment,
    pub(super) grace: i32,
}

pub(super) struct NoteContent {
    pub(super) column: Column,
    /// The same for the notes of one chord, and greater for a later voice.
    pub(super) chord: u32,
    beat: f64,
    pub(super) pitch: Pitch,
    /// The MIDI key of its concert pitch, with a half for a quarter tone.
    pub(super) key: f64,
    /// How far it sounds above that key, in cents.
    pub(super) detuning: f64,
    pub(super) mark: Option<String>,
    pub(super) fingerings: Vec<String>,
    pub(super) is_hidden: bool,
}

/// An FJS key on one staff.
pub(super) struct KeyContent {
    pub(super) moment: Moment,
    pub(super) entries: Vec<KeyEntry>,
}

#[derive(Clone)]
pub(super) struct KeyEntry {
    pub(super) letter: Letter,
    pub(super) figure: String,
    /// The sign in parentheses, if the ordinary key gives the letter another.
    pub(super) sign: Option<Alter>,
}

impl Content {
    /// Reads what `convert` wrote. Returns the MusicXML with its placeholders too.
    pub(super) fn of(converted: &[u8], options: &Options) -> Result<(Self, String), Error> {
        let options = options.for_rereading();
        let file = ScoreFile::open(converted)?;
        let Parsed { score, spans, problems: mut reported } = file.parse(&options)?;
        let analysis = analyze(&score, &options, Purpose::Convert, &mut reported);
        let mut edits = file.instrumenter(&spans, replaced_texts(&score, &analysis))?;
        let mut content = Self::default();
        for (part, analyzed) in score.parts.iter().zip(&analysis.parts) {
            content.add_part(&score, &analysis, part, &mut edits);
            content.add_keys(&score, part, analyzed, &mut edits);
            content.add_lines(&score, analyzed, &mut edits);
        }
        let pitches = content.notes.iter().map(|note| &note.pitch);
        let style = style_of(content.notes.iter().filter_map(|note| note.mark.as_deref()));
        let accidentals = pitches.clone().map(Pitch::accidental);
        content.legend = legend::lines(accidentals, &analysis.declarations.dialect, style);
        let has_halves = pitches.clone().any(|pitch| !pitch.spelling.alter().is_whole());
        content.legend.extend(has_halves.then(|| legend::HALF_SIGNS.to_owned()));
        let notations = analysis.parts.iter().map(|part| &part.notation);
        let has_keys = notations.clone().any(|notation| !notation.keys.changes().is_empty());
        let has_lines = notations.clone().any(|notation| !notation.lines.all().is_empty());
        content.legend.extend(has_keys.then(|| legend::KEYS.to_owned()));
        content.legend.extend(has_lines.then(|| legend::LINES.to_owned()));
        let text = edits.finish();
        Ok((content, text.ok_or_else(|| internal_error("two changes overlap"))?))
    }

    /// The numbers of the visible notes in each column.
    pub(super) fn columns(&self) -> BTreeMap<Column, Vec<usize>> {
        let mut columns: BTreeMap<Column, Vec<usize>> = BTreeMap::new();
        for (number, note) in self.notes.iter().enumerate().filter(|(_, note)| !note.is_hidden) {
            columns.entry(note.column).or_default().push(number);
        }
        columns
    }

    /// Names the place of a note in a diagnostic.
    pub(super) fn at(&self, number: usize, mut diagnostic: Diagnostic) -> Diagnostic {
        let note = &self.notes[number];
        let part = &self.parts[note.column.part];
        diagnostic.part = Some(part.name.clone());
        diagnostic.measure = part.bars.get(note.column.moment.bar()).cloned();
        (diagnostic.beat, diagnostic.staff) = (Some(note.beat), Some(note.column.staff.into()));
        diagnostic
    }

    fn add_part(
        &mut self,
        score: &Score,
        analysis: &Analysis,
        part: &Part,
        edits: &mut Instrumenter,
    ) {
        self.parts.push(PartContent {
            name: part.name.clone(),
            bars: (0..).map_while(|bar| part.bar_number(bar)).map(str::to_owned).collect(),
            has_octave_lines: part.line_ends.iter().any(|end| end.kind == LineKind::OctaveShift),
        });
        let first = self.notes.len();
        for id in 0..part.notes.len() {
            edits.add_fingering(part.index, id, &format!("{NOTE_PLACEHOLDER}{}", first + id));
            self.notes.push(NoteContent::of(analysis, part, id));
        }
        add_fingerings(score, part, &analysis.parts[part.index], &mut self.notes[first..]);
    }

    fn add_keys(
        &mut self,
        score: &Score,
        part: &Part,
        analyzed: &PartAnalysis,
        edits: &mut Instrumenter,
    ) {
        let mut previous = &KeyEntries::new();
        for (moment, key) in analyzed.notation.keys.changes() {
            let Some(text) = key.text else { continue };
            let style = style_of([&*score.texts[text].content].into_iter());
            for staff in 1..=part.staves.max(1) {
                edits.add_words(text, staff, &format!("{KEY_PLACEHOLDER}{}", self.keys.len()));
                let ordinary = part.key(staff, *moment);
                let entries = drawn_entries(&key.entries, previous).into_iter();
                let entries = entries.map(|(class, accidental)| KeyEntry {
                    letter: class.letter(),
                    figure: accidental.mark(style),
                    sign: (class.alter() != ordinary.alter(class.letter()))
                        .then_some(class.alter()),
                });
                self.keys.push(KeyContent { moment: *moment, entries: entries.collect() });
            }
            previous = &key.entries;
        }
    }

    /// Records each line's label, and adds dashes to a line that has only a label and a "loco".
    fn add_lines(&mut self, score: &Score, analyzed: &PartAnalysis, edits: &mut Instrumenter) {
        for line in &analyzed.notation.line_sources {
            self.labels.push(score.texts[line.label].content.trim().to_owned());
            if line.ends.is_empty() {
                edits.add_dashes(line.label, line.loco);
            }
        }
    }
}

impl NoteContent {
    fn of(analysis: &Analysis, part: &Part, id: NoteId) -> Self {
        let (note, pitch) = (&part.notes[id], &analysis.parts[part.index].pitches[id]);
        let concert = pitch.moved(part.transposition(note.staff, note.moment));
        let (moment, grace) = note.onset();
        Self {
            column: Column { part: part.index, staff: note.staff, moment, grace },
            chord: note.chord,
            beat: part.beat(moment),
            pitch: pitch.clone(),
            key: MIDI_A4 + (concert.spelling - Spelling::A4).tempered_cents() / 100.0,
            detuning: analysis.declarations.detuning(&concert, moment),
            mark: None,
            fingerings: Vec::new(),
            is_hidden: note.is_hidden,
        }
    }
}

/// The texts to take out before the import, because the patch writes them again or does not need
/// them.
fn replaced_texts<'s>(
    score: &'s Score,
    analysis: &'s Analysis,
) -> impl Iterator<Item = TextId> + 's {
    let spacers = score.annotations().filter(|(.., meaning)| matches!(meaning, Meaning::Spacer));
    let marks = analysis.parts.iter().flat_map(|part| &part.notation.mark_texts);
    score.drawn_texts().chain(spacers.map(|(id, ..)| id)).chain(marks.map(|&(_, id)| id))
}

fn add_fingerings(score: &Score, part: &Part, analyzed: &PartAnalysis, notes: &mut [NoteContent]) {
    let texts = score.annotations().filter(|(_, text, _)| text.place.part() == Some(part.index));
    let marks: BTreeMap<TextId, NoteId> =
        analyzed.notation.mark_texts.iter().map(|&(note, text)| (text, note)).collect();
    for (id, text, meaning) in texts {
        let Some(note) = text.kind.fingered_note() else { continue };
        if marks.contains_key(&id) {
            let style = style_of([&*text.content].into_iter());
            notes[note].mark = analyzed.notation.marks[note].as_ref().map(|mark| mark.mark(style));
        } else if !matches!(meaning, Meaning::Spacer) && !text.content.trim().is_empty() {
            notes[note].fingerings.push(text.content.trim().to_owned());
        }
    }
}

fn style_of<'t>(mut texts: impl Iterator<Item = &'t str>) -> Style {
    // A text may hold `1/1 = D` before its key.
    let has_slash = |text: &str| text.rsplit(':').next().is_some_and(|words| words.contains('/'));
    if texts.any(has_slash) { Style::Stroke } else { Style::Minus }
}

/// A key with no entries is drawn as a 1 for each entry that it cancels.
fn drawn_entries(entries: &KeyEntries, previous: &KeyEntries) -> KeyEntries {
    if entries.is_empty() {
        previous.keys().map(|&class| (class, Accidental::NONE)).collect()
    } else {
        entries.clone()
    }
}
