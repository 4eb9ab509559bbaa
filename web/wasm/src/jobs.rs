//! Converting, checking, fixing, and going back to ratios.

use fjs::{Conversion, Findings, Options, Reference, Summary};
use serde::Serialize;

use crate::message::Message;
use crate::settings::out_of_date;

/// What a job did, and the file that it made.
#[derive(Default, Serialize)]
pub(crate) struct Report {
    #[serde(skip)]
    pub(crate) bytes: Option<Vec<u8>>,
    messages: Vec<Message>,
    /// The numbers of a conversion.
    summary: Option<Summary>,
    /// The numbers of a check.
    checked: Option<Checked>,
}

#[derive(Serialize)]
struct Checked {
    notes: usize,
    compared: usize,
    fixed: usize,
}

pub(crate) fn run(job: &str, score: Vec<u8>, source: Option<&[u8]>, options: &Options) -> Report {
    let report = match job {
        "convert" => fjs::convert(score, options).map(Report::of_conversion),
        "ratios" => fjs::ratios(score, options).map(Report::of_conversion),
        "check" | "fix" => {
            match source.map(|source| Reference::read(source, options)).transpose() {
                Ok(source) => check(&score, source.as_ref(), options, job == "fix"),
                Err(error) => {
                    let messages = Message::all(error.diagnostics()).into_iter();
                    Ok(Report::refusal(messages.map(Message::about_the_source).collect()))
                }
            }
        }
        other => Ok(Report::refusal(vec![out_of_date(other)])),
    };
    report.unwrap_or_else(|error| Report::refusal(Message::all(error.diagnostics())))
}

fn check(
    score: &[u8],
    source: Option<&Reference>,
    options: &Options,
    fixes: bool,
) -> Result<Report, fjs::Error> {
    if !fixes {
        return Ok(Report::of_findings(&fjs::check(score, source, options)?, 0));
    }
    let mended = fjs::fix(score, source, options)?;
    Ok(Report { bytes: mended.bytes, ..Report::of_findings(&mended.findings, mended.count) })
}

impl Report {
    pub(crate) fn refusal(messages: Vec<Message>) -> Self {
        Self { messages, ..Self::default() }
    }

    fn of_conversion(Conversion { bytes, diagnostics, summary, .. }: Conversion) -> Self {
        let messages = Message::all(&diagnostics);
        Self { bytes: Some(bytes), messages, summary: Some(summary), checked: None }
    }

    fn of_findings(findings: &Findings, fixed: usize) -> Self {
        let checked = Some(Checked { notes: findings.notes, compared: findings.compared, fixed });
        Self { messages: Message::all(&findings.diagnostics), checked, ..Self::default() }
    }
}
