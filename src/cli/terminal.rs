//! Writes to the terminal or a pipe, and escapes control characters that come from a score.

use std::io::{self, Write};

use anstyle::{AnsiColor, Style};
use anyhow::Context;
use serde::Serialize;
use unicode_width::UnicodeWidthStr;

pub(super) const ERROR: Style = AnsiColor::Red.on_default().bold();
pub(super) const WARNING: Style = AnsiColor::Yellow.on_default().bold();
pub(super) const INFO: Style = AnsiColor::Cyan.on_default().bold();
pub(super) const BOLD: Style = Style::new().bold();

/// Control codes, and the characters that break lines or reverse their direction.
fn is_control(c: char) -> bool {
    c.is_control() || matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

/// `text` with its control characters escaped.
pub(super) fn printable(text: &str) -> String {
    escaping(text, |c| c.escape_default().to_string())
}

/// JSON on one line. `serde_json` leaves some control characters as they are, so they are escaped
/// here.
pub(super) fn json(value: &impl Serialize) -> anyhow::Result<String> {
    Ok(escaping(&serde_json::to_string(value)?, |c| format!("\\u{:04x}", u32::from(c))))
}

fn escaping(text: &str, escape: impl Fn(char) -> String) -> String {
    let mut safe = String::with_capacity(text.len());
    for c in text.chars() {
        if is_control(c) { safe.push_str(&escape(c)) } else { safe.push(c) }
    }
    safe
}

/// Prints to standard output. It is not an error if the reader has closed the pipe, as `head` does.
pub(super) fn print(text: &str) -> anyhow::Result<()> {
    print_if_open(text).map(drop)
}

/// Prints to standard output, and returns whether the pipe is still open.
pub(super) fn print_if_open(text: &str) -> anyhow::Result<bool> {
    let mut output = anstream::stdout().lock();
    let result = output.write_all(text.as_bytes()).and_then(|()| output.flush());
    let is_open = result.is_ok();
    ignore_broken_pipe(result).context("cannot write to standard output")?;
    Ok(is_open)
}

pub(super) fn ignore_broken_pipe(result: io::Result<()>) -> io::Result<()> {
    match result {
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(()),
        other => other,
    }
}

/// Prints to standard error. A failure is ignored, since it must not stop the work.
pub(super) fn eprint(text: &str) {
    let _ = anstream::stderr().write_all(text.as_bytes());
}

/// Pads `text` on the right to fill `columns` terminal columns. The padding of `format!` counts
/// characters instead, which is wrong for 笛 (two columns) and for a combining accent (none).
pub(super) fn align_left(text: &str, columns: usize) -> String {
    text.to_owned() + &padding(text, columns)
}

/// Pads `text` on the left to fill `columns` terminal columns.
pub(super) fn align_right(text: &str, columns: usize) -> String {
    padding(text, columns) + text
}

fn padding(text: &str, columns: usize) -> String {
    " ".repeat(columns.saturating_sub(text.width()))
}

/// A count with its noun: `1 note`, `2 notes`.
pub(super) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
