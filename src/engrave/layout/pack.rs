//! Packs the marks and signs of one column into the room left of its notes. A mark and its sharp
//! or flat move as one, so that no other note's sign or number comes between them.

use crate::engrave::measure::BoundingBox;

/// Wide enough that two numbers do not read as one, nor a sign as the next number's.
pub(super) const NEIGHBOUR_GAP: f64 = 0.55;
const GAP_BETWEEN_SIGNS: f64 = 0.2;
const VERTICAL_GAP: f64 = 0.03;
/// Every order of up to this many signs is tried.
const MOST_SEARCHED: usize = 5;
/// An order that is further from top-down is used only if it saves this much space.
const LEAST_SAVING: f64 = 0.3;
/// Keeps boxes that only share an edge from overlapping by a rounding error.
const EPSILON: f64 = 1e-6;

/// A note's sign and mark, where they would stand if it were alone.
#[derive(Clone, Copy)]
pub(super) struct Unit {
    pub(super) sign: Option<BoundingBox>,
    pub(super) mark: Option<BoundingBox>,
}

/// A packing under way. Its boxes include the gaps that they want.
#[derive(Clone)]
pub(super) struct Packing<'a> {
    units: &'a [Unit],
    mark_obstacles: Vec<BoundingBox>,
    sign_obstacles: Vec<BoundingBox>,
    shifts: Vec<f64>,
}

impl<'a> Packing<'a> {
    /// `units` are in order from the top.
    pub(super) fn new(
        units: &'a [Unit],
        mark_obstacles: Vec<BoundingBox>,
        sign_obstacles: Vec<BoundingBox>,
    ) -> Self {
        Self { units, mark_obstacles, sign_obstacles, shifts: vec![0.0; units.len()] }
    }

    /// How far each unit must move. Marks with no sign go nearest to the notes, so that they do not
    /// seem to belong to another note's sign.
    pub(super) fn shifts(mut self) -> Vec<f64> {
        let (signed, bare): (Vec<usize>, Vec<usize>) =
            (0..self.units.len()).partition(|&index| self.units[index].sign.is_some());
        bare.into_iter().for_each(|index| self.place(index));
        self.best(&signed).shifts
    }

    /// Places the rest in the order that keeps them nearest to their notes.
    fn best(self, rest: &[usize]) -> Self {
        let choices = if rest.len() > MOST_SEARCHED { 1 } else { rest.len() };
        let starting_with = |choice: usize| {
            let (mut packing, mut rest) = (self.clone(), rest.to_vec());
            packing.place(rest.remove(choice));
            packing.best(&rest)
        };
        let nearer =
            |a: Self, b: Self| if b.distance() + LEAST_SAVING < a.distance() { b } else { a };
        (0..choices).map(starting_with).reduce(nearer).unwrap_or(self)
    }

    fn distance(&self) -> f64 {
        -self.shifts.iter().sum::<f64>()
    }

    /// Slides a unit to the left until it touches nothing.
    fn place(&mut self, index: usize) {
        let Unit { sign, mark } = self.units[index];
        let mut shift = 0.0;
        while let Some(depth) = overlap(mark, shift, &self.mark_obstacles)
            .or_else(|| overlap(sign, shift, &self.sign_obstacles))
        {
            shift -= depth + EPSILON;
        }
        self.shifts[index] = shift;
        let spaced = |bounds: Option<BoundingBox>, gap| {
            bounds.map(|bounds| bounds.moved(shift, 0.0).grown(gap, VERTICAL_GAP))
        };
        self.mark_obstacles
            .extend([sign, mark].into_iter().filter_map(|bounds| spaced(bounds, NEIGHBOUR_GAP)));
        self.sign_obstacles.extend(spaced(mark, NEIGHBOUR_GAP));
        self.sign_obstacles.extend(spaced(sign, GAP_BETWEEN_SIGNS));
    }
}

/// How much further left a glyph must move to clear a box that it touches.
fn overlap(bounds: Option<BoundingBox>, shift: f64, obstacles: &[BoundingBox]) -> Option<f64> {
    let bounds = bounds?.moved(shift, 0.0);
    obstacles.iter().find(|other| other.overlaps(bounds)).map(|other| bounds.right - other.left)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A mark two spaces wide, on a note so many spaces down, before a flat if it has one.
    fn unit(y: f64, has_flat: bool) -> Unit {
        let mark = BoundingBox { page: 0, left: -2.0, right: 0.0, top: y - 0.45, bottom: y + 0.45 };
        let flat = BoundingBox { page: 0, left: -0.8, right: 0.0, top: y - 1.75, bottom: y + 0.7 };
        Unit {
            sign: has_flat.then_some(flat),
            mark: Some(mark.moved(if has_flat { -1.0 } else { 0.0 }, 0.0)),
        }
    }

    fn tenths(units: &[Unit]) -> Vec<i64> {
        let shifts = Packing::new(units, Vec::new(), Vec::new()).shifts();
        shifts.into_iter().map(|shift| (shift * 10.0) as i64).collect()
    }

    #[test]
    fn thirds_are_stacked_and_seconds_staggered() {
        assert_eq!(tenths(&[unit(0.0, false), unit(1.0, false)]), [0, 0]);
        assert_eq!(tenths(&[unit(0.0, false), unit(0.5, false), unit(1.0, false)]), [0, -25, 0]);
    }

    #[test]
    fn a_bare_mark_stays_nearer_than_a_neighbours_flat() {
        assert_eq!(tenths(&[unit(0.0, true), unit(0.5, false)]), [-25, 0]);
    }

    #[test]
    fn the_lower_flat_goes_first_where_that_saves_room() {
        assert_eq!(tenths(&[unit(0.0, true), unit(2.0, true)]), [-10, 0]);
    }
}
