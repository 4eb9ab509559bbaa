//! Tells a file by its content, and takes the score out of a zip.

use std::borrow::Cow;
use std::io::{Cursor, Read};

use quick_xml::events::Event;
use zip::ZipArchive;

use super::{EXPORT_AGAIN, EXPORT_FROM_MUSESCORE, LARGEST_XML, Zip, encoding, too_large};
use crate::diagnostic::{Code, Diagnostic, Error};

type Archive<'a> = ZipArchive<Cursor<&'a [u8]>>;

/// Files that people mistake for a score: how they start, what they are, what to do.
const LOOKALIKES: [(&[u8], &str, &str); 5] = [
    (b"MThd", "a MIDI file", EXPORT_FROM_MUSESCORE),
    (b"%PDF", "a PDF, a picture of a score", "export MusicXML from the program that made it"),
    (b"\x0fSIBELIUS", "a Sibelius file", "in Sibelius, choose File > Export > MusicXML"),
    (b"ENIGMA", "a Finale file", "in Finale, choose File > Export > MusicXML"),
    (b"\x1f\x8b", "a gzip archive", "unpack it first"),
];

/// The score's bytes and any zip that they came from.
pub(super) fn unpack(input: Cow<'_, [u8]>) -> Result<(Cow<'_, [u8]>, Option<Zip<'_>>), Error> {
    if let Some((_, what, help)) = LOOKALIKES.iter().find(|(start, ..)| input.starts_with(start)) {
        return Err(wrong_format(what, help));
    }
    if input.starts_with(b"PK") {
        let mut archive = ZipArchive::new(Cursor::new(&input[..])).map_err(damaged)?;
        let member = find_score(&mut archive)?;
        let score = extract(&mut archive, member)?;
        return Ok((Cow::Owned(score), Some(Zip { bytes: input, member })));
    }
    if input.len() as u64 > LARGEST_XML {
        return Err(too_large());
    }
    Ok((input, None))
}

fn find_score(archive: &mut Archive) -> Result<usize, Error> {
    let names: Vec<String> = archive
        .file_names_raw()
        .map(|name| String::from_utf8_lossy(name).replace('\\', "/"))
        .collect();
    let find = |wanted: &dyn Fn(&str) -> bool| names.iter().position(|name| wanted(name));
    let has_extension =
        |name: &str, extension: &str| name.to_ascii_lowercase().ends_with(extension);
    if find(&|name| has_extension(name, ".mscx")).is_some() {
        return Err(wrong_format("MuseScore's own format", EXPORT_FROM_MUSESCORE));
    }
    let listed = match find(&|name| name.eq_ignore_ascii_case("META-INF/container.xml")) {
        Some(index) => root_file(extract(archive, index)?),
        None => None,
    };
    let is_score = |name: &str| {
        let is_aside = name
            .split('/')
            .any(|step| step.starts_with('.') || ["META-INF", "__MACOSX"].contains(&step));
        !is_aside && (has_extension(name, ".musicxml") || has_extension(name, ".xml"))
    };
    let named = listed.and_then(|path| find(&|name| name == path.trim_start_matches("./")));
    match (named, names.iter().filter(|name| is_score(name)).count()) {
        (Some(index), _) => Some(index),
        (None, 1) => find(&is_score),
        (None, _) => None,
    }
    .ok_or_else(|| {
        wrong_format("a zip archive that is not one score", "unpack it, and give the scores in it")
    })
}

/// The path of the score, as `container.xml` gives it.
fn root_file(container: Vec<u8>) -> Option<String> {
    let text = encoding::decode(Cow::Owned(container)).ok()?.text;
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

fn extract(archive: &mut Archive, index: usize) -> Result<Vec<u8>, Error> {
    let member = archive.by_index(index).map_err(damaged)?;
    let size = member.size();
    if size > LARGEST_XML {
        return Err(too_large());
    }
    // Reading stops just past the size that the zip declares, however much more it holds.
    let mut bytes = Vec::with_capacity(size as usize + 1);
    member.take(size + 1).read_to_end(&mut bytes).map_err(damaged)?;
    if bytes.len() as u64 == size { Ok(bytes) } else { Err(damaged("its sizes disagree")) }
}

fn damaged(cause: impl ToString) -> Error {
    let message = "this compressed file is cut short or damaged";
    let mut diagnostic = Diagnostic::new(Code::MalformedFile, message, EXPORT_AGAIN);
    diagnostic.note = Some(cause.to_string());
    diagnostic.into()
}

fn wrong_format(what: &str, help: &str) -> Error {
    Diagnostic::new(Code::WrongFormat, format!("this is {what}, not MusicXML"), help).into()
}
