//! Writes transposition lines, and removes those that the plan does without.

use quick_xml::escape::partial_escape;

use super::state::{DocumentEdits, Writer, location};
use super::texts::FONT;
use crate::engine::Line;
use crate::score::{Moment, Part, TAG};

/// In points.
const LABEL_SIZE: f64 = 11.0;

impl Writer<'_> {
    pub(super) fn write_lines(&mut self, part: &Part, out: &mut DocumentEdits) {
        for &end in &self.plan.texts.parts[part.index].removed_line_ends {
            out.remove(self.spans.parts[part.index].line_ends[end]);
            if let Some(label) = part.line_ends[end].label {
                self.is_text_done[label] = true;
            }
        }
        for line in
            self.plan.parts[part.index].lines.all().iter().filter(|line| line.label.is_none())
        {
            if self.add_line(part, line, out).is_none() {
                out.edits.fail();
            }
        }
    }

    fn add_line(&self, part: &Part, line: &Line, out: &mut DocumentEdits) -> Option<()> {
        let staff =
            self.spans.parts[part.index].staves.iter().find(|staff| staff.number == line.staff)?;
        // MuseScore ends a line at the start of the next bar, if there is one.
        let (start, bar) = (line.start, line.stop.bar());
        let ends_bar = line.stop.time >= part.bars.get(bar)?.length && bar + 1 < part.bars.len();
        let stop = if ends_bar { Moment::start_of(bar + 1) } else { line.stop };
        let bars = (stop.bar() - start.bar()) as i64;
        let (there, back) = (
            location(bars, stop.time.minus(start.time)?),
            location(-bars, start.time.minus(stop.time)?),
        );
        let body = self.line_properties(line);
        out.insert_at(staff, start, &format!(r#"<Spanner type="TextLine"><TextLine>{body}</TextLine><next>{there}</next></Spanner>"#));
        out.insert_at(
            staff,
            stop,
            &format!(r#"<Spanner type="TextLine"><prev>{back}</prev></Spanner>"#),
        );
        Some(())
    }

    /// A dashed line with a hook, whose bold accidental is repeated on each new system.
    fn line_properties(&self, line: &Line) -> String {
        let label =
            format!("{TAG}{}", line.accidental.mark(self.options.style.unwrap_or_default()));
        let label = partial_escape(&label);
        let mut xml = "<endHookType>1</endHookType>".to_owned();
        for (place, text) in [("begin", label.to_string()), ("continue", format!("({label})"))] {
            xml += &format!(
                "<{place}Text>{text}</{place}Text><{place}FontFace>{FONT}</{place}FontFace>\
                 <{place}FontSize>{LABEL_SIZE}</{place}FontSize><{place}FontStyle>1</{place}FontStyle>"
            );
        }
        xml + &format!("<lineStyle>{}</lineStyle>", self.by_version("2", "dashed"))
    }
}
