//! Reads the notes and signs of partwise MusicXML, without working out any pitches.

use std::collections::HashMap;

use num_rational::Rational64;
use roxmltree::Node;

use super::score::{Kind, LineNumber, Note, Place, Score, Sign, Time};
use super::{Pitch, text};
use crate::xml::{self, Element};

pub(super) fn score(xml: &str) -> Score {
    let document = xml::parse(xml);
    let root = document.root_element();
    assert_eq!(root.name(), "score-partwise");

    let mut reader = Reader::default();
    for credit in root.all("credit-words") {
        let tonic = credit.text().and_then(text::tonic);
        reader.signs(None, tonic.map(Kind::Tonic));
    }
    for (index, part) in root.all("part").enumerate() {
        reader.part = index;
        reader.divisions = 1.into();
        for (bar, measure) in part.all("measure").enumerate() {
            reader.bar(bar, measure);
        }
    }
    reader.score
}

#[derive(Default)]
struct Reader {
    score: Score,
    part: usize,
    divisions: Rational64,
    now: Time,
    chord_start: Time,
    /// The index of the first grace note that still waits for its main note.
    graces: Option<usize>,
    /// Where each voice's last note or rest in this bar starts.
    last_onsets: HashMap<String, Rational64>,
}

impl Reader {
    fn bar(&mut self, bar: usize, measure: Node) {
        let first = self.score.notes.len();
        let zero = Rational64::ZERO;
        let mut length = zero;
        self.now = Time { bar, onset: zero };
        self.graces = None;
        self.last_onsets.clear();

        for element in measure.children() {
            match element.name() {
                "note" => self.note(element),
                "forward" => self.step(self.quarters(element, "duration")),
                "backup" => self.step(-self.quarters(element, "duration")),
                "attributes" => self.attributes(element),
                "direction" => self.direction(element),
                "barline" => self.barline(element),
                _ => {}
            }
            length = length.max(self.now.onset);
        }
        for note in &mut self.score.notes[first..] {
            let onset = note.place.time.onset;
            note.closes_bar = super::is_same_onset(onset + note.duration, length)
                || onset >= self.last_onsets[&note.voice];
        }
    }

    fn step(&mut self, quarters: Rational64) {
        // Rounded tuplets can make a backup overshoot the barline.
        self.now.onset = (self.now.onset + quarters).max(Rational64::ZERO);
        self.graces = None;
    }

    fn quarters(&self, element: Node, child: &str) -> Rational64 {
        element.value(child).map(decimal).unwrap_or_default() / self.divisions
    }

    fn start_chord(&mut self, is_grace: bool, duration: Rational64) {
        self.chord_start = self.now;
        if is_grace {
            let first = *self.graces.get_or_insert(self.score.notes.len());
            for earlier in &mut self.score.notes[first..] {
                earlier.grace -= 1;
            }
        } else {
            self.step(duration);
        }
    }

    fn note(&mut self, note: Node) {
        let is_grace = note.child("grace").is_some();
        let duration = match is_grace {
            true => Rational64::ZERO,
            false => self.quarters(note, "duration"),
        };
        if note.child("chord").is_none() {
            self.start_chord(is_grace, duration);
        }
        let voice = note.value("voice").unwrap_or("1").to_owned();
        let last = self.last_onsets.entry(voice.clone()).or_default();
        *last = self.chord_start.onset.max(*last);

        let Some(pitch) = note.child("pitch") else {
            return;
        };
        let alter: f64 = number(pitch, "alter").unwrap_or(0.0);
        let letter = number(pitch, "step").expect("a step");
        let octave = number(pitch, "octave").expect("an octave");
        let tie = |end| {
            let mut ties = note.all("tie").chain(note.all("tied"));
            ties.any(|tie| tie.attribute("type") == Some(end))
        };
        let mut marks = note.all("fingering").filter_map(|f| text::mark(f.text()?));
        self.score.notes.push(Note {
            place: Place {
                part: self.part,
                staff: number(note, "staff").unwrap_or(1),
                time: self.chord_start,
            },
            voice,
            grace: -i32::from(is_grace),
            duration,
            closes_bar: false,
            written: Pitch::new(letter, alter as i32, octave),
            alter,
            accidental: note
                .child("accidental")
                .map(|sign| sign.text().unwrap_or("").trim().to_owned()),
            mark: marks.next(),
            starts_tie: tie("start"),
            stops_tie: tie("stop"),
            hidden: note.attribute("print-object") == Some("no"),
            span: note.range(),
        });
        assert_eq!(marks.next(), None, "a second mark on one note");
    }

