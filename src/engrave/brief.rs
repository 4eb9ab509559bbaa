//! What the patch must know of an FJS score, and the MusicXML that MuseScore is given.
//!
//! In that MusicXML each note, and each key on each staff, bears a ticket: a text with its number
//! in the brief. The import keeps text, so the tickets tell which native element is which.

use std::collections::BTreeMap;

use super::{fault, legend};
use crate::diagnostic::{Diagnostic, Error};
use crate::engine::{Analysis, PartAnalysis, Purpose, analyze};
use crate::file::{Parsed, ScoreFile};
use crate::musicxml::Instrumenter;
use crate::options::Options;
use crate::score::{LineKind, Meaning, Moment, NoteId, Part, Score, Staff, TextId};
use crate::theory::{Accidental, Alter, KeyEntries, Letter, Pitch, Spelling, Style};

pub(super) const NOTE_TICKET: &str = "fjs-note-";
pub(super) const KEY_TICKET: &str = "fjs-key-";
const MIDI_A4: f64 = 69.0;

#[derive(Default)]
pub(super) struct Brief {
    pub(super) parts: Vec<PartBrief>,
    /// The notes of all parts, in file order.
    pub(super) notes: Vec<NoteBrief>,
    pub(super) keys: Vec<KeyBrief>,
    /// The words that start transposition lines.
    pub(super) labels: Vec<String>,
    pub(super) legend: Vec<String>,
}

pub(super) struct PartBrief {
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

pub(super) struct NoteBrief {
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
pub(super) struct KeyBrief {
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

impl Brief {
    /// Reads what `convert` wrote. Returns the MusicXML with its tickets too.
    pub(super) fn of(converted: &[u8], options: &Options) -> Result<(Self, String), Error> {
        let options = rereading(options);
        let file = ScoreFile::open(converted)?;
        let Parsed { score, spans, problems: mut reported } = file.parse(&options)?;
        let analysis = analyze(&score, &options, Purpose::Convert, &mut reported);
        let mut edits = Instrumenter::new(file.text(), &spans, replaced_texts(&score, &analysis));
        let mut brief = Self::default();
        for (part, read) in score.parts.iter().zip(&analysis.parts) {
            brief.add_part(&score, &analysis, part, &mut edits);
            brief.add_keys(&score, part, read, &mut edits);
            brief.add_lines(&score, read, &mut edits);
        }
        let pitches = brief.notes.iter().map(|note| &note.pitch);
        let style = style_of(brief.notes.iter().filter_map(|note| note.mark.as_deref()));
        let accidentals = pitches.clone().map(Pitch::accidental);
        brief.legend = legend::lines(accidentals, &analysis.declarations.dialect, style);
        let has_halves = pitches.clone().any(|pitch| !pitch.spelling.alter().is_whole());
        brief.legend.extend(has_halves.then(|| legend::HALF_SIGNS.to_owned()));
        let notations = analysis.parts.iter().map(|part| &part.notation);
        let has_keys = notations.clone().any(|its| !its.keys.changes().is_empty());
        let has_lines = notations.clone().any(|its| !its.lines.all().is_empty());
        brief.legend.extend(has_keys.then(|| legend::KEYS.to_owned()));
        brief.legend.extend(has_lines.then(|| legend::LINES.to_owned()));
        let text = edits.finish();
        Ok((brief, text.ok_or_else(|| fault("two changes overlap"))?))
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
        self.parts.push(PartBrief {
            name: part.name.clone(),
            bars: (0..).map_while(|bar| part.bar_number(bar)).map(str::to_owned).collect(),
            has_octave_lines: part.line_ends.iter().any(|its| its.kind == LineKind::OctaveShift),
        });
        let first = self.notes.len();
        for id in 0..part.notes.len() {
            edits.add_fingering(part.index, id, &format!("{NOTE_TICKET}{}", first + id));
            self.notes.push(NoteBrief::of(analysis, part, id));
        }
        add_fingerings(score, part, &analysis.parts[part.index], &mut self.notes[first..]);
    }

