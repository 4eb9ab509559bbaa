//! A second reader of FJS scores, which shares no code with the `fjs` crate.
//!
//! The crate goes forward through a score and keeps state. This reader keeps none: for each note it
//! searches backwards for the mark, key and lines that apply. That is slow, but each rule takes a
//! few lines that are easy to compare with the definition of the FJS.
//!
//! It reads only tagged fingerings as marks, since those are what the converter writes.

mod cautionary;
mod pitch;
mod printed;
mod ratio;
mod read;
mod score;
mod tests;
pub(crate) mod text;

use num_rational::Rational64;

pub(crate) use pitch::{Name, Pitch};
pub(crate) use ratio::Ratio;
pub(crate) use score::{Kind, Note, Place, Score, Time};
use score::{LineNumber, Sign};

/// A note's exact pitch.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct ResolvedNote {
    pub(crate) place: Place,
    /// Above 1/1, within one octave.
    pub(crate) ratio: Ratio,
    /// The concert pitch, above the Pythagorean C4.
    pub(crate) pitch: Ratio,
}

impl Score {
    pub(crate) fn read(xml: &str) -> Self {
        let mut score = read::score(xml);
        score.spell_decimal_alters();
        score
    }

    /// The exact pitch of each pitched note, in file order.
    pub(crate) fn resolve(&self) -> Vec<ResolvedNote> {
        let resolve = |note: &Note| {
            let pitch = self.pitch(note);
            let tonic = self.tonic(note.place.time).exact();
            ResolvedNote {
                place: note.place,
                ratio: (pitch.clone() / &tonic).in_one_octave(),
                pitch,
            }
        };
        self.notes.iter().map(resolve).collect()
    }

    /// The concert pitch of a note, above C4.
    pub(crate) fn pitch(&self, note: &Note) -> Ratio {
        let concert = note.written + self.transposition(note.place);
        concert.with_accidental(&self.accidental(note))
    }

    /// The whole FJS accidental of a note, from tie, bar, key and lines.
    fn accidental(&self, note: &Note) -> Ratio {
        if let (None, Some(start)) = (&note.mark, self.tie_start(note)) {
            return self.accidental(start);
        }
        let from_bar = || self.last_marked(note)?.mark.clone();
        let written = note.mark.clone().or_else(from_bar);
        written.unwrap_or_else(|| self.key_accidental(note)) * &self.lines_over(note.place)
    }

    /// The latest note in the bar whose mark still applies to this one.
    fn last_marked(&self, note: &Note) -> Option<&Note> {
        self.same_pitch_so_far(note)
            .filter(|other| other.mark.is_some() && note.is_affected_by(other))
            .max_by_key(|other| other.moment())
    }

    fn key_accidental(&self, note: &Note) -> Ratio {
        let key = self.last_sign(note.place, |kind| match kind {
            Kind::FjsKey(entries) => Some(entries),
            _ => None,
        });
        let entry = key.and_then(|(time, entries)| {
            // A letter with no sign takes its sharp or flat from the ordinary key at the time of
            // the FJS key, even if the ordinary key has changed since.
            let then = Place { time, ..note.place };
            let bare = self.key_alter(then, note.written.letter());
            entries.iter().find(|entry| {
                entry.letter == note.written.letter()
                    && entry.alter.unwrap_or(bare) == note.written.alter()
            })
        });
        entry.map_or(Ratio::ONE, |entry| entry.accidental.clone())
    }

    fn lines_over(&self, place: Place) -> Ratio {
        let signs: Vec<&Sign> = self.signs_so_far(place).collect();
        let stopped = |start: &Sign, number: LineNumber| {
            signs.iter().rev().any(|stop| {
                matches!(stop.kind, Kind::LineStop { number: n } if n.is_none_or(|n| n == number))
                    && stop.time > start.time
            })
        };
        signs
            .iter()
            .filter_map(|sign| match &sign.kind {
                Kind::LineStart { number, accidental } if !stopped(sign, *number) => {
                    Some(accidental)
                }
                _ => None,
            })
            .fold(Ratio::ONE, |product, accidental| product * accidental)
    }

    /// The note from which a tie leads to this one.
    pub(crate) fn tie_start(&self, end: &Note) -> Option<&Note> {
        self.tie_start_where(end, |start| start.written == end.written)
    }

