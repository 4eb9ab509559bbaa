//! Works out sharps and flats from what is printed, as a player must, without using `<alter>`.

use super::score::{Kind, Time};
use super::{Note, Pitch, Place, Score};

impl Score {
    /// The alter that printed accidentals, ties and the key give a note. `None` if it depends on a
    /// sign of another system, such as an arrow.
    pub(crate) fn printed_alter(&self, note: &Note) -> Option<i32> {
        if let Some(name) = &note.accidental {
            return alter_of(name);
        }
        let is_alike = |start: &Note| match note.has_decimal_alter() {
            true => start.written.steps == note.written.steps,
            false => start.written == note.written,
        };
        if let Some(start) = self.tie_start_where(note, is_alike) {
            return self.printed_alter(start);
        }
        // A new key cancels the bar's accidentals.
        let since = self.key(note.place).map(|(time, _)| time);
        let last = self
            .staff_so_far(note)
            .filter(|other| other.written.steps == note.written.steps && note.is_affected_by(other))
            .filter(|other| other.accidental.is_some() && Some(other.place.time) >= since)
            .max_by_key(|other| other.moment());
        match last {
            Some(other) => self.printed_alter(other),
            None => Some(self.key_alter(note.place, note.written.letter())),
        }
    }

    /// Whether the printed signs give the note's spelling. A hidden note always passes.
    pub(crate) fn is_printed_correctly(&self, note: &Note) -> bool {
        note.hidden || self.printed_alter(note) == Some(note.written.alter())
    }

    pub(super) fn key_alter(&self, place: Place, letter: char) -> i32 {
        self.key(place)
            .and_then(|(_, key)| key.iter().find(|pitch| pitch.letter() == letter))
            .map_or(0, |pitch| pitch.alter())
    }

    fn key(&self, place: Place) -> Option<(Time, &[Pitch])> {
        self.last_sign(place, |kind| match kind {
            Kind::Key(pitches) => Some(pitches.as_slice()),
            _ => None,
        })
    }

    /// A decimal `<alter>` includes a tuning, so the spelling has to come from the printed signs.
    pub(super) fn spell_decimal_alters(&mut self) {
        for index in 0..self.notes.len() {
            let note = &self.notes[index];
            if note.has_decimal_alter()
                && let Some(alter) = self.printed_alter(note)
            {
                self.notes[index].written = note.written.with_alter(alter);
            }
        }
    }
}

fn alter_of(accidental: &str) -> Option<i32> {
    match accidental {
        "triple-flat" => Some(-3),
        "flat-flat" => Some(-2),
        "flat" | "natural-flat" => Some(-1),
        "natural" => Some(0),
        "sharp" | "natural-sharp" => Some(1),
        "double-sharp" | "sharp-sharp" => Some(2),
        "triple-sharp" => Some(3),
        _ => None,
    }
}
