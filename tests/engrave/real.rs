//! Engraves with MuseScore 3 and 4 themselves, and judges what they print and play.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use fjs::{Engraving, EngravingFormat, EngravingOptions, MuseScore, Options, Severity};

use crate::native::{coloured, mscx, played, texts, with_mscx};
use crate::page::Page;
use crate::support::score;

const FOUR_FOUR: &str = "`<attributes><time><beats>4</beats><beat-type>4</beat-type></time><clef><sign>G</sign><line>2</line></clef></attributes>`";

/// Cases that the samples do not cover.
const CASES: [(&str, &str); 5] = [
    ("standard", "{1/1 = C} {A4 = 415 Hz} T-1,-2 @ D4=2!1 F#4~=2$sharp!5 | ~F#4=4"),
    (
        "unisons",
        "{1/1 = C} @ A4=2!5 B4=2!7 & G4=2!7 B4=2!11 | F#4=2$sharp!5 E4=2!1 & F#4=2$sharp!1 E4=2!−5 | E4=4!5 & E4=4!1 | A4=4!5 & A4=4!7 & A4=4!1 | A4=0.5!5 r=0.5 r r=2 & A4=0.5!1 r=0.5 r r=2",
    ),
    ("fingers", "{1/1 = C} @ C5=2:2:3!7 E5=2:5!5"),
    (
        "quarter tones",
        "{1/1 = C} @ E-0.54$quarter-flat!11 E-0.54 F0.54$quarter-sharp C1.55$three-quarters-sharp",
    ),
    (
        "keys",
        "{1/1 = C} K-1 @ {FJS key: Bb7 E5 F#-5} C5=4!7−5 | {FJS key: A5} F#4=2$sharp!7 {FJS key: 1} A4=2 | {\u{2060}7} C5=2 {loco} D5=2",
    ),
];

/// A score from the shorthand, with the details that MuseScore requires added. `@` stands for its
/// clef and metre.
fn printable(music: &str) -> Vec<u8> {
    let complete = |line: &str| {
        let values = [
            (">6</dur", "eighth"),
            (">12</dur", "quarter"),
            (">24</dur", "half"),
            (">48</dur", "whole"),
        ];
        let value = values.iter().find(|(duration, _)| line.contains(duration));
        let mut line = line.replace(
            "</voice>",
            &format!("</voice><type>{}</type>", value.map_or("", |value| value.1)),
        );
        for end in [r#"type="start"/>"#, r#"type="stop"/>"#] {
            if line.contains(&format!("<tie {end}")) {
                line =
                    line.replace("</note>", &format!("<notations><tied {end}</notations></note>"));
            }
        }
        line
    };
    let xml = String::from_utf8(score(&music.replace('@', FOUR_FOUR))).unwrap();
    xml.lines().map(complete).collect::<String>().into()
}

fn program(variable: &str) -> PathBuf {
    std::env::var_os(variable).unwrap_or_else(|| panic!("set {variable} to a MuseScore")).into()
}

/// Every sample, and then the cases.
fn scores() -> Vec<(String, Vec<u8>)> {
    let folder = fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("samples")).unwrap();
    let paths = folder.map(|entry| entry.unwrap().path());
    let samples =
        paths.filter(|path| path.extension().is_some_and(|extension| extension == "musicxml"));
    let named =
        |path: PathBuf| (path.file_stem().unwrap().display().to_string(), fs::read(path).unwrap());
    let cases = CASES.map(|(name, music)| (name.to_owned(), printable(music)));
    samples.map(named).chain(cases).collect()
}

fn engrave(program: &Path, inputs: &[&[u8]], format: EngravingFormat) -> Vec<Engraving> {
    let mut options = EngravingOptions::default();
    (options.format, options.legend) = (format, true);
    let musescore = MuseScore::find(Some(program)).unwrap();
    let results = fjs::engrave(inputs, &options, &musescore, |_| {});
    let engravings: Vec<Engraving> = results.into_iter().map(Result::unwrap).collect();
    for found in engravings.iter().flat_map(|engraving| &engraving.diagnostics) {
        assert_ne!(found.code, fjs::Code::DoubtfulEngraving, "{found:?}");
    }
    engravings
}

