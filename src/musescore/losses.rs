//! Finds the texts that MuseScore's export has left out. Without one, a note has another pitch.

use std::collections::BTreeMap;

use roxmltree::{Document, Node};

use super::tree;
use crate::diagnostic::{Code, counted};
use crate::reader::meaning_of;
use crate::score::{Carrier, Declared, Meaning, Problem, Score, Time};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Kind {
    Tonic,
    Standard,
    Dialect,
    Key,
    Line,
    Mark,
    Ratio,
}

/// For each kind of text, the index of the bar of each. Those in frames have none.
#[derive(Default)]
pub(super) struct Census(BTreeMap<Kind, Vec<Option<usize>>>);

impl Census {
    pub(super) fn of_native(document: &Document) -> Self {
        let mut census = Self::default();
        for staff in tree::children(tree::score(document), "Staff") {
            // A multi-bar rest repeats the texts of the bars that it stands for.
            let is_original = |node: &Node| tree::child(*node, "multiMeasureRest").is_none();
            let mut bars = 0..;
            for block in staff.children().filter(is_original) {
                let bar = block.has_tag_name("Measure").then(|| bars.next()).flatten();
                for (content, carrier) in block.descendants().filter_map(native_text) {
                    census.add(&meaning_of(&content, carrier), carrier, bar);
                }
            }
        }
        census
    }

    fn of_export(score: &Score) -> Self {
        let mut census = Self::default();
        for (_, text, _) in score.annotations() {
            let bar = text.place.part().map(|_| text.place.moment.bar());
            census.add(&meaning_of(&text.content, text.carrier), text.carrier, bar);
        }
        census
    }

    fn add(&mut self, meaning: &Meaning, carrier: Carrier, bar: Option<usize>) {
        let own = match (meaning, carrier) {
            (Meaning::Ratios(_), _) => Some(Kind::Ratio),
            (Meaning::Figure(_), Carrier::Words { labels_line: true, .. }) => Some(Kind::Line),
            (Meaning::Figure(figure), Carrier::Fingering(_)) => {
                (figure.is_tagged || !figure.could_be_fingering).then_some(Kind::Mark)
            }
            _ => None,
        };
        let stated = meaning.statements().iter().filter_map(|statement| match statement.declared {
            Declared::Tonic { .. } => Some(Kind::Tonic),
            Declared::Standard { .. } => Some(Kind::Standard),
            Declared::Dialect(_) => Some(Kind::Dialect),
            Declared::Key(_) => Some(Kind::Key),
            Declared::OnlyTaggedMarks => None,
        });
        own.into_iter().chain(stated).for_each(|kind| self.0.entry(kind).or_default().push(bar));
    }

    /// An error for each kind of which `export` has fewer.
    pub(super) fn missing_from(&self, export: &Score) -> Vec<Problem> {
        let kept = Self::of_export(export);
        // Where nothing else speaks of just intonation, a hidden `1/2` or `A = 440` is no loss.
        let is_just = kept.0.contains_key(&Kind::Ratio)
            || self.0.keys().any(|kind| ![Kind::Ratio, Kind::Standard].contains(kind));
        let loss = |(&kind, bars): (&Kind, &Vec<Option<usize>>)| {
            let kept = kept.0.get(&kind).map_or(&[][..], Vec::as_slice);
            // A preface may repeat what the staves say.
            let needed = bars.iter().flatten().count().max(1);
            let lost = needed.checked_sub(kept.len()).filter(|&lost| lost > 0 && is_just)?;
            let bar =
                first_unmatched(bars, kept).and_then(|bar| export.parts.first()?.bar_number(bar));
            Some(kind.loss(lost, bar))
        };
        self.0.iter().filter_map(loss).collect()
    }
}

fn native_text(node: Node) -> Option<(String, Carrier)> {
    let words = |labels_line| Carrier::Words { voice: None, unshifted: Time::ZERO, labels_line };
    let (holder, carrier) = match node.tag_name().name() {
        "Fingering" => ("text", Carrier::Fingering(None)),
        "Lyrics" => ("text", Carrier::Lyric { chord: 0, verse: 1, on_grace: false }),
        "StaffText" | "SystemText" | "Expression" | "Tempo" => ("text", words(false)),
        "TextLine" => ("beginText", words(true)),
        "Text" | "RehearsalMark" => ("text", Carrier::Heading),
        _ => return None,
    };
    Some((tree::words(node, holder), carrier))
}

fn first_unmatched(all: &[Option<usize>], kept: &[Option<usize>]) -> Option<usize> {
    let mut balance: BTreeMap<usize, i64> = BTreeMap::new();
    for (bars, change) in [(all, 1), (kept, -1)] {
        bars.iter().flatten().for_each(|&bar| *balance.entry(bar).or_default() += change);
    }
    balance.into_iter().find(|&(_, surplus)| surplus > 0).map(|(bar, _)| bar)
}

impl Kind {
    fn loss(self, count: usize, bar: Option<&str>) -> Problem {
        const AS_STAFF_TEXT: &str =
            "make it visible staff text; to keep it off the page, colour it white";
        let (noun, help) = match self {
            Self::Tonic => ("`1/1 =` text", AS_STAFF_TEXT),
            Self::Standard => ("pitch standard", AS_STAFF_TEXT),
            Self::Dialect => ("FJS dialect", AS_STAFF_TEXT),
            Self::Key => ("FJS key", AS_STAFF_TEXT),
            Self::Line => ("transposition line", "make the line visible"),
            Self::Mark => {
                ("FJS mark", "make each mark visible, in the text style LH Guitar Fingering")
            }
            Self::Ratio => (
                "ratio",
                "make each ratio visible and in no user style, and on a grace note type it as a fingering",
            ),
        };
        let place = bar.map(|bar| format!(", from bar {bar}")).unwrap_or_default();
        let message = format!("MuseScore's export lost {}{place}", counted(count, noun));
        Problem::new(Code::MusescoreFailed, message, help)
            .because("it leaves out some text, and without that the pitches would be wrong")
    }
}
