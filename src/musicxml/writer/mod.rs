//! Writes a plan into MusicXML as edits. The document is never rebuilt, so nothing else changes.

mod container;
mod directions;
#[cfg(feature = "musescore")]
mod import_labeller;
mod lines;
mod marks;
mod naturals;
mod notes;
mod ratios;
mod state;
mod texts;
mod timewise;

pub(crate) use container::Output;
#[cfg(feature = "musescore")]
pub(crate) use import_labeller::ImportLabeller;

use super::spans::Spans;
use crate::engine::{Analysis, Plan};
use crate::options::Options;
use crate::score::Score;
use crate::xml::{Edits, Xml, stamp};
use state::Writer;
use texts::TextEdits;

/// The edits that put `plan` into `source`, from which `score` and `spans` were read.
pub(crate) fn edits_for(
    source: &str,
    score: &Score,
    spans: &Spans,
    analysis: &Analysis,
    plan: Option<&Plan>,
    options: &Options,
) -> Output {
    let edits = plan.map_or_else(Edits::default, |plan| {
        let (edits, texts) = (Edits::default(), TextEdits::new(source, spans));
        write(
            Writer { source, xml: Xml::new(source), score, spans, plan, options, edits, texts },
            analysis,
        )
    });
    Output { edits, timewise_parts: spans.timewise_parts.clone() }
}

fn write(mut writer: Writer, analysis: &Analysis) -> Edits {
    let (score, plan) = (writer.score, writer.plan);
    if !plan.only_fixes {
        writer.add_declarations();
    }
    for (part, analyzed) in score.parts.iter().zip(&analysis.parts) {
        writer.add_keys(part);
        writer.write_lines(part);
        writer.add_ratios(part);
        writer.write_pitches(part, &analyzed.pitches);
    }
    writer.write_marks(analysis);
    writer.texts.apply(score, &plan.texts, &mut writer.edits);
    writer.texts.finish(&mut writer.edits);
    if !writer.edits.is_empty() {
        // A score that needs no fix stays as it is, even if it lacks a declaration.
        if plan.only_fixes {
            writer.add_declarations();
        }
        stamp::record_origin(
            writer.source,
            plan.only_fixes,
            writer.options.in_place,
            &mut writer.edits,
        );
    }
    writer.edits
}
