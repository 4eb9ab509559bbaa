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
/// Stands just before [`WRITTEN`] in a document that took the place of someone's own score.
const IN_PLACE: &str = "<!-- changed in place by fjs -->";

pub(crate) fn is_stamped(text: &str) -> bool {
    text.trim_end().ends_with(WRITTEN)
}

/// Whether `text` is a conversion that is still as `fjs` wrote it.
pub(crate) fn is_stamped_as_converted(text: &str) -> bool {
    text.trim_end().strip_suffix(WRITTEN).is_some_and(|rest| !rest.ends_with(FIXED))
}

/// Whether `text` holds someone's work, which running `fjs` again could not make.
pub(crate) fn is_stamped_as_original(text: &str) -> bool {
    let before_stamp = text.trim_end().strip_suffix(WRITTEN);
    before_stamp.is_some_and(|rest| rest.ends_with(FIXED) || rest.ends_with(IN_PLACE))
}

/// Sets the comment before the stamp, which says that a document was only fixed, or was changed in
/// place. A new output has neither.
pub(crate) fn record_origin(source: &str, only_fixes: bool, in_place: bool, edits: &mut Edits) {
    let wanted = match (only_fixes, in_place) {
        (true, _) => FIXED,
        (false, true) => IN_PLACE,
        (false, false) => "",
    };
    let Some(before) = source.trim_end().strip_suffix(WRITTEN) else {
        if !wanted.is_empty() {
            edits.replace(Span::empty_at(source.len() as u32), &[wanted]);
        }
        return;
    };
    let rest = [FIXED, IN_PLACE].into_iter().find_map(|comment| before.strip_suffix(comment));
    if let Some(rest) = rest
        && !only_fixes
    {
        edits.replace(Span { start: rest.len() as u32, end: before.len() as u32 }, &[wanted]);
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
