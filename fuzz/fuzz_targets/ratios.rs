//! Ratio text, by itself and as a lyric and a fingering.
#![no_main]

use fjs::{Dialect, Options, Ratio};
use fjs_fuzz::{TextKind, assert_invariants, score_with};

libfuzzer_sys::fuzz_target!(|text: &str| {
    if let Ok(ratio) = text.parse::<Ratio>() {
        let dialect = Dialect::default();
        assert_eq!(dialect.ratio(&dialect.interval(&ratio)), Some(ratio));
    }
    for kind in [TextKind::Lyric, TextKind::Fingering] {
        assert_invariants(&score_with(text, kind), &Options::default());
    }
});
