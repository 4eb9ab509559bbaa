//! Whole files, through `convert`, `check` and `ratios`.
#![no_main]

libfuzzer_sys::fuzz_target!(|file: &[u8]| {
    fjs_fuzz::assert_invariants(file, &fjs_fuzz::options_for(file));
});
