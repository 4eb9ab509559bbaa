//! What is printed on and around each note: its sharp or flat, its ratio, and ordinary text.

use super::{Feature, GeneratedNote, Generator, Part, TextKind};
use crate::naive::{Pitch, Ratio};

const NOTE_TEXT_KINDS: [TextKind; 4] = [
    TextKind::Fingering,
    TextKind::OtherTechnical,
    TextKind::OtherNotation,
    TextKind::NoteheadText,
];

impl Generator<'_> {
    pub(super) fn annotate(&mut self, part: &mut Part) {
        let mut has_fingerings = false;
        for index in 0..part.notes.len() {
            let note = &part.notes[index];
            let (Some(written), Some(intended)) = (note.written(), self.intended(note)) else {
                continue;
            };
            let shows_accidental = needs_accidental(part, note, written) || self.random.one_in(12);
            let mut texts = Vec::new();
            if self.sometimes(Feature::Words, 4) {
                // A 2, 3 or 4 shows a reader that the bare 1s and 5s are fingerings too.
                let fingers = ["2", "3", "4", "1", "5", "5"];
                let finger = self.random.pick(&fingers[..if has_fingerings { 6 } else { 3 }]);
                texts.push((TextKind::Fingering, finger.into()));
                has_fingerings = true;
            }
            if !note.in_chord && self.sometimes(Feature::Words, 3) {
                let syllable = self.random.pick(&["la", "e", "1. Herr", "&amp;", "schön"]);
                texts.push((TextKind::Lyric, syllable.into()));
            }
            let mut ratio = None;
            if !self.omits_ratio(part, note) {
                let (owner, text_kind) = self.text_kind(part, index);
                ratio = Some((owner, (text_kind, self.ratio_text(&intended.ratio))));
            }
            part.notes[index].shows_accidental = shows_accidental;
            part.notes[index].has_ratio = ratio.is_some();
            part.notes[index].texts.extend(texts);
            if let Some((owner, text)) = ratio {
                part.notes[owner].texts.push(text);
            }
        }
    }

    fn omits_ratio(&mut self, part: &Part, note: &GeneratedNote) -> bool {
        if note.continues {
            return self.random.one_in(2);
        }
        // Omit a ratio only where there is no question which earlier ratio applies.
        let alike =
            || same_staff_position(part, note).filter(|other| other.written() == note.written());
        let is_source =
            |other: &GeneratedNote| other.time < note.time && !other.stops_tie && !other.hidden;
        let mut tonics = self.tonics.iter().map(|(time, ..)| time);
        !note.stops_tie
            && tonics.all(|&(bar, onset)| bar != note.time.0 || onset == 0)
            && alike().any(is_source)
            && alike().all(|other| other.time > note.time || other.content == note.content)
            && self.sometimes(Feature::OmittedRatios, 1)
    }

    /// Chooses the note that a note's ratio is attached to, and the kind of text.
    fn text_kind(&mut self, part: &Part, index: usize) -> (usize, TextKind) {
        if !self.spec.has(Feature::RatioForms) {
            return (index, TextKind::Fingering);
        }
        let note = &part.notes[index];
        let together = |other: &GeneratedNote| {
            (other.time, other.staff) == (note.time, note.staff) && other.written().is_some()
        };
        let is_distinct = |other: &GeneratedNote| {
            let semitones = |note: &GeneratedNote| note.written().map_or(0, Pitch::semitones);
            let apart = (semitones(other) - semitones(note)).rem_euclid(12);
            other.grace == 0 && (std::ptr::eq(other, note) || (3..=9).contains(&apart))
        };
        // Lyrics and staff text are matched to notes by pitch, so the pitches must be well apart.
        // If a chord spans both staves, the other staff's notes are candidates too.
        let now = || part.notes.iter().filter(|other| other.time == note.time);
        let spans = now().any(|a| now().any(|b| a.voice == b.voice && a.staff != b.staff));
        let mut candidates =
            now().filter(|other| together(other) || spans && other.written().is_some());
        if !candidates.all(is_distinct) || self.random.one_in(3) {
            return (index, self.random.pick(&NOTE_TEXT_KINDS));
        }
        let first = part.notes.iter().position(together).unwrap_or(index);
        match part.notes[first].in_chord || self.random.one_in(2) {
            true => (self.random.pick(&[first, index]), TextKind::Lyric),
            false => (first, TextKind::Words),
        }
    }

    fn ratio_text(&mut self, ratio: &Ratio) -> String {
        let (numerator, denominator) = ratio.terms();
        if !self.sometimes(Feature::RatioForms, 2) {
            return ratio.to_string();
        }
        self.random.pick(&[
            format!("{numerator} / {denominator}"),
            format!("({numerator}/{denominator})"),
            format!("{numerator}⁄{denominator}"),
            format!("{numerator}:{denominator}"),
            format!("{denominator}:{numerator}"),
            format!("{}/{denominator}", &numerator * 2_u8),
        ])
    }
}

/// The notes of a bar and staff that share a line or space with `note`, itself among them.
fn same_staff_position<'a>(
    part: &'a Part,
    note: &GeneratedNote,
) -> impl Iterator<Item = &'a GeneratedNote> {
    let line = |note: &GeneratedNote| (note.time.0, note.staff, note.written().map(|p| p.steps));
    let own = line(note);
    part.notes.iter().filter(move |other| line(other) == own)
}

/// Whether a careful engraver prints the note's sharp, flat or natural.
fn needs_accidental(part: &Part, note: &GeneratedNote, written: Pitch) -> bool {
    let (since, sharps) = part.key_at(note.time);
    let differs_from_key = written.alter() != written.alter_in_key(sharps);
    let so_far = || same_staff_position(part, note).filter(|other| other.time <= note.time);
    let last_established = so_far()
        .filter(|other| other.time < note.time && other.time >= since)
        .filter(|other| !other.hidden && !other.stops_tie && other.grace == 0)
        .map(GeneratedNote::moment)
        .max();
    let has_other_alter = so_far()
        .any(|other| Some(other.moment()) >= last_established && other.written() != Some(written));
    let follows_hidden = || {
        let mut before = part.notes.iter().filter(|other| other.voice == note.voice);
        before.any(|other| other.hidden && other.starts_tie && other.time < note.time)
    };
    if note.continues {
        return follows_hidden();
    }
    note.hidden
        || note.stops_tie
        || has_other_alter
        || (last_established.is_none() && differs_from_key)
}
