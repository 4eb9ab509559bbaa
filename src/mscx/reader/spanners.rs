//! Reads the `<Spanner>`s of a voice: 8va lines, text lines and the endings of repeats.
//!
//! A spanner is written twice. Its start has its properties and the distance to its stop, and its
//! stop has only the distance back.

use super::state::{Reader, SpannerEnd, SpannerStart};
use super::voice::Location;
use crate::score::{BarMarkers, Moment, Time};
use crate::xml::{Result, Tag};

/// The kinds of 8va line, in the order of the numbers that old files use for them.
const OTTAVAS: [(&str, i8); 6] =
    [("8va", 1), ("8vb", -1), ("15ma", 2), ("15mb", -2), ("22ma", 3), ("22mb", -3)];

impl<'a> Reader<'a, '_> {
    pub(super) fn spanner(&mut self, spanner: &Tag<'a>, markers: &mut BarMarkers) -> Result<()> {
        let kind = self.xml.attribute(spanner, "type").unwrap_or_default();
        if !matches!(&*kind, "Ottava" | "TextLine" | "Volta") {
            return self.skip(spanner);
        }
        let (mut start, mut distance) = (None, Location::default());
        while let Some(tag) = self.xml.child(spanner)? {
            match tag.name {
                "Ottava" => start = Some(SpannerStart::Ottava { octaves: self.ottava(&tag)? }),
                "TextLine" => {
                    let (text, kind) = (self.text_element(&tag)?, self.words_kind(true));
                    let label = (!text.content.is_empty()).then(|| self.add_text(text, kind));
                    start = Some(SpannerStart::TextLine { label });
                }
                "Volta" => {
                    let endings = self.child_text(&tag, "endings")?;
                    let first =
                        endings.split(',').next().and_then(|number| number.trim().parse().ok());
                    markers.ending = first.or(Some(2));
                    markers.jump_target |= first != Some(1);
                }
                "next" | "prev" => {
                    while let Some(location) = self.xml.child(&tag)? {
                        distance = self.location(&location)?;
                    }
                }
                _ => self.skip(&tag)?,
            }
        }
        if kind != "Volta" {
            self.add_spanner_end(spanner, kind == "Ottava", start, distance);
        }
        Ok(())
    }

    fn add_spanner_end(
        &mut self,
        spanner: &Tag,
        is_ottava: bool,
        start: Option<SpannerStart>,
        distance: Location,
    ) {
        let now = self.at.moment;
        let bar = now.bar().saturating_add_signed(distance.bars as isize);
        let other = Moment::start_of(bar).at(now.time.plus(distance.time).unwrap_or(Time::ZERO));
        let to_start_staff = if start.is_some() { 0 } else { distance.staves };
        let end = SpannerEnd {
            start,
            is_ottava,
            place: self.place(spanner.span.start),
            other,
            start_staff: self.at.staff_index as i64 + i64::from(to_start_staff),
            element: self.xml.element_span(spanner),
        };
        self.out.spanners.push(end);
    }

    fn ottava(&mut self, element: &Tag<'a>) -> Result<i8> {
        let name = self.child_text(element, "subtype")?;
        let by_name = OTTAVAS.iter().find(|(known, _)| *known == name.trim());
        let by_number = || OTTAVAS.get(name.trim().parse::<usize>().ok()?);
        Ok(by_name.or_else(by_number).map_or(1, |&(_, octaves)| octaves))
    }
}
