//! Key text, and the other declarations that staff text can hold.
#![no_main]

use fjs::{KeyChoice, Options};
use fjs_fuzz::{Carrier, exercise, score_with};

libfuzzer_sys::fuzz_target!(|text: &str| {
    let mut options = Options::default();
    exercise(&score_with(text, Carrier::StaffText), &options);
    options.key = text.parse().map_or(KeyChoice::None, KeyChoice::Given);
    exercise(&score_with(&format!("FJS key: {text}"), Carrier::StaffText), &options);
});
