//! Recognises the plainest XML at a glance. Most of a score is plain, and one look here costs a
//! fraction of an event from quick-xml, which reads whatever these functions turn down.

use quick_xml::parser::{ElementParser, Parser};

/// The lengths of a start tag's parts.
pub(super) struct StartTag {
    pub(super) name: usize,
    pub(super) attributes: usize,
    pub(super) is_closed: bool,
}

/// The eight bytes from `start`, the first lowest, or 0 if there are fewer.
fn word(xml: &[u8], start: usize) -> u64 {
    xml.get(start..).and_then(<[u8]>::first_chunk).copied().map_or(0, u64::from_le_bytes)
}

/// The length of the white space that starts `xml`. Indentation goes by a word at a time.
pub(super) fn blank(xml: &[u8]) -> usize {
    const SPACES: u64 = u64::from_le_bytes([b' '; 8]);
    let mut length = 0;
    while matches!(xml.get(length), Some(b' ' | b'\n' | b'\r' | b'\t')) {
        length += 1 + (word(xml, length + 1) ^ SPACES).trailing_zeros() as usize / 8;
    }
    length
}

/// The length of the letters and hyphens that start `xml`, or less if that is nearly all of it.
fn name(xml: &[u8]) -> usize {
    // Every letter has this bit, and nothing that can end a name has.
    const LETTER_BITS: u64 = u64::from_le_bytes([0x40; 8]);
    let mut length = 0;
    loop {
        let letters = (!word(xml, length) & LETTER_BITS).trailing_zeros() as usize / 8;
        length += letters;
        if xml.get(length) == Some(&b'-') {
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
        [b'>', ..] => 0,
        [b'/', b'>', ..] => 1,
        rest @ [b' ', ..] => ElementParser::default().feed(rest)?,
        _ => return None,
    };
    let is_closed = inside[name + attributes - 1] == b'/';
    Some(StartTag { name, attributes: attributes - usize::from(is_closed), is_closed })
}

/// The length of a text on one line, with no references, if the end tag of `name` follows it.
pub(super) fn text(xml: &[u8], name: &str) -> Option<usize> {
    let length = xml.iter().position(|&byte| byte < b' ' || byte == b'<' || byte == b'&')?;
    is_end_tag(&xml[length..], name).then_some(length)
}

/// The length of the text that starts `xml`, up to the next markup or reference.
pub(super) fn character_data(xml: &[u8]) -> usize {
    memchr::memchr2(b'<', b'&', xml).unwrap_or(xml.len())
}

pub(super) fn is_end_tag(xml: &[u8], name: &str) -> bool {
    let tag = xml.get(..name.len() + "</>".len());
    matches!(tag, Some([b'<', b'/', found @ .., b'>']) if found == name.as_bytes())
}

#[test]
fn a_start_tag_is_taken_as_quick_xml_takes_it_or_not_at_all() {
    use quick_xml::events::Event;
    let mut taken = 0;
    for name in ["a", "step", "duration", "time-modification", "x:y", "Note", "né", "h1", "!--", ""]
    {
        for rest in [">", "/>", " >", " />", "\n>", " a='>'>", " a=\"/\" b='\"'/>", "/a>", " a='"] {
            let xml = format!("<{name}{rest}text to come");
            let Some(tag) = start_tag(xml.as_bytes()) else { continue };
            let (start, is_closed) = match quick_xml::Reader::from_str(&xml).read_event() {
                Ok(Event::Start(start)) => (start, false),
                Ok(Event::Empty(start)) => (start, true),
                other => panic!("{xml} is {other:?}"),
            };
            let expected = (start.name().0.len(), start.len(), is_closed);
            assert_eq!((tag.name, tag.name + tag.attributes, tag.is_closed), expected, "{xml}");
            taken += 1;
        }
    }
    assert_eq!(taken, 30);
}
