//! One score through `fjs` and through other readers.

use std::hint::black_box;
use std::process::Command;

use fjs::{KeyChoice, LineChoice, Options};

use crate::measure::{median, time_once, typical_times};
use crate::processes::{fjs, peak_memory, succeeds};

pub(crate) fn automatic() -> Options {
    let mut options = Options::default();
    (options.key, options.lines) = (KeyChoice::Auto, LineChoice::Auto);
    options
}

pub(crate) fn convert(score: &[u8], options: &Options) -> Vec<u8> {
    black_box(fjs::convert(score, options).expect("a score without errors").bytes)
}

pub(crate) fn check(score: &[u8]) {
    black_box(fjs::check(score, None, &Options::default()).expect("a score"));
}

pub(crate) fn with_ratios_kept(score: &[u8]) -> Vec<u8> {
    let mut options = Options::default();
    options.keep_ratios = true;
    convert(score, &options)
}

pub(crate) fn run(name: &str, score: &str, with_music21: bool) {
    let summary = fjs::convert(score.as_bytes(), &Options::default())
        .expect("a score without errors")
        .summary;
    println!(
        "\n{name}: {:.1} MB, {} notes, {} tuned",
        score.len() as f64 / 1e6,
        summary.notes,
        summary.tuned
    );
    let (converted, kept) =
        (convert(score.as_bytes(), &Options::default()), with_ratios_kept(score.as_bytes()));
    in_memory(score, &converted, &kept);
    as_processes(score.as_bytes(), &kept, with_music21);
    if let Some(baseline) = std::env::var_os("FJS_BENCH_BASELINE") {
        against_baseline(baseline.as_ref(), score.as_bytes(), &kept);
    }
}

/// This build of the command beside another, such as the last release.
fn against_baseline(baseline: &std::path::Path, score: &[u8], kept: &[u8]) {
    let folder = tempfile::tempdir().expect("a folder");
    let [input, checked] =
        ["in", "checked"].map(|name| folder.path().join(name).with_extension("musicxml"));
    std::fs::write(&input, score).and_then(|()| std::fs::write(&checked, kept)).expect("space");
    // Both run as fresh copies, since a program that was just copied has more of its pages mapped.
    let programs = ["old", "new"].map(|name| folder.path().join(name));
    for (from, to) in [baseline.as_os_str(), fjs().get_program()].into_iter().zip(&programs) {
        std::fs::copy(from, to).expect("a program");
    }
    for (name, file, arguments) in [("convert", &input, &["-o", "-"][..]), ("check", &checked, &[])]
    {
        let command = |program: &std::path::Path| {
            let mut command = with_args(Command::new(program), [&name, file]);
            command.args(arguments);
            command
        };
        let [old, new] = typical_times([&|| assert!(succeeds(command(&programs[0]))), &|| {
            assert!(succeeds(command(&programs[1])))
        }]);
        let memory = |program: &std::path::PathBuf| {
            median((0..7).map(|_| peak_memory(&command(program)).unwrap_or(f64::NAN)).collect())
        };
        let [old_memory, new_memory] = programs.each_ref().map(memory);
        println!(
            "  `fjs {name}` takes {:.3} x the baseline's time, and {:.2} MB against its {:.2} MB",
            new / old,
            new_memory / 1e6,
            old_memory / 1e6
        );
    }
}

fn in_memory(score: &str, converted: &[u8], kept: &[u8]) {
    let times = typical_times([
        &|| drop(black_box(bare_pass(score.as_bytes()))),
        &|| drop(convert(score.as_bytes(), &Options::default())),
        &|| drop(convert(score.as_bytes(), &automatic())),
        &|| check(kept),
        &|| check(converted),
    ]);
    let names = [
        "bare quick-xml pass",
        "convert",
        "convert, auto keys and lines",
        "check, by ratios",
        "check, by harmony",
    ];
    for (name, time) in names.into_iter().zip(times) {
        println!("  {name:32}{:9.1} ms {:7.2} x the bare pass", time * 1e3, time / times[0]);
    }
}

/// Whole commands, from their start to their exit. `xmllint` and music21 are measured if installed.
fn as_processes(score: &[u8], kept: &[u8], with_music21: bool) {
    let folder = tempfile::tempdir().expect("a folder");
    let [input, checked, output] =
        ["in", "checked", "out"].map(|name| folder.path().join(name).with_extension("musicxml"));
    std::fs::write(&input, score).and_then(|()| std::fs::write(&checked, kept)).expect("space");
    let converting = || with_args(fjs(), [&"convert", &input, &"-o", &output]);
    let checking = || with_args(fjs(), [&"check", &checked]);
    let xmllint =
        || with_args(Command::new("xmllint"), [&"--stream", &"--noout", &"--nonet", &input]);
    let then_remove_output = |work: &dyn Fn()| {
        work();
        std::fs::remove_file(&output).expect("an output");
    };
    let bare = || {
        std::fs::write(&output, bare_pass(&std::fs::read(&input).expect("the input")))
            .expect("space")
    };
    let [bare, convert, check, lint] = typical_times([
        &|| then_remove_output(&bare),
        &|| then_remove_output(&|| assert!(succeeds(converting()))),
        &|| assert!(succeeds(checking())),
        &|| _ = succeeds(xmllint()),
    ]);
    let lint = succeeds(xmllint()).then_some(lint);
    let rows = [
        ("bare pass, file to file", Some(bare)),
        ("`fjs convert`", Some(convert)),
        ("`fjs check`", Some(check)),
        ("`xmllint --stream`", lint),
    ];
    for (name, time) in
        rows.into_iter().chain(with_music21.then(|| ("music21, loading only", music21(&input))))
    {
        let figures = time.map(|time| format!("{:9.1} ms {:7.2} x that", time * 1e3, time / bare));
        println!("  {name:32}{}", figures.as_deref().unwrap_or("not installed"));
    }
    for (name, command, size) in
        [("convert", converting(), score.len()), ("check", checking(), kept.len())]
    {
        let figures = peak_memory(&command)
            .map(|peak| format!("{:9.1} MB {:7.2} x the XML", peak / 1e6, peak / size as f64));
        println!("  peak memory of {name:17}{}", figures.as_deref().unwrap_or("needs GNU time"));
    }
}

fn with_args<const N: usize>(
    mut command: Command,
    arguments: [&dyn AsRef<std::ffi::OsStr>; N],
) -> Command {
    command.args(arguments);
    command
}

/// The time to parse the file, less that of starting Python and importing the package.
fn music21(score: &std::path::Path) -> Option<f64> {
    let timed = |program: &str| {
        let mut worked = false;
        let time = time_once(|| {
            worked = succeeds(with_args(Command::new("python3"), [&"-c", &program, &score]))
        });
        worked.then_some(time)
    };
    let start = timed("import music21")?;
    let load = "import music21, sys; music21.converter.parse(sys.argv[1], forceSource=True, storePickle=False)";
    Some(median((0..3).map(|_| timed(load)).collect::<Option<_>>()?) - start)
}

/// Reads every event and writes it again.
fn bare_pass(score: &[u8]) -> Vec<u8> {
    let mut reader = quick_xml::Reader::from_reader(score);
    let mut writer = quick_xml::Writer::new(Vec::with_capacity(score.len()));
    loop {
        match reader.read_event().expect("XML") {
            quick_xml::events::Event::Eof => return writer.into_inner(),
            event => writer.write_event(event).expect("memory"),
        }
    }
}