/// Has MuseScore open each file, as a user would, and returns the pages.
fn render(program: &Path, files: &[&[u8]]) -> Vec<Vec<Page>> {
    let desk = tempfile::tempdir().unwrap();
    let path = |name: String| desk.path().join(name);
    let job = |(index, file): (usize, &&[u8])| {
        fs::write(path(format!("{index}.mscz")), with_mscx(file, &coloured(&mscx(file)))).unwrap();
        serde_json::json!({"in": path(format!("{index}.mscz")), "out": path(format!("{index}.svg"))})
    };
    let jobs: Vec<_> = files.iter().enumerate().map(job).collect();
    fs::write(path("jobs.json".into()), serde_json::to_vec(&jobs).unwrap()).unwrap();
    let mut command = Command::new(program);
    command.env("QT_QPA_PLATFORM", "offscreen").arg("-j").arg(path("jobs.json".into()));
    assert!(command.output().unwrap().status.success());
    let pages = |index| {
        let svgs =
            (1..).map_while(|page| fs::read_to_string(path(format!("{index}-{page}.svg"))).ok());
        svgs.map(|svg| Page::of(&svg)).collect()
    };
    (0..files.len()).map(pages).collect()
}

/// Each bar plays, to a tenth of a cent, what `fjs notes` lists for a bar.
fn check_tuning(name: &str, source: &[u8], mscz: &[u8]) {
    let mut listed: BTreeMap<String, Vec<f64>> = BTreeMap::new();
    for note in fjs::notes(source, &Options::default()).unwrap().notes {
        listed.entry(note.measure).or_default().push((note.hz / 440.0).log2() * 1200.0);
    }
    let mut bars: Vec<Vec<f64>> = played(&mscx(mscz)).into_values().collect();
    bars.iter_mut().chain(listed.values_mut()).for_each(|bar| bar.sort_by(f64::total_cmp));
    for (number, wanted) in listed {
        let agrees = |bar: &Vec<f64>| {
            bar.len() == wanted.len() && bar.iter().zip(&wanted).all(|(a, b)| (a - b).abs() < 0.1)
        };
        let found = bars.iter().position(agrees);
        bars.remove(found.unwrap_or_else(|| panic!("{name}: bar {number} is not {wanted:?}")));
    }
    assert!(bars.is_empty(), "{name} has more bars");
}

fn check_pages(name: &str, engraving: &Engraving, pages: &[Page]) {
    let marks: usize = pages.iter().map(|page| page.check_marks(name)).sum();
    assert_eq!(marks, engraving.summary.marks, "{name}");
    let depths: Vec<i64> = pages.iter().flat_map(|page| page.check_keys(name)).collect();
    match name {
        "key-and-line" => assert_eq!(depths, [4, 0, 3, 6, 2, 5], "B, F and C in two clefs"),
        "keys" => assert_eq!(depths, [4, 1, 0, 5, 5], "B, E and F; A; A cancelled"),
        _ => assert_eq!(depths.is_empty(), engraving.summary.key_entries == 0, "{name}"),
    }
}

fn check_fingerings(name: &str, source: &[u8], mscz: &[u8]) {
    let converted = fjs::convert(source, &Options::default()).unwrap().bytes;
    let options = roxmltree::ParsingOptions { allow_dtd: true, ..Default::default() };
    let xml = roxmltree::Document::parse_with_options(str::from_utf8(&converted).unwrap(), options)
        .unwrap();
    let fingerings = xml.descendants().filter(|element| element.has_tag_name("fingering"));
    let mut wanted: Vec<&str> = fingerings.filter_map(|element| element.text()).collect();
    wanted.retain(|text| !text.contains('•'));
    let mut found = texts(&mscx(mscz), "Fingering");
    wanted.sort();
    found.sort();
    assert_eq!(found, wanted, "{name}");
}

fn prints_and_plays_every_score(program: &Path) {
    let scores = scores();
    let sources: Vec<&[u8]> = scores.iter().map(|(_, bytes)| &bytes[..]).collect();
    let engravings = engrave(program, &sources, EngravingFormat::Mscz);
    let files: Vec<&[u8]> = engravings.iter().map(|engraving| &engraving.files[0][..]).collect();
    for (index, pages) in render(program, &files).iter().enumerate() {
        let (name, source) = &scores[index];
        check_pages(name, &engravings[index], pages);
        check_tuning(name, source, files[index]);
        check_fingerings(name, source, files[index]);
    }
}

