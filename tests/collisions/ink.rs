//! Finds the ink on a page that MuseScore has drawn as SVG.

use roxmltree::{Document, Node};

/// The box around a glyph or a line, in staff spaces.
#[derive(Clone, Debug)]
pub(crate) struct Ink {
    /// MuseScore's name for the kind of thing, such as `Accidental`.
    pub(crate) class: String,
    /// 0 is black.
    pub(crate) colour: u32,
    pub(crate) left: f64,
    pub(crate) right: f64,
    pub(crate) top: f64,
    pub(crate) bottom: f64,
}

impl Ink {
    pub(crate) fn touches(&self, other: &Self) -> bool {
        self.left < other.right
            && other.left < self.right
            && self.top < other.bottom
            && other.top < self.bottom
    }

    pub(crate) fn middle(&self) -> f64 {
        (self.top + self.bottom) / 2.0
    }

    fn join(&mut self, other: &Self) {
        (self.left, self.right) = (self.left.min(other.left), self.right.max(other.right));
        (self.top, self.bottom) = (self.top.min(other.top), self.bottom.max(other.bottom));
    }
}

/// The pieces of a coloured text are joined into one box.
pub(crate) fn on_page(svg: &str) -> Vec<Ink> {
    let document = Document::parse(svg).unwrap();
    let mut all: Vec<Ink> = Vec::new();
    for ink in document.descendants().filter_map(ink) {
        let is_same = |last: &&mut Ink| (&last.class, last.colour) == (&ink.class, ink.colour);
        match all.last_mut().filter(is_same) {
            Some(last) if ink.colour != 0 && ink.class == "Fingering" => last.join(&ink),
            _ => all.push(ink),
        }
    }
    let lines: Vec<&Ink> = all.iter().filter(|ink| ink.class == "StaffLines").take(2).collect();
    let space = lines[1].middle() - lines[0].middle();
    for ink in &mut all {
        [ink.left, ink.right, ink.top, ink.bottom] =
            [ink.left, ink.right, ink.top, ink.bottom].map(|length| length / space);
    }
    all
}

/// MuseScore writes an outline as absolute points, and moves and scales it with a matrix.
fn ink(node: Node) -> Option<Ink> {
    let matrix = node.attribute("transform").and_then(|text| numbers(text).try_into().ok());
    let [a, b, c, d, e, f] = matrix.unwrap_or([1.0, 0.0, 0.0, 1.0, 0.0, 0.0]);
    let class = node.attribute("class")?;
    let fill = node.attribute("fill").and_then(|fill| fill.strip_prefix('#'));
    let colour = fill.map_or(0, |hex| u32::from_str_radix(hex, 16).unwrap());
    let pen = node.attribute("stroke-width").map_or(0.0, |width| numbers(width)[0] * a / 2.0);
    let points = numbers(node.attribute("d").or(node.attribute("points"))?);
    let mut dots = points.chunks_exact(2).map(|point| {
        let (x, y) = (a * point[0] + c * point[1] + e, b * point[0] + d * point[1] + f);
        let (left, right, top, bottom) = (x - pen, x + pen, y - pen, y + pen);
        Ink { class: String::new(), colour, left, right, top, bottom }
    });
    let mut ink = Ink { class: class.to_owned(), ..dots.next()? };
    dots.for_each(|dot| ink.join(&dot));
    Some(ink)
}

fn numbers(text: &str) -> Vec<f64> {
    let words = text.split(|c: char| !c.is_ascii_digit() && !".-e".contains(c));
    words.filter_map(|word| word.parse().ok()).collect()
}
