//! Transposition lines, as a part declares them.

use rustc_hash::FxHashMap;

use super::MarkRule;
use crate::diagnostic::{Code, quoted};
use crate::score::{
    LineEnd, LineKind, Meaning, Moment, Part, Place, Problem, Score, Staff, StaffTimeline, Text,
    TextId, TextKind,
};
use crate::sort::SharedSort;
use crate::theory::{Accidental, ParseError};

/// A line covers the notes of its staff from `start` up to, but not at, `stop`.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Line {
    pub(crate) staff: Staff,
    pub(crate) start: Moment,
    pub(crate) stop: Moment,
    pub(crate) accidental: Accidental,
    /// Its words in the input. `None` if it has yet to be written.
    pub(crate) label: Option<TextId>,
}

/// The texts and brackets in the input that make up one line.
#[derive(Clone, Debug)]
pub(crate) struct LineSource {
    pub(crate) label: TextId,
    /// The "loco" that ends the line, if it has no closing bracket.
    pub(crate) loco: Option<TextId>,
    /// Its start and stop, as indices into the part's ends of lines.
    pub(crate) ends: Vec<usize>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Lines {
    all: Vec<Line>,
    products: StaffTimeline<Accidental>,
}

impl Lines {
    pub(crate) fn new(all: Vec<Line>) -> Self {
        let mut steps: Vec<(Staff, Moment, Accidental)> = Vec::new();
        for line in &all {
            steps.push((line.staff, line.start, line.accidental.clone()));
            steps.push((line.staff, line.stop, line.accidental.inverse()));
        }
        steps.shared_sort_by_key(|&(staff, moment, _)| (staff, moment));
        let mut products = StaffTimeline::default();
        let mut product = Accidental::NONE;
        for (staff, moment, step) in steps {
            product = &product * &step;
            products.set(Some(staff), moment, product.clone());
        }
        Self { all, products }
    }

    pub(crate) fn all(&self) -> &[Line] {
        &self.all
    }

    /// The product of the accidentals of all the lines over a note.
    pub(crate) fn over(&self, staff: Staff, moment: Moment) -> &Accidental {
        static NONE: Accidental = Accidental::NONE;
        self.products.at(staff, moment).unwrap_or(&NONE)
    }

