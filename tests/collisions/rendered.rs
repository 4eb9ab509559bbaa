//! Engraves converted scores, and measures the pages.
//!
//! Set `FJS_KEEP_PAGES` to a folder to keep the scores and their pages there.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use fjs::{EngravingFormat, EngravingOptions, MuseScore};
use serde_json::json;

use crate::ink::{self, Ink};
use crate::{convert, scores};

/// Ties, slurs and beams are left out, since a box says little about a curve or a slope.
const SOLID: [&str; 13] = [
    "Fingering",
    "Accidental",
    "Note",
    "Stem",
    "Hook",
    "NoteDot",
    "LedgerLine",
    "BarLine",
    "Arpeggio",
    "Rest",
    "Clef",
    "KeySig",
    "TimeSig",
];
/// MuseScore 3 spaces the notes before it lengthens their stems to reach a beam.
const BEAMED_STEM: &str = "small, bar 16, mark 5: it touches a Stem";
const SAMPLES: [&str; 6] =
    ["bach-prelude", "chorale", "dense-chords", "duo", "harmonic-series", "key-and-line"];

#[test]
#[ignore = "needs MuseScore 3, named by FJS_MUSESCORE3"]
fn no_mark_touches_anything_in_musescore_3() {
    check("FJS_MUSESCORE3", &[BEAMED_STEM]);
}

#[test]
#[ignore = "needs MuseScore 4, named by FJS_MUSESCORE4"]
fn no_mark_touches_anything_in_musescore_4() {
    check("FJS_MUSESCORE4", &[]);
}

/// The scores are converted before they are engraved, so that their marks can be coloured.
fn check(variable: &str, known_faults: &[&str]) {
    let program = env::var(variable).unwrap_or_else(|_| panic!("set {variable}"));
    let temporary = tempfile::tempdir().unwrap();
    let kept = env::var_os("FJS_KEEP_PAGES").map(|folder| Path::new(&folder).join(variable));
    let folder = kept.as_deref().unwrap_or(temporary.path());
    fs::create_dir_all(folder).unwrap();
    let inputs = inputs(&program, folder);
    let marked: Vec<String> =
        inputs.iter().map(|input| coloured(&convert(&fs::read(input).unwrap()))).collect();
    let mut faults = Vec::new();
    for ((input, score), pages) in inputs.iter().zip(&marked).zip(engraved(&program, &marked)) {
        let name = input.file_stem().unwrap().to_str().unwrap();
        let mut drawn = 0;
        for (number, svg) in (1..).zip(pages) {
            fs::write(folder.join(format!("{name}-{number}.svg")), &svg).unwrap();
            let inks = ink::on_page(str::from_utf8(&svg).unwrap());
            for line in inks.iter().filter(|ink| ink.class == "Arpeggio") {
                let mut solid = inks.iter().filter(|ink| SOLID.contains(&ink.class.as_str()));
                let other = solid.find(|ink| ink.class != "Arpeggio" && ink.touches(line));
                faults.extend(
                    other.map(|ink| format!("{name}: an arpeggio touches a {}", ink.class)),
                );
            }
            for mark in inks.iter().filter(|ink| is_mark(ink)) {
                drawn += 1;
                let place = format!("{name}, bar {}, mark {}", mark.colour >> 8, mark.colour & 255);
                faults.extend(fault(name, mark, &inks).map(|fault| format!("{place}: {fault}")));
            }
        }
        let written = score.matches(MARK).count();
        assert!(written > 0 && drawn == written, "{name}: {drawn} of {written} marks are drawn");
    }
    faults.retain(|fault| !known_faults.contains(&fault.as_str()));
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

/// The pages of each score, as SVG.
fn engraved(program: &str, scores: &[String]) -> Vec<Vec<Vec<u8>>> {
    let musescore = MuseScore::find(Some(Path::new(program))).unwrap();
    let mut options = EngravingOptions::default();
    options.format = EngravingFormat::Svg;
    let scores: Vec<&[u8]> = scores.iter().map(String::as_bytes).collect();
    let engravings = fjs::engrave(&scores, &options, &musescore, |_| {});
    engravings.into_iter().map(|engraving| engraving.unwrap().files).collect()
}

fn is_mark(ink: &Ink) -> bool {
    ink.class == "Fingering" && ink.colour != 0
}

/// The scores as this MuseScore saves them, and two as MuseScore 3 saved them.
fn inputs(program: &str, folder: &Path) -> Vec<PathBuf> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let mut sources = SAMPLES.map(|name| root.join(format!("samples/{name}.musicxml"))).to_vec();
    let generated = [
        ("hard", scores::score(&scores::HARD_BARS)),
        ("small", scores::on_small_staff(&scores::score(&scores::HARD_BARS))),
        ("random", scores::score(&scores::random_bars(90))),
    ];
    for (name, score) in generated {
        sources.push(folder.join(format!("{name}.mscx")));
        fs::write(sources.last().unwrap(), score).unwrap();
    }
    let saved = |source: &PathBuf| folder.join(source.file_name().unwrap()).with_extension("mscz");
    let jobs: Vec<_> = sources.iter().map(|source| (source.clone(), saved(source))).collect();
    run(program, folder, &jobs);
    let cases = ["piano", "choir"].map(|name| root.join(format!("tests/collisions/{name}.mscx")));
    sources.iter().map(saved).chain(cases).collect()
}

