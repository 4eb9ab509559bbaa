//! Names of notes and intervals, sums of them, and marks.
#![no_main]

use fjs::{Accidental, Dialect, Interval, Options, Pitch, Style};
use fjs_fuzz::{TextKind, assert_invariants, score_with};

libfuzzer_sys::fuzz_target!(|text: &str| {
    if let Ok(pitch) = text.parse::<Pitch>() {
        for name in [format!("{pitch}"), format!("{pitch:#}")] {
            assert!(
                name.parse::<Pitch>().map_or(name.chars().count() > 1000, |again| again == pitch)
            );
        }
    }
    if let Ok(accidental) = text.parse::<Accidental>() {
        let mark = accidental.mark(Style::Minus);
        assert!(
            mark.parse::<Accidental>()
                .map_or(mark.chars().count() > 1000, |again| again == accidental)
        );
    }
    for dialect in [Dialect::standard(), Dialect::neutral().upward()] {
        drop(dialect.calculate(text, &Pitch::default()));
    }
    drop(text.parse::<Interval>().map(|interval| interval.to_string()));
    assert_invariants(
        &score_with(&format!("\u{2060}{text}"), TextKind::Fingering),
        &Options::default(),
    );
});
