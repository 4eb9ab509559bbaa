//! Key text, and the other declarations that staff text can hold.
#![no_main]

use fjs::{KeyChoice, Options};
use fjs_fuzz::{TextKind, assert_invariants, score_with};

libfuzzer_sys::fuzz_target!(|text: &str| {
    let mut options = Options::default();
    assert_invariants(&score_with(text, TextKind::StaffText), &options);
    options.key = text.parse().map_or(KeyChoice::None, KeyChoice::Given);
    assert_invariants(&score_with(&format!("FJS key: {text}"), TextKind::StaffText), &options);
});