    fn add_keys(
        &mut self,
        score: &Score,
        part: &Part,
        read: &PartAnalysis,
        edits: &mut Instrumenter,
    ) {
        let mut previous = &KeyEntries::new();
        for (moment, key) in read.notation.keys.changes() {
            let Some(text) = key.text else { continue };
            let style = style_of([&*score.texts[text].content].into_iter());
            for staff in 1..=part.staves.max(1) {
                edits.add_words(text, staff, &format!("{KEY_TICKET}{}", self.keys.len()));
                let ordinary = part.key(staff, *moment);
                let entries = drawn_entries(&key.entries, previous).into_iter();
                let entries = entries.map(|(class, accidental)| KeyEntry {
                    letter: class.letter(),
                    figure: accidental.mark(style),
                    sign: Some(class.alter()).filter(|&its| its != ordinary.alter(class.letter())),
                });
                self.keys.push(KeyBrief { moment: *moment, entries: entries.collect() });
            }
            previous = &key.entries;
        }
    }

    /// Notes each line's words, and gives dashes to a line that is only words and a "loco".
    fn add_lines(&mut self, score: &Score, read: &PartAnalysis, edits: &mut Instrumenter) {
        for line in &read.notation.line_sources {
            self.labels.push(score.texts[line.label].content.trim().to_owned());
            if line.ends.is_empty() {
                edits.add_dashes(line.label, line.loco);
            }
        }
    }
}

impl NoteBrief {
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

/// The options for reading a converted score: only those that say what its texts are.
pub(super) fn rereading(options: &Options) -> Options {
    Options {
        from: options.from.clone(),
        verse: options.verse,
        tolerance: options.tolerance,
        marks: options.marks,
        ..Options::default()
    }
}

/// The texts that the patch makes anew, or that it has no use for.
fn replaced_texts<'s>(
    score: &'s Score,
    analysis: &'s Analysis,
) -> impl Iterator<Item = TextId> + 's {
    let spacers = score.annotations().filter(|(.., meaning)| matches!(meaning, Meaning::Spacer));
    let marks = analysis.parts.iter().flat_map(|part| &part.notation.mark_texts);
    score.drawn_texts().chain(spacers.map(|(id, ..)| id)).chain(marks.map(|&(_, id)| id))
}

fn add_fingerings(score: &Score, part: &Part, read: &PartAnalysis, notes: &mut [NoteBrief]) {
    let texts = score.annotations().filter(|(_, text, _)| text.place.part() == Some(part.index));
    let marks: BTreeMap<TextId, NoteId> =
        read.notation.mark_texts.iter().map(|&(note, text)| (text, note)).collect();
    for (id, text, meaning) in texts {
        let Some(note) = text.kind.fingered_note() else { continue };
        if marks.contains_key(&id) {
            let style = style_of([&*text.content].into_iter());
            notes[note].mark = read.notation.marks[note].as_ref().map(|mark| mark.mark(style));
        } else if !matches!(meaning, Meaning::Spacer) && !text.content.trim().is_empty() {
            notes[note].fingerings.push(text.content.trim().to_owned());
        }
    }
}

fn style_of<'t>(mut texts: impl Iterator<Item = &'t str>) -> Style {
    // A text may hold `1/1 = D` before its key.
    let has_stroke = |text: &str| text.rsplit(':').next().is_some_and(|its| its.contains('/'));
    if texts.any(has_stroke) { Style::Stroke } else { Style::Minus }
}

/// A key with no entries is drawn as a 1 for each entry that it cancels.
fn drawn_entries(entries: &KeyEntries, previous: &KeyEntries) -> KeyEntries {
    if entries.is_empty() {
        previous.keys().map(|&class| (class, Accidental::NONE)).collect()
    } else {
        entries.clone()
    }
}
