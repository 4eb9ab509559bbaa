//! Verifies that a conversion changed only what it is allowed to. Those elements are cut from the
//! input and the output, and the rest is compared byte for byte.

use std::collections::HashSet;

use roxmltree::{Node, NodeId};

use crate::naive::{Note, Score, text};
use crate::verify::{TestResult, same_text};
use crate::xml::{self, Element};

pub(crate) const STAMP: &str = "<!-- written by fjs, format 1 -->";

/// The elements whose text may be a ratio.
pub(crate) const TEXTS: [&str; 6] =
    ["fingering", "other-technical", "other-notation", "display-text", "text", "words"];

/// What the conversion may do to a note's spelling.
#[derive(Clone, Copy)]
struct AllowedChanges {
    pitch: bool,
    accidental: bool,
}

/// The input must declare its 1/1, and have been converted with the default options.
///
/// Ratios are cut only from the input and marks only from the output, so a ratio that was not
/// removed is a failure too.
pub(crate) fn only_notation_changed(input: &str, output: &str) -> TestResult {
    let allowed_changes = allowed_changes(&Score::read(input), &Score::read(output));
    let is_ratio = |node: Node| TEXTS.contains(&node.name()) && node.text().is_some_and(is_ratio);
    let is_mark = |node: Node| {
        node.name() == "fingering" && node.text().is_some_and(|text| text.starts_with(text::TAG))
    };
    let before = strip(input, &allowed_changes, is_ratio);
    let after = strip(output, &allowed_changes, is_mark);
    let after = after.trim_end();
    let after = after.strip_suffix(STAMP).unwrap_or(after);
    same_text(before.trim_end(), after.trim_end())
}

/// Whether the text is whole numbers separated by slashes or colons: a ratio, or a malformed one.
pub(crate) fn is_ratio(text: &str) -> bool {
    let mut terms = text.trim().trim_matches(['(', ')']).split(['/', '⁄', ':']);
    terms.clone().count() > 1 && terms.all(|term| term.trim().parse::<u128>().is_ok())
}

/// A note's `<pitch>` may change if the note is respelled. Its `<accidental>` may change if a
/// respelled note left or came to its line or space in that bar, or if respelling broke its tie.
fn allowed_changes(before: &Score, after: &Score) -> Vec<AllowedChanges> {
    let line = |note: &Note| {
        let place = note.place;
        (place.part, place.time.bar, place.staff, note.written.steps)
    };
    let is_respelled = |old: &Note, new: &Note| {
        let has_other_systems_sign =
            old.accidental.is_some() && before.printed_alter(old).is_none();
        old.written != new.written || old.has_decimal_alter() || has_other_systems_sign
    };
    let pairs = || before.notes.iter().zip(&after.notes);
    let affected: HashSet<_> = pairs()
        .filter(|(old, new)| {
            let is_untied = before.tie_start(old).is_some() && after.tie_start(new).is_none();
            is_respelled(old, new) || is_untied
        })
        .flat_map(|(old, new)| [line(old), line(new)])
        .collect();
    let allowed = |(old, new)| AllowedChanges {
        pitch: is_respelled(old, new),
        accidental: affected.contains(&line(new)),
    };
    pairs().map(allowed).collect()
}

fn strip(
    xml: &str,
    allowed_changes: &[AllowedChanges],
    is_notation: impl Fn(Node) -> bool,
) -> String {
    let document = xml::parse(xml);
    let root = document.root_element();
    let mut cut: Vec<Node> = root.descendants().filter(|n| is_notation(*n)).collect();
    for (pitch, allowed) in root.all("pitch").zip(allowed_changes) {
        let accidental = pitch.parent().and_then(|note| note.child("accidental"));
        if allowed.accidental {
            cut.extend(accidental);
        }
        if allowed.pitch {
            cut.extend(pitch.children());
        }
    }
    let mut ids: HashSet<NodeId> = cut.iter().map(Node::id).collect();
    // Go backwards, so that children are visited before their parents.
    for node in root.descendants().rev() {
        if is_emptied(node, &ids) {
            ids.insert(node.id());
            cut.push(node);
        }
    }
    let edits = cut.iter().map(|n| (n.indented_range(), String::new()));
    xml::splice(xml, edits.collect())
}

/// Whether an element only exists to hold others, and all of those have been cut.
fn is_emptied(node: Node, cut: &HashSet<NodeId>) -> bool {
    let incidental: &[&str] = match node.name() {
        "technical" | "notations" | "notehead-text" | "direction-type" => &[],
        "lyric" => &["syllabic"],
        "direction" => &["staff"],
        _ => return false,
    };
    let mut children = node.children().filter(Node::is_element);
    children.all(|child| cut.contains(&child.id()) || incidental.contains(&child.name()))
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
