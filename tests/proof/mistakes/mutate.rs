//! Makes one mistake in an FJS score, as a copyist might.

use roxmltree::Node;

use crate::naive::text::{self, TAG};
use crate::naive::{Note, Score};
use crate::random::Random;
use crate::tune::{self, Edit};
use crate::xml::{self, Element};

const ACCIDENTALS: [&str; 5] = ["5", "−5", "7", "11", "25"];
const MARKS: [&str; 6] = ["1", "1", "5", "−5", "7", "7−5"];

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Mistake {
    DropMark,
    AddMark,
    ChangeMark,
    DropEntry,
    AddEntry,
    ChangeEntry,
    DropLine,
    AddLine,
    ChangeLine,
}

impl Mistake {
    pub(super) const ALL: [Self; 9] = [
        Self::DropMark,
        Self::AddEntry,
        Self::ChangeLine,
        Self::AddMark,
        Self::ChangeEntry,
        Self::DropLine,
        Self::ChangeMark,
        Self::DropEntry,
        Self::AddLine,
    ];

    /// The score with this mistake at a random place. `None` if it has no suitable place.
    pub(super) fn make(self, root: Node, score: &Score, random: &mut Random) -> Option<String> {
        let edits = match self {
            Self::DropMark => vec![(any(marks(root), random)?.range(), String::new())],
            Self::AddMark => vec![add_mark(root, random)?],
            Self::ChangeMark => {
                vec![replace_text(any(marks(root), random)?, tagged(&MARKS, random))]
            }
            Self::DropEntry => vec![edit_entry(root, random, |_| None)?],
            Self::AddEntry => vec![add_entry(root, score, random)?],
            Self::ChangeEntry => {
                let accidental = random.pick(&ACCIDENTALS);
                vec![edit_entry(root, random, |name| Some(format!("{name}{accidental}")))?]
            }
            Self::DropLine => drop_line(any(labels(root), random)?)?,
            Self::AddLine => add_line(root, score, random)?,
            Self::ChangeLine => {
                vec![replace_text(any(labels(root), random)?, tagged(&ACCIDENTALS, random))]
            }
        };
        Some(xml::splice(root.document().input_text(), edits))
    }
}

fn any<T: Clone>(choices: impl Iterator<Item = T>, random: &mut Random) -> Option<T> {
    let choices: Vec<T> = choices.collect();
    (!choices.is_empty()).then(|| random.pick(&choices))
}

fn tagged(accidentals: &[&str], random: &mut Random) -> String {
    format!("{TAG}{}", random.pick(accidentals))
}

fn is_tagged(element: &Node) -> bool {
    element.text().is_some_and(|text| text.starts_with(TAG))
}

pub(crate) fn marks<'a, 'x>(within: Node<'a, 'x>) -> impl Iterator<Item = Node<'a, 'x>> {
    within.all("fingering").filter(|fingering| fingering.text().and_then(text::mark).is_some())
}

fn labels<'a, 'x>(root: Node<'a, 'x>) -> impl Iterator<Item = Node<'a, 'x>> {
    root.all("words").filter(is_tagged)
}

fn keys<'a, 'x>(within: Node<'a, 'x>) -> impl Iterator<Item = Node<'a, 'x>> {
    within.all("words").filter(|words| words.text().and_then(text::key).is_some())
}

fn replace_text(element: Node, text: String) -> Edit {
    (element.range(), format!("<{0}>{text}</{0}>", element.name()))
}

fn add_mark(root: Node, random: &mut Random) -> Option<Edit> {
    let notes = root.all("pitch").filter_map(|pitch| pitch.parent());
    let note = any(notes.filter(|note| marks(*note).next().is_none()), random)?;
    let mark = tagged(&MARKS, random);
    Some(match note.all("fingering").find(is_tagged) {
        Some(spacer) => replace_text(spacer, mark),
        None => tune::fingering(note, mark),
    })
}

