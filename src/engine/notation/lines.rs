//! Transposition lines, as a part declares them.

use rustc_hash::FxHashMap;

use super::MarkRule;
use crate::diagnostic::{Code, quoted};
use crate::score::{
    Bracket, BracketKind, Carrier, Meaning, Moment, Part, Place, Problem, Score, Staff, Staffwise,
    TextId,
};
use crate::theory::Accidental;

/// A line covers the notes of its staff from `start` up to, but not at, `stop`.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Line {
    pub(crate) staff: Staff,
    pub(crate) start: Moment,
    pub(crate) stop: Moment,
    pub(crate) accidental: Accidental,
    /// Its words in the input, then its "loco" if that ends it. Empty if it has yet to be written.
    pub(crate) texts: Vec<TextId>,
    /// The elements of its two ends in the input.
    pub(crate) ends: Vec<usize>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Lines {
    all: Vec<Line>,
    products: Staffwise<Accidental>,
}

impl Lines {
    pub(crate) fn new(all: Vec<Line>) -> Self {
        let mut steps: Vec<(Staff, Moment, Accidental)> = Vec::new();
        for line in &all {
            steps.push((line.staff, line.start, line.accidental.clone()));
            steps.push((line.staff, line.stop, line.accidental.inverse()));
        }
        steps.sort_by_key(|&(staff, moment, _)| (staff, moment));
        let mut products = Staffwise::default();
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

    /// What the lines over a note multiply into it.
    pub(crate) fn over(&self, staff: Staff, moment: Moment) -> &Accidental {
        static NONE: Accidental = Accidental::NONE;
        self.products.at(staff, moment).unwrap_or(&NONE)
    }

    pub(crate) fn change_between(&self, staff: Staff, after: Moment, until: Moment) -> bool {
        self.products.changes_between(staff, after, until)
    }
}

pub(super) fn read(
    score: &Score,
    part: &Part,
    texts: &[TextId],
    rule: MarkRule,
    problems: &mut Vec<Problem>,
) -> Lines {
    let brackets = pair_brackets(part);
    let mut locos: Vec<TextId> = texts
        .iter()
        .copied()
        .filter(|&id| matches!(score.meaning(&score.texts[id]), Meaning::Loco))
        .collect();
    locos.sort_by_key(|&id| score.texts[id].place.moment);
    let mut lines = Vec::new();
    for (id, text) in texts.iter().map(|&id| (id, &score.texts[id])) {
        let (Carrier::Words { labels_line, .. }, Meaning::Figure(figure)) =
            (text.carrier, score.meaning(text))
        else {
            continue;
        };
        let bracket = brackets.get(&id).copied();
        if !rule.takes(figure)
            || !figure.is_tagged && (bracket.is_some() != labels_line || figure.accidental.is_err())
        {
            continue;
        }
        let (start, stop) = (bracket.map(|(start, _)| start), bracket.and_then(|(_, stop)| stop));
        let place = start.map_or(text.place, |start| start.place);
        let loco = if stop.is_none() { loco_after(score, part, &locos, place) } else { None };
        let stop_moment =
            stop.map(|stop| stop.place.moment).or(loco.map(|loco| score.texts[loco].place.moment));
        let (cause, help) = match (&figure.accidental, stop_moment) {
            (Ok(accidental), Some(stop_moment)) => {
                lines.push(Line {
                    staff: place.staff,
                    start: place.moment,
                    stop: stop_moment,
                    accidental: accidental.clone(),
                    texts: [id].into_iter().chain(loco).collect(),
                    ends: start.into_iter().chain(stop).map(|end| end.element).collect(),
                });
                continue;
            }
            (Ok(_), None) if !figure.is_tagged && !labels_line => continue,
            (Ok(_), None) => (
                "never ends".to_owned(),
                "give it a dashed line with an end, or write `loco` where it stops",
            ),
            (Err(error), _) => (
                format!("has no FJS accidental: {error}"),
                "start it with one like `5`, `−5` or `7−5`",
            ),
        };
        let message = format!("the transposition line {} {cause}", quoted(&text.content));
        problems.push(Problem::new(Code::InvalidLine, message, help).at(text.place));
    }
    Lines::new(lines)
}

/// The next "loco" on the staff, unless that belongs to an 8va.
fn loco_after(score: &Score, part: &Part, locos: &[TextId], start: Place) -> Option<TextId> {
    let later = &locos[locos.partition_point(|&id| score.texts[id].place.moment <= start.moment)..];
    let loco = *later.iter().find(|&&id| score.texts[id].place.staff == start.staff)?;
    let ends_an_8va = part.brackets.iter().any(|bracket| {
        let is_8va = bracket.kind == BracketKind::OctaveShift
            && bracket.is_start
            && bracket.place.staff == start.staff;
        is_8va && (start.moment..score.texts[loco].place.moment).contains(&bracket.place.moment)
    });
    (!ends_an_8va).then_some(loco)
}

/// The start and stop of each bracket that has words, by those words.
fn pair_brackets(part: &Part) -> FxHashMap<TextId, (&Bracket, Option<&Bracket>)> {
    let mut ends: Vec<&Bracket> =
        part.brackets.iter().filter(|end| end.kind != BracketKind::OctaveShift).collect();
    ends.sort_by_key(|end| end.place.moment);
    let mut pairs = Vec::new();
    // Numbers repeat from staff to staff, so a stop looks on its own staff first.
    for by_staff in [true, false] {
        let mut open: FxHashMap<(BracketKind, u8, Option<Staff>), Vec<&Bracket>> =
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
        ends.sort_by_key(|end| (end.place.moment, end.place.offset));
    }
    pairs.extend(ends.into_iter().map(|start| (start, None)));
    pairs.into_iter().filter_map(|pair| Some((pair.0.label?, pair))).collect()
}
