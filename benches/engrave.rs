//! Times `fjs engrave` against MuseScore's own export of the same `.mscz` to PDF.
//!
//! `cargo bench --bench engrave` uses the MuseScore that `FJS_MUSESCORE` names, or else `mscore3`.
//! It fails if engraving takes more than twice as long.

use std::ffi::OsString;
use std::path::Path;
use std::process::Command;
use std::time::Instant;

const ROUNDS: usize = 9;
const LIMIT: f64 = 2.0;

fn main() {
    let program = std::env::var_os("FJS_MUSESCORE").unwrap_or_else(|| OsString::from("mscore3"));
    let folder = tempfile::tempdir().expect("a temporary folder");
    let musescore = |input: &Path, output: &str| {
        let mut command = Command::new(&program);
        command.env("QT_QPA_PLATFORM", "offscreen").arg("-o").arg(folder.path().join(output));
        seconds(command.arg(input), &folder.path().join(output))
    };
    let sample = Path::new(env!("CARGO_MANIFEST_DIR")).join("samples/bach-prelude.musicxml");
    musescore(&sample, "prelude.mscz");
    let (score, pdf) = (folder.path().join("prelude.mscz"), folder.path().join("engraved.pdf"));
    for options in [&[][..], &["--key", "simple", "--legend"]] {
        let engrave = || {
            let mut command = Command::new(env!("CARGO_BIN_EXE_fjs"));
            command.arg("engrave").arg(&score).arg("-o").arg(&pdf).args(options);
            seconds(command.arg("--musescore").arg(&program), &pdf)
        };
        // The two take turns, because the speed of a shared machine varies.
        let rounds: Vec<[f64; 2]> =
            (0..ROUNDS).map(|_| [musescore(&score, "own.pdf"), engrave()]).collect();
        let [own, ours] = [0, 1].map(|job| median(rounds.iter().map(|times| times[job])));
        let ratio = median(rounds.iter().map(|[own, ours]| ours / own));
        let command = [&["fjs engrave"], options].concat().join(" ");
        println!("MuseScore {own:.2} s, `{command}` {ours:.2} s: {ratio:.2} times as long");
        assert!(ratio <= LIMIT, "engraving may take at most {LIMIT} times as long");
    }
}

/// How long a command takes to write `output`.
fn seconds(command: &mut Command, output: &Path) -> f64 {
    if output.exists() {
        std::fs::remove_file(output).expect("the last round's output to be removed");
    }
    let start = Instant::now();
    let said = command.output().expect("the program to start").stderr;
    let time = start.elapsed().as_secs_f64();
    assert!(output.exists(), "{command:?} wrote nothing: {}", String::from_utf8_lossy(&said));
    time
}

fn median(values: impl Iterator<Item = f64>) -> f64 {
    let mut values: Vec<f64> = values.collect();
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}
