//! Measures a trial engraving. Each thing that we ask about is given a colour of its own, and is
//! then found by that colour in MuseScore's SVG.

use roxmltree::Node;
use rustc_hash::FxHashMap;

use super::tree;
use crate::diagnostic::Error;

/// How far apart the two ends of a ruler are set, in staff spaces.
pub(super) const RULER_LENGTH: f64 = 10.0;
/// The classes of uncoloured ink that a mark must keep clear of.
const FIXTURES: [&str; 6] = ["Fingering", "Stem", "LedgerLine", "Rest", "Hook", "NoteDot"];

/// A thing to measure. It goes with a number: a note's, a glyph's, a key's or a ruler's end's.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Subject {
    Head = 1,
    Sign,
    Mark,
    Arpeggio,
    KeyGlyph,
    Meter,
    Ruler,
}

impl Subject {
    fn code(self, number: usize) -> usize {
        number << 3 | self as usize
    }

    pub(super) fn colour(self, number: usize) -> String {
        let [.., r, g, b] = self.code(number).to_be_bytes();
        format!(r#"<color r="{r}" g="{g}" b="{b}" a="255"/>"#)
    }
}

/// The box around some ink. `y` runs down the page.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Ink {
    pub(super) page: usize,
    pub(super) left: f64,
    pub(super) right: f64,
    pub(super) top: f64,
    pub(super) bottom: f64,
}

impl Ink {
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
pub(super) struct Survey {
    coloured: FxHashMap<usize, Ink>,
    /// For each page.
    fixtures: Vec<Vec<Ink>>,
    staff_lines: Vec<Vec<Ink>>,
}

impl Survey {
    /// `None` if the pages show no ruler.
    pub(super) fn of(pages: &[Vec<u8>]) -> Result<Option<Self>, Error> {
        let mut survey = Self::default();
        for page in pages {
            survey.add_page(&String::from_utf8_lossy(page))?;
        }
        let Some(unit) = survey.unit() else { return Ok(None) };
        let plain = survey.fixtures.iter_mut().chain(&mut survey.staff_lines).flatten();
        let all = survey.coloured.values_mut().chain(plain);
        all.for_each(|ink| *ink = ink.divided(unit));
        Ok(Some(survey))
    }

    pub(super) fn find(&self, subject: Subject, number: usize) -> Option<Ink> {
        self.coloured.get(&subject.code(number)).copied()
    }

    pub(super) fn fixtures_in(&self, area: Ink) -> impl Iterator<Item = Ink> {
        self.fixtures[area.page].iter().copied().filter(move |ink| ink.overlaps(area))
    }

    pub(super) fn is_on_line(&self, head: Ink) -> bool {
        let core = head.grown(0.0, (head.top - head.bottom) / 3.0);
        self.staff_lines[head.page].iter().any(|line| line.overlaps(core))
    }

    fn add_page(&mut self, svg: &str) -> Result<(), Error> {
        let (page, mut fixtures, mut lines) = (self.fixtures.len(), Vec::new(), Vec::new());
        for node in tree::parse(svg)?.descendants() {
            let class = node.attribute("class").unwrap_or_default();
            if class == "StaffLines" {
                lines.extend(ink(node, page));
            } else if let Some((code, ink)) =
                colour(node).and_then(|its| Some((its, ink(node, page)?)))
            {
                self.coloured.entry(code).and_modify(|old| *old = old.joined(ink)).or_insert(ink);
            } else if FIXTURES.contains(&class) {
                fixtures.extend(ink(node, page));
            }
        }
        self.fixtures.push(fixtures);
        self.staff_lines.push(lines);
        Ok(())
    }

    /// The size of a staff space in the SVG, which differs between versions.
    fn unit(&self) -> Option<f64> {
        let starts = self.coloured.keys().filter(|&&code| code & 0b1111 == Subject::Ruler.code(0));
        let number = starts.min()? >> 3;
        let (start, end) =
            (self.find(Subject::Ruler, number)?, self.find(Subject::Ruler, number + 1)?);
        Some((end.left - start.left) / RULER_LENGTH).filter(|&unit| unit > 0.0)
    }
}

fn colour(node: Node) -> Option<usize> {
    let hex = |name| usize::from_str_radix(node.attribute(name)?.strip_prefix('#')?, 16).ok();
    let is_ours = |code: &usize| ![0, 0xff_ffff].contains(code);
    hex("fill").filter(is_ours).or_else(|| hex("stroke").filter(is_ours))
}

/// MuseScore writes outlines as absolute points, and moves and scales them with a matrix.
fn ink(node: Node, page: usize) -> Option<Ink> {
    let matrix = node.attribute("transform").and_then(|its| numbers(its).try_into().ok());
    let [a, b, c, d, e, f] = matrix.unwrap_or([1.0, 0.0, 0.0, 1.0, 0.0, 0.0]);
    let points = numbers(node.attribute("d").or(node.attribute("points"))?);
    let dots = points.chunks_exact(2).map(|point| {
        let (x, y) = (a * point[0] + c * point[1] + e, b * point[0] + d * point[1] + f);
        Ink { page, left: x, right: x, top: y, bottom: y }
    });
    dots.reduce(Ink::joined)
}

fn numbers(text: &str) -> Vec<f64> {
    let words = text.split(|c: char| !c.is_ascii_digit() && !".-e".contains(c));
    words.filter_map(|word| word.parse().ok()).collect()
}
