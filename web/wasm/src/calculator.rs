//! The calculator.

use fjs::{Calculation, Dialect, ParseError, Pitch};
use serde::Serialize;

use crate::message::Message;
use crate::settings;

/// The calculator has no score to take a pitch standard from.
const A4_HZ: f64 = 440.0;

/// The value of an expression, for one reading of names such as `A4`.
#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct Answer {
    /// How the ambiguous names were read, such as `A4 as a note`.
    reading: String,
    ratio: Option<String>,
    interval: String,
    note: String,
    cents: f64,
    spoken_interval: String,
    spoken_note: String,
    hz: f64,
    tonic_hz: f64,
}

pub(crate) fn calculate(
    expression: &str,
    tonic: &str,
    dialect: &str,
) -> Result<Vec<Answer>, Message> {
    let dialect = settings::dialect(dialect)?.unwrap_or_default();
    let tonic: Pitch =
        settings::typed("Above", tonic, "a note such as `C4` or `Bb3`")?.unwrap_or_default();
    let results = dialect.calculate(expression.trim(), &tonic).map_err(unreadable)?;
    let tonic_hz = hertz(&tonic, &dialect).map_err(unreadable)?;
    Ok(results.iter().map(|result| Answer::of(result, tonic_hz)).collect())
}

fn hertz(pitch: &Pitch, dialect: &Dialect) -> Result<f64, ParseError> {
    let a4: Pitch = "A4".parse()?;
    Ok(A4_HZ * (dialect.cents(&(pitch - &a4)) / 1200.0).exp2())
}

fn unreadable(error: ParseError) -> Message {
    let cure = match error.suggestion() {
        Some(nearest) => format!("the nearest that can be read is `{nearest}`"),
        None => "write ratios like `5/4`, intervals like `M3^5` and notes like `Eb4_5`".to_owned(),
    };
    Message::error("invalid-expression", error.to_string(), cure)
}

impl Answer {
    fn of(result: &Calculation, tonic_hz: f64) -> Self {
        let reading = |(name, is_note): &(String, bool)| {
            format!("{name} as {}", if *is_note { "a note" } else { "an interval" })
        };
        Self {
            reading: result.taken_as_notes.iter().map(reading).collect::<Vec<_>>().join(", "),
            ratio: result.ratio.as_ref().map(|ratio| format!("{ratio:#}")),
            interval: format!("{:#}", result.interval),
            note: format!("{:#}", result.note),
            cents: result.cents,
            spoken_interval: result.interval.spoken(),
            spoken_note: result.note.spoken(),
            hz: tonic_hz * (result.cents / 1200.0).exp2(),
            tonic_hz,
        }
    }
}
