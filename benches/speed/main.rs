//! Measures `fjs` beside a bare XML pass, in one run. `docs/performance.md` has the method.
//!
//! `FJS_BENCH_SCORE` may name a real score, which gets a ratio on every note.

mod measure;
mod scores;

use std::hint::black_box;

use fjs::Options;
use measure::fastest;
use scores::Shape;

fn main() {
    side_by_side("a generated quartet", &scores::generated(Shape::QUARTET));
    if let Some(path) = std::env::var_os("FJS_BENCH_SCORE") {
        side_by_side(
            &path.to_string_lossy(),
            &scores::tuned(&std::fs::read(&path).expect("the score")),
        );
    }
}

fn side_by_side(name: &str, score: &str) {
    let options = Options::default();
    let summary = fjs::convert(score.as_bytes(), &options).expect("a sound score").summary;
    println!(
        "\n{name}: {:.1} MB, {} notes, {} tuned",
        score.len() as f64 / 1e6,
        summary.notes,
        summary.tuned
    );
    let [bare, convert] = fastest([&|| drop(black_box(bare_pass(score))), &|| {
        drop(black_box(fjs::convert(score.as_bytes(), &options)))
    }]);
    for (name, time) in [("bare quick-xml pass", bare), ("convert", convert)] {
        println!("  {name:28}{:9.1} ms {:7.2} x the bare pass", time * 1e3, time / bare);
    }
}

/// Reads every event and writes it again.
fn bare_pass(score: &str) -> Vec<u8> {
    let mut reader = quick_xml::Reader::from_str(score);
    let mut writer = quick_xml::Writer::new(Vec::with_capacity(score.len()));
    loop {
        match reader.read_event().expect("XML") {
            quick_xml::events::Event::Eof => return writer.into_inner(),
            event => writer.write_event(event).expect("memory"),
        }
    }
}
