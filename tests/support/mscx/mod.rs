//! Writes the shorthand in MuseScore's own format, with or without players' parts.

mod staff;

use std::io::{Cursor, Read, Write};

use super::{SUFFIXES, spelling, tokens, values};
use staff::{Music, SIGNS};

/// Stands for the link of an element until it is known whether that is an original or a copy.
const LINK: char = '¤';

/// The members of an archive, with their names.
pub(crate) type Members = Vec<(String, Vec<u8>)>;

/// False for raw MusicXML, and for what MuseScore has no way to store.
pub(crate) fn can_hold(music: &str) -> bool {
    music.split(" // ").all(|part| {
        let (mut voices, mut staff, mut open_lines) = (1, None, 0);
        tokens(part).into_iter().all(|token| match &token[..1] {
            "`" => false,
            "{" => !token.contains("</words>"),
            "K" | "T" => true,
            "[" | "]" => {
                open_lines += if token == "]" { -1 } else { 1 };
                open_lines >= 0
            }
            "|" | "&" => {
                voices = if token == "|" { 1 } else { voices + 1 };
                voices <= 4
            }
            _ => {
                let before = std::mem::replace(&mut staff, values(token, '@').next());
                let is_known = |sign| SIGNS.iter().any(|&(name, _)| name == sign);
                (!head(token).contains('+') || before == staff)
                    && !head(token).contains('.')
                    && values(token, '$').all(is_known)
            }
        })
    })
}

fn head(token: &str) -> &str {
    token.split(SUFFIXES).next().unwrap()
}

/// A `.mscx` in a version of the format, such as `3.02`.
pub(crate) fn score(version: &str, music: &str) -> String {
    let parts = Music::of_parts(music);
    let unlinked = |_: usize, xml: String| xml.replace(LINK, "");
    document(version, &body(&parts, &parts, |_, _| String::new(), unlinked))
}

/// A `.mscz` with a linked part for each entry of `copies`: the index of an instrument in `music`,
/// and the music that its part has. Texts and notes are linked in the order in which they come.
pub(crate) fn with_parts(version: &str, music: &str, copies: &[(usize, &str)]) -> Members {
    let (parts, has_ids) = (Music::of_parts(music), version >= "4.60");
    let link = |index: usize, xml: String, counted: &str, tag: &str| {
        let mut pieces = xml.split(LINK);
        let first = pieces.next().unwrap().to_owned();
        pieces.enumerate().fold(first, |all, (number, piece)| match has_ids {
            true => format!("{all}<{tag}>p{index}e{number}</{tag}>{piece}"),
            false => format!("{all}{counted}{piece}"),
        })
    };
    let id =
        |index, staff| if has_ids { format!("<eid>p{index}s{staff}</eid>") } else { "".into() };
    let mut main = body(&parts, &parts, id, |index, xml| link(index, xml, "<linkedMain/>", "eid"));
    let mut members = vec![("score_style.mss".to_owned(), document(version, "").into())];
    for &(index, music) in copies {
        let before: usize = parts[..index].iter().map(|part| part.staves).sum();
        let linked_to = |_, staff: usize| match has_ids {
            true => format!("<linkedTo>p{index}s{staff}</linkedTo>"),
            false => format!("<linkedTo>{}</linkedTo>", before + staff + 1),
        };
        let as_copy = |_, xml| link(index, xml, "<linked></linked>", "linkedTo");
        let name = format!("Flûte {}", index + 1);
        let part = body(&Music::of_parts(music), &parts, linked_to, as_copy);
        let part = format!("{part}<name>{name}</name>\n");
        if version < "4" {
            main += &format!("<Score>\n{part}</Score>\n");
        } else {
            members.push((format!("Excerpts/{name}/{name}.mscx"), document(version, &part).into()));
        }
    }
    members.insert(0, ("Étude.mscx".to_owned(), document(version, &main).into()));
    members
}

fn document(version: &str, body: &str) -> String {
    let head = r#"<?xml version="1.0" encoding="UTF-8"?>"#;
    format!("{head}\n<museScore version=\"{version}\">\n<Score>\n{body}</Score>\n</museScore>\n")
}

/// The instruments and then the staves of a `<Score>`. `all` gives the lengths of the bars.
fn body(
    parts: &[Music],
    all: &[Music],
    staff_link: impl Fn(usize, usize) -> String,
    link: impl Fn(usize, String) -> String,
) -> String {
    let (mut declarations, mut staves, mut id) = (String::new(), String::new(), 0);
    let lengths = Music::bar_lengths(all);
    for (index, part) in parts.iter().enumerate() {
        declarations += "<Part>";
        for staff in 0..part.staves {
            id += 1;
            declarations += &format!("<Staff id=\"{id}\">{}</Staff>", staff_link(index, staff));
            staves += &format!(
                "<Staff id=\"{id}\">\n{}</Staff>\n",
                link(index, part.staff(staff, &lengths))
            );
        }
        let (number, transposition) = (index + 1, &part.transposition);
        declarations += &format!(
            "<Instrument><longName>Voice {number}</longName>{transposition}</Instrument></Part>\n"
        );
    }
    format!("<Division>480</Division>\n{declarations}{staves}")
}

pub(crate) fn zipped(members: &Members) -> Vec<u8> {
    let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, content) in members {
        zip.start_file(name, zip::write::SimpleFileOptions::default()).unwrap();
        zip.write_all(content).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

/// A bare `.mscx` counts as an archive of one member.
pub(crate) fn unzipped(file: &[u8]) -> Members {
    if !file.starts_with(b"PK") {
        return vec![("score.mscx".to_owned(), file.to_vec())];
    }
    let mut zip = zip::ZipArchive::new(Cursor::new(file)).unwrap();
    let member = |index| {
        let (mut member, mut content) = (zip.by_index(index).unwrap(), Vec::new());
        member.read_to_end(&mut content).unwrap();
        (member.name().unwrap().to_string(), content)
    };
    (0..zip::ZipArchive::new(Cursor::new(file)).unwrap().len()).map(member).collect()
}

/// The words of a text in either format, without their formatting.
pub(crate) fn words(element: roxmltree::Node) -> String {
    let text = element.children().find(|child| child.has_tag_name("text")).unwrap_or(element);
    text.descendants().filter(|node| node.is_text()).filter_map(|node| node.text()).collect()
}
