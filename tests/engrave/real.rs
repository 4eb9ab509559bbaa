//! Engraves with MuseScore 3 and 4 themselves, and judges what they print and play.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use fjs::{Engraving, EngravingFormat, EngravingOptions, MuseScore, Options, Severity};

use crate::native::{mscx, played, texts, with_mscx};
use crate::page::{rows, size};
use crate::support::{mscx, score};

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
pub(crate) fn printable(music: &str) -> Vec<u8> {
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

/// MuseScore 3 and MuseScore 4.
pub(crate) fn programs() -> [PathBuf; 2] {
    ["FJS_MUSESCORE3", "FJS_MUSESCORE4"].map(program)
}

pub(crate) fn fixture(name: &str) -> Vec<u8> {
    fs::read(Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures").join(name)).unwrap()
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
    engrave_with(program, inputs, &options)
}

pub(crate) fn engrave_with(
    program: &Path,
    inputs: &[&[u8]],
    options: &EngravingOptions,
) -> Vec<Engraving> {
    let musescore = MuseScore::find(Some(program)).unwrap();
    let results = fjs::engrave(inputs, options, &musescore, |_| {});
    let engravings: Vec<Engraving> = results.into_iter().map(Result::unwrap).collect();
    for found in engravings.iter().flat_map(|engraving| &engraving.diagnostics) {
        assert_ne!(found.code, fjs::Code::DoubtfulEngraving, "{found:?}");
    }
    engravings
}

/// Has MuseScore open a file as a user would, and returns the pages that it exports.
pub(crate) fn own_export(program: &Path, file: &[u8], extension: &str) -> Vec<Vec<u8>> {
    let mock = tempfile::tempdir().unwrap();
    let input = mock.path().join(if file.starts_with(b"PK") { "in.mscz" } else { "in.mscx" });
    fs::write(&input, file).unwrap();
    let mut command = Command::new(program);
    command.env("QT_QPA_PLATFORM", "offscreen").current_dir(&mock);
    command.args(["-o", &format!("out.{extension}")]).arg(input).output().unwrap();
    (1..)
        .map_while(|page| fs::read(mock.path().join(format!("out-{page}.{extension}"))).ok())
        .collect()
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
    for ((name, source), file) in scores.iter().zip(&files) {
        check_tuning(name, source, file);
        check_fingerings(name, source, file);
    }
    for ((name, _), printed) in scores.iter().zip(engrave(program, &files, EngravingFormat::Svg)) {
        let rows = rows(&printed.files);
        let notes: usize = rows.iter().map(|row| row.all("Note").count()).sum();
        assert!(notes > 0 && notes <= printed.summary.notes, "{name}");
        let has_digits = rows[0].all("KeySig").any(|glyph| glyph.height() < 1.1);
        assert_eq!(has_digits, printed.summary.key_entries > 0, "{name}");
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
        engrave(program, &slices(&edited), EngravingFormat::Mscz).iter().enumerate()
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
    let source = fixture("cases/quartet.mscx");
    for (format, start) in
        [(EngravingFormat::Pdf, &b"%PDF"[..]), (EngravingFormat::Png, b"\x89PNG")]
    {
        let files = engrave(program, &[&source], format).remove(0).files;
        assert!(
            files.len() == 1 && files[0].starts_with(start) && fjs::is_written_by_fjs(&files[0])
        );
    }
}

#[test]
#[ignore = "needs MuseScore 3, named by FJS_MUSESCORE3"]
fn a_png_has_the_resolution_that_is_asked_for() {
    let mut options = EngravingOptions::default();
    (options.format, options.dpi) = (EngravingFormat::Png, Some(50));
    let png =
        &engrave_with(&programs()[0], &[&fixture("cases/quartet.mscx")], &options)[0].files[0];
    // A4 is 8.27 inches wide.
    assert!((413..=414).contains(&u32::from_be_bytes(png[16..20].try_into().unwrap())));
}

#[test]
#[ignore = "needs MuseScore 3 and 4, named by FJS_MUSESCORE3 and FJS_MUSESCORE4"]
fn the_users_pages_systems_and_last_barline_stay() {
    let mut options = EngravingOptions::default();
    options.format = EngravingFormat::Svg;
    let layout = |pages: &[Vec<u8>]| -> Vec<(String, Vec<usize>)> {
        let barlines = |page| rows(page).iter().map(|row| row.all("BarLine").count()).collect();
        pages.chunks(1).map(|page| (size(&page[0]), barlines(page))).collect()
    };
    let source = fixture("cases/styled.mscx");
    for program in programs() {
        let own = layout(&own_export(&program, &source, "svg"));
        assert_eq!(own.len(), 2);
        assert_eq!(layout(&engrave_with(&program, &[&source], &options)[0].files), own);
    }
}

#[test]
#[ignore = "needs MuseScore 3 and 4, named by FJS_MUSESCORE3 and FJS_MUSESCORE4"]
fn musicxml_keeps_its_last_barline_on_every_staff() {
    let end = "`<barline location=\"right\"><bar-style>light-heavy</bar-style></barline>`";
    let [plain, last] = ["", end]
        .map(|end| printable(&format!("{{1/1 = C}} @ E4=4'5/4 {end} // @ C4=4'1/1 {end}")));
    for program in programs() {
        let lines = |printed: &Engraving| -> Vec<usize> {
            let at_end = |row: &crate::page::Row| {
                let note = row.all("Note").next().unwrap().left;
                row.all("BarLine").filter(|line| line.left > note).count()
            };
            rows(&printed.files).iter().map(at_end).collect()
        };
        let printed = engrave(&program, &[&plain, &last], EngravingFormat::Svg);
        assert_eq!(printed.iter().map(lines).collect::<Vec<_>>(), [[1, 1], [2, 2]], "{program:?}");
    }
}

#[test]
#[ignore = "needs MuseScore 3 and 4, named by FJS_MUSESCORE3 and FJS_MUSESCORE4"]
fn each_player_gets_their_own_notes_and_what_is_for_all() {
    let mut options = EngravingOptions::default();
    (options.format, options.parts) = (EngravingFormat::Svg, true);
    let count = |pages: &[Vec<u8>], class| -> usize {
        rows(pages).iter().map(|row| row.all(class).count()).sum()
    };
    let quartet = fixture("cases/quartet.mscx");
    for program in programs() {
        let printed = engrave_with(&program, &[&quartet], &options);
        let names: Vec<&str> = printed[0].parts.iter().map(|part| &*part.name).collect();
        assert_eq!(names, ["Violin I", "Violin II", "Viola", "Cello"]);
        for class in ["Note", "Fingering"] {
            let in_parts: usize =
                printed[0].parts.iter().map(|part| count(&part.files, class)).sum();
            assert_eq!(in_parts, count(&printed[0].files, class), "{class}");
        }
        for part in &printed[0].parts {
            assert!(count(&part.files, "StaffText") > 0 && count(&part.files, "RehearsalMark") > 0);
        }
    }
    let copies = [(1, "T-1,-2 F#4=2'5/4 C5=2'7/4")];
    let duo = mscx::with_parts("3.01", "{1/1 = C} E4=4'5/4 // T-1,-2 F#4=2'5/4 C5=2'7/4", &copies);
    // MuseScore 4 wants more detail than the shorthand gives.
    let own = engrave_with(&programs()[0], &[&duo[0].1], &options).remove(0).parts;
    assert_eq!(
        (own.len(), count(&own[0].files, "Note"), count(&own[0].files, "Fingering")),
        (1, 2, 2)
    );
}

#[test]
#[ignore = "needs MuseScore 3 and 4, named by FJS_MUSESCORE3 and FJS_MUSESCORE4"]
fn text_on_a_multi_bar_rest_is_read() {
    let rest = "`<note><rest measure=\"yes\"/><duration>48</duration></note>`";
    let style = "`<attributes><measure-style><multiple-rest>2</multiple-rest></measure-style></attributes>`";
    let source = printable(&format!("@ {style} {{1/1 = D}} {rest} | {rest} | B4=4!5"));
    for program in programs() {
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
    programs().iter().for_each(|musescore| writes_each_kind_of_page(musescore));
}
