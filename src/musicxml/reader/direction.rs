//! Reads a `<direction>`: staff text, and the ends of lines.

use super::document::Scanner;
use super::measure::too_fine;
use super::pieces::Piece;
use crate::annotations::has_word;
use crate::score::{FilePosition, LineEnd, LineKind, Place, TextId, TextKind, Time};
use crate::xml::{Result, Tag};

/// What has been read of a `<direction>` so far.
#[derive(Default)]
struct OpenDirection<'a> {
    /// The pieces of each text.
    words: Vec<Vec<Piece<'a>>>,
    headings: Vec<Piece<'a>>,
    /// Each end of a line, with the index of its element.
    brackets: Vec<(LineEnd, usize)>,
}

impl<'a> OpenDirection<'a> {
    /// Adds the words of one `<direction-type>`. They go on from the last, as `1/1 = B` and `♭`
    /// do, unless one of the two is plain language, as in `dolce` and `5/4`.
    fn add_words(&mut self, pieces: Vec<Piece<'a>>) {
        let is_language = |pieces: &[Piece]| {
            pieces.first().into_iter().chain(pieces.last()).any(|piece| has_word(&piece.text))
        };
        let is_statement =
            |pieces: &[Piece]| pieces.first().is_some_and(|piece| piece.text.contains("FJS"));
        match self.words.last_mut() {
            _ if pieces.is_empty() => {}
            Some(last) if is_statement(last) || !is_language(last) && !is_language(&pieces) => {
                last.extend(pieces)
            }
            _ => self.words.push(pieces),
        }
    }
}

impl<'a> Scanner<'a> {
    pub(super) fn direction(&mut self, direction: &Tag<'a>) -> Result<()> {
        let index = self.open_element(direction, None);
        let (mut draft, mut staff, mut voice, mut offset) =
            (OpenDirection::default(), 1, None, Time::ZERO);
        while let Some(tag) = self.xml.child(direction)? {
            match tag.name {
                "direction-type" => self.direction_type(&tag, index, &mut draft)?,
                "staff" => staff = self.staff(&tag)?,
                "offset" => offset = Time::parse(&self.xml.text(&tag)?).unwrap_or_default(),
                "voice" => voice = Some(self.xml.text(&tag).map(|name| self.voice_named(name))?),
                name => {
                    self.spans.elements[index].is_pinned |= matches!(name, "sound" | "listening");
                    self.xml.skip(&tag)?;
                }
            }
        }
        self.close_element(direction, index);
        if draft.words.is_empty() && draft.headings.is_empty() && draft.brackets.is_empty() {
            self.spans.elements.truncate(index);
        }
        let unshifted = self.now();
        let shifted = self.in_quarters(offset, None).and_then(|offset| unshifted.time.plus(offset));
        let time = shifted.ok_or_else(|| too_fine(direction))?.max(Time::ZERO);
        let place =
            Place::new(FilePosition(direction.span.start), self.part, staff, unshifted.at(time));
        self.record(
            draft,
            TextKind::Words { voice, unshifted: unshifted.time, labels_line: false },
            place,
        );
        Ok(())
    }

    fn record(&mut self, draft: OpenDirection<'a>, kind: TextKind, place: Place) {
        self.add_pieces(&draft.headings, TextKind::Heading, place);
        for pieces in &draft.words {
            self.add_pieces(pieces, kind, place);
        }
        let own_words = (!draft.words.is_empty()).then(|| self.score.texts.len() - 1);
        let is_here = |&id: &TextId| self.score.texts[id].place.staff == place.staff;
        let mut label = own_words.or(self.state.last_words.filter(is_here));
        for (mut bracket, element) in draft.brackets {
            bracket.place = place;
            if bracket.kind == LineKind::OctaveShift {
                self.current().interruptions.set(Some(place.staff), place.moment, ());
            } else if bracket.is_start {
                bracket.label = label.take();
            }
            if let Some(TextKind::Words { labels_line, .. }) =
                bracket.label.map(|id| &mut self.score.texts[id].kind)
            {
                *labels_line = true;
            }
            self.current().line_ends.push(bracket);
            self.current_spans().line_ends.push(element);
        }
        self.state.last_words = own_words.and(label);
    }

    fn direction_type(
        &mut self,
        group: &Tag<'a>,
        direction: usize,
        draft: &mut OpenDirection<'a>,
    ) -> Result<()> {
        let index = self.open_element(group, Some(direction));
        let mut words = Vec::new();
        while let Some(tag) = self.xml.child(group)? {
            match tag.name {
                "words" | "symbol" => words.push(self.piece(&tag, index)?),
                "rehearsal" => {
                    draft.headings.push(self.piece(&tag, index)?);
                    self.bar().markers.new_section = true;
                }
                "bracket" => draft.brackets.extend(self.bracket(&tag, LineKind::Bracket, index)?),
                "dashes" => draft.brackets.extend(self.bracket(&tag, LineKind::Dashes, index)?),
                "octave-shift" => {
                    draft.brackets.extend(self.bracket(&tag, LineKind::OctaveShift, index)?)
                }
                name => {
                    self.bar().markers.jump_target |= matches!(name, "segno" | "coda");
                    self.skip_child(&tag, index)?;
                }
            }
        }
        self.close_element(group, index);
        draft.add_words(words);
        Ok(())
    }

    /// `None` for a `continue`, which only lays the line out.
    fn bracket(
        &mut self,
        tag: &Tag<'a>,
        kind: LineKind,
        parent: usize,
    ) -> Result<Option<(LineEnd, usize)>> {
        let element = self.open_element(tag, Some(parent));
        self.xml.skip(tag)?;
        self.close_element(tag, element);
        Ok((!self.xml.has(tag, "type", "continue")).then(|| {
            (
                LineEnd {
                    kind,
                    number: self
                        .xml
                        .attribute(tag, "number")
                        .and_then(|text| text.parse::<u8>().ok())
                        .map_or(1, u32::from),
                    is_start: !self.xml.has(tag, "type", "stop"),
                    label: None,
                    place: Place::default(),
                },
                element,
            )
        }))
    }
}
