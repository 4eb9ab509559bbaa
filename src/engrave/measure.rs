//! Measures a trial engraving. Each thing that we ask about is given a colour of its own, and is
//! then found by that colour in MuseScore's SVG.

use roxmltree::Node;
use rustc_hash::FxHashMap;

use super::tree;
use crate::diagnostic::Error;

/// How far apart the two ends of a ruler are set, in staff spaces.
pub(super) const RULER_LENGTH: f64 = 10.0;
/// The SVG classes of uncoloured elements that a mark must keep clear of.
const OBSTACLE_CLASSES: [&str; 6] = ["Fingering", "Stem", "LedgerLine", "Rest", "Hook", "NoteDot"];

/// A kind of element to measure. Together with the index of a note, glyph, key or ruler end, it
/// identifies one element.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum ElementKind {
    Head = 1,
    Sign,
    Mark,
    Arpeggio,
    KeyGlyph,
    Meter,
    Ruler,
}

impl ElementKind {
    fn code(self, number: usize) -> usize {
        number << 3 | self as usize
    }

    pub(super) fn colour(self, number: usize) -> String {
        let [.., r, g, b] = self.code(number).to_be_bytes();
        format!(r#"<color r="{r}" g="{g}" b="{b}" a="255"/>"#)
    }
}

/// A bounding box on a page. `y` runs down the page.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct BoundingBox {
    pub(super) page: usize,
    pub(super) left: f64,
    pub(super) right: f64,
    pub(super) top: f64,
    pub(super) bottom: f64,
}

impl BoundingBox {
    pub(super) fn width(self) -> f64 {
        self.right - self.left
    }

    pub(super) fn middle(self) -> f64 {
        (self.top + self.bottom) / 2.0
    }

    pub(super) fn moved(self, x: f64, y: f64) -> Self {
        let Self { page, left, right, top, bottom } = self;
        Self { page, left: left + x, right: right + x, top: top + y, bottom: bottom + y }
    }

    pub(super) fn grown(self, x: f64, y: f64) -> Self {
        let Self { page, left, right, top, bottom } = self;
        Self { page, left: left - x, right: right + x, top: top - y, bottom: bottom + y }
    }

    pub(super) fn joined(self, other: Self) -> Self {
        Self {
            page: self.page,
            left: self.left.min(other.left),
            right: self.right.max(other.right),
            top: self.top.min(other.top),
            bottom: self.bottom.max(other.bottom),
        }
    }

    pub(super) fn overlaps(self, other: Self) -> bool {
        self.left < other.right
            && other.left < self.right
            && self.top < other.bottom
            && other.top < self.bottom
    }

    fn divided(self, unit: f64) -> Self {
        let [left, right, top, bottom] =
            [self.left, self.right, self.top, self.bottom].map(|length| length / unit);
        Self { page: self.page, left, right, top, bottom }
    }
}

/// Where things are, in the unit of MuseScore's offsets: the score's staff space.
#[derive(Default)]
pub(super) struct Measurements {
    coloured: FxHashMap<usize, BoundingBox>,
    /// For each page.
    obstacles: Vec<Vec<BoundingBox>>,
    staff_lines: Vec<Vec<BoundingBox>>,
}

impl Measurements {
    /// `None` if the pages show no ruler.
    pub(super) fn of(pages: &[Vec<u8>]) -> Result<Option<Self>, Error> {
        let mut measurements = Self::default();
        for page in pages {
            measurements.add_page(&String::from_utf8_lossy(page))?;
        }
        let Some(unit) = measurements.unit() else { return Ok(None) };
        let plain =
            measurements.obstacles.iter_mut().chain(&mut measurements.staff_lines).flatten();
        let all = measurements.coloured.values_mut().chain(plain);
        all.for_each(|bounds| *bounds = bounds.divided(unit));
        Ok(Some(measurements))
    }

    pub(super) fn find(&self, kind: ElementKind, number: usize) -> Option<BoundingBox> {
        self.coloured.get(&kind.code(number)).copied()
    }

    pub(super) fn obstacles_in(&self, area: BoundingBox) -> impl Iterator<Item = BoundingBox> {
        self.obstacles[area.page].iter().copied().filter(move |bounds| bounds.overlaps(area))
    }

    pub(super) fn is_on_line(&self, head: BoundingBox) -> bool {
        let core = head.grown(0.0, (head.top - head.bottom) / 3.0);
        self.staff_lines[head.page].iter().any(|line| line.overlaps(core))
    }

    fn add_page(&mut self, svg: &str) -> Result<(), Error> {
        let (page, mut obstacles, mut lines) = (self.obstacles.len(), Vec::new(), Vec::new());
        for node in tree::parse(svg)?.descendants() {
            let class = node.attribute("class").unwrap_or_default();
            if class == "StaffLines" {
                lines.extend(bounds(node, page));
            } else if let Some((code, bounds)) =
                colour(node).and_then(|colour| Some((colour, bounds(node, page)?)))
            {
                self.coloured
                    .entry(code)
                    .and_modify(|old| *old = old.joined(bounds))
                    .or_insert(bounds);
            } else if OBSTACLE_CLASSES.contains(&class) {
                obstacles.extend(bounds(node, page));
            }
        }
        self.obstacles.push(obstacles);
        self.staff_lines.push(lines);
        Ok(())
    }

    /// The size of a staff space in the SVG, which differs between versions.
    fn unit(&self) -> Option<f64> {
        let starts =
            self.coloured.keys().filter(|&&code| code & 0b1111 == ElementKind::Ruler.code(0));
        let number = starts.min()? >> 3;
        let (start, end) =
            (self.find(ElementKind::Ruler, number)?, self.find(ElementKind::Ruler, number + 1)?);
        let unit = (end.left - start.left) / RULER_LENGTH;
        (unit > 0.0).then_some(unit)
    }
}

fn colour(node: Node) -> Option<usize> {
    let hex = |name| usize::from_str_radix(node.attribute(name)?.strip_prefix('#')?, 16).ok();
    let is_ours = |code: &usize| ![0, 0xff_ffff].contains(code);
    hex("fill").filter(is_ours).or_else(|| hex("stroke").filter(is_ours))
}

/// MuseScore writes outlines as absolute points, and moves and scales them with a matrix.
fn bounds(node: Node, page: usize) -> Option<BoundingBox> {
    let matrix =
        node.attribute("transform").and_then(|transform| numbers(transform).try_into().ok());
    let [a, b, c, d, e, f] = matrix.unwrap_or([1.0, 0.0, 0.0, 1.0, 0.0, 0.0]);
    let points = numbers(node.attribute("d").or(node.attribute("points"))?);
    let dots = points.chunks_exact(2).map(|point| {
        let (x, y) = (a * point[0] + c * point[1] + e, b * point[0] + d * point[1] + f);
        BoundingBox { page, left: x, right: x, top: y, bottom: y }
    });
    dots.reduce(BoundingBox::joined)
}

fn numbers(text: &str) -> Vec<f64> {
    let words = text.split(|c: char| !c.is_ascii_digit() && !".-e".contains(c));
    words.filter_map(|word| word.parse().ok()).collect()
}
