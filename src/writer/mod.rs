//! Writes a plan into the file as edits. The document is never rebuilt, so nothing else changes.

mod container;
mod declarations;
mod directions;
mod edits;
mod lines;
mod naturals;
mod notes;
mod ratios;
mod texts;
mod timewise;

use crate::diagnostic::{Code, Diagnostic, Error};
use crate::engine::{Plan, Reading};
use crate::options::Options;
use crate::reader::Document;
use crate::score::stamp::{MENDED, STAMP, is_stamped};
use crate::score::{Score, Span};

pub(crate) use edits::Edits;
use texts::TextEdits;

/// [`crate::score::TAG`], written so that it can be seen in the XML.
const TAG_REFERENCE: &str = "&#x2060;";

/// Collects the edits for one score.
struct Writer<'a> {
    score: &'a Score<'a>,
    options: &'a Options,
    /// The score is to say that only tagged figures are marks.
    says_tagged_only: bool,
    /// Only slips are put right.
    only_mends: bool,
    edits: Edits,
    texts: TextEdits<'a>,
}

/// The edits that put `plan` into `score`.
pub(crate) fn edits_for(score: &Score, reading: &Reading, plan: &Plan, options: &Options) -> Edits {
    let mut writer = Writer {
        score,
        options,
        says_tagged_only: reading.fingerings_could_mislead && !plan.only_mends,
        only_mends: plan.only_mends,
        edits: Edits::default(),
        texts: TextEdits::new(score),
    };
    if !plan.only_mends {
        writer.write_declarations(reading);
    }
    for ((part, read), planned) in score.parts.iter().zip(&reading.parts).zip(&plan.parts) {
        writer.write_keys(part, &read.notation, planned);
        writer.write_lines(part, &read.notation, planned);
        writer.add_ratios(part, planned);
        writer.write_pitches(part, &read.pitches, planned);
    }
    writer.write_marks(reading, plan);
    if reading.has_ratios && !options.keep_ratios && !plan.only_mends {
        writer.remove_ratios();
    }
    writer.texts.finish(&mut writer.edits);
    if !writer.edits.is_empty() {
        if plan.only_mends {
            // Its new marks carry our tag, and would be read as standard if it said nothing.
            writer.add_dialect(&reading.declarations);
        }
        note_mending(score.source, plan.only_mends, &mut writer.edits);
    }
    writer.edits
}

/// Says in a file that it was only mended, or takes that back once it is converted.
fn note_mending(source: &str, only_mends: bool, edits: &mut Edits) {
    let before_stamp = source.trim_end().strip_suffix(STAMP);
    match before_stamp.map(|before| (before.strip_suffix(MENDED), before.len() as u32)) {
        None if only_mends => edits.replace(Span::empty_at(source.len() as u32), &[MENDED]),
        Some((Some(rest), end)) if !only_mends => {
            edits.replace(Span { start: rest.len() as u32, end }, &[])
        }
        _ => {}
    }
}

/// The edits that take `texts` out of `score`, with any element that this empties.
#[cfg(feature = "musescore")]
pub(crate) fn removing(score: &Score, texts: impl Iterator<Item = crate::score::TextId>) -> Edits {
    let (mut edits, mut removals) = (Edits::default(), TextEdits::new(score));
    texts.for_each(|text| removals.remove(text));
    removals.finish(&mut edits);
    edits
}

/// The bytes of the output file.
pub(crate) fn render(
    document: Document,
    edits: Edits,
    is_timewise: bool,
    options: &Options,
) -> Result<Vec<u8>, Error> {
    let has_stray_start =
        document.text.trim_start_matches('\u{feff}').starts_with(char::is_whitespace);
    let is_changed = !edits.is_empty() || is_timewise || document.is_recoded || has_stray_start;
    let mut text = edits
        .apply(document.text.into_owned())
        .ok_or_else(|| fault("a change has no place, or two overlap"))?;
    if is_timewise {
        text =
            timewise::to_partwise(&text).ok_or_else(|| fault("the parts could not be gathered"))?;
    }
    if is_changed {
        tidy_ends(&mut text);
    }
    container::pack(document.zip, text, is_changed, options.container)
        .map_err(|error| fault(&error.to_string()))
}

/// Drops blank lines before the declaration, which XML forbids, and adds the stamp.
fn tidy_ends(text: &mut String) {
    let start = text.len() - text.trim_start_matches('\u{feff}').len();
    let blank = text[start..].len() - text[start..].trim_start().len();
    text.drain(start..start + blank);
    if !is_stamped(text) {
        let newline =
            ["\r\n", "\n"].into_iter().find(|newline| text.ends_with(newline)).unwrap_or_default();
        text.push_str(STAMP);
        text.push_str(newline);
    }
}

fn fault(cause: &str) -> Error {
    let message = format!("fjs could not write this score: {cause}");
    Diagnostic::new(Code::InternalError, message, "please report this, with the score").into()
}
