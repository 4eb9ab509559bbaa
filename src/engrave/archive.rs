//! A `.mscz`: a zip around the score, which is a `.mscx`.

use std::io::{Cursor, Read, Write};

use zip::result::{ZipError, ZipResult};
use zip::write::SimpleFileOptions;
use zip::{ZipArchive, ZipWriter};

use crate::xml::LARGEST_XML;

type Archive<'a> = ZipArchive<Cursor<&'a [u8]>>;

/// The archive, and the index of the score in it. Parts lie in a folder of their own.
fn open(mscz: &[u8]) -> ZipResult<(Archive<'_>, usize)> {
    let archive = ZipArchive::new(Cursor::new(mscz))?;
    let is_score = |name: &str| name.ends_with(".mscx") && !name.contains('/');
    let member = archive.file_names().position(|name| name.is_ok_and(|name| is_score(&name)));
    Ok((archive, member.ok_or(ZipError::FileNotFound)?))
}

pub(super) fn is_whole(mscz: &[u8]) -> bool {
    open(mscz).is_ok()
}

pub(super) fn score(mscz: &[u8]) -> ZipResult<String> {
    let (mut archive, member) = open(mscz)?;
    read(&mut archive, member)
}

pub(super) fn with_score(mscz: &[u8], text: &str) -> ZipResult<Vec<u8>> {
    with_member(mscz, open(mscz)?.1, text)
}

/// Changes the file in which MuseScore 4 keeps the main score's style, if there is one.
pub(super) fn with_style(mscz: Vec<u8>, change: impl Fn(&str) -> String) -> ZipResult<Vec<u8>> {
    let (mut archive, _) = open(&mscz)?;
    let Some(member) = archive.index_for_name("score_style.mss") else { return Ok(mscz) };
    with_member(&mscz, member, &change(&read(&mut archive, member)?))
}

fn read(archive: &mut Archive, member: usize) -> ZipResult<String> {
    let mut text = String::new();
    archive.by_index(member)?.take(LARGEST_XML).read_to_string(&mut text)?;
    Ok(text)
}

fn with_member(mscz: &[u8], member: usize, text: &str) -> ZipResult<Vec<u8>> {
    let (mut archive, _) = open(mscz)?;
    let mut output = ZipWriter::new(Cursor::new(Vec::new()));
    for index in 0..archive.len() {
        let file = archive.by_index_raw(index)?;
        if index == member {
            let quick = SimpleFileOptions::default().compression_level(Some(1));
            output.start_file(file.name()?, quick)?;
            output.write_all(text.as_bytes())?;
        } else {
            output.raw_copy_file(file)?;
        }
    }
    Ok(output.finish()?.into_inner())
}