fn run(program: &str, folder: &Path, jobs: &[(PathBuf, PathBuf)]) {
    let jobs: Vec<_> = jobs.iter().map(|(from, to)| json!({"in": from, "out": to})).collect();
    let file = folder.join("jobs.json");
    fs::write(&file, json!(jobs).to_string()).unwrap();
    let mut command = Command::new(program);
    let output = command.arg("-j").arg(file).env("QT_QPA_PLATFORM", "offscreen").output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
}

const MARK: &str = "<align>right,baseline</align>";

/// Gives each mark and its head a colour that tells their bar, and their number in it.
fn coloured(score: &str) -> String {
    let mut out = String::new();
    for (bar, xml) in score.split_inclusive("</Measure>").enumerate() {
        let mut number = 0;
        for note in xml.split_inclusive("</Note>") {
            if !note.contains(MARK) {
                out += note;
                continue;
            }
            number += 1;
            let [.., red, green] = (bar + 1).to_be_bytes();
            let colour = format!(r#"<color r="{red}" g="{green}" b="{number}" a="255"/>"#);
            let note = note.replace(MARK, &format!("{MARK}{colour}"));
            out += &note.replace("</Note>", &format!("{colour}</Note>"));
        }
    }
    out
}

fn fault(score: &str, mark: &Ink, page: &[Ink]) -> Option<String> {
    // How far a mark may be above or below its head, and how much blank paper may part the two.
    let (most_rise, most_blank) = match score {
        "small" => (1.0, 3.5),
        "random" => (0.7, 3.5),
        _ => (0.7, 2.0),
    };
    let mut solid = page.iter().filter(|ink| SOLID.contains(&ink.class.as_str()));
    if let Some(other) = solid.find(|&ink| !std::ptr::eq(ink, mark) && ink.touches(mark)) {
        return Some(format!("it touches a {}", other.class));
    }
    let head = page.iter().find(|ink| ink.class == "Note" && ink.colour == mark.colour).unwrap();
    if mark.right > head.left || (mark.middle() - head.middle()).abs() > most_rise {
        return Some("it is not level with its head and left of it".to_owned());
    }
    // The widest stretch of blank paper between the mark and its head.
    let (top, bottom) = (mark.top - 0.6, mark.bottom + 0.6);
    let way = Ink { left: mark.right, right: head.left, top, bottom, ..mark.clone() };
    let is_between = |ink: &&Ink| SOLID.contains(&ink.class.as_str()) && ink.touches(&way);
    let mut between: Vec<&Ink> = page.iter().filter(is_between).chain([head]).collect();
    between.sort_by(|a, b| a.left.total_cmp(&b.left));
    let (blank, _) = between.iter().fold((0.0_f64, mark.right), |(blank, reached), ink| {
        (blank.max(ink.left - reached), reached.max(ink.right))
    });
    (blank > most_blank).then(|| format!("it is {blank:.1} spaces from anything of its chord"))
}
