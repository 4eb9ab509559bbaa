//! The `fjs` library, as the web page calls it. Results are JSON, typed in `src/protocol.ts`.

mod calculator;
mod jobs;
mod lattice;
mod message;
mod music;
mod settings;
mod timing;
mod wording;

use serde::Serialize;
use wasm_bindgen::prelude::{JsError, wasm_bindgen};

use jobs::Report;
use message::Message;
use music::Music;
use settings::Settings;

/// The result of [`run`].
#[wasm_bindgen]
pub struct Outcome(Report);

#[wasm_bindgen]
impl Outcome {
    /// The messages and the numbers.
    pub fn report(&self) -> Result<String, JsError> {
        json(&self.0)
    }

    /// Gives up the file that the job made, if it made one.
    #[wasm_bindgen(js_name = takeBytes)]
    pub fn take_bytes(&mut self) -> Option<Vec<u8>> {
        self.0.bytes.take()
    }
}

/// Runs `convert`, `check`, `fix` or `ratios`. A check compares the score with `source`.
#[wasm_bindgen]
pub fn run(
    job: &str,
    score: Vec<u8>,
    settings: &str,
    scale: Option<Vec<u8>>,
    source: Option<Vec<u8>>,
) -> Outcome {
    Outcome(match options(settings, scale) {
        Ok(options) => jobs::run(job, score, source.as_deref(), &options),
        Err(message) => Report::refusal(vec![message]),
    })
}

/// The pitches and notes of a score, or `null` if an error in it leaves them in doubt.
#[wasm_bindgen]
pub fn music(score: &[u8], settings: &str, scale: Option<Vec<u8>>) -> Result<String, JsError> {
    let pitches =
        options(settings, scale).ok().and_then(|options| fjs::pitches(score, &options).ok());
    json(&pitches.as_ref().map(Music::of))
}

/// Evaluates an expression, and gives `{"Ok": answers}` or `{"Err": message}`.
#[wasm_bindgen]
pub fn calculate(expression: &str, tonic: &str, dialect: &str) -> Result<String, JsError> {
    json(&calculator::calculate(expression, tonic, dialect))
}

fn options(settings: &str, scale: Option<Vec<u8>>) -> Result<fjs::Options, Message> {
    Settings::parse(settings)?.options(scale.as_deref())
}

fn json(value: &impl Serialize) -> Result<String, JsError> {
    Ok(serde_json::to_string(value)?)
}
