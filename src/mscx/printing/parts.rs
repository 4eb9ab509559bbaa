//! Makes a part for each instrument of a score that has none, by taking the other instruments out.
//! An instrument whose staff holds tempo marks, rehearsal marks or repeats is hidden instead, so that
//! MuseScore still prints those marks.

use quick_xml::escape::partial_escape;
use roxmltree::{Document, Node};

use super::sheet::Sheet;
use super::tree::{self, TreeEdits};
use crate::diagnostic::Error;
use crate::xml::Span;

/// The staff space that MuseScore gives a part, in millimetres. A full score may have a smaller one.
const SMALLEST_SPACE: f64 = 1.75;

impl Sheet {
    /// A part for each instrument.
    pub(crate) fn split(&self) -> Result<Vec<Self>, Error> {
        let mut base = self.clone();
        base.set_style(&[("createMultiMeasureRests", "1"), ("hideEmptyStaves", "0")])?;
        // The style names it `spatium` from format 4.60 on.
        for name in ["Spatium", "spatium"] {
            if base.setting(name).is_some_and(|space| space < SMALLEST_SPACE) {
                base.set_style(&[(name, &SMALLEST_SPACE.to_string())])?;
            }
        }
        let text = tree::edited(&std::mem::take(&mut base.text), remove_repeated_marks)?;
        let document = tree::parse(&text)?;
        let instruments = tree::instruments(&document);
        let is_needed = |(index, (_, staves)): (usize, &(Node, Vec<Node>))| {
            index == 0 || staves.iter().flat_map(Node::descendants).any(is_for_all_players)
        };
        let needed: Vec<bool> = instruments.iter().enumerate().map(is_needed).collect();
        let part = |(index, (instrument, _)): (usize, &(Node, Vec<Node>))| {
            let (name, mut edits) = (name_of(*instrument, index), TreeEdits::default());
            show_only(&document, *instrument, &needed, &mut edits);
            base.add_name(&document, &name, &mut edits);
            let mut part = base.clone();
            (part.text, part.name) = (edits.applied_to(&text)?, name);
            Ok(part)
        };
        instruments.iter().enumerate().map(part).collect()
    }

    /// Puts the name of a part in the title frame, as MuseScore does.
    fn add_name(&self, document: &Document, name: &str, edits: &mut TreeEdits) {
        let style = self.by_version("Instrument Name (Part)", "instrument_excerpt");
        let text =
            format!("<Text><style>{style}</style><text>{}</text></Text>", partial_escape(name));
        let is_block =
            |block: &Node| ["VBox", "TBox", "Measure"].contains(&block.tag_name().name());
        let top = tree::child(tree::score(document), "Staff");
        match top.and_then(|staff| staff.children().find(is_block)) {
            Some(frame) if frame.has_tag_name("VBox") => edits.append(frame, &text),
            Some(first) => {
                edits.insert_before(first, &format!("<VBox><height>4</height>{text}</VBox>"))
            }
            None => {}
        }
    }
}

fn name_of(instrument: Node, index: usize) -> String {
    let long_name = tree::descendants(instrument, "longName").next();
    let pieces = long_name.into_iter().flat_map(|name| name.descendants()).filter(Node::is_text);
    let long_name: String = pieces.filter_map(|piece| piece.text()).collect();
    // A name with a music symbol or escaped formatting in it is plainer in `<trackName>`.
    let is_plain = !long_name.contains('<') && !long_name.contains("accidental");
    let names = [is_plain.then_some(long_name), Some(tree::words(instrument, "trackName"))];
    let mut names = names.iter().flatten().map(|name| name.split_whitespace().collect::<Vec<_>>());
    names.find(|words| !words.is_empty()).map_or(format!("Part {}", index + 1), |w| w.join(" "))
}

fn is_for_all_players(element: Node) -> bool {
    match element.tag_name().name() {
        "Tempo" | "RehearsalMark" | "SystemText" | "Marker" | "Jump" => true,
        "Spanner" => matches!(element.attribute("type"), Some("Volta" | "GradualTempoChange")),
        _ => false,
    }
}

/// MuseScore 4 can repeat the marks for all players above further staves, such as the violins'.
fn remove_repeated_marks(document: &Document, edits: &mut TreeEdits) {
    let score = tree::score(document);
    let Some(list) = tree::child(score, "SystemObjects") else { return };
    let numbers: Vec<usize> =
        list.children().filter_map(|entry| entry.attribute("staffId")?.parse().ok()).collect();
    for (number, staff) in (1..).zip(tree::children(score, "Staff")).skip(1) {
        if numbers.contains(&number) {
            edits.remove_where(staff, is_for_all_players);
        }
    }
    edits.remove(list);
}

/// Hides the other instruments that are `needed`, and removes the rest.
fn show_only(document: &Document, own: Node, needed: &[bool], edits: &mut TreeEdits) {
    let own_staves = tree::children(own, "Staff").count();
    let spans_others = |bracket: Node| {
        let span: Option<usize> = bracket.attribute("span").and_then(|span| span.parse().ok());
        span.is_some_and(|span| span > own_staves)
    };
    let mut staves_kept = 0;
    for ((instrument, staves), &is_needed) in tree::instruments(document).into_iter().zip(needed) {
        if instrument != own && !is_needed {
            staves.into_iter().chain([instrument]).for_each(|element| edits.remove(element));
            continue;
        }
        edits.remove_where(instrument, |element| match element.tag_name().name() {
            "show" | "longName" | "shortName" | "small" | "linkedTo" => true,
            "bracket" => instrument != own || spans_others(element),
            _ => false,
        });
        if instrument != own {
            edits.append(instrument, "<show>0</show>");
        }
        for (declaration, staff) in tree::children(instrument, "Staff").zip(staves) {
            staves_kept += 1;
            for id in [declaration, staff].iter().filter_map(|staff| staff.attribute_node("id")) {
                let range = id.range();
                let span = Span { start: range.start as u32, end: range.end as u32 };
                edits.0.replace(span, &[&format!(r#"id="{staves_kept}""#)]);
            }
            edits.remove_where(staff, is_page_layout);
        }
    }
    tree::children(tree::score(document), "SystemLocks").for_each(|locks| edits.remove(locks));
}

fn is_page_layout(element: Node) -> bool {
    match element.tag_name().name() {
        "LayoutBreak" => tree::words(element, "subtype") != "section",
        "vspacer" | "vspacerUp" | "vspacerDown" | "vspacerFixed" => true,
        "stretch" => element.parent().is_some_and(|bar| bar.has_tag_name("Measure")),
        _ => false,
    }
}
