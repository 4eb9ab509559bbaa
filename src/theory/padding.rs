//! Pads a name to the width that a format string such as `{:<8}` asks for.

use std::fmt;

/// Writes `name` in the width and alignment of `f`. A name is written in several pieces, so it
/// has to be put together as a string before it can be padded.
pub(super) fn pad(name: &impl fmt::Display, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    let text = if f.alternate() { format!("{name:#}") } else { name.to_string() };
    f.pad(&text)
}
