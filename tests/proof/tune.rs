//! Tunes a real score at random: a ratio on every pitched note, and a 1/1 at the start.

use std::collections::HashMap;
use std::fmt::Display;
use std::ops::Range;

use roxmltree::Node;

use crate::dice::{Dice, misfit};
use crate::generate::{Intended, Tuned};
use crate::naive::{Name, Note, Ratio, Score, text};
use crate::untouched::{TEXTS, is_ratio};
use crate::xml::{self, Element};

/// Weighted towards few values, so that a bar often repeats a pitch exactly, and often does not.
const ACCIDENTALS: [(u64, u64); 16] = [
    (1, 1),
    (1, 1),
    (1, 1),
    (1, 1),
    (1, 1),
    (5, 1),
    (5, 1),
    (5, 1),
    (1, 5),
    (7, 1),
    (7, 5),
    (25, 1),
    (11, 1),
    (1, 11),
    (13, 1),
    (17, 7),
];

pub(crate) type Edit = (Range<usize>, String);

/// The same score and seed always give the same result.
///
/// A ratio is a fingering, or, half of the time, a lyric if its note starts alone on its staff.
/// The texts that [`lookalikes`] finds are replaced by a word.
pub(crate) fn at_random(xml: &str, seed: u64) -> Tuned {
    tune(xml, seed, fresh_pitch)
}

/// Like [`at_random`], but so that keys and lines pay: most notes follow one five-limit scale,
/// and a common comma shifts one in three passages of four bars.
pub(crate) fn in_passages(xml: &str, seed: u64) -> Tuned {
    tune(xml, seed, |score, note, tonic, dice| {
        if note.has_decimal_alter() || dice.one_in(16) {
            return fresh_pitch(score, note, tonic, dice);
        }
        let concert = note.written + score.transposition(note.place);
        let shifts = [(1, 1), (5, 1), (1, 1), (1, 1), (1, 7), (1, 1)];
        let (over, under) = shifts[(note.place.time.bar / 4 + seed as usize % 6) % 6];
        concert.under(&(five_limit(concert.fifths - tonic.pitch.fifths) * &Ratio::new(over, under)))
    })
}

/// The accidental of the note so many fifths above the tonic, in Ptolemy's scale and beyond it.
pub(crate) fn five_limit(fifths: i32) -> Ratio {
    Ratio::whole(5).pow((fifths + 1).div_euclid(4))
}

/// `fresh` gives a note that no tie holds its exact concert pitch.
fn tune(xml: &str, seed: u64, fresh: impl Fn(&Score, &Note, &Name, &mut Dice) -> Ratio) -> Tuned {
    let mut dice = Dice::new(seed);
    let tonic_text = dice.pick(&["C", "G", "D", "F", "Bb", "A", "E^5"]);
    let tonic = text::name(tonic_text).expect("a name");
    let score = Score::read(xml);
    let pitches = pitches(&score, &mut dice, |note, dice| fresh(&score, note, &tonic, dice));
    annotate(xml, &score, tonic_text, pitches, &mut dice)
}

/// Writes a 1/1, and the ratio of each of `pitches` on its note.
pub(crate) fn annotate(
    xml: &str,
    score: &Score,
    tonic_text: &str,
    pitches: Vec<Ratio>,
    dice: &mut Dice,
) -> Tuned {
    let tonic = text::name(tonic_text).expect("a name");
    let intended: Vec<_> = pitches.into_iter().map(|pitch| Intended::new(pitch, &tonic)).collect();
    let document = xml::parse(xml);
    let root = document.root_element();
    let mut edits = Vec::from_iter(declare(root, tonic_text));
    edits.extend(lookalikes(root).map(|text| (text.range(), "figures".into())));
    let elements = root.all("pitch").filter_map(|pitch| pitch.parent());
    for ((element, note), Intended { ratio, .. }) in elements.zip(&score.notes).zip(&intended) {
        let bar = score.bar(note.place.part, note.place.time.bar);
        let is_alone = bar.iter().filter(|n| n.place == note.place).count() == 1;
        edits.push(match is_alone && dice.one_in(2) {
            true => lyric(element, ratio),
            false => fingering(element, ratio),
        });
    }
    let xml = xml::splice(xml, edits);
    Tuned { xml, intended }
}

