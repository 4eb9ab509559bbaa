//! Draws FJS keys on the staff. A custom key signature would upset the ordinary accidentals, so
//! each figure is staff text, and each sign a symbol.

use roxmltree::{Document, Node};

use super::patcher::{Patcher, bold_figure, offset, placeholder};
use crate::diagnostic::Error;
use crate::engrave::content::KEY_PLACEHOLDER;
use crate::engrave::errors::failure;
use crate::engrave::layout::{FIGURE_HEIGHT, Glyph, KEY_SIZE, glyphs};
use crate::engrave::measure::ElementKind;
use crate::engrave::tree;
use crate::score::{DRAWN, Time};
use crate::theory::Letter;

/// How MuseScore's names of clefs start, and the letter on each one's top line.
const TOP_LINES: [(&str, char); 12] = [
    ("G15", 'F'),
    ("G1", 'A'),
    ("G", 'F'),
    ("F3", 'C'),
    ("F5", 'F'),
    ("F", 'A'),
    ("C1", 'D'),
    ("C2", 'B'),
    ("C3", 'G'),
    ("C4", 'E'),
    ("C5", 'C'),
    ("C_19C", 'F'),
];
const SMALL_STAFF: f64 = 0.7;

impl Patcher<'_> {
    pub(super) fn draw_keys(&mut self, document: &Document) -> Result<(), Error> {
        let score = tree::score(document);
        let mut settings =
            tree::children(score, "Part").flat_map(|part| tree::children(part, "Staff"));
        let mut drawn = 0;
        for staff in tree::children(score, "Staff") {
            drawn += self.draw_on_staff(staff, settings.next().unwrap_or(staff));
        }
        if drawn < self.content.keys.len() {
            return Err(failure("MuseScore's import lost an FJS key"));
        }
        Ok(())
    }

    /// Returns how many keys there were.
    fn draw_on_staff(&mut self, staff: Node, settings: Node) -> usize {
        let names = ["defaultTransposingClef", "defaultClef"];
        let mut clef: String =
            names.iter().find_map(|name| tree::value(settings, name)).unwrap_or("G".to_owned());
        let mut drawn = 0;
        for node in staff.descendants() {
            if node.has_tag_name("Clef") {
                clef = tree::value(node, "transposingClefType").unwrap_or(clef);
            } else if node.has_tag_name("StaffText")
                && let Some(number) = placeholder(node, KEY_PLACEHOLDER)
                    .filter(|&number| number < self.content.keys.len())
            {
                let xml = self.key(number, &clef, scale(settings));
                self.replace(node, &xml);
                self.make_room(node, number);
                drawn += 1;
            }
        }
        drawn
    }

    /// Nothing on a staff of percussion or tablature.
    fn key(&self, number: usize, clef: &str, scale: f64) -> String {
        let draw = |(index, (letter, glyph)): (usize, (Letter, Glyph))| {
            let (x, y) = (self.layout.glyphs[index], depth(letter, clef)?);
            let fixed =
                format!("<autoplace>0</autoplace>{}", self.colour(ElementKind::KeyGlyph, index));
            Some(match glyph {
                Glyph::Figure(figure) => format!(
                    "<StaffText><placement>above</placement><align>left,baseline</align>{fixed}{}{}</StaffText>",
                    offset(x, (y + KEY_SIZE * FIGURE_HEIGHT / 2.0) * scale),
                    bold_figure(DRAWN, figure, KEY_SIZE, y >= 0.0 && y.fract() == 0.0)
                ),
                Glyph::Symbol(name) => {
                    format!("<Symbol><name>{name}</name>{fixed}{}</Symbol>", offset(x, y * scale))
                }
            })
        };
        let numbered = (self.layout.first_glyphs[number]..).zip(glyphs(&self.content.keys[number]));
        numbered.filter_map(draw).collect()
    }

    /// Widens the gap before the time signature, or else before the note or rest.
    fn make_room(&mut self, placeholder: Node, number: usize) {
        let moment = self.content.keys[number].moment;
        let meter = placeholder.prev_siblings().find(|element| element.has_tag_name("TimeSig"));
        if moment.time == Time::ZERO
            && let Some(meter) = meter
        {
            self.append(meter, &self.colour(ElementKind::Meter, number));
        }
        if let Some(room) = self.layout.rooms.get(&moment) {
            let xml = format!("<Segment><leadingSpace>{room:.3}</leadingSpace></Segment>");
            self.insert_after(meter.unwrap_or(placeholder), &xml);
        }
    }
}

/// The size of a staff beside the score's. Offsets are in the score's spaces.
fn scale(settings: Node) -> f64 {
    let factor = |node: Node| match node.tag_name().name() {
        "small" if node.text() == Some("1") => Some(SMALL_STAFF),
        "mag" => node.text()?.parse().ok(),
        _ => None,
    };
    settings.descendants().filter_map(factor).product()
}

/// How many spaces below the top line a letter stands: where its sharp would in a key signature.
fn depth(letter: Letter, clef: &str) -> Option<f64> {
    let top = Letter::named(TOP_LINES.iter().find(|(start, _)| clef.starts_with(start))?.1)?;
    let steps_below_top = |letter: Letter| top.index() as i64 - letter.index() as i64;
    // The highest sharp is G, unless that lies low on the staff.
    let depth_of_g = (steps_below_top(Letter::named('G')?) + 1).rem_euclid(7) - 1;
    let highest = if depth_of_g <= 1 { depth_of_g } else { 0 };
    Some(((steps_below_top(letter) - highest).rem_euclid(7) + highest) as f64 / 2.0)
}

#[test]
fn letters_stand_where_their_sharps_would() {
    let depths = |clef| "FCGDAEB".chars().map(|name| depth(Letter::named(name)?, clef)).collect();
    let expected = |depths: [f64; 7]| Some(depths.to_vec());
    assert_eq!(expected([0.0, 1.5, -0.5, 1.0, 2.5, 0.5, 2.0]), depths("G"));
    assert_eq!(expected([0.0, 1.5, -0.5, 1.0, 2.5, 0.5, 2.0]), depths("G15ma"));
    assert_eq!(expected([1.0, 2.5, 0.5, 2.0, 3.5, 1.5, 3.0]), depths("F"));
    assert_eq!(expected([0.5, 2.0, 0.0, 1.5, 3.0, 1.0, 2.5]), depths("C3"));
    assert_eq!(expected([3.0, 1.0, 2.5, 0.5, 2.0, 0.0, 1.5]), depths("C4"));
    assert_eq!(None, depths("PERC"));
}
