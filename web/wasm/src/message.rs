//! A diagnostic as the page shows it.

use fjs::{Diagnostic, Severity};
use serde::Serialize;

use crate::wording::for_the_page;

#[derive(Serialize)]
pub(crate) struct Message {
    severity: Severity,
    code: &'static str,
    place: Option<String>,
    cause: String,
    note: Option<String>,
    cure: Option<String>,
}

impl Message {
    pub(crate) fn error(code: &'static str, cause: String, cure: impl Into<String>) -> Self {
        let cure = Some(cure.into());
        Self { severity: Severity::Error, code, place: None, cause, note: None, cure }
    }

    pub(crate) fn all(diagnostics: &[Diagnostic]) -> Vec<Self> {
        diagnostics.iter().map(Self::of).collect()
    }

    /// The same message, about the score under “Compare with”.
    pub(crate) fn about_the_source(self) -> Self {
        let place = self.place.map(|place| format!(", {place}")).unwrap_or_default();
        Self { place: Some(format!("The score under “Compare with”{place}")), ..self }
    }

    fn of(diagnostic: &Diagnostic) -> Self {
        let line = || diagnostic.line.map(|line| format!("Line {line} of the file"));
        Self {
            severity: diagnostic.severity,
            code: diagnostic.code.as_str(),
            place: diagnostic.place().or_else(line),
            cause: for_the_page(&diagnostic.message),
            note: diagnostic.note.as_deref().map(for_the_page),
            cure: diagnostic.help.as_deref().map(for_the_page),
        }
    }
}
