//! Reads a `<direction>`: staff text, and the ends of lines.

use super::durations::time_overflow;
use super::pieces::Piece;
use super::scanner::Scanner;
use crate::annotations::has_word;
use crate::musicxml::spans::ElementKind;
use crate::score::{FilePosition, LineEnd, LineKind, Place, TextId, TextKind, Time};
use crate::xml::{Result, Tag};

/// What has been read of a `<direction>` so far.
#[derive(Default)]
struct OpenDirection<'a> {
    /// The pieces of each text.
    words: Vec<Vec<Piece<'a>>>,
    headings: Vec<Piece<'a>>,
    /// Each end of a line, with the index of its element.
    line_ends: Vec<(LineEnd, usize)>,
    /// Its words have a `default-x`, which overrides an `<offset>`.
    is_placed_by_x: bool,
}

impl<'a> OpenDirection<'a> {
    /// Adds the words of one `<direction-type>`. They continue the text before them, as `♭`
    /// continues `1/1 = B`. If either is an ordinary word, as with `dolce` and `5/4`, they start a
    /// new text instead.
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
        let (mut open, mut staff, mut voice, mut offset) =
            (OpenDirection::default(), 1, None, Time::ZERO);
        while let Some(tag) = self.xml.child(direction)? {
            match tag.name {
                "direction-type" => self.direction_type(&tag, index, &mut open)?,
                "staff" => staff = self.staff(&tag)?,
                "offset" => offset = Time::parse(&self.xml.text(&tag)?).unwrap_or_default(),
                "voice" => voice = Some(self.xml.text(&tag).map(|name| self.voice_named(name))?),
                "sound" | "listening" => {
                    self.spans.elements[index].kind = ElementKind::DirectionWithPlayback;
                    self.xml.skip(&tag)?;
                }
                _ => self.xml.skip(&tag)?,
            }
        }
        self.close_element(direction, index);
        if open.words.is_empty() && open.headings.is_empty() && open.line_ends.is_empty() {
            self.spans.elements.truncate(index);
        }
        // The offset of a line says which notes it covers, wherever its words are drawn.
        if open.is_placed_by_x && open.line_ends.is_empty() {
            offset = Time::ZERO;
        }
        let unshifted = self.now();
        let shifted = self.in_quarters(offset, None).and_then(|offset| unshifted.time.plus(offset));
        let time = shifted.ok_or_else(|| time_overflow(direction))?.max(Time::ZERO);
        let place =
            Place::new(FilePosition(direction.span.start), self.part, staff, unshifted.at(time));
        self.add_direction(
            open,
            TextKind::Words { voice, unshifted: unshifted.time, labels_line: false },
            place,
        );
        Ok(())
    }

    fn add_direction(&mut self, open: OpenDirection<'a>, kind: TextKind, place: Place) {
        self.add_pieces(&open.headings, TextKind::Heading, place);
        for pieces in &open.words {
            self.add_pieces(pieces, kind, place);
        }
        let own_words = (!open.words.is_empty()).then(|| self.score.texts.len() - 1);
        let is_here = |&id: &TextId| self.score.texts[id].place.staff == place.staff;
        let mut label = own_words.or(self.state.last_words.filter(is_here));
        for (mut end, element) in open.line_ends {
            end.place = place;
            if end.kind == LineKind::OctaveShift {
                self.current_part().interruptions.set(Some(place.staff), place.moment, ());
            } else if end.is_start {
                end.label = label.take();
            }
            if let Some(TextKind::Words { labels_line, .. }) =
                end.label.map(|id| &mut self.score.texts[id].kind)
            {
                *labels_line = true;
            }
            self.current_part().line_ends.push(end);
            self.current_spans().line_ends.push(element);
        }
        self.state.last_words = own_words.and(label);
    }

    fn direction_type(
        &mut self,
        group: &Tag<'a>,
        direction: usize,
        open: &mut OpenDirection<'a>,
    ) -> Result<()> {
        let index = self.open_element(group, Some(direction));
        let mut words = Vec::new();
        while let Some(tag) = self.xml.child(group)? {
            match tag.name {
                "words" | "symbol" => {
                    open.is_placed_by_x |= self.xml.attribute(&tag, "default-x").is_some();
                    words.push(self.piece(&tag, index)?);
                }
                "rehearsal" => {
                    open.headings.push(self.piece(&tag, index)?);
                    self.bar().markers.new_section = true;
                }
                "bracket" => {
                    open.line_ends.extend(self.line_end(&tag, LineKind::Bracket, index)?)
                }
                "dashes" => open.line_ends.extend(self.line_end(&tag, LineKind::Dashes, index)?),
                "octave-shift" => {
                    open.line_ends.extend(self.line_end(&tag, LineKind::OctaveShift, index)?)
                }
                name => {
                    self.bar().markers.jump_target |= matches!(name, "segno" | "coda");
                    self.skip_child(&tag, index)?;
                }
            }
        }
        self.close_element(group, index);
        open.add_words(words);
        Ok(())
    }

    /// Reads one end of a line. `None` for the type `continue`, which only affects the layout.
    fn line_end(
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
