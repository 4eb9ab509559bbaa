//! Entities that a file declares in its DOCTYPE. Nothing outside the file is ever fetched.

use std::borrow::Cow;

use quick_xml::escape::resolve_html5_entity;
use quick_xml::events::{BytesRef, Event};
use rustc_hash::FxHashMap;

use super::error::{LARGEST_XML, too_large};
use crate::diagnostic::Error;

/// An entity nested deeper than this is taken to refer to itself.
const DEEPEST: usize = 64;

#[derive(Default)]
pub(super) struct Entities<'a> {
    /// Each entity's text and its size once expanded.
    declared: FxHashMap<&'a str, (&'a str, u64)>,
    /// Where the DOCTYPE ends.
    body_start: usize,
}

impl<'a> Entities<'a> {
    pub(super) fn of(source: &'a str) -> Self {
        let Some((doctype, body_start)) = doctype(source) else { return Self::default() };
        let texts: FxHashMap<&str, &str> =
            doctype.rsplit("<!ENTITY").filter_map(declaration).collect();
        let mut declared = FxHashMap::default();
        for name in texts.keys() {
            measure(name, &texts, &mut declared, 0);
        }
        Self { declared, body_start }
    }

    /// What `&name;` stands for. The DTD's own names, such as `eacute`, are all HTML's too.
    pub(super) fn resolve(&self, name: &str) -> Option<Cow<'a, str>> {
        if let Some(character) = BytesRef::new(name).resolve_char_ref().ok()? {
            return Some(Cow::Owned(character.to_string()));
        }
        match self.declared.get(name) {
            Some(&(text, ..=LARGEST_XML)) => {
                Some(replace_references(text, |inner| self.resolve(inner)))
            }
            Some(_) => None,
            None => resolve_html5_entity(name).map(Cow::Borrowed),
        }
    }

    /// Writes out a declared entity, but leaves `&amp;` and its like as they are.
    fn expand(&self, name: &str) -> Option<Cow<'a, str>> {
        Some(replace_references(self.declared.get(name)?.0, |inner| self.expand(inner)))
    }
}

/// Refuses a file whose entities make it too large. If any holds elements, writes them all out,
/// since the notes in it could not otherwise be changed.
pub(super) fn expand_markup(source: &str) -> Result<Option<String>, Error> {
    let entities = Entities::of(source);
    if entities.declared.is_empty() {
        return Ok(None);
    }
    let (prolog, body) = source.split_at(entities.body_start);
    let sizes = references(body).filter_map(|(_, name)| Some(entities.declared.get(name)?.1));
    if sizes.fold(source.len() as u64, u64::saturating_add) > LARGEST_XML {
        return Err(too_large());
    }
    let has_markup = entities.declared.values().any(|(text, _)| text.contains('<'));
    Ok(match has_markup.then(|| replace_references(body, |name| entities.expand(name))) {
        Some(Cow::Owned(body)) => Some(prolog.to_owned() + &body),
        _ => None,
    })
}

pub(super) fn replace_references<'t, 'r>(
    text: &'t str,
    resolve: impl Fn(&str) -> Option<Cow<'r, str>>,
) -> Cow<'t, str> {
    let mut replaced = String::new();
    let mut copied = 0;
    for (start, name) in references(text) {
        if let Some(value) = resolve(name) {
            replaced.push_str(&text[copied..start]);
            replaced.push_str(&value);
            copied = start + name.len() + "&;".len();
        }
    }
    if copied == 0 { Cow::Borrowed(text) } else { Cow::Owned(replaced + &text[copied..]) }
}

/// The offset and name of each `&name;`.
fn references(text: &str) -> impl Iterator<Item = (usize, &str)> {
    memchr::memchr_iter(b'&', text.as_bytes()).filter_map(|start| {
        let rest = &text[start + 1..];
        let end = memchr::memchr2(b';', b'&', rest.as_bytes())?;
        rest[end..].starts_with(';').then(|| (start, &rest[..end]))
    })
}

fn doctype(source: &str) -> Option<(&str, usize)> {
    let start = source.find('<')?;
    let mut reader = quick_xml::Reader::from_str(&source[start..]);
    loop {
        let before = start + reader.buffer_position() as usize;
        match reader.read_event().ok()? {
            Event::DocType(_) => {
                let end = start + reader.buffer_position() as usize;
                return Some((source.get(before..end)?, end));
            }
            Event::Start(_) | Event::Empty(_) | Event::Eof => return None,
            _ => {}
        }
    }
}

/// Reads ` name "text"`. External and parameter entities have no text here, and are passed over.
fn declaration(rest: &str) -> Option<(&str, &str)> {
    let (name, rest) = rest.trim_start().split_once(char::is_whitespace)?;
    let rest = rest.trim_start();
    let quote = rest.chars().next().filter(|c| ['"', '\''].contains(c))?;
    Some((name, rest[1..].split_once(quote)?.0))
}

/// Works out an entity's size without expanding it. A reference counts its own length too, so
/// that the size also bounds the work.
fn measure<'a>(
    name: &'a str,
    texts: &FxHashMap<&'a str, &'a str>,
    measured: &mut FxHashMap<&'a str, (&'a str, u64)>,
    depth: usize,
) -> u64 {
    let Some(&text) = texts.get(name) else { return 0 };
    if let Some(&(_, size)) = measured.get(name) {
        return size;
    }
    // An entity that meets itself on the way is endless.
    measured.insert(name, (text, u64::MAX));
    if depth == DEEPEST || texts.len() > DEEPEST * DEEPEST {
        return u64::MAX;
    }
    let inner = references(text).map(|(_, inner)| measure(inner, texts, measured, depth + 1));
    let size = inner.fold(text.len() as u64, u64::saturating_add);
    measured.insert(name, (text, size));
    size
}
