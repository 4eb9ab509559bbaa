//! Reads the geometry of pages that MuseScore has rendered as SVG.

/// Something drawn on a staff. Lengths are in staff spaces, from the staff's top left.
#[derive(Clone, Debug)]
pub(crate) struct Shape {
    /// What MuseScore calls it, such as `Note`.
    class: String,
    pub(crate) left: f64,
    pub(crate) right: f64,
    top: f64,
    bottom: f64,
}

impl Shape {
    fn of(node: roxmltree::Node) -> Option<Self> {
        let numbers = |text: &str| -> Vec<f64> {
            text.split(|c: char| "MLCZ ,()".contains(c)).filter_map(|n| n.parse().ok()).collect()
        };
        let matrix = numbers(node.attribute("transform").unwrap_or("1,0,0,1,0,0"));
        let points = numbers(node.attribute("d").or(node.attribute("points"))?);
        let extent = |i: usize| {
            let all =
                points.chunks(2).map(|p| matrix[i] * p[0] + matrix[2 + i] * p[1] + matrix[4 + i]);
            (all.clone().fold(f64::MAX, f64::min), all.fold(f64::MIN, f64::max))
        };
        let ((left, right), (top, bottom)) = (extent(0), extent(1));
        Some(Self { class: node.attribute("class")?.to_owned(), left, right, top, bottom })
    }

    pub(crate) fn width(&self) -> f64 {
        self.right - self.left
    }

    pub(crate) fn height(&self) -> f64 {
        self.bottom - self.top
    }

    /// How many steps its middle is below the top line.
    pub(crate) fn depth(&self) -> i64 {
        (self.top + self.bottom).round() as i64
    }
}

/// One staff of one system, with what is nearest to it from left to right.
pub(crate) struct Row(Vec<Shape>);

impl Row {
    pub(crate) fn all(&self, class: &'static str) -> impl Iterator<Item = &Shape> {
        self.0.iter().filter(move |shape| shape.class == class)
    }
}

/// The staves of all pages, from the top down. Each must have five lines.
pub(crate) fn rows(pages: &[Vec<u8>]) -> Vec<Row> {
    pages.iter().flat_map(|page| rows_of_page(str::from_utf8(page).unwrap())).collect()
}

fn rows_of_page(svg: &str) -> Vec<Row> {
    let document = roxmltree::Document::parse(svg).unwrap();
    let mut shapes: Vec<Shape> = document.descendants().filter_map(Shape::of).collect();
    shapes.sort_by(|a, b| a.left.total_cmp(&b.left));
    let lines = shapes.iter().filter(|shape| shape.class == "StaffLines");
    let mut heights: Vec<f64> = lines.map(|line| line.top).collect();
    heights.sort_by(f64::total_cmp);
    heights.dedup();
    let staves: Vec<&[f64]> = heights.chunks(5).collect();
    let mut rows: Vec<Row> = staves.iter().map(|_| Row(Vec::new())).collect();
    for Shape { class, left, right, top, bottom } in shapes {
        // A barline may run down to the next staff, so it belongs where it starts.
        let height = if class == "BarLine" { top } else { (top + bottom) / 2.0 };
        let distance = |index: &usize| (staves[*index][2] - height).abs() as i64;
        let Some(index) = (0..staves.len()).min_by_key(distance) else { continue };
        let (origin, space) = (staves[index][0], staves[index][1] - staves[index][0]);
        let [left, right, top, bottom] =
            [left, right, top - origin, bottom - origin].map(|x| x / space);
        rows[index].0.push(Shape { class, left, right, top, bottom });
    }
    rows
}

/// The width and height of a page, as its SVG gives them.
pub(crate) fn size(svg: &[u8]) -> String {
    let document = roxmltree::Document::parse(str::from_utf8(svg).unwrap()).unwrap();
    document.root_element().attribute("viewBox").unwrap().to_owned()
}
