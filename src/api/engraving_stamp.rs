//! Marks an engraving as the work of `fjs` with its last bytes, so that a later run may replace it
//! without asking. A program that saves the file drops this stamp or writes past it.

const PDF: &[u8] = b"\n% engraved by fjs\n";
const SVG: &[u8] = b"<!-- engraved by fjs -->\n";
#[cfg(feature = "musescore")]
const PNG_END: &[u8] = b"\0\0\0\0IEND\xae\x42\x60\x82";
/// A text chunk, with its length and checksum, and then the end.
const PNG: &[u8] =
    b"\0\0\0\x17tEXtComment\0engraved by fjs\x51\xf6\xd5\xce\0\0\0\0IEND\xae\x42\x60\x82";
/// A zip ends with the length of its comment, and the comment.
#[cfg(feature = "musescore")]
const ZIP_END: &[u8] = b"\0\0";
const ZIP: &[u8] = b"\x0f\0engraved by fjs";

#[cfg(feature = "musescore")]
pub(crate) fn add(extension: &str, file: &mut Vec<u8>) {
    let (end, stamp): (&[u8], _) = match extension {
        "pdf" => (b"", PDF),
        "svg" => (b"", SVG),
        "png" => (PNG_END, PNG),
        _ => (ZIP_END, ZIP),
    };
    if file.ends_with(end) {
        file.truncate(file.len() - end.len());
        file.extend(stamp);
    }
}

pub(super) fn is_on(file: &[u8]) -> bool {
    [PDF, SVG, PNG, ZIP].iter().any(|stamp| file.ends_with(stamp))
}
