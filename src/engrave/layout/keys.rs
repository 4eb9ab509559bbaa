//! Sets each FJS key after the ordinary one: before the time signature if there is one, and
//! otherwise before the notes.

use std::collections::BTreeMap;

use super::marks::Edge;
use super::offsets::{Layout, NEGLIGIBLE_MOVE};
use crate::engrave::content::{Content, KeyContent};
use crate::engrave::measure::{BoundingBox, ElementKind, Measurements};
use crate::score::{Moment, Time};
use crate::theory::{Alter, Letter};

const ENTRY_GAP: f64 = 0.35;
const GLYPH_GAP: f64 = 0.1;
const GAP_BEFORE_METER: f64 = 0.7;
const GAP_BEFORE_NOTES: f64 = 1.3;
const GAP_AFTER_NOTES: f64 = 1.5;

/// A piece of a key.
#[derive(Clone, Copy)]
pub(in crate::engrave) enum Glyph<'a> {
    Figure(&'a str),
    /// By its SMuFL name.
    Symbol(&'static str),
}

/// The pieces of a key from left to right, each with the letter on whose line it stands.
pub(in crate::engrave) fn glyphs(key: &KeyContent) -> impl Iterator<Item = (Letter, Glyph<'_>)> {
    key.entries.iter().flat_map(|entry| {
        let symbols = entry.sign.map(in_parentheses).unwrap_or_default().into_iter();
        let glyphs = [Glyph::Figure(&entry.figure)].into_iter().chain(symbols.map(Glyph::Symbol));
        glyphs.map(|glyph| (entry.letter, glyph))
    })
}

fn in_parentheses(sign: Alter) -> Vec<&'static str> {
    const SIGNS: [&str; 9] = [
        "accidentalDoubleFlat",
        "accidentalThreeQuarterTonesFlatZimmermann",
        "accidentalFlat",
        "accidentalQuarterToneFlatStein",
        "accidentalNatural",
        "accidentalQuarterToneSharpStein",
        "accidentalSharp",
        "accidentalThreeQuarterTonesSharpStein",
        "accidentalDoubleSharp",
    ];
    let (mut names, mut halves) = (vec!["accidentalParensLeft"], (sign.semitones() * 2.0) as i64);
    loop {
        let part = halves.clamp(-4, 4);
        names.push(SIGNS[(part + 4) as usize]);
        halves -= part;
        if halves == 0 {
            break;
        }
    }
    names.push("accidentalParensRight");
    names
}

/// One staff's key as it was measured.
struct Row {
    /// Each glyph's number, its bounding box, and its offset from the start of the key.
    glyphs: Vec<(usize, BoundingBox, f64)>,
    width: f64,
    meter: Option<BoundingBox>,
}

impl Row {
    fn measure(
        key: &KeyContent,
        number: usize,
        first_glyph: usize,
        measurements: &Measurements,
    ) -> Self {
        let mut row = Self {
            glyphs: Vec::new(),
            width: 0.0,
            meter: measurements.find(ElementKind::Meter, number),
        };
        for (number, (_, glyph)) in (first_glyph..).zip(glyphs(key)) {
            let Some(bounds) = measurements.find(ElementKind::KeyGlyph, number) else { continue };
            row.width += match glyph {
                _ if row.glyphs.is_empty() => 0.0,
                Glyph::Figure(_) => ENTRY_GAP,
                Glyph::Symbol(_) => GLYPH_GAP,
            };
            row.glyphs.push((number, bounds, row.width));
            row.width += bounds.width();
        }
        row
    }
}

/// Returns whether the offsets are final.
pub(super) fn arrange(
    content: &Content,
    measurements: &Measurements,
    edges: &BTreeMap<Moment, Edge>,
    layout: &mut Layout,
) -> bool {
    let mut moments: BTreeMap<Moment, Vec<Row>> = BTreeMap::new();
    for (number, key) in content.keys.iter().enumerate() {
        let row = Row::measure(key, number, layout.first_glyphs[number], measurements);
        moments.entry(key.moment).or_default().push(row);
    }
    let mut is_settled = true;
    for (moment, rows) in moments {
        let edge = edges.get(&moment);
        let Some((end, gap)) = end_of_room(&rows, edge, layout) else { continue };
        let room = rows.iter().map(|row| row.width).fold(0.0, f64::max) + gap;
        for &(number, bounds, place) in rows.iter().flat_map(|row| &row.glyphs) {
            layout.glyphs[number] += end - room + place - bounds.left;
        }
        let room = if moment.time == Time::ZERO { room } else { room + GAP_AFTER_NOTES };
        let before = layout.rooms.insert(moment, room).unwrap_or_default();
        is_settled &=
            (room - before).abs() < NEGLIGIBLE_MOVE && !edge.is_some_and(|edge| edge.has_moved);
    }
    is_settled
}

/// Where the next symbol after a key starts, and the gap to leave before it.
fn end_of_room(rows: &[Row], edge: Option<&Edge>, layout: &Layout) -> Option<(f64, f64)> {
    let &(number, first, _) = rows.iter().find_map(|row| row.glyphs.first())?;
    let anchor = first.left - layout.glyphs[number];
    let meter = rows.iter().filter_map(|row| Some(row.meter?.left)).reduce(f64::min);
    Some(match meter {
        Some(meter) => (meter, GAP_BEFORE_METER),
        None => (edge.map_or(anchor, |edge| edge.left.min(anchor)), GAP_BEFORE_NOTES),
    })
}
