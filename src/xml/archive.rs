//! Zip archives: taking a member out, and putting a changed one back.

use std::borrow::Cow;
use std::io::{Cursor, Read, Write};

use zip::result::ZipResult;
use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, DateTime, ZipArchive, ZipWriter};

use super::error::{EXPORT_AGAIN, LARGEST_XML, too_large, write_failure};
use crate::diagnostic::{Code, Diagnostic, Error};

/// Scores repeat themselves so much that higher levels take longer and save little.
const COMPRESSION_LEVEL: i64 = 3;

pub(crate) struct Archive<'a> {
    zip: ZipArchive<Cursor<Cow<'a, [u8]>>>,
    /// The path of each member, with `/` between its folders.
    names: Vec<String>,
    /// How many more bytes may be unzipped. All members share the limit, since many members that
    /// are each within it could still fill the memory.
    bytes_left: u64,
}

impl<'a> Archive<'a> {
    pub(crate) fn open(bytes: Cow<'a, [u8]>) -> Result<Self, Error> {
        let zip = ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
        let names =
            zip.file_names().map(|name| name.unwrap_or_default().replace('\\', "/")).collect();
        Ok(Self { zip, names, bytes_left: LARGEST_XML })
    }

    pub(crate) fn names(&self) -> &[String] {
        &self.names
    }

    pub(crate) fn extract(&mut self, index: usize) -> Result<Vec<u8>, Error> {
        let member = self.zip.by_index(index).map_err(damaged)?;
        let size = member.size();
        self.bytes_left = self.bytes_left.checked_sub(size).ok_or_else(too_large)?;
        // A member may hold far more than the zip declares. One extra byte is enough to notice that.
        let mut bytes = Vec::with_capacity(size as usize + 1);
        member.take(size + 1).read_to_end(&mut bytes).map_err(damaged)?;
        if bytes.len() as u64 == size { Ok(bytes) } else { Err(damaged("its sizes disagree")) }
    }

    /// The archive as it was opened.
    pub(crate) fn into_bytes(self) -> Vec<u8> {
        self.zip.into_inner().into_inner().into_owned()
    }

    /// A copy of the archive in which the members at the given indices have new contents.
    pub(crate) fn with_members(mut self, changed: &[(usize, String)]) -> Result<Vec<u8>, Error> {
        let mut copy = || -> ZipResult<Vec<u8>> {
            let mut output = ZipWriter::new(Cursor::new(Vec::new()));
            for index in 0..self.zip.len() {
                let file = self.zip.by_index_raw(index)?;
                match changed.iter().find(|&&(member, _)| member == index) {
                    Some((_, text)) => {
                        output.start_file(file.name()?, deflated())?;
                        output.write_all(text.as_bytes())?;
                    }
                    None => output.raw_copy_file(file)?,
                }
            }
            Ok(output.finish()?.into_inner())
        };
        // Writing to memory cannot fail, so any error comes from a member that was not read before.
        copy().map_err(damaged)
    }
}

/// A zip of the given paths and contents. A member named `mimetype` is not compressed, so that
/// programs can tell the kind of file from its first bytes.
pub(crate) fn new_archive(members: &[(&str, &str)]) -> Result<Vec<u8>, Error> {
    let stored = deflated().compression_method(CompressionMethod::Stored).compression_level(None);
    let write = || -> ZipResult<Vec<u8>> {
        let mut output = ZipWriter::new(Cursor::new(Vec::new()));
        for &(name, content) in members {
            output.start_file(name, if name == "mimetype" { stored } else { deflated() })?;
            output.write_all(content.as_bytes())?;
        }
        Ok(output.finish()?.into_inner())
    };
    write().map_err(|error| write_failure(&error.to_string()))
}

/// The date is fixed, so that the same score always gives the same bytes.
fn deflated() -> SimpleFileOptions {
    SimpleFileOptions::default()
        .last_modified_time(DateTime::default())
        .compression_level(Some(COMPRESSION_LEVEL))
}

fn damaged(cause: impl ToString) -> Error {
    let message = "this compressed file is cut short or damaged";
    let mut diagnostic = Diagnostic::new(Code::MalformedFile, message, EXPORT_AGAIN);
    diagnostic.note = Some(cause.to_string());
    diagnostic.into()
}

#[cfg(test)]
mod tests {
    use zip::write::FullFileOptions;

    use super::*;

    /// A score, and a second member with the field in which Unix's `zip` records a file's owner.
    fn made_on_unix() -> Vec<u8> {
        let mut options = FullFileOptions::default();
        options.add_extra_field(0x7875, [1, 1, 0, 1, 0], false).unwrap();
        let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
        zip.start_file("score.xml", deflated()).unwrap();
        zip.start_file("other", options).unwrap();
        zip.write_all(b"kept").unwrap();
        zip.finish().unwrap().into_inner()
    }

    fn with_new_score(zip: Vec<u8>) -> Result<Vec<u8>, Error> {
        Archive::open(zip.into()).unwrap().with_members(&[(0, "new".to_owned())])
    }

    #[test]
    fn a_member_with_an_extra_field_is_copied() {
        let mut copy = Archive::open(with_new_score(made_on_unix()).unwrap().into()).unwrap();
        assert_eq!([copy.extract(0).unwrap(), copy.extract(1).unwrap()], [&b"new"[..], b"kept"]);
    }

    #[test]
    fn a_damaged_member_is_the_files_fault_and_not_ours() {
        let mut zip = made_on_unix();
        let header = zip.windows(4).rposition(|bytes| bytes == b"PK\x03\x04").unwrap();
        zip[header] = 0;
        assert_eq!(with_new_score(zip).unwrap_err().code(), Code::MalformedFile);
    }
}
