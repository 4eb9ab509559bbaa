//! Rhythms, chords, ties and tunings.

use super::signs::SECOND_ENDING;
use super::{BEAT, Content, Feature, GeneratedNote, Generator, Part, Time};
use crate::naive::Pitch;

impl Generator<'_> {
    pub(super) fn add_notes(&mut self, part: &mut Part) {
        let mut voice = 0;
        for staff in 1..=part.staves {
            let extra_voices = self.up_to_two(Feature::Voices, 2);
            for _ in 0..=extra_voices {
                voice += 1;
                self.add_voice(part, voice, staff);
            }
        }
        // The sort is stable, so the notes of each voice stay together within a bar.
        part.notes.sort_by_key(|note| note.time.0);
    }

    /// The number of successes in two tries of [`Self::sometimes`].
    fn up_to_two(&mut self, feature: Feature, times: usize) -> usize {
        usize::from(self.sometimes(feature, times)) + usize::from(self.sometimes(feature, times))
    }

    fn add_voice(&mut self, part: &mut Part, voice: usize, staff: usize) {
        let mut previous = None;
        for (time, duration) in self.rhythm(voice) {
            let template =
                GeneratedNote { time, duration, voice, staff, ..GeneratedNote::default() };
            if self.random.one_in(8) {
                part.notes.push(template);
                previous = None;
            } else if part.percussion {
                let content = Content::Unpitched;
                part.notes.push(GeneratedNote { content, ..template });
            } else {
                self.add_graces(part, &template);
                let mut chord = self.chord(part, &template);
                self.tie(part, previous, &mut chord);
                previous = Some(part.notes.len() + self.random.below(chord.len()));
                part.notes.extend(chord);
            }
        }
    }

    fn rhythm(&mut self, voice: usize) -> Vec<(Time, usize)> {
        let mut rhythm = Vec::new();
        for bar in 0..self.bars.len() {
            let (mut onset, length) = (0, self.bars[bar].beats * BEAT);
            while onset < length {
                // Signs are written in the first voice, so it needs a note or rest on every beat.
                let (count, duration) =
                    if voice > 1 && onset + BEAT < length && self.random.one_in(3) {
                        (1, 2 * BEAT)
                    } else if self.sometimes(Feature::Tuplets, 6) {
                        (3, BEAT / 3)
                    } else {
                        self.random.pick(&[(1, BEAT), (1, BEAT), (2, BEAT / 2)])
                    };
                for _ in 0..count {
                    rhythm.push(((bar, onset), duration));
                    onset += duration;
                }
            }
        }
        rhythm
    }

    fn add_graces(&mut self, part: &mut Part, main: &GeneratedNote) {
        if self.sometimes(Feature::Graces, 6) {
            for grace in self.random.pick(&[-2, -1, -1])..0 {
                let template = GeneratedNote { grace, duration: 0, ..main.clone() };
                let chord = self.chord(part, &template);
                part.notes.extend(chord);
            }
        }
    }

    fn chord(&mut self, part: &Part, template: &GeneratedNote) -> Vec<GeneratedNote> {
        let extra_notes = self.up_to_two(Feature::Chords, 3);
        let mut pitches: Vec<Pitch> =
            (0..=extra_notes).map(|_| self.random.pick(&self.pitches)).collect();
        pitches.sort_by_key(|pitch| (pitch.steps, pitch.fifths));
        pitches.dedup();

        let cue = self.sometimes(Feature::Cues, 10);
        let notes = pitches.into_iter().enumerate().map(|(index, written)| {
            let crosses = part.staves == 2 && self.sometimes(Feature::CrossStaff, 5);
            GeneratedNote {
                staff: if crosses { 3 - template.staff } else { template.staff },
                in_chord: index > 0,
                content: self.content(part, written, template.time),
                hidden: self.sometimes(Feature::Hidden, 8),
                cue,
                ..template.clone()
            }
        });
        notes.collect()
    }

    fn content(&mut self, part: &Part, written: Pitch, (bar, _): Time) -> Content {
        let concert = written + part.transposition;
        let exact = if self.bars[bar].is_shifted && !self.random.one_in(12) {
            self.random.tuning(concert, &self.accidentals[1..2])
        } else if self.sometimes(Feature::Enharmonics, 4) {
            // A tie may extend the note past a later change of 1/1, so the pitch must fit every
            // 1/1.
            let tonics: Vec<_> = self.tonic_names((usize::MAX, 0)).collect();
            self.random.respelling(concert, &self.accidentals, &tonics)
        } else {
            self.random.tuning(concert, &self.accidentals)
        };
        Content::Pitched { written, exact }
    }

    /// Perhaps ties a note of `chord` to the one at the index `previous`.
    fn tie(&mut self, part: &mut Part, previous: Option<usize>, chord: &mut [GeneratedNote]) {
        let (bar, onset) = chord[0].time;
        // Ties matter most where they cross a barline.
        if !self.sometimes(Feature::Ties, if onset == 0 { 2 } else { 5 }) {
            return;
        }
        if onset == 0 && self.bars[bar].left == SECOND_ENDING[0] {
            // This tie starts before the first ending.
            chord[0].stops_tie = true;
            return;
        }
        let Some(start) = previous else { return };
        let written = part.notes[start].written().expect("a pitched note");
        let same = chord.iter().position(|end| end.written() == Some(written));
        let end = &mut chord[same.unwrap_or(0)];
        end.content = match self.random.one_in(8) {
            true => self.content(part, written, end.time),
            false => part.notes[start].content.clone(),
        };
        end.stops_tie = true;
        end.continues = end.content == part.notes[start].content;
        part.notes[start].starts_tie = true;
    }
}