fn entries(key: Node) -> Vec<String> {
    let words = key.text().unwrap_or_default().split_whitespace().skip(2);
    words.filter(|word| *word != "1").map(str::to_owned).collect()
}

fn key_text(entries: &[String]) -> String {
    format!("FJS key: {}", if entries.is_empty() { "1".into() } else { entries.join(" ") })
}

/// `change` is given the entry's pitch, and returns what is to stand in its place.
fn edit_entry(
    root: Node,
    random: &mut Random,
    change: impl Fn(&str) -> Option<String>,
) -> Option<Edit> {
    let key = any(keys(root).filter(|key| !entries(*key).is_empty()), random)?;
    let mut entries = entries(key);
    let entry = entries.remove(random.below(entries.len()));
    let name = entry.trim_end_matches(|c: char| c.is_ascii_digit() || "−,".contains(c));
    entries.extend(change(name));
    Some(replace_text(key, key_text(&entries)))
}

/// An entry for some note's pitch, in a key of its part, or in a new one if that has none.
fn add_entry(root: Node, score: &Score, random: &mut Random) -> Option<Edit> {
    let note = any(score.notes.iter(), random)?;
    let natural = if note.written.alter() == 0 { "♮" } else { "" };
    let entry = format!("{}{natural}{}", note.written, random.pick(&ACCIDENTALS));
    let Some(key) = any(keys(root.all("part").nth(note.place.part)?), random) else {
        let words = format!("<direction-type><words>FJS key: {entry}</words></direction-type>");
        return Some(direction(
            bar_of(root, note)?.first_element_child()?.range().start,
            &words,
            1,
        ));
    };
    let mut entries = entries(key);
    // A pitch that is given twice would be a different error, `invalid-key`.
    if entries.iter().any(|other| other.starts_with(note.written.letter())) {
        return None;
    }
    entries.push(entry);
    Some(replace_text(key, key_text(&entries)))
}

/// Removes a line's start and stop. If the stop comes first in the file it is left behind, which is
/// harmless because both readers ignore it.
fn drop_line(label: Node) -> Option<Vec<Edit>> {
    let enclosing = |node: Node<'_, '_>| node.parent()?.parent().map(|direction| direction.range());
    let start = label.parent()?.parent()?.all("bracket").next()?;
    let part = label.ancestors().find(|node| node.name() == "part")?;
    let stop = part.all("bracket").find(|end| {
        end.range().start > start.range().start
            && end.attribute("type") == Some("stop")
            && end.attribute("number") == start.attribute("number")
    });
    let ends = [Some(start), stop].into_iter().flatten().filter_map(enclosing);
    Some(ends.map(|range| (range, String::new())).collect())
}

/// A line over one to three whole bars.
fn add_line(root: Node, score: &Score, random: &mut Random) -> Option<Vec<Edit>> {
    let note = any(score.notes.iter(), random)?;
    let first = bar_of(root, note)?;
    let bars = std::iter::successors(Some(first), Node::next_sibling_element);
    let last = bars.take(1 + random.below(3)).last()?;
    let bracket = |kind| {
        let bracket = format!(r#"<bracket type="{kind}" number="6" line-end="none"/>"#);
        format!("<direction-type>{bracket}</direction-type>")
    };
    let label =
        format!("<direction-type><words>{}</words></direction-type>", tagged(&ACCIDENTALS, random));
    let (start, stop) =
        (first.first_element_child()?.range().start, last.last_element_child()?.range().end);
    Some(vec![
        direction(start, &(label + &bracket("start")), note.place.staff),
        direction(stop, &bracket("stop"), note.place.staff),
    ])
}

pub(crate) fn bar_of<'a, 'x>(root: Node<'a, 'x>, note: &Note) -> Option<Node<'a, 'x>> {
    root.all("part").nth(note.place.part)?.all("measure").nth(note.place.time.bar)
}

fn direction(at: usize, types: &str, staff: u32) -> Edit {
    (at..at, format!("<direction>{types}<staff>{staff}</staff></direction>"))
}
