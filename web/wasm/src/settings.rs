//! The page's controls, and the library options that they become.
//!
//! Each field of [`Settings`] is the control of the same name in `index.html`. To add an option,
//! add its control there, its field here, and its flag to the table in `wording.rs`.

use std::str::FromStr;

use fjs::{
    Code, Courtesy, Dialect, KeyChoice, LineChoice, Marks, Options, ParseError, Scale, SignSystem,
    Source, Style, Unannotated,
};
use serde::Deserialize;

use crate::message::Message;

/// The values of the controls. An empty one leaves the library's default.
#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
pub(crate) struct Settings {
    tonic: String,
    dialect: String,
    key: String,
    key_text: String,
    lines: String,
    courtesy: String,
    style: String,
    keep_ratios: String,
    from: String,
    verse: String,
    tolerance: String,
    unannotated: String,
    marks: String,
    signs: String,
    tunings: String,
    limit: String,
}

impl Settings {
    pub(crate) fn parse(json: &str) -> Result<Self, Message> {
        serde_json::from_str(json).map_err(|error| out_of_date(&error.to_string()))
    }

    pub(crate) fn options(&self, scale: Option<&[u8]>) -> Result<Options, Message> {
        let mut options = Options::default();
        options.scale = scale.map(read_scale).transpose()?;
        self.apply_reading(&mut options)?;
        self.apply_tunings(&mut options)?;
        self.apply_notation(&mut options)?;
        Ok(options)
    }

    fn apply_reading(&self, options: &mut Options) -> Result<(), Message> {
        options.tonic = typed("1/1", &self.tonic, "a note such as `D`, `Bb` or `E^5`")?;
        options.dialect = dialect(&self.dialect)?;
        options.verse = number("Verse", &self.verse, "a whole number, such as `2`")?;
        let cents: Option<u32> = number("Tolerance", &self.tolerance, "whole cents, such as `75`")?;
        options.tolerance = cents.map_or(options.tolerance, f64::from);
        match self.from.as_str() {
            "" => {}
            "lyrics" => options.from = vec![Source::Lyrics],
            "fingerings" => options.from = vec![Source::Fingerings],
            "text" => options.from = vec![Source::Text],
            other => return Err(out_of_date(other)),
        }
        options.unannotated = match self.unannotated.as_str() {
            "" => Unannotated::Bar,
            "carry" => Unannotated::Carry,
            "keep" => Unannotated::Keep,
            "error" => Unannotated::Error,
            other => return Err(out_of_date(other)),
        };
        options.marks = match self.marks.as_str() {
            "" => Marks::Auto,
            "tagged" => Marks::Tagged,
            "all" => Marks::All,
            other => return Err(out_of_date(other)),
        };
        options.signs = match self.signs.as_str() {
            "" => None,
            "heji" => Some(SignSystem::Heji),
            "sagittal" => Some(SignSystem::Sagittal),
            "johnston" => Some(SignSystem::Johnston),
            other => return Err(out_of_date(other)),
        };
        Ok(())
    }

    /// This adds to `options.from`, so it comes after [`Self::apply_reading`].
    fn apply_tunings(&self, options: &mut Options) -> Result<(), Message> {
        match self.tunings.as_str() {
            "" => {}
            "read" => options.from.push(Source::Tuning),
            "discard" => options.ignore_tuning = true,
            other => return Err(out_of_date(other)),
        }
        let (label, expected) = ("Prime limit", "a prime such as `7` or `13`");
        match number(label, &self.limit, expected)? {
            None => {}
            Some(0..3) => return Err(unreadable(label, "is less than 3", expected)),
            Some(limit) => options.prime_limit = limit.into(),
        }
        Ok(())
    }

    fn apply_notation(&self, options: &mut Options) -> Result<(), Message> {
        options.key = match self.key.as_str() {
            "" => KeyChoice::Keep,
            "none" => KeyChoice::None,
            "simple" => KeyChoice::Simple,
            "auto" => KeyChoice::Auto,
            "given" => typed("Key entries", &self.key_text, "entries such as `F#5 C#5 G#5`")?
                .map_or(KeyChoice::Keep, KeyChoice::Given),
            other => return Err(out_of_date(other)),
        };
        options.lines = match self.lines.as_str() {
            "" => LineChoice::Keep,
            "none" => LineChoice::None,
            "auto" => LineChoice::Auto,
            other => return Err(out_of_date(other)),
        };
        options.courtesy = match self.courtesy.as_str() {
            "" => Courtesy::None,
            "next-bar" => Courtesy::NextBar,
            "all" => Courtesy::All,
            other => return Err(out_of_date(other)),
        };
        options.style = match self.style.as_str() {
            "" => None,
            "minus" => Some(Style::Minus),
            "stroke" => Some(Style::Stroke),
            other => return Err(out_of_date(other)),
        };
        options.keep_ratios = !self.keep_ratios.is_empty();
        Ok(())
    }
}

pub(crate) fn dialect(name: &str) -> Result<Option<Dialect>, Message> {
    match name {
        "" => Ok(None),
        "standard" => Ok(Some(Dialect::standard())),
        "original" => Ok(Some(Dialect::original())),
        "flora" => Ok(Some(Dialect::flora())),
        "neutral" => Ok(Some(Dialect::neutral())),
        other => Err(out_of_date(other)),
    }
}

/// Reads what was typed into the control with this label. It is `None` if the control is empty.
pub(crate) fn typed<T: FromStr<Err = ParseError>>(
    label: &str,
    text: &str,
    expected: &str,
) -> Result<Option<T>, Message> {
    let text = text.trim();
    let value = (!text.is_empty()).then(|| text.parse()).transpose();
    value.map_err(|error| unreadable(label, &format!("cannot be read: {error}"), expected))
}

fn number(label: &str, text: &str, expected: &str) -> Result<Option<u32>, Message> {
    let text = text.trim();
    let value = (!text.is_empty()).then(|| text.parse()).transpose();
    value.map_err(|_| unreadable(label, "is not a whole number", expected))
}

fn unreadable(label: &str, cause: &str, expected: &str) -> Message {
    let help = format!("type {expected} under “{label}”, or leave it empty");
    Message::error("invalid-option", format!("the text under “{label}” {cause}"), help)
}

fn read_scale(file: &[u8]) -> Result<Scale, Message> {
    Scale::from_scala(file).map_err(|error| {
        let cause = format!("line {} of the scale cannot be used: {error}", error.line());
        let help = "under “Scale”, choose a Scala file of ratios such as 5/4, the last of them 2/1";
        Message::error(Code::InvalidScale.as_str(), cause, help)
    })
}

/// The page and this module disagree, as when a browser has cached only one of them.
pub(crate) fn out_of_date(setting: &str) -> Message {
    let cause = format!("the page asked for something unknown: {setting}");
    Message::error(Code::InternalError.as_str(), cause, "reload the page")
}
