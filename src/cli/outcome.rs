//! The ways in which a command can end, which decide its exit code.

/// Whether every score was read, had no errors, and was written.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Outcome {
    Success,
    Failure,
}

/// Arguments that cannot be used together. The exit code is 2.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub(super) struct UsageError(pub(super) String);
