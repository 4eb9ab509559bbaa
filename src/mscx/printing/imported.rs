//! Gives a score that MuseScore has imported from MusicXML what the import could not carry.

use quick_xml::escape::partial_escape;
use roxmltree::{Document, Node};
use rustc_hash::FxHashMap;

use super::drawings::edit_all;
use super::sheet::version_of;
use super::tree::{self, TreeEdits};
use crate::diagnostic::Error;
use crate::mscx::container::Documents;

/// In points.
const LABEL_SIZE: f64 = 11.0;

/// What is to be put back after an import.
#[derive(Default)]
pub(crate) struct Restoration {
    /// For the text of each placeholder, the fingerings and the mark of its note.
    pub(crate) fingerings: FxHashMap<String, Vec<String>>,
    /// The words that start transposition lines.
    pub(crate) labels: Vec<String>,
}

/// The file with fingerings and marks in place of its placeholders, and with its lines styled.
pub(crate) fn restored(documents: Documents, restoration: &Restoration) -> Result<Vec<u8>, Error> {
    edit_all(documents, |document, edits| {
        for placeholder in tree::on_staves(document, "Fingering") {
            if let Some(wanted) =
                restoration.fingerings.get(tree::words(placeholder, "text").trim())
            {
                edits.replace(placeholder, &lost_fingerings(placeholder, wanted));
            }
        }
        style_lines(document, &restoration.labels, edits);
        even_out_last_barline(document, edits);
    })
}

/// MuseScore 3.2 imports only a note's last fingering, which is the placeholder.
fn lost_fingerings(placeholder: Node, wanted: &[String]) -> String {
    let siblings =
        placeholder.parent().into_iter().flat_map(|note| tree::children(note, "Fingering"));
    let kept: Vec<String> = siblings.map(|fingering| tree::words(fingering, "text")).collect();
    let lost = wanted.iter().filter(|&text| !kept.iter().any(|words| words.trim() == text));
    lost.map(|text| format!("<Fingering><text>{}</text></Fingering>", partial_escape(text)))
        .collect()
}

/// Makes transposition lines dashed, with a bold accidental that is repeated on each new system.
fn style_lines(document: &Document, labels: &[String], edits: &mut TreeEdits) {
    let dashed = if version_of(document).is_musescore_3() { "2" } else { "dashed" };
    for line in tree::on_staves(document, "TextLine") {
        let label = tree::words(line, "beginText");
        if !labels.iter().any(|ours| ours == label.trim()) {
            continue;
        }
        let label = partial_escape(label.trim());
        let mut xml = format!("<lineStyle>{dashed}</lineStyle>");
        for (place, text) in [("begin", label.to_string()), ("continue", format!("({label})"))] {
            xml += &format!(
                "<{place}Text>{text}</{place}Text><{place}FontFace>FreeSerif</{place}FontFace>\
                 <{place}FontSize>{LABEL_SIZE}</{place}FontSize><{place}FontStyle>1</{place}FontStyle>"
            );
        }
        // MuseScore 3.2 imports every line as above the staff, even one whose hook points up.
        if tree::value(line, "endHookHeight").is_some_and(|height: f64| height < 0.0) {
            xml += "<placement>below</placement>";
        }
        edits.append(line, &xml);
    }
}

/// If MusicXML ends with an ordinary barline, MuseScore 3.2 imports that for the top staff alone,
/// and gives the other staves a final one.
fn even_out_last_barline(document: &Document, edits: &mut TreeEdits) {
    let staves = tree::children(tree::score(document), "Staff");
    let mut last_voices =
        staves.filter_map(|staff| tree::child(tree::children(staff, "Measure").last()?, "voice"));
    let barline = last_voices.next().and_then(|top| top.last_element_child());
    if barline
        .is_some_and(|last| last.has_tag_name("BarLine") && tree::child(last, "subtype").is_none())
    {
        for voice in last_voices.filter(|&voice| tree::child(voice, "BarLine").is_none()) {
            edits.append(voice, "<BarLine><subtype>normal</subtype></BarLine>");
        }
    }
}
