//! Why a ratio, name, mark or key could not be read.

/// Text that is not the ratio, name, accidental or key that it was read as.
///
/// ```
/// let error = "5/0".parse::<fjs::Ratio>().unwrap_err();
/// assert_eq!(error.offset(), 2);
/// ```
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{cause}")]
pub struct ParseError {
    cause: String,
    offset: usize,
    exceeds_limit: bool,
    suggestion: Option<String>,
}

impl ParseError {
    pub(crate) fn new(offset: usize, cause: impl Into<String>) -> Self {
        Self { cause: cause.into(), offset, exceeds_limit: false, suggestion: None }
    }

    pub(crate) fn limit(offset: usize, cause: impl Into<String>) -> Self {
        Self { exceeds_limit: true, ..Self::new(offset, cause) }
    }

    /// The byte offset in the text at which reading failed.
    pub fn offset(&self) -> usize {
        self.offset
    }

    /// The nearest text that can be read, where [`Dialect::calculate`](super::Dialect::calculate)
    /// has found one.
    pub fn suggestion(&self) -> Option<&str> {
        self.suggestion.as_deref()
    }

    pub(super) fn suggesting(self, suggestion: Option<String>) -> Self {
        Self { suggestion, ..self }
    }

    /// The same error, in a text that has `offset` more bytes before it.
    pub(super) fn moved_by(self, offset: usize) -> Self {
        Self { offset: self.offset + offset, ..self }
    }

    /// Whether the text is well formed, but too large to work with.
    pub(crate) fn exceeds_limit(&self) -> bool {
        self.exceeds_limit
    }
}
