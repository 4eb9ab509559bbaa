//! Parses the simplest forms of XML directly. Most of a score has these forms, and they cost much
//! less here than in quick-xml, which reads whatever these functions decline. `tests.rs` checks
//! that the two agree.

/// A tag with more attributes than this is left to quick-xml.
const MOST_ATTRIBUTES: usize = 8;

/// The lengths of a start tag's parts.
pub(super) struct StartTag {
    pub(super) name: usize,
    pub(super) attributes: usize,
    pub(super) is_closed: bool,
}

/// The eight bytes from `start` as a little-endian number, or 0 if fewer are left.
fn word(xml: &[u8], start: usize) -> u64 {
    xml.get(start..).and_then(<[u8]>::first_chunk).copied().map_or(0, u64::from_le_bytes)
}

/// The length of the white space that starts `xml`. Spaces are counted eight at a time.
pub(super) fn white_space(xml: &[u8]) -> usize {
    const SPACES: u64 = u64::from_le_bytes([b' '; 8]);
    let mut length = 0;
    while matches!(xml.get(length), Some(b' ' | b'\n' | b'\r' | b'\t')) {
        length += 1 + (word(xml, length + 1) ^ SPACES).trailing_zeros() as usize / 8;
    }
    length
}

/// The length of the letters, digits, hyphens and colons that start `xml`. The count may stop short in the
/// last eight bytes of a document; the caller then finds no delimiter there, and declines.
fn name(xml: &[u8]) -> usize {
    // Every letter has this bit, and no character that can follow a name has it.
    const LETTER_BITS: u64 = u64::from_le_bytes([0x40; 8]);
    let mut length = 0;
    loop {
        let letters = (!word(xml, length) & LETTER_BITS).trailing_zeros() as usize / 8;
        length += letters;
        if matches!(xml.get(length), Some(b'-' | b':' | b'0'..=b'9')) {
            length += 1;
        } else if letters < 8 {
            return length;
        }
    }
}

pub(super) fn start_tag(xml: &[u8]) -> Option<StartTag> {
    let inside = xml.strip_prefix(b"<")?;
    let name = name(inside);
    let attributes = match &inside[name..] {
        _ if name == 0 => return None,
        [b'>', ..] | [b'/', b'>', ..] => 0,
        rest => attributes(rest)?,
    };
    Some(StartTag { name, attributes, is_closed: inside[name + attributes] == b'/' })
}

/// The length of the attributes that start `xml`, up to the `>` or `/>`. Each must have the form
/// `name="value"`, a name of its own and no reference, so that it needs no further check.
fn attributes(xml: &[u8]) -> Option<usize> {
    let mut keys: [&[u8]; MOST_ATTRIBUTES] = Default::default();
    let (mut count, mut length) = (0, 0);
    loop {
        let gap = white_space(&xml[length..]);
        length += gap;
        let rest = &xml[length..];
        if matches!(rest, [b'>', ..] | [b'/', b'>', ..]) {
            return Some(length);
        }
        let (key, rest) = rest.split_at(name(rest));
        let [b'=', quote @ (b'"' | b'\''), rest @ ..] = rest else { return None };
        let value = rest.iter().position(|byte| byte == quote || *byte == b'&')?;
        if gap == 0 || key.is_empty() || rest[value] != *quote || keys[..count].contains(&key) {
            return None;
        }
        *keys.get_mut(count)? = key;
        count += 1;
        length += key.len() + "=''".len() + value;
    }
}

/// The length of a text on one line, with no references, if the end tag of `name` follows it.
/// It is searched eight bytes at a time.
pub(super) fn text(xml: &[u8], name: &str) -> Option<usize> {
    const ONES: u64 = u64::from_le_bytes([1; 8]);
    // The lowest bit that this sets is the top bit of the first byte that is less than `limit`.
    let below =
        |word: u64, limit: u8| word.wrapping_sub(ONES * u64::from(limit)) & !word & ONES << 7;
    let equal = |word: u64, byte: u8| below(word ^ (ONES * u64::from(byte)), 1);
    let mut length = 0;
    loop {
        // Near the end of the document this is 0, which ends the loop.
        let word = word(xml, length);
        let stops = below(word, b' ') | equal(word, b'<') | equal(word, b'&');
        length += stops.trailing_zeros() as usize / 8;
        if stops != 0 {
            return is_end_tag(&xml[length..], name).then_some(length);
        }
    }
}

/// The length of the text that starts `xml`, up to the next markup or reference.
pub(super) fn character_data(xml: &[u8]) -> usize {
    memchr::memchr2(b'<', b'&', xml).unwrap_or(xml.len())
}

pub(super) fn is_end_tag(xml: &[u8], name: &str) -> bool {
    let tag = xml.get(..name.len() + "</>".len());
    matches!(tag, Some([b'<', b'/', found @ .., b'>']) if found == name.as_bytes())
}
