//! Scala files, and tuning from them.
#![no_main]

use fjs::{Code, Options, Ratio, Scale};
use fjs_fuzz::{TextKind, score_with};

libfuzzer_sys::fuzz_target!(|file: &[u8]| {
    let Ok(scale) = Scale::from_scala(file) else { return };
    assert!(scale.degrees().is_sorted() && scale.degrees()[0] == Ratio::UNISON);
    let mut options = Options::default();
    options.scale = Some(scale);
    if let Err(error) = fjs::convert(score_with("", TextKind::Lyric), &options) {
        assert_ne!(error.code(), Code::InternalError);
    }
});
