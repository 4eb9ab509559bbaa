//! What the searches for each kind of declaration share.

/// The most statements to look for in one text. Each attempt scans the rest of the text, so without
/// a limit a long row of `=` would take quadratic time.
pub(super) const MOST_IN_ONE_TEXT: usize = 64;

/// The rest of `text`, if it starts with `word` in any case.
pub(super) fn without_prefix<'t>(text: &'t str, word: &str) -> Option<&'t str> {
    text.split_at_checked(word.len())
        .filter(|(first, _)| first.eq_ignore_ascii_case(word))
        .map(|(_, rest)| rest)
}