    fn tie_start_where(&self, end: &Note, is_alike: impl Fn(&Note) -> bool) -> Option<&Note> {
        if !end.stops_tie {
            return None;
        }
        let Place { part, staff, time } = end.place;
        let in_bar = self.bar(part, time.bar).iter().filter(|start| {
            start.moment() < end.moment()
                && is_same_onset(start.place.time.onset + start.duration, time.onset)
        });
        let over_barline = self
            .bar_before(end)
            .iter()
            .filter(|start| start.closes_bar && is_same_onset(time.onset, Rational64::ZERO));
        // A tie has only one end, and an end in the same voice takes priority.
        let is_claimed = |start: &Note| {
            start.voice != end.voice
                && self.bar(part, time.bar).iter().any(|other_end| {
                    other_end.stops_tie
                        && other_end.place.time == time
                        && (&other_end.voice, other_end.written) == (&start.voice, start.written)
                })
        };
        in_bar
            .chain(over_barline)
            .filter(|start| start.starts_tie && is_alike(start) && !is_claimed(start))
            .min_by_key(|start| (start.voice != end.voice, start.place.staff != staff))
    }

    /// The 1/1 in force, from any part. The first also covers what comes before it.
    pub(crate) fn tonic(&self, time: Time) -> Name {
        let tonics = self.signs.iter().filter_map(|sign| match &sign.kind {
            Kind::Tonic(name) => Some((sign.time, name)),
            _ => None,
        });
        let so_far = tonics.clone().filter(|(from, _)| *from <= time);
        let last = so_far.max_by_key(|(from, _)| *from);
        last.or_else(|| tonics.min_by_key(|(from, _)| *from))
            .map_or(Name::C4, |(_, name)| name.clone())
    }

    /// The interval from written to concert pitch.
    pub(crate) fn transposition(&self, place: Place) -> Pitch {
        let last = self.last_sign(place, |kind| match kind {
            Kind::Transpose(interval) => Some(*interval),
            _ => None,
        });
        last.map(|(_, interval)| interval).unwrap_or_default()
    }

    fn last_sign<'a, T>(
        &'a self,
        place: Place,
        pick: impl Fn(&'a Kind) -> Option<T>,
    ) -> Option<(Time, T)> {
        self.signs_so_far(place)
            .filter_map(|sign| Some((sign.time, pick(&sign.kind)?)))
            .max_by_key(|(time, _)| *time)
    }

    fn signs_so_far(&self, place: Place) -> impl Iterator<Item = &Sign> {
        let start = self.signs.partition_point(|sign| sign.part < place.part);
        let end = self.signs.partition_point(|sign| sign.part <= place.part);
        self.signs[start..end]
            .iter()
            .filter(move |sign| sign.is_on_staff_of(place) && sign.time <= place.time)
    }

    /// The other notes of this written pitch, bar and staff that start no later.
    fn same_pitch_so_far(&self, note: &Note) -> impl Iterator<Item = &Note> {
        self.staff_so_far(note).filter(|other| other.written == note.written)
    }

    /// The other notes of this bar and staff that start no later.
    pub(crate) fn staff_so_far(&self, note: &Note) -> impl Iterator<Item = &Note> {
        let bar = self.bar(note.place.part, note.place.time.bar);
        bar.iter().filter(|other| {
            other.span != note.span
                && other.place.staff == note.place.staff
                && other.moment() <= note.moment()
        })
    }

    pub(crate) fn bar_before(&self, note: &Note) -> &[Note] {
        let before = note.place.time.bar.checked_sub(1);
        before.map_or(&[], |bar| self.bar(note.place.part, bar))
    }

    /// The notes of one bar of one part, which lie together in the file.
    pub(crate) fn bar(&self, part: usize, bar: usize) -> &[Note] {
        let part_and_bar = |note: &Note| (note.place.part, note.place.time.bar);
        let start = self.notes.partition_point(|note| part_and_bar(note) < (part, bar));
        let end = self.notes.partition_point(|note| part_and_bar(note) <= (part, bar));
        &self.notes[start..end]
    }
}

/// Whether two onsets are equal, allowing for the rounding of tuplets.
fn is_same_onset(a: Rational64, b: Rational64) -> bool {
    a.max(b) - a.min(b) < Rational64::new(1, 32)
}