    fn attributes(&mut self, attributes: Node) {
        for element in attributes.children() {
            let staff = element.attribute("number").and_then(|n| n.parse().ok());
            match element.name() {
                "divisions" => self.divisions = decimal(element.text().expect("divisions")),
                "key" => self.signs(staff, [Kind::Key(key(element))]),
                "transpose" => self.signs(staff, [Kind::Transpose(transposition(element))]),
                "clef" => self.signs(staff.or(Some(1)), [Kind::ClefOrOttava]),
                _ => {}
            }
        }
    }

    fn direction(&mut self, direction: Node) {
        let staff = number(direction, "staff").or(Some(1));
        let words = words(direction);
        let here = self.now;
        self.now.onset += self.quarters(direction, "offset");

        for line in words.lines() {
            self.signs(None, text::tonic(line).map(Kind::Tonic));
            self.signs(None, text::key(line).map(Kind::FjsKey));
        }
        if words.trim() == "loco" {
            self.signs(staff, [Kind::LineStop { number: None }]);
        }
        self.signs(staff, direction.all("octave-shift").map(|_| Kind::ClefOrOttava));
        let lines = direction.all("bracket").chain(direction.all("dashes"));
        self.signs(staff, lines.filter_map(|line| line_end(direction, line)));
        self.now = here;
    }

    fn barline(&mut self, barline: Node) {
        if barline.child("repeat").or(barline.child("ending")).is_some() {
            self.signs(None, [Kind::Jump]);
        }
        if barline.value("bar-style") == Some("none") {
            self.signs(None, [Kind::HiddenBarline]);
        }
    }

    fn signs(&mut self, staff: Option<u32>, kinds: impl IntoIterator<Item = Kind>) {
        self.score.signs.extend(kinds.into_iter().map(|kind| Sign {
            part: self.part,
            staff,
            time: self.now,
            kind,
        }));
    }
}

fn words(direction: Node) -> String {
    direction.all("words").filter_map(|w| w.text()).collect()
}

fn line_end(direction: Node, line: Node) -> Option<Kind> {
    let kind = if line.name() == "dashes" { LineNumber::Dashes } else { LineNumber::Bracket };
    let number = line.attribute("number").unwrap_or("1").parse().ok().map(kind);
    match line.attribute("type")? {
        "start" => {
            let mut label = words(direction);
            if label.is_empty() {
                // If the previous direction starts or ends a line itself, its words are not this
                // line's label.
                let is_free = |before: &Node| {
                    before.all("bracket").chain(before.all("dashes")).next().is_none()
                };
                label = words(direction.prev_sibling_element().filter(is_free)?);
            }
            Some(Kind::LineStart {
                number: number?,
                accidental: text::accidental(label.trim().trim_start_matches(text::TAG))?,
            })
        }
        "stop" => Some(Kind::LineStop { number }),
        _ => None,
    }
}

fn key(key: Node) -> Vec<Pitch> {
    if let Some(sharps) = number(key, "fifths") {
        let naturals = ('A'..='G').map(|letter| Pitch::new(letter, 0, 4));
        return naturals.map(|natural| natural.with_alter(natural.alter_in_key(sharps))).collect();
    }
    let pairs = key.all("key-step").zip(key.all("key-alter"));
    pairs
        .filter_map(|(step, alter)| {
            let alter = decimal(alter.text()?).to_integer() as i32;
            Some(Pitch::new(step.text()?.trim().parse().ok()?, alter, 4))
        })
        .collect()
}

fn transposition(transpose: Node) -> Pitch {
    let semitones = number(transpose, "chromatic").unwrap_or(0);
    let octaves = number(transpose, "octave-change").unwrap_or(0);
    // Without `<diatonic>`, use the most common spelling of an interval of that size.
    let usual_steps = (7 * semitones + 5_i32).div_euclid(12);
    let steps = number(transpose, "diatonic").unwrap_or(usual_steps);
    Pitch::interval(steps + 7 * octaves, semitones + 12 * octaves)
}

fn number<T: std::str::FromStr>(element: Node, child: &str) -> Option<T> {
    element.value(child)?.parse().ok()
}

fn decimal(text: &str) -> Rational64 {
    let text = text.trim();
    let (whole, fraction) = text.split_once('.').unwrap_or((text, ""));
    let digits: Rational64 = format!("{whole}{fraction}").parse().expect("a number");
    digits / 10_i64.pow(fraction.len() as u32)
}
