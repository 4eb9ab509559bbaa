//! Tells words from ratios and marks.

/// Whether text has three letters in a row, which no ratio or mark has.
pub(crate) fn has_word(text: &str) -> bool {
    text.split(|c: char| !c.is_alphabetic()).any(|run| run.chars().nth(2).is_some())
}
