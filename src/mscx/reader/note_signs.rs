//! Reads the signs of a `<Note>`: its `<Accidental>`, and any that are attached as a `<Symbol>`.
//! A note can have only one accidental, so that is how people and plugins give it several.

use std::borrow::Cow;

use super::state::Reader;
use super::texts::TextElement;
use crate::annotations::{glyph_as_text, is_only_just_signs};
use crate::mscx::pitch::{half_sharps, played_cents};
use crate::mscx::spans::ForeignSignSpans;
use crate::score::{Note, Sign};
use crate::theory::Glyph;
use crate::xml::{Result, Span, Tag};

/// An ordinary sign that is this many spaces above or below its note is an editor's suggestion, or
/// is for an ornament.
const OFF_THE_NOTE: f32 = 1.0;
/// Another system's sign that is this many spaces away may be for an ornament or another note.
const FAR_FROM_THE_NOTE: f32 = 2.0;

/// What has been read of one note's signs.
#[derive(Default)]
pub(super) struct NoteSigns<'a> {
    accidental: Option<Cow<'a, str>>,
    is_deliberate: bool,
    is_hidden: bool,
    symbol_names: Vec<String>,
    symbols: Vec<Span>,
}

impl<'a> Reader<'a, '_> {
    pub(super) fn accidental(
        &mut self,
        element: &Tag<'a>,
        signs: &mut NoteSigns<'a>,
    ) -> Result<()> {
        while let Some(tag) = self.xml.child(element)? {
            match tag.name {
                "subtype" => signs.accidental = Some(self.xml.text(&tag)?),
                "role" | "bracket" => signs.is_deliberate |= self.flag(&tag)?,
                "visible" => signs.is_hidden = !self.flag(&tag)?,
                "eid" | "linkedTo" => self.id_or_link(&tag)?,
                _ => self.skip(&tag)?,
            }
        }
        Ok(())
    }

    pub(super) fn symbol(&mut self, element: &Tag<'a>, signs: &mut NoteSigns<'a>) -> Result<()> {
        let (mut name, mut is_visible, mut height) = (Cow::Borrowed(""), true, 0.0_f32);
        let earlier_symbols = signs.symbols.len();
        while let Some(tag) = self.xml.child(element)? {
            match tag.name {
                "name" => name = self.xml.text(&tag)?,
                "visible" => is_visible = self.flag(&tag)?,
                "eid" | "linkedTo" => self.id_or_link(&tag)?,
                "Symbol" => self.symbol(&tag, signs)?,
                other => {
                    let y = self.xml.attribute(&tag, "y").filter(|_| other == "offset");
                    height = y.and_then(|y| y.parse().ok()).unwrap_or(height);
                    self.skip(&tag)?;
                }
            }
        }
        let name = name.trim();
        let is_off_the_note = half_sharps(name).is_some() && height.abs() >= OFF_THE_NOTE;
        if is_just_sign(name) && is_visible && height.abs() >= FAR_FROM_THE_NOTE {
            self.add_loose_sign(glyph_as_text(name).into(), element);
        } else if Glyph::is_accidental(name) && is_visible && !is_off_the_note {
            signs.symbol_names.push(name.to_owned());
            // Any symbols that are attached to this one are removed with it.
            signs.symbols.truncate(earlier_symbols);
            signs.symbols.push(self.xml.element_span(element));
        }
        Ok(())
    }

    /// Reads a `<Symbol>` on the staff, or an `<FSymbol>`, which is a character of any font. Neither
    /// is an accidental of a note. One that looks like it is kept as a text, for the engine to report.
    pub(super) fn loose_symbol(&mut self, element: &Tag<'a>) -> Result<()> {
        let (mut text, mut is_visible) = (String::new(), true);
        while let Some(tag) = self.xml.child(element)? {
            match tag.name {
                "name" => text = glyph_as_text(&self.xml.text(&tag)?).to_owned(),
                "code" => {
                    text.extend(self.xml.text(&tag)?.trim().parse().ok().and_then(char::from_u32))
                }
                "visible" => is_visible = self.flag(&tag)?,
                "eid" | "linkedTo" => self.id_or_link(&tag)?,
                _ => self.skip(&tag)?,
            }
        }
        if is_visible && is_only_just_signs(&text) {
            self.add_loose_sign(text.into(), element);
        }
        Ok(())
    }

    fn add_loose_sign(&mut self, content: Cow<'a, str>, element: &Tag<'a>) {
        let text = TextElement::of_symbol(content, self.xml.element_span(element));
        self.add_text(text, self.words_kind(false));
    }

    pub(super) fn set_signs(&mut self, note: &mut Note, signs: NoteSigns) {
        let NoteSigns { accidental, is_deliberate, is_hidden, symbol_names: mut names, symbols } =
            signs;
        let accidental = accidental.as_deref().map(str::trim).filter(|&name| name != "noSym");
        let size = accidental.and_then(half_sharps);
        if names.is_empty() && accidental.is_some() == size.is_some() {
            note.sign = size.map(|size| Sign::new(Some(size), is_deliberate));
            return;
        }
        let played_cents = match (accidental, size) {
            (Some(name), None) => played_cents(name),
            (_, Some(halves)) if halves % 2 != 0 => 50.0 * f32::from(halves),
            _ => 0.0,
        };
        // People hide the accidental of a note in order to show symbols in its place.
        if names.is_empty() || !is_hidden {
            names.extend(accidental.map(str::to_owned));
        }
        // MuseScore marks every microtonal sign as the user's own, so that says nothing of whether
        // an ordinary sign is wanted in its place.
        note.sign = Some(Sign::new(None, false));
        note.foreign_sign = Some(self.out.score.foreign_signs.add(names, Glyph::named));
        self.out
            .spans
            .foreign_signs
            .insert(note.position, ForeignSignSpans { symbols, played_cents });
    }
}

fn is_just_sign(name: &str) -> bool {
    is_only_just_signs(glyph_as_text(name))
}