/// The score's own texts that read as ratios, such as figured bass typed as lyrics.
///
/// Once a score has a 1/1 these *are* ratios, or malformed ones, and no reader could tell them from
/// ours. Real fingerings need no such care: they stay, and must come through as they are.
pub(crate) fn lookalikes<'a, 'x>(root: Node<'a, 'x>) -> impl Iterator<Item = Node<'a, 'x>> {
    root.descendants()
        .filter(|element| TEXTS.contains(&element.name()))
        .filter_map(|element| element.first_child())
        .filter(|text| text.text().is_some_and(is_ratio))
}

/// An exact concert pitch for each note. Most tie ends keep that of their start.
fn pitches(
    score: &Score,
    dice: &mut Dice,
    fresh: impl Fn(&Note, &mut Dice) -> Ratio,
) -> Vec<Ratio> {
    let mut chosen: HashMap<_, Ratio> = HashMap::new();
    let choose = |note: &Note| {
        let start = score.tie_start(note).filter(|start| {
            let interval = |note: &Note| score.transposition(note.place);
            start.alter == note.alter && interval(start) == interval(note) && !dice.one_in(16)
        });
        let tied = start.and_then(|start| chosen.get(&start.span)).cloned();
        let pitch = tied.unwrap_or_else(|| fresh(note, dice));
        chosen.insert(note.span.clone(), pitch.clone());
        pitch
    };
    score.notes.iter().map(choose).collect()
}

fn fresh_pitch(score: &Score, note: &Note, tonic: &Name, dice: &mut Dice) -> Ratio {
    let concert = note.written + score.transposition(note.place);
    if note.has_decimal_alter() {
        // A quarter tone has no Pythagorean spelling to start from, so go by its sound.
        let natural = concert.semitones() - note.written.alter();
        let semitones = f64::from(natural) + note.alter;
        let candidates = (0..64).map(|_| dice.neighbour(concert, &ACCIDENTALS));
        let nearest = candidates.min_by_key(|pitch| misfit(pitch, semitones, tonic) as u32);
        nearest.expect("some candidates")
    } else if dice.one_in(8) {
        dice.respelling(concert, &ACCIDENTALS, std::slice::from_ref(tonic))
    } else {
        dice.tuning(concert, &ACCIDENTALS)
    }
}

fn declare(root: Node, tonic: &str) -> Option<Edit> {
    let first = root.all("measure").next()?.first_element_child()?;
    let words = format!("<direction-type><words>1/1 = {tonic}</words></direction-type>");
    let direction = format!("<direction>{words}</direction>");
    let at = first.indented_range().start;
    Some((at..at, indentation(first) + &direction))
}

fn lyric(note: Node, ratio: &Ratio) -> Edit {
    let verse = note.all("lyric").count() + 1;
    let lyric = format!(r#"<lyric number="{verse}"><text>{ratio}</text></lyric>"#);
    append(note, &["play", "listen"], &lyric)
}

/// Goes as deep into the note's own notations as it can, as a notation program would put it.
pub(crate) fn fingering(note: Node, text: impl Display) -> Edit {
    let filled = |name| note.all(name).find(|e| e.first_element_child().is_some());
    let fingering = format!("<fingering>{text}</fingering>");
    let technical = format!("<technical>{fingering}</technical>");
    match (filled("technical"), filled("notations")) {
        (Some(parent), _) => append(parent, &[], &fingering),
        (None, Some(parent)) => append(parent, &[], &technical),
        (None, None) => {
            let notations = format!("<notations>{technical}</notations>");
            append(note, &["lyric", "play", "listen"], &notations)
        }
    }
}

/// Adds a last child, but for those that the schema wants `later`.
fn append(parent: Node, later: &[&str], element: &str) -> Edit {
    let children = parent.children().filter(Node::is_element);
    let earlier = children.take_while(|child| !later.contains(&child.name()));
    let last = earlier.last().expect("a child to follow");
    let at = last.range().end;
    (at..at, indentation(last) + element)
}

fn indentation(element: Node) -> String {
    let xml = element.document().input_text();
    xml[element.indented_range().start..element.range().start].to_owned()
}
