//! Entities that a file declares in its DOCTYPE. Nothing outside the file is ever fetched.

use std::borrow::Cow;

use quick_xml::escape::resolve_html5_entity;
use quick_xml::events::{BytesRef, Event};
use rustc_hash::FxHashMap;

use super::doctype;
use super::error::{LARGEST_XML, too_large};
use super::tokens::tokens;
use crate::diagnostic::Error;

/// An entity nested deeper than this is treated as endless.
const DEEPEST: usize = 64;
/// If a file declares more entities than this, all are treated as endless.
const MOST_ENTITIES: usize = 4096;

#[derive(Default)]
pub(super) struct Entities<'a> {
    /// Each entity's text and its size once expanded.
    declared: FxHashMap<&'a str, (&'a str, u64)>,
}

impl<'a> Entities<'a> {
    pub(super) fn of(source: &'a str) -> Self {
        let Some(doctype) = doctype::find(source) else { return Self::default() };
        let mut texts = FxHashMap::default();
        for (name, text) in doctype::entities(doctype.raw) {
            // In XML, the first declaration of a name is the one that holds.
            texts.entry(name).or_insert(text);
        }
        let mut declared = FxHashMap::default();
        for name in texts.keys() {
            measure(name, &texts, &mut declared, 0);
        }
        Self { declared }
    }

    /// What `&name;` stands for. The names that MusicXML's DTD defines, such as `eacute`, are
    /// looked up in HTML's list, which has them all.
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

    /// Replaces each reference to a declared entity with its markup. `&amp;` and the like stay.
    fn expand<'t>(&self, xml: &'t str) -> Cow<'t, str> {
        let replacements = markup_references(xml).filter_map(|(start, name, is_in_attribute)| {
            let markup = self.expand(self.declared.get(name)?.0);
            let would_break_tag = is_in_attribute && markup.contains(['"', '\'', '<']);
            (!would_break_tag).then_some((start, name, markup))
        });
        with_replacements(xml, replacements)
    }

    fn check_size(&self, xml: &str) -> Result<(), Error> {
        let sizes =
            markup_references(xml).filter_map(|(_, name, _)| Some(self.declared.get(name)?.1));
        let size = sizes.fold(xml.len() as u64, u64::saturating_add);
        if size > LARGEST_XML { Err(too_large()) } else { Ok(()) }
    }
}

/// Refuses a file whose entities make it too large. If any entity holds elements, returns the
/// document with its entities expanded, because a note inside an entity could not be edited.
pub(super) fn expand_markup(source: &str) -> Result<Option<String>, Error> {
    let entities = Entities::of(source);
    if entities.declared.is_empty() {
        return Ok(None);
    }
    entities.check_size(source)?;
    let has_markup = entities.declared.values().any(|(text, _)| text.contains('<'));
    let Some(Cow::Owned(expanded)) = has_markup.then(|| entities.expand(source)) else {
        return Ok(None);
    };
    // Unbalanced markup in an entity can expose references that were inside a comment before.
    entities.check_size(&expanded)?;
    Ok(Some(expanded))
}

/// Resolves the references in a text that holds no markup, such as the value of an attribute.
pub(super) fn replace_references<'t, 'r>(
    text: &'t str,
    resolve: impl Fn(&str) -> Option<Cow<'r, str>>,
) -> Cow<'t, str> {
    let replacements =
        references(text).filter_map(|(start, name)| Some((start, name, resolve(name)?)));
    with_replacements(text, replacements)
}

/// Each replacement is the offset and name of a reference, and the text to put in its place.
fn with_replacements<'t, 'r>(
    text: &'t str,
    replacements: impl Iterator<Item = (usize, &'t str, Cow<'r, str>)>,
) -> Cow<'t, str> {
    let mut replaced = String::new();
    let mut copied = 0;
    for (start, name, value) in replacements {
        replaced.push_str(&text[copied..start]);
        replaced.push_str(&value);
        copied = start + name.len() + "&;".len();
    }
    if copied == 0 { Cow::Borrowed(text) } else { Cow::Owned(replaced + &text[copied..]) }
}

/// The offset and name of each `&name;` in a text that holds no markup.
pub(super) fn references(text: &str) -> impl Iterator<Item = (usize, &str)> {
    memchr::memchr_iter(b'&', text.as_bytes()).filter_map(|start| {
        let rest = &text[start + 1..];
        let end = memchr::memchr2(b';', b'&', rest.as_bytes())?;
        rest[end..].starts_with(';').then(|| (start, &rest[..end]))
    })
}

/// The offset and name of each reference in `xml`, and whether it is in an attribute. What looks
/// like a reference in a comment, a CDATA section or a processing instruction is not one.
fn markup_references(xml: &str) -> impl Iterator<Item = (usize, &str, bool)> {
    let holders = tokens(xml).filter(|token| {
        matches!(token.event, Event::GeneralRef(_) | Event::Start(_) | Event::Empty(_))
    });
    holders.flat_map(|token| {
        let is_in_attribute = !matches!(token.event, Event::GeneralRef(_));
        references(token.raw).map(move |(start, name)| (token.start + start, name, is_in_attribute))
    })
}

/// An upper bound on an entity's size, found without expanding it. Each reference adds its own
/// length too, so that even empty entities cannot make the expansion take long.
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
    // If the entity refers to itself, the recursion finds this entry and takes it as endless.
    measured.insert(name, (text, u64::MAX));
    if depth == DEEPEST || texts.len() > MOST_ENTITIES {
        return u64::MAX;
    }
    let inner = references(text).map(|(_, inner)| measure(inner, texts, measured, depth + 1));
    let size = inner.fold(text.len() as u64, u64::saturating_add);
    measured.insert(name, (text, size));
    size
}
