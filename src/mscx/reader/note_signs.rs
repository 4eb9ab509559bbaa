//! Reads the signs of a `<Note>`: its `<Accidental>`, and any that are attached as a `<Symbol>`.
//! A note can have only one accidental, so that is how people and plugins give it several.

use std::borrow::Cow;

use super::state::Reader;
use crate::mscx::pitch::{half_sharps, played_cents};
use crate::mscx::spans::ForeignSignSpans;
use crate::score::{Note, Sign};
use crate::theory::Glyph;
use crate::xml::{Result, Span, Tag};

/// An ordinary sign that is this many spaces above or below its note is an editor's suggestion, or
/// is for an ornament.
const OFF_THE_NOTE: f32 = 1.0;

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
        if Glyph::is_accidental(name) && is_visible && !is_off_the_note {
            signs.symbol_names.push(name.to_owned());
            // Any symbols that are attached to this one are removed with it.
            signs.symbols.truncate(earlier_symbols);
            signs.symbols.push(self.xml.element_span(element));
        }
        Ok(())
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
