//! Regroups a timewise score by part, which is the only form that MuseScore opens.

use quick_xml::events::{BytesStart, Event};

use crate::xml::{Token, attribute_range, split_at_subset, tokens};

/// `part_order` gives the index of the part that each `<part>` element belongs to. Returns `None`
/// if it does not fit `source`, or if `source` is cut short.
pub(super) fn to_partwise(source: &str, part_order: &[usize]) -> Option<String> {
    let mut tokens = tokens(source).peekable();
    let output = source[..tokens.peek()?.start].to_owned();
    let mut regrouper =
        Regrouper { source, part_order, output, parts: Vec::new(), measure_tags: Vec::new() };
    let mut copied = 0;
    while let Some(token) = tokens.next() {
        copied = token.end();
        regrouper.token(&token, &mut tokens)?;
    }
    (copied == source.len()).then_some(regrouper.output)
}

struct Regrouper<'a> {
    source: &'a str,
    /// The part of each `<part>` element that is still to come.
    part_order: &'a [usize],
    /// All that is outside the parts. They are added to it at the end of the score.
    output: String,
    parts: Vec<PartMarkup>,
    /// The start tag, without any `id`, of each earlier measure that holds a part.
    measure_tags: Vec<String>,
}

/// One part of the output, from its start tag to its latest bar.
struct PartMarkup {
    xml: String,
    bars: usize,
}

impl<'a> Regrouper<'a> {
    /// Handles a token outside the measures. If it starts a measure, the whole measure is read.
    fn token(&mut self, token: &Token, rest: &mut impl Iterator<Item = Token<'a>>) -> Option<()> {
        match (&token.event, token.depth) {
            (Event::DocType(_), 0) => {
                let (head, subset) = split_at_subset(token.raw);
                let head = head.replace("timewise", "partwise").replace("Timewise", "Partwise");
                self.output.extend([&head, subset]);
            }
            (Event::Start(_) | Event::Empty(_), 0) => {
                self.output.extend(["<score-partwise", token.raw.strip_prefix("<score-timewise")?])
            }
            (Event::End(_), 0) => {
                for part in self.parts.drain(..) {
                    self.output.extend([&part.xml, "\n</part>\n"]);
                }
                self.output.push_str("</score-partwise>");
            }
            (Event::Start(tag), 1) if tag.name().0 == "measure" => self.measure(tag, rest)?,
            (Event::Empty(tag), 1) if tag.name().0 == "measure" => {}
            // The white space between measures would pile up before the first part.
            (Event::Text(_), 1) if !self.parts.is_empty() => {}
            _ => self.output.push_str(token.raw),
        }
        Some(())
    }

    fn measure(
        &mut self,
        tag: &BytesStart,
        rest: &mut impl Iterator<Item = Token<'a>>,
    ) -> Option<()> {
        // An `id` may occur only once in a document, so only the first part's bar keeps it.
        let (first_tag, later_tag) = (format!("<{}>", &**tag), without_id(tag));
        let mut has_part = false;
        while let Some(token) = rest.next().filter(|token| token.depth > 1) {
            let (child, content, end) = match &token.event {
                Event::Start(child) => {
                    let end_tag = rest.find(|later| later.depth == token.depth)?;
                    (child, &self.source[token.end()..end_tag.start], end_tag.end())
                }
                Event::Empty(child) => (child, "", token.end()),
                Event::Comment(_) | Event::PI(_) => {
                    self.output.push_str(token.raw);
                    continue;
                }
                _ => continue,
            };
            if child.name().0 == "part" {
                self.add_bar(child, if has_part { &later_tag } else { &first_tag }, content)?;
                has_part = true;
            } else {
                self.output.push_str(&self.source[token.start..end]);
            }
        }
        if has_part {
            self.measure_tags.push(later_tag);
        }
        Some(())
    }

    /// Adds a bar to its part, after an empty bar for each measure that left the part out.
    fn add_bar(&mut self, part_tag: &BytesStart, measure_tag: &str, content: &str) -> Option<()> {
        let index = *self.part_order.split_off_first()?;
        if index == self.parts.len() {
            self.parts.push(PartMarkup { xml: format!("<{}>", &**part_tag), bars: 0 });
        }
        let part = self.parts.get_mut(index)?;
        for absent in self.measure_tags.get(part.bars..)? {
            part.xml.extend(["\n", absent, "</measure>"]);
        }
        part.xml.extend(["\n", measure_tag, content, "</measure>"]);
        part.bars = self.measure_tags.len() + 1;
        Some(())
    }
}

/// The start tag, without its `id` attribute and the space before that.
fn without_id(tag: &BytesStart) -> String {
    let id = attribute_range(tag, "id").unwrap_or(tag.len()..tag.len());
    let (before, after) = (&tag[..id.start], &tag[id.end..]);
    let before = if id.is_empty() { before } else { before.strip_suffix(' ').unwrap_or(before) };
    format!("<{before}{after}>")
}
