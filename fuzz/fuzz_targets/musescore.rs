//! Files in MuseScore's own format, through `convert`, `check` and `ratios`. Its seeds are in
//! `seeds-musescore`.
#![no_main]

libfuzzer_sys::fuzz_target!(|file: &[u8]| {
    // The target `scores` covers MusicXML.
    if file.starts_with(b"PK") || file.windows(10).any(|bytes| bytes == b"<museScore") {
        fjs_fuzz::assert_invariants(file, &fjs_fuzz::options_for(file));
    }
});
