//! A large score in MuseScore's own format, at its own length and at ten times that.

use std::io::{Cursor, Read};
use std::process::Command;

use fjs::{Options, Scale};

use crate::measure::typical_times;
use crate::processes::{converting, peak_memory, succeeds};

const SCALE: &[u8] = include_bytes!("../../samples/seven-limit.scl");

pub(crate) fn run() {
    let Some(path) = std::env::var_os("FJS_BENCH_MSCZ") else {
        return println!("\nFJS_BENCH_MSCZ names no score, so MuseScore's format was not measured");
    };
    let score = with_ratios(&main_score(&std::fs::read(&path).expect("the score")));
    println!("\n{}, as a .mscx with a ratio on every note", path.to_string_lossy());
    let folder = tempfile::tempdir().expect("a folder");
    let [short, long, output] =
        ["short", "long", "out"].map(|name| folder.path().join(name).with_extension("mscx"));
    std::fs::write(&short, &score)
        .and_then(|()| std::fs::write(&long, repeated(&score, 10)))
        .expect("space");
    let convert = |input| assert!(succeeds(converting(input, &output)));
    // This is a job of its own, so that its time is not counted. An output that stayed would get a
    // backup.
    let remove = || std::fs::remove_file(&output).expect("an output");
    let lint = |input| {
        let mut xmllint = Command::new("xmllint");
        xmllint.args(["--stream", "--noout"]).arg(input);
        assert!(succeeds(xmllint), "xmllint must be installed");
    };
    let time = |input| {
        let [converting, _, linting] =
            typical_times([&|| convert(input), &remove, &|| lint(input)]);
        [converting, linting]
    };
    let times = [time(&short), time(&long)].concat();
    for (input, times) in [&short, &long].into_iter().zip(times.chunks(2)) {
        let size = std::fs::metadata(input).expect("the input").len() as f64;
        let memory = peak_memory(&converting(input, &output)).unwrap_or(f64::NAN);
        std::fs::remove_file(&output).ok();
        println!(
            "  {:5.1} MB: convert {:6.0} ms, xmllint {:6.0} ms, {:.2} x; peak memory {:.1} MB, {:.2} x the XML",
            size / 1e6,
            times[0] * 1e3,
            times[1] * 1e3,
            times[0] / times[1],
            memory / 1e6,
            memory / size
        );
    }
    println!("  ten times the bars take {:.1} x the time", times[2] / times[0]);
}

fn main_score(mscz: &[u8]) -> String {
    let mut archive = zip::ZipArchive::new(Cursor::new(mscz)).expect("a .mscz");
    let is_main = |name: &str| name.ends_with(".mscx") && !name.contains('/');
    let member = archive.file_names().position(|name| name.is_ok_and(|name| is_main(&name)));
    let mut text = String::new();
    archive
        .by_index(member.expect("a score"))
        .expect("a member")
        .read_to_string(&mut text)
        .expect("UTF-8");
    text
}

/// The score as a composer would hand it over: with ratios as lyrics, and not yet tuned.
fn with_ratios(score: &str) -> String {
    let mut options = Options::default();
    options.scale = Some(Scale::from_scala(SCALE).expect("a scale"));
    let tuned = String::from_utf8(fjs::ratios(score.as_bytes(), &options).expect("a score").bytes)
        .expect("UTF-8");
    tuned.split_inclusive('\n').filter(|line| !line.trim_start().starts_with("<tuning>")).collect()
}

/// The score with the bars of each staff played so many times.
fn repeated(score: &str, times: usize) -> String {
    let document = roxmltree::Document::parse(score).expect("XML");
    let staves = document.root_element().children().flat_map(|score| score.children());
    let (mut longer, mut copied) = (String::new(), 0);
    for staff in staves.filter(|node| node.has_tag_name("Staff")) {
        let mut bars = staff.children().filter(|node| node.has_tag_name("Measure"));
        let (start, end) = (
            bars.next().expect("a bar").range().start,
            bars.next_back().expect("bars").range().end,
        );
        longer += &score[copied..start];
        longer += &score[start..end].repeat(times);
        copied = end;
    }
    longer + &score[copied..]
}
