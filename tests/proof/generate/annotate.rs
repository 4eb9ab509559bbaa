//! What is printed on and around each note: its sharp or flat, its ratio, and ordinary text.

use super::{Carrier, Composer, Feature, Part, Tone};
use crate::naive::{Pitch, Ratio};

const OWN: [Carrier; 4] =
    [Carrier::Fingering, Carrier::OtherTechnical, Carrier::OtherNotation, Carrier::NoteheadText];

impl Composer<'_> {
    pub(super) fn annotate(&mut self, part: &mut Part) {
        let mut has_fingerings = false;
        for index in 0..part.tones.len() {
            let tone = &part.tones[index];
            let (Some(written), Some(intended)) = (tone.written(), self.intended(tone)) else {
                continue;
            };
            let shows_accidental = needs_accidental(part, tone, written) || self.dice.one_in(12);
            let mut texts = Vec::new();
            if self.sometimes(Feature::Words, 4) {
                // A 2, 3 or 4 shows a reader that the bare 1s and 5s are fingerings too.
                let fingers = ["2", "3", "4", "1", "5", "5"];
                let finger = self.dice.pick(&fingers[..if has_fingerings { 6 } else { 3 }]);
                texts.push((Carrier::Fingering, finger.into()));
                has_fingerings = true;
            }
            if !tone.in_chord && self.sometimes(Feature::Words, 3) {
                let syllable = self.dice.pick(&["la", "e", "1. Herr", "&amp;", "schön"]);
                texts.push((Carrier::Lyric, syllable.into()));
            }
            let mut ratio = None;
            if !self.goes_without_ratio(part, tone) {
                let (holder, carrier) = self.carrier(part, index);
                ratio = Some((holder, (carrier, self.spell(&intended.ratio))));
            }
            part.tones[index].shows_accidental = shows_accidental;
            part.tones[index].has_ratio = ratio.is_some();
            part.tones[index].texts.extend(texts);
            if let Some((holder, text)) = ratio {
                part.tones[holder].texts.push(text);
            }
        }
    }

    fn goes_without_ratio(&mut self, part: &Part, tone: &Tone) -> bool {
        if tone.continues {
            return self.dice.one_in(2);
        }
        // Only where every reading agrees on which ratio lasts.
        let alike = || on_line(part, tone).filter(|other| other.written() == tone.written());
        let is_source = |other: &Tone| other.time < tone.time && !other.stops_tie && !other.hidden;
        let mut tonics = self.tonics.iter().map(|(time, ..)| time);
        !tone.stops_tie
            && tonics.all(|&(bar, onset)| bar != tone.time.0 || onset == 0)
            && alike().any(is_source)
            && alike().all(|other| other.time > tone.time || other.sound == tone.sound)
            && self.sometimes(Feature::Shorthand, 1)
    }

    /// How a note's ratio is carried, and by which note.
    fn carrier(&mut self, part: &Part, index: usize) -> (usize, Carrier) {
        if !self.recipe.has(Feature::Carriers) {
            return (index, Carrier::Fingering);
        }
        let tone = &part.tones[index];
        let together = |other: &Tone| {
            (other.time, other.staff) == (tone.time, tone.staff) && other.written().is_some()
        };
        let is_distinct = |other: &Tone| {
            let semitones = |tone: &Tone| tone.written().map_or(0, Pitch::semitones);
            let apart = (semitones(other) - semitones(tone)).rem_euclid(12);
            other.grace == 0 && (std::ptr::eq(other, tone) || (3..=9).contains(&apart))
        };
        // Lyrics and staff text find their note by pitch, which has to be clear beyond doubt. A
        // chord that spans both staves brings the other staff's notes into play.
        let now = || part.tones.iter().filter(|other| other.time == tone.time);
        let spans = now().any(|a| now().any(|b| a.voice == b.voice && a.staff != b.staff));
        let mut rivals =
            now().filter(|other| together(other) || spans && other.written().is_some());
        if !rivals.all(is_distinct) || self.dice.one_in(3) {
            return (index, self.dice.pick(&OWN));
        }
        let first = part.tones.iter().position(together).unwrap_or(index);
        match part.tones[first].in_chord || self.dice.one_in(2) {
            true => (self.dice.pick(&[first, index]), Carrier::Lyric),
            false => (first, Carrier::Words),
        }
    }

    fn spell(&mut self, ratio: &Ratio) -> String {
        let (over, under) = ratio.terms();
        if !self.sometimes(Feature::Carriers, 2) {
            return ratio.to_string();
        }
        self.dice.pick(&[
            format!("{over} / {under}"),
            format!("({over}/{under})"),
            format!("{over}⁄{under}"),
            format!("{over}:{under}"),
            format!("{under}:{over}"),
            format!("{}/{under}", &over * 2_u8),
        ])
    }
}

/// The notes of a bar and staff that share a line or space with `tone`, itself among them.
fn on_line<'a>(part: &'a Part, tone: &Tone) -> impl Iterator<Item = &'a Tone> {
    let line = |tone: &Tone| (tone.time.0, tone.staff, tone.written().map(|p| p.steps));
    let own = line(tone);
    part.tones.iter().filter(move |other| line(other) == own)
}

/// Whether a careful engraver prints the note's sharp, flat or natural.
fn needs_accidental(part: &Part, tone: &Tone, written: Pitch) -> bool {
    let (since, sharps) = part.key_at(tone.time);
    let differs_from_key = written.alter() != written.alter_in_key(sharps);
    let so_far = || on_line(part, tone).filter(|other| other.time <= tone.time);
    let settled = so_far()
        .filter(|other| other.time < tone.time && other.time >= since)
        .filter(|other| !other.hidden && !other.stops_tie && other.grace == 0)
        .map(Tone::moment)
        .max();
    let is_contested =
        so_far().any(|other| Some(other.moment()) >= settled && other.written() != Some(written));
    let follows_hidden = || {
        let mut before = part.tones.iter().filter(|other| other.voice == tone.voice);
        before.any(|other| other.hidden && other.starts_tie && other.time < tone.time)
    };
    if tone.continues {
        return follows_hidden();
    }
    tone.hidden || tone.stops_tie || is_contested || (settled.is_none() && differs_from_key)
}
