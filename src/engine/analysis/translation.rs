//! Renames a score's pitches and notation in another dialect. No sound changes.

use rustc_hash::FxHashMap;

use super::{Key, Line, Lines, PartAnalysis};
use crate::score::Timeline;
use crate::theory::{Accidental, Dialect, Interval, KeyEntries, Pitch, Pythagorean};

/// Translates between two dialects. It caches each accidental, since a score has few distinct ones.
pub(crate) struct Translator<'a> {
    from: &'a Dialect,
    to: &'a Dialect,
    known: FxHashMap<Accidental, Interval>,
}

impl<'a> Translator<'a> {
    pub(crate) fn new(from: &'a Dialect, to: &'a Dialect) -> Self {
        Self { from, to, known: FxHashMap::default() }
    }

    /// The new accidental, and how far the note under it moves.
    fn renamed(&mut self, accidental: &Accidental) -> &Interval {
        let rename = |accidental: &Accidental| self.to.renamed(accidental, self.from);
        self.known.entry(accidental.clone()).or_insert_with_key(rename)
    }

    pub(super) fn changes(&mut self, accidental: &Accidental) -> bool {
        let renamed = self.renamed(accidental);
        renamed.pythagorean != Pythagorean::UNISON || renamed.accidental != *accidental
    }

    /// Translates a pitch. If its note has to change, it is respelled to need at most a double
    /// sharp or flat.
    pub(crate) fn pitch(&mut self, pitch: &Pitch) -> Pitch {
        let renamed = &Pitch::from(pitch.spelling) + self.renamed(&pitch.accidental);
        if renamed.spelling == pitch.spelling {
            return renamed;
        }
        renamed.canonical().within_double_signs()
    }

    pub(super) fn part(&mut self, part: &mut PartAnalysis) {
        for pitch in &mut part.pitches {
            *pitch = self.pitch(pitch);
        }
        let resolved = part.resolved.iter_mut().map(|resolved| &mut resolved.accidental);
        for accidental in resolved.chain(part.notation.marks.iter_mut().flatten()) {
            *accidental = self.renamed(accidental).accidental.clone();
        }
        let lines = part.notation.lines.all().iter().map(|line| Line {
            accidental: self.renamed(&line.accidental).accidental.clone(),
            ..line.clone()
        });
        part.notation.lines = Lines::new(lines.collect());
        let mut keys = Timeline::default();
        for (moment, key) in part.notation.keys.changes() {
            keys.set(*moment, self.key(key));
        }
        part.notation.keys = keys;
    }

    /// Translation can move an entry onto a note that already has one, as F5 and Ft11 collide. The
    /// entry that did not move is kept, and the notes of the other get marks instead.
    fn key(&mut self, key: &Key) -> Key {
        let mut entries = KeyEntries::new();
        for (&class, accidental) in &key.entries {
            let renamed = self.renamed(accidental);
            let moved = class + renamed.pythagorean;
            if moved == class || !entries.contains_key(&moved) {
                entries.insert(moved, renamed.accidental.clone());
            }
        }
        let text = if entries == key.entries { key.text } else { None };
        Key { text, entries }
    }
}
