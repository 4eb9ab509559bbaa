//! Ratio text, by itself and on each carrier.
#![no_main]

use fjs::{Dialect, Options, Ratio};
use fjs_fuzz::{Carrier, exercise, score_with};

libfuzzer_sys::fuzz_target!(|text: &str| {
    if let Ok(ratio) = text.parse::<Ratio>() {
        let dialect = Dialect::default();
        assert_eq!(dialect.ratio(&dialect.interval(&ratio)), Some(ratio));
    }
    for carrier in [Carrier::Lyric, Carrier::Fingering] {
        exercise(&score_with(text, carrier), &Options::default());
    }
});
