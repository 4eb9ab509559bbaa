//! Rhythms, chords, ties and tunings.

use super::signs::SECOND_ENDING;
use super::{BEAT, Composer, Feature, Part, Sound, Time, Tone};
use crate::naive::Pitch;

impl Composer<'_> {
    pub(super) fn add_tones(&mut self, part: &mut Part) {
        let mut voice = 0;
        for staff in 1..=part.staves {
            let extra = (0..2).filter(|_| self.sometimes(Feature::Voices, 2));
            for _ in 0..=extra.count() {
                voice += 1;
                self.add_voice(part, voice, staff);
            }
        }
        // Stable, so each voice stays in one piece within its bar.
        part.tones.sort_by_key(|tone| tone.time.0);
    }

    fn add_voice(&mut self, part: &mut Part, voice: usize, staff: usize) {
        let mut previous = None;
        for (time, duration) in self.rhythm(voice) {
            let blank = Tone { time, duration, voice, staff, ..Tone::default() };
            if self.dice.one_in(8) {
                part.tones.push(blank);
                previous = None;
            } else if part.percussion {
                let sound = Sound::Unpitched;
                part.tones.push(Tone { sound, ..blank });
            } else {
                self.add_graces(part, &blank);
                let mut chord = self.chord(part, &blank);
                self.tie(part, previous, &mut chord);
                previous = Some(part.tones.len() + self.dice.below(chord.len()));
                part.tones.extend(chord);
            }
        }
    }

    fn rhythm(&mut self, voice: usize) -> Vec<(Time, usize)> {
        let mut rhythm = Vec::new();
        for bar in 0..self.bars.len() {
            let (mut onset, length) = (0, self.bars[bar].beats * BEAT);
            while onset < length {
                // The first voice carries the signs, so it has to touch every beat.
                let (count, duration) = if voice > 1 && onset + BEAT < length && self.dice.one_in(3)
                {
                    (1, 2 * BEAT)
                } else if self.sometimes(Feature::Tuplets, 6) {
                    (3, BEAT / 3)
                } else {
                    self.dice.pick(&[(1, BEAT), (1, BEAT), (2, BEAT / 2)])
                };
                for _ in 0..count {
                    rhythm.push(((bar, onset), duration));
                    onset += duration;
                }
            }
        }
        rhythm
    }

    fn add_graces(&mut self, part: &mut Part, main: &Tone) {
        if self.sometimes(Feature::Graces, 6) {
            for grace in self.dice.pick(&[-2, -1, -1])..0 {
                let blank = Tone { grace, duration: 0, ..main.clone() };
                let chord = self.chord(part, &blank);
                part.tones.extend(chord);
            }
        }
    }

    fn chord(&mut self, part: &Part, blank: &Tone) -> Vec<Tone> {
        let extra = (0..2).filter(|_| self.sometimes(Feature::Chords, 3));
        let mut pitches: Vec<Pitch> =
            (0..=extra.count()).map(|_| self.dice.pick(&self.pitches)).collect();
        pitches.sort_by_key(|pitch| (pitch.steps, pitch.fifths));
        pitches.dedup();

        let cue = self.sometimes(Feature::Cues, 10);
        let tones = pitches.into_iter().enumerate().map(|(index, written)| {
            let crosses = part.staves == 2 && self.sometimes(Feature::CrossStaff, 5);
            Tone {
                staff: if crosses { 3 - blank.staff } else { blank.staff },
                in_chord: index > 0,
                sound: self.sound(part, written, blank.time),
                hidden: self.sometimes(Feature::Hidden, 8),
                cue,
                ..blank.clone()
            }
        });
        tones.collect()
    }

    fn sound(&mut self, part: &Part, written: Pitch, (bar, _): Time) -> Sound {
        let concert = written + part.transposition;
        let exact = if self.bars[bar].is_shifted && !self.dice.one_in(12) {
            self.dice.tuning(concert, &self.accidentals[1..2])
        } else if self.sometimes(Feature::Enharmonics, 4) {
            // A tie may carry the note under any later 1/1.
            let tonics: Vec<_> = self.tonic_names((usize::MAX, 0)).collect();
            self.dice.respelling(concert, &self.accidentals, &tonics)
        } else {
            self.dice.tuning(concert, &self.accidentals)
        };
        Sound::Pitched { written, exact }
    }

    /// Perhaps ties a note of `chord` to the one at the index `previous`.
    fn tie(&mut self, part: &mut Part, previous: Option<usize>, chord: &mut [Tone]) {
        let (bar, onset) = chord[0].time;
        // Ties matter most where they cross a barline.
        if !self.sometimes(Feature::Ties, if onset == 0 { 2 } else { 5 }) {
            return;
        }
        if onset == 0 && self.bars[bar].left == SECOND_ENDING[0] {
            // Its start lies before the first ending.
            chord[0].stops_tie = true;
            return;
        }
        let Some(start) = previous else { return };
        let written = part.tones[start].written().expect("a pitched note");
        let same = chord.iter().position(|end| end.written() == Some(written));
        let end = &mut chord[same.unwrap_or(0)];
        end.sound = match self.dice.one_in(8) {
            true => self.sound(part, written, end.time),
            false => part.tones[start].sound.clone(),
        };
        end.stops_tie = true;
        end.continues = end.sound == part.tones[start].sound;
        part.tones[start].starts_tie = true;
    }
}
