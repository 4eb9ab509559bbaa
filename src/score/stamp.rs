//! The comments that end a file which `fjs` has changed.

/// Notation programs drop it when they save, so a score that lacks it may still be ours.
pub(crate) const STAMP: &str = "<!-- written by fjs, format 1 -->";
/// Precedes the stamp in a file that we only mended: it holds work that no conversion could redo.
pub(crate) const MENDED: &str = "<!-- mended by fjs check -->";

/// Whether `text` is a conversion that is still as `fjs` wrote it.
pub(crate) fn is_our_conversion(text: &str) -> bool {
    text.trim_end().strip_suffix(STAMP).is_some_and(|rest| !rest.ends_with(MENDED))
}

pub(crate) fn is_stamped(text: &str) -> bool {
    text.trim_end().ends_with(STAMP)
}
