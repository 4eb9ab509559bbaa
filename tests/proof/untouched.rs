//! Shows that a conversion changed only what it may, by cutting that from both sides and comparing
//! the rest as bytes.

use std::collections::HashSet;

use roxmltree::{Node, NodeId};

use crate::judge::{Verdict, same_text};
use crate::naive::{Note, Score, text};
use crate::xml::{self, Element};

pub(crate) const STAMP: &str = "<!-- written by fjs, format 1 -->";

/// The elements whose text may be a ratio.
pub(crate) const TEXTS: [&str; 6] =
    ["fingering", "other-technical", "other-notation", "display-text", "text", "words"];

/// What the conversion may do to a note's spelling.
#[derive(Clone, Copy)]
struct Licence {
    pitch: bool,
    accidental: bool,
}

/// For a score that declares its 1/1, converted with the default options.
///
/// Ratios are cut from the input alone and marks from the output alone, so a ratio that stays is a
/// fault too.
pub(crate) fn only_notation_changed(input: &str, output: &str) -> Verdict {
    let licences = licences(&Score::read(input), &Score::read(output));
    let is_ratio = |node: Node| TEXTS.contains(&node.name()) && node.text().is_some_and(is_ratio);
    let is_mark = |node: Node| {
        node.name() == "fingering" && node.text().is_some_and(|text| text.starts_with(text::TAG))
    };
    let before = strip(input, &licences, is_ratio);
    let after = strip(output, &licences, is_mark);
    let after = after.trim_end();
    let after = after.strip_suffix(STAMP).unwrap_or(after);
    same_text(before.trim_end(), after.trim_end())
}

/// Whether text is whole numbers with strokes or colons between: a ratio, or a near miss of one.
pub(crate) fn is_ratio(text: &str) -> bool {
    let mut terms = text.trim().trim_matches(['(', ')']).split(['/', '⁄', ':']);
    terms.clone().count() > 1 && terms.all(|term| term.trim().parse::<u128>().is_ok())
}

/// A pitch may change if it is respelled, and an accidental if a respelling can disturb it: on a
/// line or space that a respelled note left or came to in that bar, or at the end of its tie.
fn licences(before: &Score, after: &Score) -> Vec<Licence> {
    let line = |note: &Note| {
        let place = note.place;
        (place.part, place.time.bar, place.staff, note.written.steps)
    };
    let is_respelled = |old: &Note, new: &Note| {
        let has_foreign_sign = old.accidental.is_some() && before.printed_alter(old).is_none();
        old.written != new.written || old.has_decimal_alter() || has_foreign_sign
    };
    let pairs = || before.notes.iter().zip(&after.notes);
    let disturbed: HashSet<_> = pairs()
        .filter(|(old, new)| {
            let is_untied = before.tie_start(old).is_some() && after.tie_start(new).is_none();
            is_respelled(old, new) || is_untied
        })
        .flat_map(|(old, new)| [line(old), line(new)])
        .collect();
    let licence = |(old, new)| Licence {
        pitch: is_respelled(old, new),
        accidental: disturbed.contains(&line(new)),
    };
    pairs().map(licence).collect()
}

fn strip(xml: &str, licences: &[Licence], is_notation: impl Fn(Node) -> bool) -> String {
    let document = xml::parse(xml);
    let root = document.root_element();
    let mut cut: Vec<Node> = root.descendants().filter(|n| is_notation(*n)).collect();
    for (pitch, licence) in root.all("pitch").zip(licences) {
        let accidental = pitch.parent().and_then(|note| note.child("accidental"));
        cut.extend(accidental.filter(|_| licence.accidental));
        cut.extend(pitch.children().filter(|_| licence.pitch));
    }
    let mut ids: HashSet<NodeId> = cut.iter().map(Node::id).collect();
    // Backwards, so that children are settled before their parents.
    for node in root.descendants().rev() {
        if is_emptied(node, &ids) {
            ids.insert(node.id());
            cut.push(node);
        }
    }
    let edits = cut.iter().map(|n| (n.indented_range(), String::new()));
    xml::splice(xml, edits.collect())
}

/// Whether an element is a mere wrapper, with nothing left to wrap.
fn is_emptied(node: Node, cut: &HashSet<NodeId>) -> bool {
    let trimmings: &[&str] = match node.name() {
        "technical" | "notations" | "notehead-text" | "direction-type" => &[],
        "lyric" => &["syllabic"],
        "direction" => &["staff"],
        _ => return false,
    };
    let mut children = node.children().filter(Node::is_element);
    children.all(|child| cut.contains(&child.id()) || trimmings.contains(&child.name()))
}

#[test]
fn any_other_change_is_caught() {
    let note = |step: &str, rest: &str| {
        format!(
            "<score-partwise><part><measure><note><pitch><step>{step}</step><octave>4</octave>\
             </pitch>{rest}</note></measure></part></score-partwise>"
        )
    };
    let fingering = |text| {
        format!("<notations><technical><fingering>{text}</fingering></technical></notations>")
    };
    let input = note("E", &fingering("5/4"));
    let passes = |step, rest: &str| only_notation_changed(&input, &note(step, rest)).is_ok();

    assert!(passes("E", &fingering("\u{2060}5")));
    assert!(passes("F", "<accidental>natural</accidental>"));
    assert!(!passes("E", "<accidental>natural</accidental>"));
    assert!(!passes("E", &fingering("5/4")));
    assert!(!passes("E", &fingering("5")));
    assert!(!passes("E", " "));
}
