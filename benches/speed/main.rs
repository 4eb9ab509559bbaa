//! Benchmarks `fjs` and other MusicXML readers in one run. `docs/performance.md` has the method.
//!
//! `FJS_BENCH_SCORE` may name a real score, which gets a ratio on every note, and
//! `FJS_BENCH_MSCZ` a large `.mscz`. `FJS_BENCH_BASELINE` may name another build of the command to
//! compare with. Arguments pick sections by name: `cargo bench --bench speed -- growth`.

mod commas;
mod growth;
mod measure;
mod processes;
mod scores;
mod side_by_side;
mod symphony;

use scores::Shape;

fn main() {
    let wanted: Vec<String> =
        std::env::args().skip(1).filter(|word| !word.starts_with('-')).collect();
    let sections: [(&str, fn()); 6] = [
        ("scores", whole_scores),
        ("symphony", symphony::run),
        ("growth", growth::run),
        ("start", processes::start_up),
        ("folder", processes::folder),
        ("commas", commas::run),
    ];
    for (name, run) in sections {
        if wanted.is_empty() || wanted.iter().any(|word| word == name) {
            run();
        }
    }
}

fn whole_scores() {
    side_by_side::run("a generated quartet", &scores::generated(Shape::QUARTET), false);
    if let Some(path) = std::env::var_os("FJS_BENCH_SCORE") {
        let score = scores::tuned(&std::fs::read(&path).expect("the score"));
        side_by_side::run(&path.to_string_lossy(), &score, true);
    }
}
