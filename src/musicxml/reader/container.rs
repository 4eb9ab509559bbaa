//! Finds the score in a compressed MusicXML file.

use quick_xml::events::Event;

use crate::diagnostic::Error;
use crate::xml::{Archive, Document};

/// The index of the member that `container.xml` names, or else of the only score there is.
pub(crate) fn find_score(archive: &mut Archive) -> Result<Option<usize>, Error> {
    let is_container = |name: &String| name.eq_ignore_ascii_case("META-INF/container.xml");
    let listed = match archive.names().iter().position(is_container) {
        Some(index) => root_file(archive.extract(index)?),
        None => None,
    };
    let names = archive.names();
    let find = |path: String| names.iter().position(|name| name == path.trim_start_matches("./"));
    let scores: Vec<usize> = (0..names.len()).filter(|&index| is_score(&names[index])).collect();
    Ok(match (listed.and_then(find), scores.as_slice()) {
        (Some(index), _) | (None, &[index]) => Some(index),
        (None, _) => None,
    })
}

fn is_score(path: &str) -> bool {
    let is_metadata =
        |step: &str| step.starts_with('.') || ["META-INF", "__MACOSX"].contains(&step);
    let lower = path.to_ascii_lowercase();
    !path.split('/').any(is_metadata) && (lower.ends_with(".musicxml") || lower.ends_with(".xml"))
}

/// The path of the score, as `container.xml` gives it.
fn root_file(container: Vec<u8>) -> Option<String> {
    let text = Document::decode(container.into()).ok()?.text;
    let mut reader = quick_xml::Reader::from_str(&text);
    loop {
        match reader.read_event().ok()? {
            Event::Start(tag) | Event::Empty(tag) if tag.name().0 == "rootfile" => {
                let path = tag.try_get_attribute("full-path").ok()??.value;
                return Some(quick_xml::escape::unescape(&path).ok()?.into_owned());
            }
            Event::Eof => return None,
            _ => {}
        }
    }
}
