//! The comments that end a document which `fjs` has changed.
//!
//! They are recognised without parsing. That is safe because only a comment can end a document
//! with `-->`, and no comment can hold another `<!--`.

use super::edits::Edits;
use super::span::Span;

/// The stamp. Notation programs drop it when they save, so a file that has it is as `fjs` left it.
const WRITTEN: &str = "<!-- written by fjs, format 1 -->";
/// Stands just before [`WRITTEN`] in a document that `fjs check --fix` corrected.
const FIXED: &str = "<!-- mended by fjs check -->";

pub(crate) fn is_stamped(text: &str) -> bool {
    text.trim_end().ends_with(WRITTEN)
}

/// Whether `text` is a conversion that is still as `fjs` wrote it.
pub(crate) fn is_stamped_as_converted(text: &str) -> bool {
    text.trim_end().strip_suffix(WRITTEN).is_some_and(|rest| !rest.ends_with(FIXED))
}

/// Adds the comment that says that a document was only fixed, or removes it for a conversion.
pub(crate) fn record_fixing(source: &str, only_fixes: bool, edits: &mut Edits) {
    let before_stamp = source.trim_end().strip_suffix(WRITTEN);
    match before_stamp.map(|before| (before.strip_suffix(FIXED), before.len() as u32)) {
        None if only_fixes => edits.replace(Span::empty_at(source.len() as u32), &[FIXED]),
        Some((Some(rest), end)) if !only_fixes => {
            edits.replace(Span { start: rest.len() as u32, end }, &[])
        }
        _ => {}
    }
}

/// Adds the stamp, and drops any blank lines before the XML declaration, which XML forbids.
pub(crate) fn add(text: &mut String) {
    let start = text.len() - text.trim_start_matches('\u{feff}').len();
    let blank = text[start..].len() - text[start..].trim_start().len();
    text.drain(start..start + blank);
    if !is_stamped(text) {
        let newline =
            ["\r\n", "\n"].into_iter().find(|newline| text.ends_with(newline)).unwrap_or_default();
        text.push_str(WRITTEN);
        text.push_str(newline);
    }
}
