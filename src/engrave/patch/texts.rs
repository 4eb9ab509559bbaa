//! The words around the staff: those of lines and keys, and the legend.

use quick_xml::escape::partial_escape;
use roxmltree::Document;

use super::patcher::{FONT, Patcher};
use crate::engrave::tree;
use crate::score::DRAWN;

const LABEL_SIZE: f64 = 11.0;
const KEY_WORDS_SIZE: f64 = 7.0;
const LEGEND_SIZE: f64 = 9.0;

impl Patcher<'_> {
    /// Makes transposition lines dashed, with a bold accidental that is repeated on each new
    /// system.
    pub(super) fn style_lines(&mut self, document: &Document) {
        for line in tree::on_staves(document, "TextLine") {
            let label = tree::words(line, "beginText");
            if !self.content.labels.iter().any(|ours| ours == label.trim()) {
                continue;
            }
            let label = partial_escape(label.trim());
            let mut xml = format!("<lineStyle>{}</lineStyle>", self.spelled("2", "dashed"));
            for (part, text) in [("begin", label.to_string()), ("continue", format!("({label})"))] {
                xml += &format!(
                    "<{part}Text>{text}</{part}Text><{part}FontFace>{FONT}</{part}FontFace>\
                     <{part}FontSize>{LABEL_SIZE}</{part}FontSize><{part}FontStyle>1</{part}FontStyle>"
                );
            }
            // MuseScore 3.2 imports every line as above the staff, even one whose hook points up.
            if tree::value(line, "endHookHeight").is_some_and(|height: f64| height < 0.0) {
                xml += "<placement>below</placement>";
            }
            self.append(line, &xml);
        }
    }

    /// These words are for `fjs` to read back. Players have the key on the staff.
    pub(super) fn shrink_key_words(&mut self, document: &Document) {
        for words in tree::on_staves(document, "StaffText") {
            let Some(text) = tree::child(words, "text") else { continue };
            let content = tree::words(words, "text").trim_start().to_lowercase();
            if ["fjs key", "fjs marks"].iter().any(|heading| content.starts_with(heading)) {
                let sizes = text.descendants().filter(|element| element.has_attribute("size"));
                sizes.for_each(|size| self.replace(size, ""));
                self.append(words, &format!("<size>{KEY_WORDS_SIZE}</size>"));
            }
        }
    }

    /// Puts the legend in a frame of its own, between the title and the first bar.
    pub(super) fn add_legend(&mut self, document: &Document) {
        let first_bar = tree::on_staves(document, "Measure").next();
        let Some(first_bar) = first_bar else { return };
        if self.content.legend.is_empty() {
            return;
        }
        let lines: Vec<String> = self
            .content
            .legend
            .iter()
            .flat_map(|text| text.lines())
            .map(|line| format!("{DRAWN}{line}"))
            .collect();
        let xml = format!(
            "<TBox><height>1</height><topGap>2</topGap><Text><style>{}</style><size>{LEGEND_SIZE}</size><text>{}</text></Text></TBox>",
            self.spelled("Frame", "frame"),
            lines.join("\n")
        );
        self.insert_before(first_bar, &xml);
    }
}
