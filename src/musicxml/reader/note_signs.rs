//! Reads the signs of a `<note>`: its `<accidental>`s, and any that are attached as symbols.

use std::borrow::Cow;

use super::scanner::Scanner;
use crate::musicxml::signs;
use crate::musicxml::spans::NoteSpans;
use crate::score::{Note, Sign};
use crate::theory::{Glyph, GlyphValue};
use crate::xml::{Result, Tag};

impl<'a> Scanner<'a> {
    /// Reads an element that names a sign.
    pub(super) fn sign_name(&mut self, tag: &Tag<'a>) -> Result<Cow<'a, str>> {
        Ok(match (self.xml.text(tag)?, self.xml.attribute(tag, "smufl")) {
            (Cow::Borrowed(content), None) => content.trim().into(),
            (content, smufl) => {
                signs::deciding_name(content.trim(), smufl.as_deref()).to_owned().into()
            }
        })
    }

    pub(super) fn sign(
        &mut self,
        tag: &Tag<'a>,
        note: &mut Note,
        spans: &mut NoteSpans,
    ) -> Result<()> {
        let name = self.sign_name(tag)?;
        self.note_signs.extra_elements.extend(note.sign.map(|_| spans.sign));
        spans.sign = self.xml.element_span(tag);
        let reasons = ["cautionary", "editorial", "parentheses", "bracket"];
        let is_deliberate = reasons.iter().any(|reason| self.xml.has(tag, reason, "yes"));
        let size = signs::half_sharps(&name);
        note.sign = Some(Sign::new(size, is_deliberate));
        self.note_signs.is_foreign |= size.is_none();
        self.note_signs.names.push(name);
        Ok(())
    }

    /// Whether a child of `<notations>` may be an accidental of its note.
    pub(super) fn is_attached_sign(&self, tag: &Tag<'a>) -> bool {
        tag.name == "accidental-mark"
            || self.xml.attribute(tag, "smufl").is_some_and(|name| Glyph::is_accidental(&name))
    }

    pub(super) fn attached_sign(&mut self, tag: &Tag<'a>) -> Result<()> {
        let name = self.sign_name(tag)?;
        // An ordinary sign above or below a note is an editor's suggestion, or is for an ornament.
        let is_off_the_note =
            tag.name == "accidental-mark" || self.xml.attribute(tag, "placement").is_some();
        if !is_off_the_note || signs::glyph(&name).value != GlyphValue::Plain {
            self.note_signs.is_foreign = true;
            self.note_signs.names.push(name);
            self.note_signs.extra_elements.push(self.xml.element_span(tag));
        }
        Ok(())
    }

    /// Completes a note whose children have all been read, before it is added to its part.
    pub(super) fn finish_signs_and_ties(&mut self, note: &mut Note, is_pitched: bool) {
        let read = &mut self.note_signs;
        // `<tie>` is only the sound. Without a `<tied>`, the player sees two separate notes.
        note.has_partial_tie |=
            note.starts_tie && !read.draws_tie_start || note.stops_tie && !read.draws_tie_stop;
        (read.draws_tie_start, read.draws_tie_stop) = (false, false);
        if read.names.is_empty() {
            return;
        }
        if std::mem::take(&mut read.is_foreign) && is_pitched {
            let names = read.names.drain(..).map(Cow::into_owned).collect();
            note.foreign_sign = Some(self.score.foreign_signs.add(names, signs::glyph));
            note.sign = Some(Sign::new(None, note.sign.is_some_and(|sign| sign.is_deliberate)));
        }
        read.names.clear();
        let id = self.score.parts[self.part].notes.len();
        let elements = read.extra_elements.drain(..).filter(|_| is_pitched);
        self.spans.parts[self.part].extra_signs.extend(elements.map(|element| (id, element)));
    }
}
