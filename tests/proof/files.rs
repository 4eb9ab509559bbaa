//! Finds, reads and saves scores without using the `fjs` crate.

use std::ffi::OsString;
use std::io::{Cursor, Read};
use std::path::{Path, PathBuf};
use std::{env, fs};

use encoding_rs::{Encoding, UTF_8};

use crate::xml::{self, Element};

/// Reads an environment variable, and panics if it is not set, because a skipped test would look
/// like one that passed.
pub(crate) fn required(variable: &str) -> OsString {
    env::var_os(variable).unwrap_or_else(|| panic!("set {variable}; see tests/proof/main.rs"))
}

/// The MusicXML files in and under a folder, in path order.
pub(crate) fn scores_in(folder: &Path) -> Vec<PathBuf> {
    let entries = fs::read_dir(folder).unwrap_or_else(|e| panic!("{}: {e}", folder.display()));
    let mut scores = Vec::new();
    for entry in entries {
        let path = entry.expect("a readable folder").path();
        let extension = path.extension().and_then(|extension| extension.to_str());
        if path.is_dir() {
            scores.extend(scores_in(&path));
        } else if matches!(extension, Some("musicxml" | "xml" | "mxl")) {
            scores.push(path);
        }
    }
    scores.sort();
    scores
}

pub(crate) fn read(path: &Path) -> String {
    text_of(&fs::read(path).unwrap_or_else(|e| panic!("{}: {e}", path.display())))
}

/// The XML of a plain or compressed score, converted to UTF-8 and with its declaration changed to
/// match.
pub(crate) fn text_of(bytes: &[u8]) -> String {
    if bytes.starts_with(b"PK") {
        let container = text_of(&member(bytes, "META-INF/container.xml"));
        let container = xml::parse(&container);
        let root = container.root().all("rootfile").next();
        let path = root.and_then(|root| root.attribute("full-path"));
        return text_of(&member(bytes, path.expect("a root file")));
    }
    let label = |text: &str| {
        let (declaration, _) = text.split_once("?>")?;
        let (_, rest) = declaration.split_once("encoding=")?;
        rest.split(['"', '\'']).nth(1).map(str::to_owned)
    };
    let declared = label(&String::from_utf8_lossy(bytes));
    let encoding = declared.and_then(|label| Encoding::for_label(label.as_bytes()));
    // A byte order mark overrules the encoding given here.
    let (text, ..) = encoding.unwrap_or(UTF_8).decode(bytes);
    match label(&text) {
        Some(old) if !old.eq_ignore_ascii_case("UTF-8") => text.replacen(&old, "UTF-8", 1),
        _ => text.into_owned(),
    }
}

fn member(zip: &[u8], name: &str) -> Vec<u8> {
    let mut archive = zip::ZipArchive::new(Cursor::new(zip)).expect("a zip archive");
    let mut member = archive.by_name(name).expect("a member of that name");
    let mut bytes = Vec::new();
    member.read_to_end(&mut bytes).expect("a readable member");
    bytes
}

/// Saves a score in `target/tmp`, so that it can be inspected after the test.
pub(crate) fn save(name: &str, xml: &str) -> PathBuf {
    let path = Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("{name}.musicxml"));
    fs::write(&path, xml).expect("a writable target folder");
    path
}
