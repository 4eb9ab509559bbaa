//! Measurements of the whole command.

use std::path::Path;
use std::process::{Command, Stdio};

use crate::measure::typical_times;

const SAMPLE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/samples/chorale.musicxml");
const LARGER_SAMPLE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/samples/bach-prelude.musicxml");

pub(crate) fn fjs() -> Command {
    Command::new(env!("CARGO_BIN_EXE_fjs"))
}

pub(crate) fn succeeds(mut command: Command) -> bool {
    command
        .stdout(Stdio::null())
        .stderr(Stdio::null())
        .status()
        .is_ok_and(|status| status.success())
}

/// In bytes, as GNU time reports it.
pub(crate) fn peak_memory(command: &Command) -> Option<f64> {
    let mut timed = Command::new("time");
    let output = timed
        .args(["-f", "%M"])
        .arg(command.get_program())
        .args(command.get_args())
        .output()
        .ok()?;
    Some(String::from_utf8_lossy(&output.stderr).lines().last()?.parse::<f64>().ok()? * 1024.0)
}

pub(crate) fn converting(input: &Path, output: &Path) -> Command {
    let mut command = fjs();
    command.arg("convert").arg(input).arg("-o").arg(output);
    command
}

pub(crate) fn start_up() {
    let folder = tempfile::tempdir().expect("a folder");
    let output = folder.path().join("out.musicxml");
    let [time] = typical_times([&|| {
        assert!(succeeds(converting(SAMPLE.as_ref(), &output)));
        std::fs::remove_file(&output).expect("an output");
    }]);
    println!("\nthe chorale, as a whole process: {:.1} ms", time * 1e3);
}

pub(crate) fn folder() {
    let root = tempfile::tempdir().expect("a folder");
    let copies = |count: usize| {
        let folder = root.path().join(count.to_string());
        std::fs::create_dir(&folder).expect("a folder");
        for index in 0..count {
            std::fs::copy(LARGER_SAMPLE, folder.join(format!("{index}.musicxml"))).expect("space");
        }
        folder
    };
    let (hundred, thousand, runs) = (copies(100), copies(1000), std::cell::Cell::new(0));
    let fresh_output = || root.path().join(format!("out{}", runs.replace(runs.get() + 1)));
    let on_cores = |cores: &str| {
        let mut command = converting(&thousand, &fresh_output());
        command.env("RAYON_NUM_THREADS", cores);
        assert!(succeeds(command));
    };
    let [one, two] = typical_times([&|| on_cores("1"), &|| on_cores("2")]);
    println!(
        "\n1,000 copies of the prelude: {one:.2} s on one core, {two:.2} s on two, {:.2} times as fast",
        one / two
    );
    if let [Some(few), Some(many)] =
        [hundred, thousand].map(|folder| peak_memory(&converting(&folder, &fresh_output())))
    {
        println!(
            "  peak memory: {:.1} MB for 100 scores, {:.1} MB for 1,000",
            few / 1e6,
            many / 1e6
        );
    }
}
