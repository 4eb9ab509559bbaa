//! Adds, rewrites and removes texts: declarations, FJS keys and ratios.

use std::ops::Range;

use quick_xml::escape::partial_escape;

use super::elements;
use super::state::{DocumentEdits, Writer};
use crate::engine::RatioLabel;
use crate::mscx::spans::TextSpans;
use crate::score::{Moment, Part, TextId, TextKind};
use crate::xml::Span;

/// This font comes with every version of MuseScore.
pub(super) const FONT: &str = "FreeSerif";

impl Writer<'_> {
    /// Adds declarations such as `1/1 = D` as system text, so that MuseScore also puts them in any
    /// part that is made later.
    pub(super) fn add_declarations(&self, out: &mut DocumentEdits) {
        let Some(top) = self.spans.parts.first().and_then(|part| part.staves.first()) else {
            return;
        };
        if self.score.parts.iter().all(|part| part.bars.is_empty()) {
            return;
        }
        for text in self.plan.texts.declarations.texts(false) {
            out.insert_at(
                top,
                Moment::START,
                &format!("<SystemText><text>{}</text></SystemText>", partial_escape(text)),
            );
        }
    }

    pub(super) fn add_keys(&self, part: &Part, out: &mut DocumentEdits) {
        let Some(top) = self.spans.parts[part.index].staves.first() else { return };
        for (moment, text) in &self.plan.texts.parts[part.index].new_keys {
            out.insert_at(
                top,
                *moment,
                &format!("<StaffText><text>{}</text></StaffText>", partial_escape(text)),
            );
        }
    }

    pub(super) fn add_ratios(&self, part: &Part, out: &mut DocumentEdits) {
        for RatioLabel { note, text, verse } in &self.plan.parts[part.index].ratios {
            let text = format!("<text>{}</text>", partial_escape(&**text));
            let lyrics_at = self.spans.chords[part.notes[*note].chord as usize].notes_start;
            match verse {
                Some(1) => out.insert_before(lyrics_at, &format!("<Lyrics>{text}</Lyrics>")),
                Some(verse) => out.insert_before(
                    lyrics_at,
                    &format!("<Lyrics><no>{}</no>{text}</Lyrics>", verse - 1),
                ),
                None => {
                    let offset = self.spans.parts[part.index].notes[*note].fingerings_end;
                    out.insert_after(offset, &format!("<Fingering>{text}</Fingering>"));
                }
            }
        }
    }

    pub(super) fn change_texts(&self, out: &mut DocumentEdits) {
        let texts = self.spans.texts.iter().enumerate();
        let repeats = self.spans.repeated_texts.iter().map(|(id, spans)| (*id, spans));
        for (id, spans) in texts.chain(repeats).filter(|&(id, _)| !self.is_text_done[id]) {
            self.change_text(id, spans, out);
        }
    }

    fn change_text(&self, id: TextId, spans: &TextSpans, out: &mut DocumentEdits) {
        let (text, changes) = (&self.score.texts[id], &self.plan.texts);
        let labels_line = matches!(text.kind, TextKind::Words { labels_line: true, .. });
        match (changes.is_removed[id], changes.rewrites.get(&id)) {
            (false, None) => {}
            (true, _) if labels_line => relabel(spans.element, "", out),
            (false, Some(_)) if labels_line => {
                relabel(spans.element, &changes.new_content(self.score, id), out)
            }
            (true, _) if spans.affects_playback => {
                rewrite(spans.element, &[(0..text.content.len(), String::new())], out)
            }
            (true, _) => out.remove(spans.element),
            (false, Some(rewrites)) => rewrite(spans.element, rewrites, out),
        }
    }
}

/// Gives a text line new words, at its start and at the start of each later system.
fn relabel(line: Span, words: &str, out: &mut DocumentEdits) {
    let words = partial_escape(words);
    for (name, span) in elements::children(out.source, line) {
        match name {
            "beginText" => out.set(span, &format!("<beginText>{words}</beginText>")),
            "continueText" if words.is_empty() => out.remove(span),
            "continueText" => out.set(span, &format!("<continueText>({words})</continueText>")),
            _ => {}
        }
    }
}

/// Replaces ranges of a text's words, and leaves the formatting of the rest as it is.
fn rewrite(element: Span, changes: &[(Range<usize>, String)], out: &mut DocumentEdits) {
    let children = elements::children(out.source, element);
    let text = children.iter().rfind(|&&(name, _)| name == "text");
    let Some(runs) = text.and_then(|&(_, span)| elements::runs(out.source, span)) else {
        return out.edits.fail();
    };
    let mut start = 0;
    for (words, span) in runs {
        let (mut new, end) = (words.clone(), start + words.len());
        // Each replacement goes into the run in which its range starts.
        for (range, replacement) in
            changes.iter().rev().filter(|(range, _)| range.start < end && range.end > start)
        {
            let covered = range.start.saturating_sub(start)..range.end.min(end) - start;
            new.replace_range(covered, if range.start >= start { replacement } else { "" });
        }
        if new != words {
            out.edits.replace(span, &[&partial_escape(&new)]);
        }
        start = end;
    }
}
