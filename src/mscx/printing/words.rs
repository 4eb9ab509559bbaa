//! Removes from a sheet the texts that are meant only for `fjs`, and gives each part the 1/1, pitch
//! standard and dialect, which its player needs.

use std::ops::Range;

use quick_xml::escape::partial_escape;
use roxmltree::Node;

use super::sheet::{ParsedSheet, Sheet};
use super::tree::{self, TreeEdits};
use crate::diagnostic::Error;
use crate::mscx::text::for_each_run;
use crate::options::Options;
use crate::score::{Declared, Moment, Statement, Text};
use crate::xml::{Span, Xml};

/// The texts that MuseScore shows over the top visible staff, whichever staff holds them.
const FOR_ALL_STAVES: [&str; 4] = ["SystemText", "Tempo", "RehearsalMark", "Text"];

/// What a player must be told.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Subject {
    Tonic,
    Standard,
    Dialect,
}

/// A 1/1, a pitch standard or a dialect, without any other words that its text has.
pub(crate) struct Declaration {
    moment: Moment,
    subject: Subject,
    words: String,
    /// It is printed on the sheet that it was found in.
    is_shown: bool,
}

impl Declaration {
    fn competes_with(&self, other: &Self) -> bool {
        (self.moment, self.subject) == (other.moment, other.subject)
    }
}

impl Sheet {
    /// Removes `FJS key: …` and `FJS marks: …`. A part that is all tablature has no other place
    /// for its key, and keeps those words.
    pub(crate) fn remove_words_for_fjs(&mut self, options: &Options) -> Result<(), Error> {
        self.edit(options, |parsed, edits| {
            for (score, spans) in parsed.scores() {
                for (id, text, meaning) in score.annotations() {
                    let has_staff = text.place.part().is_none_or(|part| {
                        let mut clefs =
                            spans.parts[part].staves.iter().map(|staff| &staff.top_lines);
                        clefs.any(|clefs| clefs.at(text.place.moment) != Some(&None))
                    });
                    let is_private = |statement: &&Statement| match statement.declared {
                        Declared::Key(_) => has_staff,
                        Declared::OnlyTaggedMarks => true,
                        _ => false,
                    };
                    let private = meaning.statements().iter().filter(is_private);
                    let ranges: Vec<Range<usize>> = private.map(|s| s.range.clone()).collect();
                    if !ranges.is_empty() {
                        let element = tree::element_at(&parsed.tree, spans.texts[id].element);
                        remove_words(element, text, &ranges, edits);
                    }
                }
            }
        })
    }

    /// Each 1/1, pitch standard and dialect that the sheet has, on whichever staff.
    pub(crate) fn declarations(&self, options: &Options) -> Result<Vec<Declaration>, Error> {
        self.read(options, declarations)
    }

    /// Adds each of `wanted` that the sheet does not show already.
    pub(crate) fn declare(
        &mut self,
        wanted: &[Declaration],
        options: &Options,
    ) -> Result<(), Error> {
        self.edit(options, |parsed, edits| {
            let own = declarations(parsed);
            let mut said: Vec<&Declaration> = own.iter().filter(|own| own.is_shown).collect();
            let staves =
                parsed.scores().flat_map(|(_, spans)| &spans.parts).flat_map(|p| &p.staves);
            let shown = staves.filter(|staff| parsed.element_of(staff).is_some_and(is_on_page));
            let Some(top) = shown.min_by_key(|staff| staff.voice_ends[0].1) else { return };
            // Of two pitch standards at one moment, the last is the one that counts.
            let is_overruled = |index: usize| {
                wanted[index].subject == Subject::Standard
                    && wanted[index + 1..].iter().any(|later| later.competes_with(&wanted[index]))
            };
            for new in (0..wanted.len()).filter(|&index| !is_overruled(index)).map(|i| &wanted[i]) {
                if !said.iter().any(|old| old.competes_with(new)) {
                    let xml = format!(
                        "<StaffText><text>{}</text></StaffText>",
                        partial_escape(&new.words)
                    );
                    edits.insert_on_staff(top, new.moment, &xml);
                    said.push(new);
                }
            }
        })
    }
}

/// Whether a `<Staff>` belongs to an instrument that is not hidden.
fn is_on_page(staff: Node) -> bool {
    let instruments = tree::instruments(staff.document());
    let own = instruments.iter().find(|(_, staves)| staves.contains(&staff));
    own.is_some_and(|(part, _)| tree::value(*part, "show") != Some(0))
}

fn declarations(parsed: &ParsedSheet) -> Vec<Declaration> {
    let declaration = |(id, text, statement): (usize, &Text, &Statement)| {
        let typed = text.content[statement.range.clone()].trim();
        let (subject, words) = match statement.declared {
            Declared::Tonic { .. } => (Subject::Tonic, format!("1/1 = {typed}")),
            Declared::Standard { hertz, .. } => {
                (Subject::Standard, format!("{typed} = {} Hz", hertz?))
            }
            Declared::Dialect(_) => (Subject::Dialect, typed.to_owned()),
            Declared::Key(_) | Declared::OnlyTaggedMarks => return None,
        };
        let element = tree::element_at(&parsed.tree, parsed.spans.main.texts[id].element);
        let staff = element.ancestors().find(|outer| outer.has_tag_name("Staff"))?;
        let is_shown = tree::value(element, "visible") != Some(0)
            && (FOR_ALL_STAVES.contains(&element.tag_name().name()) || is_on_page(staff));
        Some(Declaration { moment: text.place.moment, subject, words, is_shown })
    };
    parsed.score.statements().filter_map(declaration).collect()
}

/// Removes ranges of a text's words, and the whole text if that leaves nothing.
fn remove_words(element: Node, text: &Text, ranges: &[Range<usize>], edits: &mut TreeEdits) {
    let kept = |words: &str, start: usize| -> String {
        let stays = |at: usize| !ranges.iter().any(|range| range.contains(&(start + at)));
        words.char_indices().filter_map(|(at, character)| stays(at).then_some(character)).collect()
    };
    let is_emptied = !kept(&text.content, 0).contains(char::is_alphanumeric);
    if is_emptied && ["StaffText", "SystemText", "Expression"].contains(&element.tag_name().name())
    {
        return edits.remove(element);
    }
    let Some(holder) = tree::child(element, "text") else { return };
    let mut xml = Xml::new(&element.document().input_text()[holder.range()]);
    let Ok(Some(root)) = xml.root() else { return };
    let (offset, mut start) = (tree::span(holder).start, 0);
    let result = for_each_run(&mut xml, root, &mut |words, span| {
        let new = kept(&words, start);
        if new != words {
            let span = Span { start: offset + span.start, end: offset + span.end };
            edits.0.replace(span, &[&partial_escape(&new)]);
        }
        start += words.len();
    });
    if result.is_err() {
        edits.0.fail();
    }
}
