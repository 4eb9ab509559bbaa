//! Finds the texts that MuseScore's export has left out, since losing one could change a note's
//! pitch.

use std::collections::BTreeMap;

use roxmltree::{Document, Node};
use rustc_hash::FxHashSet;

use crate::annotations::meaning_of;
use crate::diagnostic::{Code, counted};
use crate::mscx::printing::tree;
use crate::score::{Declared, Meaning, Problem, Score, TextKind, Time};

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

/// How many texts of each kind are in each bar. Those before or after the music are in none.
#[derive(Default)]
pub(super) struct TextCounts(BTreeMap<Kind, BTreeMap<Option<usize>, usize>>);

impl TextCounts {
    pub(super) fn of_native(document: &Document) -> Self {
        let mut counts = Self::default();
        // A multi-bar rest has copies of the texts of its bars, which must not count twice.
        let rests: FxHashSet<Node> = tree::multi_bar_rests(document).into_iter().collect();
        for staff in tree::children(tree::score(document), "Staff") {
            let blocks = || staff.children().filter(|block| !rests.contains(block));
            let (mut bar, bars) =
                (0, blocks().filter(|element| element.has_tag_name("Measure")).count());
            for block in blocks() {
                let is_bar = block.has_tag_name("Measure");
                counts.add_native(block, (is_bar || (1..bars).contains(&bar)).then_some(bar));
                bar += usize::from(is_bar);
            }
        }
        counts
    }

    /// Whether a pitch may depend on some text in a part of a native file.
    pub(super) fn finds_any_in(block: Node) -> bool {
        let mut counts = Self::default();
        counts.add_native(block, None);
        !counts.0.is_empty()
    }

    fn add_native(&mut self, block: Node, bar: Option<usize>) {
        for (content, kind) in block.descendants().filter_map(native_text) {
            self.add(&meaning_of(&content, kind), kind, bar);
        }
    }

    fn of_export(score: &Score) -> Self {
        let mut counts = Self::default();
        for (_, text, _) in score.annotations() {
            let bar = text.place.part().map(|_| text.place.moment.bar());
            // Each text is interpreted without context, as those of the native file are, so that
            // the two counts can be compared.
            counts.add(&meaning_of(&text.content, text.kind), text.kind, bar);
        }
        counts
    }

    fn add(&mut self, meaning: &Meaning, kind: TextKind, bar: Option<usize>) {
        let own = match (meaning, kind) {
            (Meaning::Ratios(_), _) => Some(Kind::Ratio),
            (Meaning::Figure(_), TextKind::Words { labels_line: true, .. }) => Some(Kind::Line),
            (Meaning::Figure(figure), TextKind::Fingering(_)) => {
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
        for kind in own.into_iter().chain(stated) {
            *self.0.entry(kind).or_default().entry(bar).or_default() += 1;
        }
    }

    /// An error for each kind of which some bar of `export` has fewer.
    pub(super) fn missing_from(&self, export: &Score) -> Vec<Problem> {
        let kept = Self::of_export(export);
        // If nothing else in the score suggests just intonation, losing a hidden `1/2` or `A = 440`
        // does not matter.
        let is_just = kept.0.contains_key(&Kind::Ratio)
            || self.0.keys().any(|kind| ![Kind::Ratio, Kind::Standard].contains(kind));
        let loss = |(&kind, bars): (&Kind, &BTreeMap<Option<usize>, usize>)| {
            let lost_in = |bar: Option<usize>| match (kept.0.get(&kind), bar) {
                (None, _) => bars[&bar],
                // A text before the music may only repeat one that is on the staves.
                (Some(_), None) => 0,
                (Some(kept), _) => bars[&bar].saturating_sub(kept.get(&bar).copied().unwrap_or(0)),
            };
            let first = bars.keys().copied().find(|&bar| is_just && lost_in(bar) > 0)?;
            let number = first.and_then(|bar| export.parts.first()?.bar_number(bar));
            Some(kind.loss(bars.keys().copied().map(lost_in).sum(), number))
        };
        self.0.iter().filter_map(loss).collect()
    }
}

fn native_text(node: Node) -> Option<(String, TextKind)> {
    let words = |labels_line| TextKind::Words { voice: None, unshifted: Time::ZERO, labels_line };
    let (holder, kind) = match node.tag_name().name() {
        "Fingering" => ("text", TextKind::Fingering(None)),
        "Lyrics" => ("text", TextKind::Lyric { chord: 0, verse: 1, on_grace: false }),
        "StaffText" | "SystemText" | "Expression" | "Tempo" => ("text", words(false)),
        "TextLine" => ("beginText", words(true)),
        "Text" | "RehearsalMark" => ("text", TextKind::Heading),
        _ => return None,
    };
    Some((tree::words(node, holder), kind))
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
            .with_note("it leaves out some text, and without that the pitches would be wrong")
    }
}