    pub(crate) fn change_between(&self, staff: Staff, after: Moment, until: Moment) -> bool {
        self.products.changes_between(staff, after, until)
    }
}

/// Returns a part's lines, and the source of every line, readable or not.
pub(super) fn read(
    score: &Score,
    part: &Part,
    texts: &[TextId],
    rule: MarkRule,
    problems: &mut Vec<Problem>,
) -> (Lines, Vec<LineSource>) {
    let (brackets, locos) = (pair_brackets(part), locos(score, texts));
    let (mut lines, mut line_sources) = (Vec::new(), Vec::new());
    for (id, text) in texts.iter().map(|&id| (id, &score.texts[id])) {
        let (TextKind::Words { labels_line, .. }, Meaning::Figure(figure)) =
            (text.kind, score.meaning(text))
        else {
            continue;
        };
        let (start, stop) =
            brackets.get(&id).map_or((None, None), |&(start, stop)| (Some(start), stop));
        let place = start.map_or(text.place, |start| start.place);
        let loco = if stop.is_none() { loco_after(score, part, &locos, place) } else { None };
        let looks_like_a_line = labels_line || figure.accidental.is_ok() && loco.is_some();
        if !rule.is_mark(figure) || !figure.is_tagged && !looks_like_a_line {
            continue;
        }
        let ends = start
            .into_iter()
            .chain(stop)
            .filter_map(|end| part.line_ends.element_offset(end))
            .collect();
        line_sources.push(LineSource { label: id, loco, ends });
        let end = stop.map(|stop| stop.place).or(loco.map(|loco| score.texts[loco].place));
        match (&figure.accidental, end) {
            (Ok(accidental), Some(end)) => lines.push(Line {
                staff: place.staff,
                start: place.moment,
                stop: end.moment,
                accidental: accidental.clone(),
                label: Some(id),
            }),
            (accidental, _) => problems.push(invalid(text, accidental.as_ref().err())),
        }
    }
    (Lines::new(lines), line_sources)
}

fn invalid(label: &Text, unreadable: Option<&ParseError>) -> Problem {
    let (cause, help) = match unreadable {
        Some(error) => {
            (format!("has no FJS accidental: {error}"), "start it with one like `5`, `−5` or `7−5`")
        }
        None => (
            "never ends".to_owned(),
            "give it a dashed line with an end, or write `loco` where it stops",
        ),
    };
    let message = format!("the transposition line {} {cause}", quoted(&label.content));
    Problem::new(Code::InvalidLine, message, help).at(label.place)
}

/// Each "loco" among `texts`, in time order.
fn locos(score: &Score, texts: &[TextId]) -> Vec<TextId> {
    let is_loco = |&id: &TextId| matches!(score.meaning(&score.texts[id]), Meaning::Loco);
    let mut locos: Vec<TextId> = texts.iter().copied().filter(is_loco).collect();
    locos.shared_sort_by_key(|&id| score.texts[id].place.moment);
    locos
}

/// The next "loco" on the staff, unless that belongs to an 8va.
fn loco_after(score: &Score, part: &Part, locos: &[TextId], start: Place) -> Option<TextId> {
    let later = &locos[locos.partition_point(|&id| score.texts[id].place.moment <= start.moment)..];
    let loco = *later.iter().find(|&&id| score.texts[id].place.staff == start.staff)?;
    let ends_an_8va = part.line_ends.iter().any(|bracket| {
        let is_8va = bracket.kind == LineKind::OctaveShift
            && bracket.is_start
            && bracket.place.staff == start.staff;
        is_8va && (start.moment..score.texts[loco].place.moment).contains(&bracket.place.moment)
    });
    (!ends_an_8va).then_some(loco)
}

/// The start and stop of each labelled bracket. The map's key is the label.
fn pair_brackets(part: &Part) -> FxHashMap<TextId, (&LineEnd, Option<&LineEnd>)> {
    let mut ends: Vec<&LineEnd> =
        part.line_ends.iter().filter(|end| end.kind != LineKind::OctaveShift).collect();
    let mut pairs = take_pairs_in_file_order(&mut ends);
    ends.shared_sort_by_key(|end| (end.place.moment, end.place.position));
    // Different staves reuse the same numbers, so a stop is first paired with a start on its own
    // staff.
    for by_staff in [true, false] {
        let mut open: FxHashMap<(LineKind, u32, Option<Staff>), Vec<&LineEnd>> =
            FxHashMap::default();
        let mut unpaired = Vec::new();
        for end in ends {
            let starts = open
                .entry((end.kind, end.number, by_staff.then_some(end.place.staff)))
                .or_default();
            let earlier = starts.partition_point(|start| start.place.moment < end.place.moment);
            match (end.is_start, starts.is_empty()) {
                (true, _) => starts.push(end),
                (false, true) => unpaired.push(end),
                (false, false) => pairs.push((starts.remove(earlier.saturating_sub(1)), Some(end))),
            }
        }
        ends = unpaired.into_iter().chain(open.into_values().flatten()).collect();
        ends.shared_sort_by_key(|end| (end.place.moment, end.place.position));
    }
    pairs.extend(ends.into_iter().map(|start| (start, None)));
    pairs.into_iter().filter_map(|pair| Some((pair.0.label?, pair))).collect()
}

/// Brackets with the same number should alternate between start and stop in the file. For each
/// number where they do, this removes them from `ends` and returns them as pairs.
fn take_pairs_in_file_order<'p>(
    ends: &mut Vec<&'p LineEnd>,
) -> Vec<(&'p LineEnd, Option<&'p LineEnd>)> {
    let identity = |end: &LineEnd| (end.kind == LineKind::Dashes, end.number);
    let is_pair = |pair: &[&LineEnd]| matches!(pair, [start, stop] if start.is_start && !stop.is_start && start.place.moment <= stop.place.moment);
    ends.shared_sort_by_key(|end| identity(end));
    let (alternating, rest): (Vec<&[&LineEnd]>, Vec<&[&LineEnd]>) = ends
        .chunk_by(|a, b| identity(a) == identity(b))
        .partition(|alike| alike.chunks(2).all(is_pair));
    let pairs = alternating.concat().chunks(2).map(|pair| (pair[0], Some(pair[1]))).collect();
    *ends = rest.concat();
    pairs
}
