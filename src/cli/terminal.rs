//! Writes to the terminal or a pipe, without letting a score's text control either.

use std::io::{self, Write};

use anstyle::{AnsiColor, Style};
use anyhow::Context;
use serde::Serialize;

pub(super) const ERROR: Style = AnsiColor::Red.on_default().bold();
pub(super) const WARNING: Style = AnsiColor::Yellow.on_default().bold();
pub(super) const ASIDE: Style = AnsiColor::Cyan.on_default().bold();
pub(super) const BOLD: Style = Style::new().bold();

/// Control codes, and the characters that break lines or reverse their direction.
fn is_control(c: char) -> bool {
    c.is_control() || matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

/// `text` with its control codes spelled out.
pub(super) fn printable(text: &str) -> String {
    escaping(text, |c| c.escape_default().to_string())
}

/// JSON on one line. JSON's own escapes leave some control codes as they are.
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

/// Prints a result. A reader that has seen enough and closed the pipe is no error.
pub(super) fn print(text: &str) -> anyhow::Result<()> {
    print_while_read(text).map(drop)
}

/// Prints part of a result, and tells whether anyone is still reading.
pub(super) fn print_while_read(text: &str) -> anyhow::Result<bool> {
    let mut output = anstream::stdout().lock();
    let result = output.write_all(text.as_bytes()).and_then(|()| output.flush());
    let is_read = result.is_ok();
    unless_closed(result).context("cannot write to standard output")?;
    Ok(is_read)
}

pub(super) fn unless_closed(result: io::Result<()>) -> io::Result<()> {
    match result {
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(()),
        other => other,
    }
}

/// Prints a message. One that cannot be shown must not stop the work.
pub(super) fn tell(text: &str) {
    let _ = anstream::stderr().write_all(text.as_bytes());
}

/// `1 note`, `2 notes`.
pub(super) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
