//! Adds the legend to a file, and removes what an earlier engraving drew only to be looked at.
//! The user may keep this file, so the links between its score and its parts must stay whole.

use roxmltree::{Document, Node};

use super::sheet::version_of;
use super::tree::{self, TreeEdits};
use crate::diagnostic::Error;
use crate::mscx::container::Documents;
use crate::score::DRAWN;

/// In points, whatever the size of the staves.
const LEGEND_SIZE: f64 = 10.0;

/// The file with a frame for the legend before the first bar of the score and of each part.
pub(crate) fn with_legend(documents: Documents, lines: &[String]) -> Result<Vec<u8>, Error> {
    let lines: Vec<String> = lines.iter().map(|line| format!("{DRAWN}{line}")).collect();
    edit_all(documents, |document, edits| {
        let style = if version_of(document).is_musescore_3() { "Frame" } else { "frame" };
        let frame = format!(
            "<TBox><height>1</height><topGap>2</topGap><bottomGap>8</bottomGap><Text><style>{style}</style>\
             <family>FreeSerif</family><size>{LEGEND_SIZE}</size><sizeIsSpatiumDependent>0</sizeIsSpatiumDependent>\
             <text>{}</text></Text></TBox>",
            lines.join("\n")
        );
        let scores = tree::descendants(document.root_element(), "Score");
        let first_bars =
            scores.filter_map(|score| tree::child(tree::child(score, "Staff")?, "Measure"));
        first_bars.for_each(|bar| edits.insert_before(bar, &frame));
    })
}

/// The file without any legend, and without any key that is drawn as staff text, as format 1 allows.
pub(crate) fn without_drawings(documents: Documents) -> Result<Vec<u8>, Error> {
    edit_all(documents, |document, edits| {
        let root = document.root_element();
        for frame in tree::descendants(root, "TBox") {
            if tree::child(frame, "Text").is_some_and(is_drawn) {
                erase(frame, edits);
            }
        }
        for voice in tree::descendants(root, "voice") {
            let elements: Vec<Node> = voice.children().filter(Node::is_element).collect();
            let is_timed =
                |element: &Node| element.has_tag_name("Chord") || element.has_tag_name("Rest");
            for at_one_moment in elements.split(is_timed) {
                if at_one_moment
                    .iter()
                    .any(|&text| text.has_tag_name("StaffText") && is_drawn(text))
                {
                    let pieces = at_one_moment.iter().filter(|&&element| is_piece_of_key(element));
                    pieces.for_each(|&piece| erase(piece, edits));
                }
            }
        }
    })
}

fn is_drawn(text: Node) -> bool {
    tree::words(text, "text").trim_start().starts_with(DRAWN)
}

/// Whether an element is part of a key that was drawn as staff text: a figure, a sharp or flat, or
/// the space that was added for them.
fn is_piece_of_key(element: Node) -> bool {
    match element.tag_name().name() {
        "StaffText" => is_drawn(element),
        "Symbol" => tree::words(element, "name").starts_with("accidental"),
        "Segment" => tree::child(element, "leadingSpace").is_some(),
        _ => false,
    }
}

/// Removes an element. One that is linked to a copy is emptied and hidden instead.
fn erase(element: Node, edits: &mut TreeEdits) {
    let is_link = |inner: Node| inner.tag_name().name().starts_with("linked");
    let has_parts = || tree::descendants(element.document().root_element(), "linkedTo").count() > 0;
    let is_linked =
        element.descendants().any(is_link) || tree::child(element, "eid").is_some() && has_parts();
    if !is_linked {
        return edits.remove(element);
    }
    tree::descendants(element, "text").for_each(|text| edits.replace(text, "<text></text>"));
    edits.append(element, "<visible>0</visible>");
}

/// Makes a change to every document of a file, and returns that as a `.mscz`.
pub(super) fn edit_all(
    mut documents: Documents,
    change: impl Fn(&Document, &mut TreeEdits),
) -> Result<Vec<u8>, Error> {
    for document in &mut documents.all {
        document.xml.text = tree::edited(&document.xml.text, &change)?.into();
    }
    let is_changed = vec![true; documents.all.len()];
    documents.into_file(&is_changed, true)
}
