//! Reads and changes a `.mscz`, with none of the product's code.

use std::collections::BTreeMap;
use std::io::{Cursor, Read, Write};

use roxmltree::{Document, Node};
use zip::write::SimpleFileOptions;
use zip::{ZipArchive, ZipWriter};

fn members(mscz: &[u8]) -> BTreeMap<String, Vec<u8>> {
    let mut archive = ZipArchive::new(Cursor::new(mscz)).unwrap();
    let count = archive.len();
    let member = |index| {
        let (mut file, mut bytes) = (archive.by_index(index).unwrap(), Vec::new());
        file.read_to_end(&mut bytes).unwrap();
        (file.name().unwrap().to_string(), bytes)
    };
    (0..count).map(member).collect()
}

fn zip_of(members: impl IntoIterator<Item = (String, Vec<u8>)>) -> Vec<u8> {
    let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, bytes) in members {
        zip.start_file(name, SimpleFileOptions::default()).unwrap();
        zip.write_all(&bytes).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

#[cfg(unix)]
pub(crate) fn zipped(mscx: &str) -> Vec<u8> {
    zip_of([("score.mscx".to_owned(), mscx.into())])
}

pub(crate) fn mscx(mscz: &[u8]) -> String {
    let is_main = |name: &str| name.ends_with(".mscx") && !name.contains('/');
    let score = members(mscz).into_iter().find(|(name, _)| is_main(name));
    String::from_utf8(score.unwrap().1).unwrap()
}

pub(crate) fn with_mscx(mscz: &[u8], mscx: &str) -> Vec<u8> {
    zip_of(members(mscz).into_iter().map(|(name, old)| {
        let bytes = if name.ends_with(".mscx") { mscx.into() } else { old };
        (name, bytes)
    }))
}

fn words(node: Node) -> String {
    let text = node.children().find(|element| element.has_tag_name("text")).unwrap();
    text.descendants().filter(Node::is_text).filter_map(|element| element.text()).collect()
}

/// The words of each element with a name, in file order.
pub(crate) fn texts(mscx: &str, name: &str) -> Vec<String> {
    let document = Document::parse(mscx).unwrap();
    document.descendants().filter(|element| element.has_tag_name(name)).map(words).collect()
}

/// What the notes of each bar play, in cents above 440 Hz.
pub(crate) fn played(mscx: &str) -> BTreeMap<usize, Vec<f64>> {
    let document = Document::parse(mscx).unwrap();
    let number = |note: Node, name: &str| {
        let child = note.children().find(|element| element.has_tag_name(name));
        child.map_or(0.0, |element| element.text().unwrap().parse::<f64>().unwrap())
    };
    let (mut bars, mut bar, mut ottava) = (BTreeMap::<usize, Vec<f64>>::new(), 0, 0.0);
    for node in document.descendants() {
        match node.tag_name().name() {
            "Staff" => bar = 0,
            "Measure" => bar += 1,
            "subtype" if node.text() == Some("8va") => ottava = 12.0,
            "prev" if node.parent().unwrap().attribute("type") == Some("Ottava") => ottava = 0.0,
            "Note" => {
                let semitones = number(node, "pitch") + ottava - 69.0;
                bars.entry(bar).or_default().push(semitones * 100.0 + number(node, "tuning"));
            }
            _ => {}
        }
    }
    bars
}
