//! Whole files, through `convert`, `check` and `ratios`. The length picks the options.
#![no_main]

use fjs::{Courtesy, Dialect, KeyChoice, LineChoice, Options};

libfuzzer_sys::fuzz_target!(|file: &[u8]| {
    let mut options = Options::default();
    match file.len() % 5 {
        1 => (options.key, options.lines) = (KeyChoice::Auto, LineChoice::Auto),
        2 => (options.key, options.lines) = (KeyChoice::None, LineChoice::None),
        3 => options.courtesy = Courtesy::NextBar,
        4 => options.dialect = Some(Dialect::neutral()),
        _ => {}
    }
    fjs_fuzz::assert_invariants(file, &options);
});
