//! Everything but the notes: barlines, keys, clefs, 1/1 and lines.

use super::write::{direction, words};
use super::{BEAT, Bar, Feature, Generator, Part, TONICS, Time};
use crate::naive::Pitch;

const FORWARD: &str = r#"<repeat direction="forward"/>"#;
const BACKWARD: &str = r#"<repeat direction="backward"/>"#;
const HIDDEN: &str = "<bar-style>none</bar-style>";
const FIRST_ENDING: [&str; 2] = [
    r#"<ending number="1" type="start"/>"#,
    r#"<ending number="1" type="stop"/><repeat direction="backward"/>"#,
];
pub(super) const SECOND_ENDING: [&str; 2] =
    [r#"<ending number="2" type="start"/>"#, r#"<ending number="2" type="discontinue"/>"#];

impl Generator<'_> {
    pub(super) fn plan_bars(&mut self) {
        let bar = |beats, implicit, [left, right]: [&'static str; 2]| Bar {
            beats,
            implicit,
            is_shifted: false,
            left,
            right,
        };
        while self.bars.len() < self.spec.bars {
            let pair = self.random.pick(&[
                [bar(4, false, FIRST_ENDING), bar(4, false, SECOND_ENDING)],
                [bar(3, false, ["", BACKWARD]), bar(1, true, [FORWARD, ""])],
                [bar(2, false, ["", HIDDEN]), bar(2, true, ["", ""])],
            ]);
            if self.sometimes(Feature::Repeats, 2) {
                self.bars.extend(pair);
            } else {
                self.bars.push(bar(4, false, ["", ""]));
            }
        }
        for index in 0..self.bars.len() {
            self.bars[index].is_shifted = self.sometimes(Feature::CommaShifts, 2);
        }
    }

    pub(super) fn plan_tonics(&mut self) {
        for time in self.sign_times().into_iter().skip(1) {
            if self.sometimes(Feature::TonicChanges, 3) {
                let part = self.random.below(self.spec.parts);
                self.tonics.push((time, part, self.random.pick(&TONICS)));
            }
        }
    }

    /// The times at which a sign may be placed: each barline, and some beats in between.
    fn sign_times(&mut self) -> Vec<Time> {
        let bars = self.bars.iter().enumerate();
        let mut times: Vec<Time> = bars
            .flat_map(|(index, bar)| (0..bar.beats).map(move |beat| (index, beat * BEAT)))
            .collect();
        times.retain(|(_, onset)| *onset == 0 || self.sometimes(Feature::MidBar, 3));
        times
    }

    pub(super) fn add_signs(&mut self, index: usize, part: &mut Part) {
        self.add_opening_attributes(part);
        for (time, _, name) in self.tonics.iter().filter(|tonic| tonic.1 == index) {
            let sign = direction(&[words(&format!("1/1 = {name}"))], 0, 1);
            part.signs.push((*time, sign));
        }
        if part.percussion {
            return;
        }
        for time in self.sign_times() {
            if time == (0, 0) || self.sometimes(Feature::KeyChanges, 4) {
                let sharps = self.random.pick(&[-6, -3, -1, 0, 0, 1, 3, 6]);
                let key = format!("<attributes><key><fifths>{sharps}</fifths></key></attributes>");
                part.keys.push((time, sharps));
                part.signs.push((time, key));
            }
            if self.sometimes(Feature::FjsKeys, 3) {
                let key = words(&self.fjs_key(part.key_at(time).1));
                self.add_direction(part, time, 1, &[key]);
            }
            if self.sometimes(Feature::ClefsAndOttavas, 4) {
                let staff = 1 + self.random.below(part.staves);
                let clef = format!(r#"<clef number="{staff}"><sign>C</sign><line>3</line></clef>"#);
                part.signs.push((time, format!("<attributes>{clef}</attributes>")));
            }
            if self.sometimes(Feature::Words, 4) {
                let text = self.random.pick(&["dolce", "a 2", "Var. 5", "cresc."]);
                self.add_direction(part, time, 1, &[words(text)]);
            }
        }
        self.add_spanners(part);
    }

    fn add_opening_attributes(&mut self, part: &mut Part) {
        let mut xml = format!(
            "<attributes><divisions>{BEAT}</divisions>\
             <time><beats>4</beats><beat-type>4</beat-type></time><staves>{}</staves>",
            part.staves
        );
        if part.percussion {
            xml += "<clef><sign>percussion</sign></clef>";
        } else if self.sometimes(Feature::Transposition, 2) {
            // Clarinets in B♭, A and E♭, horn in F, tenor saxophone and piccolo.
            let (steps, semitones, octaves) = self.random.pick(&[
                (-1, -2, 0),
                (-2, -3, 0),
                (2, 3, 0),
                (-4, -7, 0),
                (-1, -2, -1),
                (0, 0, 1),
            ]);
            part.transposition = Pitch::interval(steps + 7 * octaves, semitones + 12 * octaves);
            xml += &format!(
                "<transpose><diatonic>{steps}</diatonic><chromatic>{semitones}</chromatic>\
                 <octave-change>{octaves}</octave-change></transpose>"
            );
        }
        part.signs.push(((0, 0), xml + "</attributes>"));
    }

    fn fjs_key(&mut self, sharps: i32) -> String {
        let mut pitches = self.pitches.clone();
        pitches.sort_by_key(|pitch| pitch.fifths);
        pitches.dedup_by_key(|pitch| pitch.fifths);
        pitches.retain(|pitch| pitch.alter().abs() < 2 && self.random.one_in(2));
        if pitches.is_empty() {
            return "FJS key: 1".into();
        }
        let entries = pitches.iter().map(|pitch| {
            let sign = match pitch.alter() {
                alter if alter == pitch.alter_in_key(sharps) && self.random.one_in(2) => "",
                -1 => self.random.pick(&["♭", "b", "(b)"]),
                0 => "♮",
                _ => self.random.pick(&["♯", "#", "(#)"]),
            };
            format!(" {}{sign}{}", pitch.letter(), self.mark())
        });
        format!("FJS key:{}", entries.collect::<String>())
    }

    /// One of the score's accidentals other than 1, as it is printed.
    fn mark(&mut self) -> String {
        match self.random.pick(&self.accidentals[1..]) {
            (numerator, 1) => format!("{numerator}"),
            (1, denominator) => format!("−{denominator}"),
            (numerator, denominator) => format!("{numerator}−{denominator}"),
        }
    }

    fn add_spanners(&mut self, part: &mut Part) {
        for number in 1..=2 {
            if self.sometimes(Feature::Lines, 2) {
                let label = words(&format!("&#x2060;{}", self.mark()));
                let bracket = |kind| {
                    format!(
                        r#"<bracket type="{kind}" number="{number}" line-end="none" line-type="dashed"/>"#
                    )
                };
                self.add_spanner(part, &[label, bracket("start")], &[bracket("stop")]);
            }
        }
        if self.sometimes(Feature::ClefsAndOttavas, 2) {
            let shift = |kind| [format!(r#"<octave-shift type="{kind}" size="8"/>"#)];
            self.add_spanner(part, &shift("down"), &shift("stop"));
        }
    }

    fn add_spanner(&mut self, part: &mut Part, start: &[String], stop: &[String]) {
        let mut times = self.sign_times();
        let last = self.bars.len() - 1;
        times.push((last, self.bars[last].beats * BEAT));
        let from = self.random.below(times.len() - 1);
        let to = self.random.pick(&times[from + 1..]);
        let staff = 1 + self.random.below(part.staves);
        self.add_direction(part, times[from], staff, start);
        self.add_direction(part, to, staff, stop);
    }

    /// Adds a direction either at its time, or at the start of the bar with an `<offset>`.
    fn add_direction(
        &mut self,
        part: &mut Part,
        (bar, onset): Time,
        staff: usize,
        types: &[String],
    ) {
        let offset = if self.random.one_in(4) { onset } else { 0 };
        let sign = direction(types, offset, staff);
        part.signs.push(((bar, onset - offset), sign));
    }
}

impl Part {
    /// The ordinary key in force, and since when.
    pub(super) fn key_at(&self, time: Time) -> (Time, i32) {
        let last = self.keys.iter().rfind(|(from, _)| *from <= time);
        *last.expect("an opening key")
    }
}
