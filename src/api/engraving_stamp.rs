//! Marks an engraving as the work of `fjs`, so that a later run may replace it without asking. The
//! stamp is in the last bytes wherever the format allows, because a program that saves the file
//! then drops it or writes past it.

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
/// A chunk that players skip, with its length.
const WAV: &[u8] = b"JUNK\x10\0\0\0engraved by fjs\0";
/// The end of an ID3v1 tag: its comment of 30 bytes, and no genre.
const MP3: &[u8] = b"engraved by fjs\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\xff";
/// FLAC allows nothing after the sound, so this block of application data follows the first block.
const FLAC: &[u8] = b"\x02\0\0\x13fjs engraved by fjs";
const FLAC_SECOND_BLOCK: usize = 42;
/// Ogg allows nothing after the sound either, so the stamp is the stream's serial number, which
/// every Ogg page repeats.
const OGG: &[u8] = b"fjs!";
const OGG_SERIAL: std::ops::Range<usize> = 14..18;

#[cfg(feature = "musescore")]
pub(crate) fn add(extension: &str, file: &mut Vec<u8>) {
    let mut replace_end = |end: &[u8], stamp: &[u8]| {
        if file.ends_with(end) {
            file.truncate(file.len() - end.len());
            file.extend(stamp);
        }
    };
    match extension {
        "pdf" => replace_end(b"", PDF),
        "svg" => replace_end(b"", SVG),
        "png" => replace_end(PNG_END, PNG),
        "mscz" => replace_end(ZIP_END, ZIP),
        "mp3" => replace_end(b"", &[b"TAG", &[0; 94][..], MP3].concat()),
        "wav" => add_to_wav(file),
        "flac" => add_to_flac(file),
        "ogg" => add_to_ogg(file),
        _ => {}
    }
}

#[cfg(feature = "musescore")]
fn add_to_wav(file: &mut Vec<u8>) {
    const HEADER: usize = 8;
    if file.starts_with(b"RIFF")
        && file.len() >= HEADER
        && file.len().is_multiple_of(2)
        && let Ok(size) = u32::try_from(file.len() + WAV.len() - HEADER)
    {
        file.extend(WAV);
        file[4..HEADER].copy_from_slice(&size.to_le_bytes());
    }
}

#[cfg(feature = "musescore")]
fn add_to_flac(file: &mut Vec<u8>) {
    // Byte 4 is 0 if more metadata blocks follow the first. The block inserted here is then not the
    // last, and needs no last-block flag.
    if file.starts_with(b"fLaC\0") && file.len() > FLAC_SECOND_BLOCK {
        file.splice(FLAC_SECOND_BLOCK..FLAC_SECOND_BLOCK, FLAC.iter().copied());
    }
}

#[cfg(feature = "musescore")]
fn add_to_ogg(file: &mut [u8]) {
    const CHECKSUM: std::ops::Range<usize> = 22..26;
    const POLYNOMIAL: u32 = 0x04c1_1db7;
    let page_length = |rest: &[u8]| {
        let segments = rest.get(27..27 + usize::from(*rest.get(26)?))?;
        let length = 27 + segments.iter().map(|&size| 1 + usize::from(size)).sum::<usize>();
        (rest.starts_with(b"OggS") && length <= rest.len()).then_some(length)
    };
    let mut start = 0;
    while let Some(length) = page_length(&file[start..]) {
        let page = &mut file[start..start + length];
        page[OGG_SERIAL].copy_from_slice(OGG);
        page[CHECKSUM].fill(0);
        let checksum = page.iter().fold(0_u32, |sum, &byte| {
            (0..8).fold(sum ^ (u32::from(byte) << 24), |sum, _| {
                (sum << 1) ^ ((sum >> 31) * POLYNOMIAL)
            })
        });
        page[CHECKSUM].copy_from_slice(&checksum.to_le_bytes());
        start += length;
    }
}

pub(super) fn is_on(file: &[u8]) -> bool {
    [PDF, SVG, PNG, ZIP, WAV, MP3].iter().any(|stamp| file.ends_with(stamp))
        || file.get(FLAC_SECOND_BLOCK..).is_some_and(|rest| rest.starts_with(FLAC))
        || file.starts_with(b"OggS") && file.get(OGG_SERIAL) == Some(OGG)
}