fn an_edited_engraving_comes_round_again(program: &Path) {
    let scores =
        scores().into_iter().filter(|(name, _)| name.contains("key") || name.contains("dense"));
    let sources: Vec<Vec<u8>> = scores.map(|(_, bytes)| bytes).collect();
    let first = engrave(program, &slices(&sources), EngravingFormat::Mscz);
    let edit = |engraving: &Engraving| {
        let words = "<StaffText><text>dolce</text></StaffText><Chord>";
        with_mscx(&engraving.files[0], &mscx(&engraving.files[0]).replacen("<Chord>", words, 1))
    };
    let edited: Vec<Vec<u8>> = first.iter().map(edit).collect();
    let exports = MuseScore::find(Some(program)).unwrap().export(&slices(&edited));
    let exports: Vec<Vec<u8>> = exports.into_iter().map(Result::unwrap).collect();
    for (index, second) in
        engrave(program, &slices(&exports), EngravingFormat::Mscz).iter().enumerate()
    {
        let source = fjs::Reference::read(&sources[index], &Options::default()).unwrap();
        let findings = fjs::check(&exports[index], Some(&source), &Options::default()).unwrap();
        assert_eq!(findings.compared, findings.notes);
        assert!(
            findings.diagnostics.iter().all(|finding| finding.severity != Severity::Error),
            "{findings:?}"
        );
        check_tuning("the second engraving", &sources[index], &second.files[0]);
        for name in ["Fingering", "StaffText", "Text"] {
            let [mut before, mut after] =
                [&edited[index], &second.files[0]].map(|file| texts(&mscx(file), name));
            before.sort();
            after.sort();
            assert_eq!(before, after);
        }
    }
}

fn writes_each_kind_of_page(program: &Path) {
    let source = printable("{1/1 = C} @ E4=4'5/4");
    let kinds: [(_, &[u8]); 3] = [
        (EngravingFormat::Pdf, b"%PDF"),
        (EngravingFormat::Png, b"\x89PNG"),
        (EngravingFormat::Svg, b"<?xml"),
    ];
    for (format, start) in kinds {
        let files = engrave(program, &[&source], format).remove(0).files;
        assert!(
            files.len() == 1 && files[0].starts_with(start) && fjs::is_written_by_fjs(&files[0])
        );
    }
}

#[test]
#[ignore = "needs MuseScore 3 and 4, named by FJS_MUSESCORE3 and FJS_MUSESCORE4"]
fn text_on_a_multi_bar_rest_is_read() {
    let rest = "`<note><rest measure=\"yes\"/><duration>48</duration></note>`";
    let style = "`<attributes><measure-style><multiple-rest>2</multiple-rest></measure-style></attributes>`";
    let source = printable(&format!("@ {style} {{1/1 = D}} {rest} | {rest} | B4=4!5"));
    for program in ["FJS_MUSESCORE3", "FJS_MUSESCORE4"].map(program) {
        let mscz = engrave(&program, &[&source], EngravingFormat::Mscz).remove(0).files.remove(0);
        assert!(mscx(&mscz).contains("<multiMeasureRest>"));
        let export = MuseScore::find(Some(&program)).unwrap().export(&[&mscz]).remove(0).unwrap();
        let notes = fjs::notes(&export, &Options::default()).unwrap().notes;
        assert_eq!(notes[0].ratio.as_deref(), Some("5/3"));
    }
}

fn slices(files: &[Vec<u8>]) -> Vec<&[u8]> {
    files.iter().map(Vec::as_slice).collect()
}

#[test]
#[ignore = "needs MuseScore 3, named by FJS_MUSESCORE3"]
fn version_3_prints_and_plays_every_score() {
    prints_and_plays_every_score(&program("FJS_MUSESCORE3"));
}

#[test]
#[ignore = "needs MuseScore 4, named by FJS_MUSESCORE4"]
fn version_4_prints_and_plays_every_score() {
    prints_and_plays_every_score(&program("FJS_MUSESCORE4"));
}

#[test]
#[ignore = "needs MuseScore 3, named by FJS_MUSESCORE3"]
fn version_3_takes_an_edited_engraving_round_again() {
    an_edited_engraving_comes_round_again(&program("FJS_MUSESCORE3"));
}

#[test]
#[ignore = "needs MuseScore 4, named by FJS_MUSESCORE4"]
fn version_4_takes_an_edited_engraving_round_again() {
    an_edited_engraving_comes_round_again(&program("FJS_MUSESCORE4"));
}

#[test]
#[ignore = "needs MuseScore 3 and 4, named by FJS_MUSESCORE3 and FJS_MUSESCORE4"]
fn both_versions_write_each_kind_of_page() {
    ["FJS_MUSESCORE3", "FJS_MUSESCORE4"]
        .map(program)
        .iter()
        .for_each(|musescore| writes_each_kind_of_page(musescore));
}
