//! Puts the score into a plain or a compressed file.

use std::io::{Cursor, Write};

use zip::result::ZipResult;
use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, DateTime, ZipArchive, ZipWriter};

use crate::options::Container;
use crate::reader::Zip;

const MIME_TYPE: &str = "application/vnd.recordare.musicxml";
const SCORE_NAME: &str = "score.musicxml";
const CONTAINER_XML: &str = r#"<?xml version="1.0" encoding="UTF-8"?>
<container>
  <rootfiles>
    <rootfile full-path="score.musicxml" media-type="application/vnd.recordare.musicxml+xml"/>
  </rootfiles>
</container>
"#;
/// MusicXML repeats itself so much that higher levels take longer and save little.
const COMPRESSION_LEVEL: i64 = 3;

pub(super) fn pack(
    zip: Option<Zip>,
    text: String,
    is_changed: bool,
    container: Option<Container>,
) -> ZipResult<Vec<u8>> {
    let compresses =
        container.map_or(zip.is_some(), |container| container == Container::Compressed);
    match zip {
        _ if !compresses => Ok(text.into_bytes()),
        Some(zip) if !is_changed => Ok(zip.bytes.into_owned()),
        Some(zip) => replace_member(&zip.bytes, zip.member, &text),
        None => new_archive(&text),
    }
}

/// With a fixed date, so that the same score always gives the same bytes.
fn deflated() -> SimpleFileOptions {
    SimpleFileOptions::default()
        .last_modified_time(DateTime::default())
        .compression_level(Some(COMPRESSION_LEVEL))
}

fn replace_member(input: &[u8], member: usize, text: &str) -> ZipResult<Vec<u8>> {
    let mut archive = ZipArchive::new(Cursor::new(input))?;
    let mut output = ZipWriter::new(Cursor::new(Vec::new()));
    for index in 0..archive.len() {
        let file = archive.by_index_raw(index)?;
        if index == member {
            output.start_file(file.name()?, deflated())?;
            output.write_all(text.as_bytes())?;
        } else {
            output.raw_copy_file(file)?;
        }
    }
    Ok(output.finish()?.into_inner())
}

fn new_archive(text: &str) -> ZipResult<Vec<u8>> {
    let mut output = ZipWriter::new(Cursor::new(Vec::new()));
    let stored = deflated().compression_method(CompressionMethod::Stored).compression_level(None);
    for (name, content, options) in [
        ("mimetype", MIME_TYPE, stored),
        ("META-INF/container.xml", CONTAINER_XML, deflated()),
        (SCORE_NAME, text, deflated()),
    ] {
        output.start_file(name, options)?;
        output.write_all(content.as_bytes())?;
    }
    Ok(output.finish()?.into_inner())
}
