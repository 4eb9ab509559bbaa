//! Errors, warnings and notes about a score, each with its place, its cause and what to do.

mod code;

use std::fmt;

use serde::Serialize;

pub use code::{Code, Severity};

/// An error, warning or note. Its texts may quote the score, control characters and all.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Diagnostic {
    /// How much it matters.
    pub severity: Severity,
    /// What it is about.
    #[cfg_attr(feature = "schema", schemars(with = "String"))]
    pub code: Code,
    /// What is wrong.
    pub message: String,
    /// How that came about.
    pub note: Option<String>,
    /// What to do.
    pub help: Option<String>,
    /// The name of the part.
    pub part: Option<String>,
    /// The bar's number, as the score gives it.
    pub measure: Option<String>,
    /// The beat in the bar, from 1, in the lower figure of the time signature.
    pub beat: Option<f64>,
    /// The staff in the part, from 1.
    pub staff: Option<u32>,
    /// The line in the XML, from 1.
    pub line: Option<usize>,
    /// The character in that line, from 1.
    pub column: Option<usize>,
}

impl Diagnostic {
    /// A diagnostic about a file as a whole.
    pub fn new(code: Code, message: impl Into<String>, help: impl Into<String>) -> Self {
        Self {
            severity: code.severity(),
            code,
            message: message.into(),
            note: None,
            help: Some(help.into()),
            part: None,
            measure: None,
            beat: None,
            staff: None,
            line: None,
            column: None,
        }
    }

    /// The place as a musician looks for it: `Alto, bar 12, beat 3`.
    pub fn place(&self) -> Option<String> {
        let staff = self.staff.filter(|&staff| staff > 1).map(|staff| format!("staff {staff}"));
        let bar = self.measure.as_ref().map(|number| format!("bar {number}"));
        let beat = self.beat.map(|beat| format!("beat {}", rounded_beat(beat)));
        let words: Vec<String> =
            [self.part.clone(), staff, bar, beat].into_iter().flatten().collect();
        (!words.is_empty()).then(|| words.join(", "))
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}[{}]: {}", self.severity, self.code, self.message)?;
        self.place().map_or(Ok(()), |place| write!(f, " ({place})"))
    }
}

/// Why a score was refused: every error in it, with any warnings, in the order of the file.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("{}", self.first())]
pub struct Error {
    diagnostics: Vec<Diagnostic>,
    first_error: usize,
}

impl Error {
    /// Returns `diagnostics` as they are, unless one of them is an error.
    pub(crate) fn fail_on_errors(diagnostics: Vec<Diagnostic>) -> Result<Vec<Diagnostic>, Self> {
        match diagnostics.iter().position(|found| found.severity == Severity::Error) {
            Some(first_error) => Err(Self { diagnostics, first_error }),
            None => Ok(diagnostics),
        }
    }

    /// The code of the first error.
    pub fn code(&self) -> Code {
        self.first().code
    }

    /// Everything that was found. At least one is an error.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }

    fn first(&self) -> &Diagnostic {
        &self.diagnostics[self.first_error]
    }
}

impl From<Diagnostic> for Error {
    fn from(diagnostic: Diagnostic) -> Self {
        Self { diagnostics: vec![diagnostic], first_error: 0 }
    }
}

pub(crate) fn rounded_beat(beat: f64) -> f64 {
    (beat * 100.0).round() / 100.0
}

/// A count with its noun: `1 note`, `2 notes`.
pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// Text from a score, cut to a length that suits a message.
pub(crate) fn quoted(text: &str) -> String {
    const LONGEST: usize = 40;
    let shown: String =
        text.trim().chars().filter(|&c| c != '\u{2060}').take(LONGEST + 1).collect();
    match shown.char_indices().nth(LONGEST) {
        Some((cut, _)) => format!("`{}…`", &shown[..cut]),
        None => format!("`{shown}`"),
    }
}
