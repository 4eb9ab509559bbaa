//! Tunes a real score at random: a ratio on every pitched note, and a 1/1 at the start.

use std::collections::HashMap;
use std::fmt::Display;
use std::ops::Range;

use roxmltree::Node;

use crate::generate::{Intended, Tuned};
use crate::naive::{Name, Note, Ratio, Score, text};
use crate::random::{Random, cents_apart};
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
/// The texts that [`ratio_like_texts`] finds are replaced by a word.
pub(crate) fn at_random(xml: &str, seed: u64) -> Tuned {
    tune(xml, seed, random_pitch)
}

/// Like [`at_random`], but tuned so that keys and lines save marks: most notes follow one
/// five-limit scale, and one in three passages of four bars is shifted by a comma.
pub(crate) fn in_passages(xml: &str, seed: u64) -> Tuned {
    tune(xml, seed, |score, note, tonic, random| {
        if note.has_decimal_alter() || random.one_in(16) {
            return random_pitch(score, note, tonic, random);
        }
        let concert = note.written + score.transposition(note.place);
        let shifts = [(1, 1), (5, 1), (1, 1), (1, 1), (1, 7), (1, 1)];
        let (numerator, denominator) = shifts[(note.place.time.bar / 4 + seed as usize % 6) % 6];
        concert.with_accidental(
            &(five_limit(concert.fifths - tonic.pitch.fifths)
                * &Ratio::new(numerator, denominator)),
        )
    })
}

/// The accidental of the note that is `fifths` fifths above the tonic, in Ptolemy's scale extended
/// along the chain of fifths.
pub(crate) fn five_limit(fifths: i32) -> Ratio {
    Ratio::whole(5).pow((fifths + 1).div_euclid(4))
}

/// `choose_pitch` returns the exact concert pitch of a note that does not get one from a tie.
fn tune(
    xml: &str,
    seed: u64,
    choose_pitch: impl Fn(&Score, &Note, &Name, &mut Random) -> Ratio,
) -> Tuned {
    let mut random = Random::new(seed);
    let tonic_text = random.pick(&["C", "G", "D", "F", "Bb", "A", "E^5"]);
    let tonic = text::name(tonic_text).expect("a name");
    let score = Score::read(xml);
    let pitches =
        pitches(&score, &mut random, |note, random| choose_pitch(&score, note, &tonic, random));
    annotate(xml, &score, tonic_text, pitches, &mut random)
}

/// Writes a 1/1, and the ratio of each of `pitches` on its note.
pub(crate) fn annotate(
    xml: &str,
    score: &Score,
    tonic_text: &str,
    pitches: Vec<Ratio>,
    random: &mut Random,
) -> Tuned {
    let tonic = text::name(tonic_text).expect("a name");
    let intended: Vec<_> = pitches.into_iter().map(|pitch| Intended::new(pitch, &tonic)).collect();
    let document = xml::parse(xml);
    let root = document.root_element();
    let mut edits = Vec::from_iter(declare_tonic(root, tonic_text));
    edits.extend(ratio_like_texts(root).map(|text| (text.range(), "figures".into())));
    let elements = root.all("pitch").filter_map(|pitch| pitch.parent());
    for ((element, note), Intended { ratio, .. }) in elements.zip(&score.notes).zip(&intended) {
        let bar = score.bar(note.place.part, note.place.time.bar);
        let is_alone = bar.iter().filter(|n| n.place == note.place).count() == 1;
        edits.push(match is_alone && random.one_in(2) {
            true => lyric(element, ratio),
            false => fingering(element, ratio),
        });
    }
    let xml = xml::splice(xml, edits);
    Tuned { xml, intended }
}

/// The score's own texts that read as ratios, such as figured bass typed as lyrics.
///
/// Once a score has a 1/1, these are read as ratios or as malformed ones, and cannot be told from
/// those that the test adds. Real fingerings are not included: they stay, and converting must leave
/// them unchanged.
pub(crate) fn ratio_like_texts<'a, 'x>(root: Node<'a, 'x>) -> impl Iterator<Item = Node<'a, 'x>> {
    root.descendants()
        .filter(|element| TEXTS.contains(&element.name()))
        .filter_map(|element| element.first_child())
        .filter(|text| text.text().is_some_and(is_ratio))
}

/// An exact concert pitch for each note. Most tie ends keep that of their start.
fn pitches(
    score: &Score,
    random: &mut Random,
    choose_pitch: impl Fn(&Note, &mut Random) -> Ratio,
) -> Vec<Ratio> {
    let mut chosen: HashMap<_, Ratio> = HashMap::new();
    let choose = |note: &Note| {
        let start = score.tie_start(note).filter(|start| {
            let interval = |note: &Note| score.transposition(note.place);
            start.alter == note.alter && interval(start) == interval(note) && !random.one_in(16)
        });
        let tied = start.and_then(|start| chosen.get(&start.span)).cloned();
        let pitch = tied.unwrap_or_else(|| choose_pitch(note, random));
        chosen.insert(note.span.clone(), pitch.clone());
        pitch
    };
    score.notes.iter().map(choose).collect()
}

fn random_pitch(score: &Score, note: &Note, tonic: &Name, random: &mut Random) -> Ratio {
    let concert = note.written + score.transposition(note.place);
    if note.has_decimal_alter() {
        // A quarter tone has no Pythagorean spelling to start from, so go by its sound.
        let natural = concert.semitones() - note.written.alter();
        let semitones = f64::from(natural) + note.alter;
        let candidates = (0..64).map(|_| random.neighbour(concert, &ACCIDENTALS));
        let nearest = candidates.min_by_key(|pitch| cents_apart(pitch, semitones, tonic) as u32);
        nearest.expect("some candidates")
    } else if random.one_in(8) {
        random.respelling(concert, &ACCIDENTALS, std::slice::from_ref(tonic))
    } else {
        random.tuning(concert, &ACCIDENTALS)
    }
}

fn declare_tonic(root: Node, tonic: &str) -> Option<Edit> {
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

/// Adds a fingering, inside the note's existing `<technical>` or `<notations>` if it has one, as a
/// notation program would.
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

/// Adds a child at the end, but before any of the `later` elements, which the schema requires to
/// come after it.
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
