//! Reads what is attached to a `<note>`: ties, fingerings, lyrics and other texts.

use super::scanner::Scanner;
use crate::score::{Note, Place, TextKind};
use crate::xml::{Result, Tag};

impl<'a> Scanner<'a> {
    pub(super) fn tie(&mut self, tag: &Tag<'a>, note: &mut Note) {
        let is_drawn = tag.name == "tied";
        match self.xml.attribute(tag, "type").as_deref() {
            Some("start") => {
                note.starts_tie = true;
                self.note_signs.draws_tie_start |= is_drawn;
            }
            Some("stop") => {
                self.note_signs.draws_tie_stop |= is_drawn;
                // A start and then a stop, in that order, draw half a tie into or out of a repeat.
                note.has_partial_tie |= is_drawn && note.starts_tie && !note.stops_tie;
                note.stops_tie = true;
            }
            _ => {}
        }
        note.has_partial_tie |= self.xml.attribute(tag, "time-only").is_some();
    }

    /// Reads `<notations>`, or the `<technical>` within it.
    pub(super) fn notations(
        &mut self,
        group: &Tag<'a>,
        parent: Option<usize>,
        note: &mut Note,
    ) -> Result<()> {
        let (index, texts) = (self.open_element(group, parent), self.score.texts.len());
        while let Some(tag) = self.xml.child(group)? {
            match tag.name {
                "technical" => self.notations(&tag, Some(index), note)?,
                "accidental-mark" | "other-technical" | "other-notation"
                    if self.is_attached_sign(&tag) =>
                {
                    self.spans.elements[index].children += 1;
                    self.attached_sign(&tag)?;
                }
                "fingering" | "other-technical" | "other-notation" => {
                    let kind = if tag.name == "fingering" {
                        TextKind::Fingering
                    } else {
                        TextKind::NoteText
                    };
                    let piece = self.piece(&tag, index)?;
                    self.add_pieces(&[piece], kind(None), Place::default());
                }
                name => {
                    if name == "tied" {
                        self.tie(&tag, note);
                    }
                    self.skip_child(&tag, index)?;
                }
            }
        }
        if self.score.texts.len() == texts {
            self.spans.elements.truncate(index);
        } else {
            note.has_hidden_fingering |= self.xml.has(group, "print-object", "no");
            self.close_wrapper(group, index);
        }
        Ok(())
    }

    /// `position` counts the note's lyrics from 1, and is the verse of a lyric with no number.
    pub(super) fn lyric(&mut self, lyric: &Tag<'a>, position: u32) -> Result<()> {
        // Sibelius numbers its verses `part1verse2`.
        let number = self.xml.attribute(lyric, "number");
        let verse =
            number.and_then(|name| name.rsplit(|c: char| !c.is_ascii_digit()).next()?.parse().ok());
        let kind = TextKind::Lyric { chord: 0, verse: verse.unwrap_or(position), on_grace: false };
        self.text_in_children(lyric, "text", kind)
    }

    /// Reads an element whose text is in its children named `holder`. If that text is removed, the
    /// whole element goes with it, whatever else it holds.
    pub(super) fn text_in_children(
        &mut self,
        element: &Tag<'a>,
        holder: &str,
        kind: TextKind,
    ) -> Result<()> {
        let index = self.open_element(element, None);
        let mut pieces = Vec::with_capacity(1);
        while let Some(tag) = self.xml.child(element)? {
            if tag.name == holder {
                pieces.push(self.piece(&tag, index)?);
            } else {
                self.xml.skip(&tag)?;
            }
        }
        self.add_pieces(&pieces, kind, Place::default());
        self.close_wrapper(element, index);
        Ok(())
    }
}
