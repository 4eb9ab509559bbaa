//! Judges a rendered page whose marks have the colours of their notes.

/// What no mark and no figure of a key may touch.
const SOLID: [&str; 16] = [
    "Note",
    "Accidental",
    "Fingering",
    "BarLine",
    "Stem",
    "Hook",
    "LedgerLine",
    "NoteDot",
    "Rest",
    "Clef",
    "KeySig",
    "TimeSig",
    "Arpeggio",
    "StaffText",
    "Symbol",
    "StemSlash",
];

#[derive(Clone, Debug)]
struct Shape {
    class: String,
    colour: Option<String>,
    /// Left and top.
    low: [f64; 2],
    /// Right and bottom.
    high: [f64; 2],
}

impl Shape {
    fn of(node: roxmltree::Node) -> Option<Self> {
        let numbers = |text: &str| -> Vec<f64> {
            text.split(|c: char| "MLCZ ,()".contains(c)).filter_map(|it| it.parse().ok()).collect()
        };
        let matrix = numbers(node.attribute("transform").unwrap_or("1,0,0,1,0,0"));
        let mut shape = Self {
            class: node.attribute("class")?.to_owned(),
            colour: node
                .attribute("fill")
                .filter(|fill| fill.starts_with("#01"))
                .map(str::to_owned),
            low: [f64::MAX; 2],
            high: [f64::MIN; 2],
        };
        for point in numbers(node.attribute("d").or(node.attribute("points"))?).chunks(2) {
            shape.cover(
                [0, 1].map(|i| matrix[i] * point[0] + matrix[2 + i] * point[1] + matrix[4 + i]),
            );
        }
        Some(shape)
    }

    fn cover(&mut self, point: [f64; 2]) {
        self.low = [0, 1].map(|axis| self.low[axis].min(point[axis]));
        self.high = [0, 1].map(|axis| self.high[axis].max(point[axis]));
    }

    fn touches(&self, other: &Self) -> bool {
        [0, 1].iter().all(|&i| self.low[i] <= other.high[i] && other.low[i] <= self.high[i])
    }

    fn middle(&self) -> f64 {
        (self.low[1] + self.high[1]) / 2.0
    }
}

pub(crate) struct Page {
    shapes: Vec<Shape>,
    space: f64,
}

impl Page {
    pub(crate) fn of(svg: &str) -> Self {
        let mut shapes: Vec<Shape> = Vec::new();
        for shape in roxmltree::Document::parse(svg).unwrap().descendants().filter_map(Shape::of) {
            // A change of size splits a text into several paths.
            let is_same =
                |other: &&mut Shape| (&other.class, &other.colour) == (&shape.class, &shape.colour);
            match shapes.last_mut().filter(is_same).filter(|shape| shape.colour.is_some()) {
                Some(whole) => [shape.low, shape.high].into_iter().for_each(|it| whole.cover(it)),
                None => shapes.push(shape),
            }
        }
        let lines: Vec<_> =
            shapes.iter().filter(|shape| shape.class == "StaffLines").take(2).collect();
        Self { space: lines[1].middle() - lines[0].middle(), shapes }
    }

    fn coloured(&self, class: &'static str) -> impl Iterator<Item = &Shape> {
        self.shapes.iter().filter(move |shape| shape.class == class && shape.colour.is_some())
    }

    /// Asserts that each mark is level with its note, left of it and of its sign, and touches
    /// nothing. Returns how many there are.
    pub(crate) fn check_marks(&self, name: &str) -> usize {
        for mark in self.coloured("Fingering") {
            let own = |class| self.coloured(class).find(|shape| shape.colour == mark.colour);
            let head = own("Note").unwrap();
            let gap = (head.low[0] - mark.high[0]) / self.space;
            assert!((0.1..8.0).contains(&gap), "{name}: {mark:?} is {gap} from its note");
            assert!(
                (mark.middle() - head.middle()).abs() < 0.2 * self.space,
                "{name}: {mark:?} is not level"
            );
            if let Some(sign) = own("Accidental") {
                let gap = (sign.low[0] - mark.high[0]) / self.space;
                assert!((0.05..0.3).contains(&gap), "{name}: {mark:?} is {gap} from its sign");
                self.check_clear(sign, name, &["Note", "Fingering"]);
            }
            self.check_clear(mark, name, &SOLID);
            let stands_between = |other: &&Shape| {
                (other.middle() - head.middle()).abs() < 0.2 * self.space
                    && (mark.high[0]..head.low[0] - 0.1 * self.space).contains(&other.low[0])
            };
            let other =
                self.coloured("Note").chain(self.coloured("Fingering")).find(stands_between);
            assert!(other.is_none(), "{name}: {other:?} parts {mark:?} from its note");
        }
        self.coloured("Fingering").count()
    }

    /// Asserts that the figures of keys touch nothing. Returns how many half spaces each is below
    /// its staff's top line, staff by staff and from the left.
    pub(crate) fn check_keys(&self, name: &str) -> Vec<i64> {
        let lines = self.shapes.iter().filter(|shape| shape.class == "StaffLines");
        let mut heights: Vec<f64> = lines.map(Shape::middle).collect();
        heights.sort_by(f64::total_cmp);
        heights.dedup();
        let tops: Vec<f64> = heights.into_iter().step_by(5).collect();
        let place = |figure: &Shape| {
            self.check_clear(figure, name, &SOLID);
            let staff = tops.iter().rposition(|top| top - self.space < figure.middle()).unwrap();
            let depth = (figure.middle() - tops[staff]) / self.space * 2.0;
            assert!((depth - depth.round()).abs() < 0.2, "{name}: {figure:?} is astray");
            (staff, figure.low[0] as i64, depth.round() as i64)
        };
        let mut places: Vec<_> = self.coloured("StaffText").map(place).collect();
        places.sort();
        places.into_iter().map(|(.., depth)| depth).collect()
    }

    fn check_clear(&self, shape: &Shape, name: &str, classes: &[&str]) {
        let is_real_fingering =
            |shape: &Shape| shape.class == "Fingering" && shape.colour.is_none();
        for other in self.shapes.iter().filter(|&other| !std::ptr::eq(other, shape)) {
            // MuseScore places real fingerings, so their collisions are not checked.
            let is_ours = shape.class != "Accidental" || !is_real_fingering(other);
            let is_solid = is_ours && classes.contains(&other.class.as_str());
            assert!(!is_solid || !shape.touches(other), "{name}: {shape:?} touches {other:?}");
        }
    }
}
