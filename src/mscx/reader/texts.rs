//! Reads lyrics, fingerings, staff text and the texts in frames.

use std::borrow::Cow;

use super::state::Reader;
use crate::mscx::spans::TextSpans;
use crate::mscx::text::{escaped_words, words};
use crate::score::{DRAWN, Note, Place, TAG, Text, TextId, TextKind};
use crate::xml::{Result, Span, Tag};

/// An element that holds a text.
#[derive(Default)]
pub(super) struct TextElement<'a> {
    pub(super) content: Cow<'a, str>,
    spans: TextSpans,
    /// From 0.
    verse: u16,
    is_hidden: bool,
}

impl<'a> TextElement<'a> {
    pub(super) fn of_symbol(content: Cow<'a, str>, element: Span) -> Self {
        Self { content, spans: TextSpans { element, ..TextSpans::default() }, ..Self::default() }
    }
}

impl<'a> Reader<'a, '_> {
    pub(super) fn text_element(&mut self, element: &Tag<'a>) -> Result<TextElement<'a>> {
        let mut text = TextElement::default();
        while let Some(tag) = self.xml.child(element)? {
            match tag.name {
                "text" => text.content = words(self.xml, tag)?,
                "beginText" => text.content = escaped_words(self.xml, tag)?,
                "no" => text.verse = self.number(&tag)?,
                "visible" => text.is_hidden = !self.flag(&tag)?,
                "eid" | "linkedTo" => self.id_or_link(&tag)?,
                "Instrument" => self.new_instrument(&tag)?,
                name => {
                    text.spans.is_positioned |=
                        matches!(name, "style" | "offset" | "size" | "placement");
                    self.skip(&tag)?;
                }
            }
        }
        text.spans.element = self.xml.element_span(element);
        text.spans.affects_playback = matches!(element.name, "Tempo" | "InstrumentChange");
        Ok(text)
    }

    pub(super) fn add_text(&mut self, text: TextElement<'a>, kind: TextKind) -> TextId {
        let place = self.place(text.spans.element.start);
        let id = self.out.score.texts.len();
        if self.at.is_in_multi_bar_rest {
            self.out.repeated_texts.push((place, text.content, text.spans));
        } else {
            self.out.score.texts.push(Text { content: text.content, kind, place, meaning: 0 });
            self.out.spans.texts.push(text.spans);
        }
        id
    }

    /// Texts for all players are stored on the top staff. If that is tablature whose notes the
    /// model takes from a linked staff, they must still reach the model.
    fn add_system_text(&mut self, text: TextElement<'a>, kind: TextKind) {
        let is_duplicate = self.staves[self.at.staff_index].is_duplicate;
        if !is_duplicate || self.at.staff_index > 0 {
            self.add_text(text, kind);
            return;
        }
        std::mem::swap(&mut self.out, &mut self.other);
        self.add_text(text, kind);
        std::mem::swap(&mut self.out, &mut self.other);
    }

    pub(super) fn staff_text(&mut self, element: &Tag<'a>) -> Result<()> {
        let text = self.text_element(element)?;
        let words = self.words_kind(false);
        match element.name {
            "RehearsalMark" => self.add_system_text(text, TextKind::Heading),
            "SystemText" | "Tempo" => self.add_system_text(text, words),
            _ => drop(self.add_text(text, words)),
        }
        Ok(())
    }

    pub(super) fn words_kind(&self, labels_line: bool) -> TextKind {
        TextKind::Words {
            voice: Some(self.voice_index()),
            unshifted: self.at.moment.time,
            labels_line,
        }
    }

    pub(super) fn lyric(&mut self, element: &Tag<'a>) -> Result<()> {
        let text = self.text_element(element)?;
        let (chord, verse) = (self.out.spans.chords.len() as u32, u32::from(text.verse) + 1);
        self.add_text(text, TextKind::Lyric { chord, verse, on_grace: false });
        Ok(())
    }

    pub(super) fn note_text(&mut self, element: &Tag<'a>, note: &mut Note) -> Result<()> {
        let text = self.text_element(element)?;
        let id = Some(self.part().notes.len() as u32);
        // A hidden fingering may be a ratio, but no player could take it for a mark. If it is a
        // mark of ours that someone has hidden, the engine must say so.
        let is_ours = text.content.trim_start().starts_with([TAG, DRAWN]);
        let is_fingering = element.name == "Fingering" && (is_ours || !text.is_hidden);
        note.has_hidden_fingering |= is_fingering && text.is_hidden;
        self.add_text(
            text,
            if is_fingering { TextKind::Fingering(id) } else { TextKind::NoteText(id) },
        );
        Ok(())
    }

    /// A frame above the first bar is the title page. Any other belongs to the bar after it.
    pub(super) fn frame(&mut self, frame: &Tag<'a>) -> Result<()> {
        while let Some(tag) = self.xml.child(frame)? {
            match tag.name {
                "Text" => {
                    let text = self.text_element(&tag)?;
                    self.add_system_text(text, TextKind::Heading);
                    let is_duplicate = self.staves[self.at.staff_index].is_duplicate;
                    let out = if is_duplicate && self.at.staff_index == 0 {
                        &mut self.other
                    } else {
                        &mut self.out
                    };
                    if let (0, Some(text)) = (self.at.moment.bar(), out.score.texts.last_mut()) {
                        text.place = Place::in_file(text.place.position);
                    }
                }
                "HBox" => self.frame(&tag)?,
                "LayoutBreak" => {
                    if self.restarts_numbers(&tag)? {
                        self.at.bar_count = 0;
                    }
                }
                _ => self.skip(&tag)?,
            }
        }
        Ok(())
    }
}
