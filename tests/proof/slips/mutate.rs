//! Makes one slip in an FJS score, as a copyist might.

use roxmltree::Node;

use crate::dice::Dice;
use crate::naive::text::{self, TAG};
use crate::naive::{Note, Score};
use crate::tune::{self, Edit};
use crate::xml::{self, Element};

const FIGURES: [&str; 5] = ["5", "−5", "7", "11", "25"];
const MARKS: [&str; 6] = ["1", "1", "5", "−5", "7", "7−5"];

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Slip {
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

impl Slip {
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

    /// The score with this slip somewhere. `None` if it has no place for one.
    pub(super) fn make(self, root: Node, score: &Score, dice: &mut Dice) -> Option<String> {
        let edits = match self {
            Self::DropMark => vec![(any(marks(root), dice)?.range(), String::new())],
            Self::AddMark => vec![add_mark(root, dice)?],
            Self::ChangeMark => vec![retype(any(marks(root), dice)?, tagged(&MARKS, dice))],
            Self::DropEntry => vec![edit_entry(root, dice, |_| None)?],
            Self::AddEntry => vec![add_entry(root, score, dice)?],
            Self::ChangeEntry => {
                let figure = dice.pick(&FIGURES);
                vec![edit_entry(root, dice, |name| Some(format!("{name}{figure}")))?]
            }
            Self::DropLine => drop_line(any(labels(root), dice)?)?,
            Self::AddLine => add_line(root, score, dice)?,
            Self::ChangeLine => vec![retype(any(labels(root), dice)?, tagged(&FIGURES, dice))],
        };
        Some(xml::splice(root.document().input_text(), edits))
    }
}

fn any<T: Clone>(choices: impl Iterator<Item = T>, dice: &mut Dice) -> Option<T> {
    let choices: Vec<T> = choices.collect();
    (!choices.is_empty()).then(|| dice.pick(&choices))
}

fn tagged(figures: &[&str], dice: &mut Dice) -> String {
    format!("{TAG}{}", dice.pick(figures))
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

fn retype(element: Node, text: String) -> Edit {
    (element.range(), format!("<{0}>{text}</{0}>", element.name()))
}

fn add_mark(root: Node, dice: &mut Dice) -> Option<Edit> {
    let notes = root.all("pitch").filter_map(|pitch| pitch.parent());
    let note = any(notes.filter(|note| marks(*note).next().is_none()), dice)?;
    let mark = tagged(&MARKS, dice);
    Some(match note.all("fingering").find(is_tagged) {
        Some(spacer) => retype(spacer, mark),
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
    dice: &mut Dice,
    change: impl Fn(&str) -> Option<String>,
) -> Option<Edit> {
    let key = any(keys(root).filter(|key| !entries(*key).is_empty()), dice)?;
    let mut entries = entries(key);
    let entry = entries.remove(dice.below(entries.len()));
    let name = entry.trim_end_matches(|c: char| c.is_ascii_digit() || "−,".contains(c));
    entries.extend(change(name));
    Some(retype(key, key_text(&entries)))
}

/// An entry for some note's pitch, in a key of its part, or in a new one if that has none.
fn add_entry(root: Node, score: &Score, dice: &mut Dice) -> Option<Edit> {
    let note = any(score.notes.iter(), dice)?;
    let natural = if note.written.alter() == 0 { "♮" } else { "" };
    let entry = format!("{}{natural}{}", note.written, dice.pick(&FIGURES));
    let Some(key) = any(keys(root.all("part").nth(note.place.part)?), dice) else {
        let words = format!("<direction-type><words>FJS key: {entry}</words></direction-type>");
        return Some(direction(
            bar_of(root, note)?.first_element_child()?.range().start,
            &words,
            1,
        ));
    };
    let mut entries = entries(key);
    // One pitch given twice is another fault, `invalid-key`.
    entries.iter().all(|other| !other.starts_with(note.written.letter())).then_some(())?;
    entries.push(entry);
    Some(retype(key, key_text(&entries)))
}

/// Leaves a stop with no start if the line is written out of order, which no reader minds.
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
fn add_line(root: Node, score: &Score, dice: &mut Dice) -> Option<Vec<Edit>> {
    let note = any(score.notes.iter(), dice)?;
    let first = bar_of(root, note)?;
    let bars = std::iter::successors(Some(first), Node::next_sibling_element);
    let last = bars.take(1 + dice.below(3)).last()?;
    let bracket = |kind| {
        let bracket = format!(r#"<bracket type="{kind}" number="6" line-end="none"/>"#);
        format!("<direction-type>{bracket}</direction-type>")
    };
    let label =
        format!("<direction-type><words>{}</words></direction-type>", tagged(&FIGURES, dice));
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
