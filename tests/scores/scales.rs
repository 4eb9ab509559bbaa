//! Scala files, and tuning from them.

use fjs::Scale;

use crate::*;

fn read(text: impl AsRef<[u8]>) -> String {
    match Scale::from_scala(text.as_ref()) {
        Ok(scale) => scale.degrees().iter().map(ToString::to_string).collect::<Vec<_>>().join(" "),
        Err(error) => format!("line {}: {error}", error.line()),
    }
}

fn scale(name: &str) -> Options {
    let scale = Scale::from_scala(&std::fs::read(format!("samples/{name}.scl")).unwrap()).unwrap();
    with(|options| options.scale = Some(scale))
}

fn tuned(music: &str, name: &str) -> String {
    in_both_formats(music, |file| {
        names_in(&fjs::convert(file, &scale(name)).unwrap().bytes, &Options::default())
    })
}

#[test]
fn scala_files_are_read_as_they_come() {
    assert_eq!(read(b"! x.scl\r\n!\r\nCaf\xe9\r\n 5 notes\r\n! c\r\n 3 fifth\r\n\r\n9 / 8\r\n10/8!E\r\n7/16\r\n2\r\nmore 1.5"), "1/1 9/8 5/4 3/2 7/4");
    assert_eq!(read("\n2\n2/1\n3/2"), "1/1 3/2");
    assert_eq!(read("\u{feff}!\nOctaves\n1\n1200.0"), "1/1");
    assert_eq!(
        read("Huge\n2\n19383245667680019896796723/19342813113834066795298816\n2/1")
            .split(' ')
            .count(),
        2
    );
}

#[test]
fn an_unusable_scale_is_reported_with_its_line_and_cause() {
    assert_eq!(
        read("d\n2\n701.955\n2/1"),
        "line 3: `701.955` is in cents, but the FJS writes only exact ratios"
    );
    assert!(read("d\n2\n5/3\n3/1").starts_with("line 4: the scale repeats at `3/1`"));
    assert_eq!(read("d\n3\n3/2\n2/1"), "line 2: the scale should have 3 degrees, but has 2");
    assert!(read("d\n9/8\n2/1").starts_with("line 2: the number of degrees is missing"));
    for degree in ["697//441", "-3/2", "3/0", "7\\12", "x"] {
        assert!(read(format!("d\n2\n{degree}\n2/1")).starts_with(&format!("line 3: `{degree}`")));
    }
}

#[test]
fn a_plain_score_and_a_scale_are_enough() {
    assert_eq!(tuned("K2 D4 F#4~ | ~F#4 B4 // T-1,-2 G#4", "ptolemy"), "D4 F#4^5 F#4^5 B4^5 G#4^5");
    assert_eq!(tuned("{1/1 = C} F#4 Bb4", "seven-limit"), "Gb4^7_5 Bb4^7");
}

#[test]
fn ratios_marks_and_real_fingerings_are_respected() {
    assert_eq!(tuned("{1/1 = C} D4'10/9 D4 | D4:5 E4", "ptolemy"), "D4^5 D4^5 D4 E4^5");
    assert_eq!(tuned("{1/1 = C} E4:7 E4 | E4", "ptolemy"), "E4^7 E4^7 E4^5");
    assert_eq!(tuned("{1/1 = C} A3'4:5:6 +C#4 +E4", "ptolemy"), "A3^5 C#4^25 E4^5");
}

#[test]
fn the_spelling_chooses_among_degrees_and_then_simplicity() {
    assert_eq!(tuned("{1/1 = C} E4 F#4 Gb4 Bb4", "partch-43"), "E4^5 F#4^5_7 Gb4^7_5 Bb4^7");
    let found = diagnostics(&score("{1/1 = C} E4 E5"), &scale("partch-43"));
    assert_eq!(
        (found.len(), found[0].message.starts_with("tuned E as 5/4, rather than 9/7 or ")),
        (1, true)
    );
}

#[test]
fn a_note_far_from_every_degree_is_an_error() {
    assert_eq!(codes_with("{1/1 = C} C#4 C#5", &scale("ptolemy")), "not-in-scale");
}

/// Why a Scala file should be refused, if it should. This uses plain string tests and none of the
/// library's code.
fn expected_cause(file: &[u8]) -> Option<&'static str> {
    let text = String::from_utf8_lossy(file);
    let lines: Vec<_> = text
        .lines()
        .map(str::trim)
        .filter(|line| !line.starts_with('!'))
        .skip(1)
        .filter(|line| !line.is_empty())
        .collect();
    let count: usize = lines[0].split_whitespace().next().unwrap().parse().unwrap();
    let values = lines[1..=count].iter().map(|line| {
        line.split('!')
            .next()
            .unwrap()
            .replace(" / ", "/")
            .split_whitespace()
            .next()
            .unwrap()
            .to_owned()
    });
    let mut sizes = Vec::new();
    for value in values {
        let terms: Vec<f64> =
            value.split('/').map(|term| term.parse().unwrap_or(f64::NAN)).collect();
        sizes.push(match terms[..] {
            [cents] if value.contains('.') && cents % 1200.0 != 0.0 => return Some("in cents"),
            [cents] if value.contains('.') => (cents / 1200.0).exp2(),
            [whole] => whole,
            [above, below] => above / below,
            _ => return Some("not a ratio"),
        });
    }
    (sizes.last().is_some_and(|&last| last != 2.0)
        && sizes.iter().copied().fold(0.0, f64::max) != 2.0)
        .then_some("repeats at")
}

#[test]
#[ignore = "needs music21's Scala archive, in the package that FJS_MUSIC21 names"]
fn every_scale_of_the_archive_is_read_or_refused_for_its_true_cause() {
    let folder = std::path::Path::new(&std::env::var_os("FJS_MUSIC21").expect("FJS_MUSIC21"))
        .join("scale/scala/scl");
    let mut counts = std::collections::BTreeMap::new();
    for path in folder
        .read_dir()
        .unwrap()
        .map(|entry| entry.unwrap().path())
        .filter(|path| path.extension().is_some_and(|extension| extension == "scl"))
    {
        let file = std::fs::read(&path).unwrap();
        let (expected, found) = (expected_cause(&file), read(&file));
        assert!(
            expected.map_or(found.starts_with("1/1"), |cause| found.contains(cause)),
            "{path:?}: {expected:?}, but {found}"
        );
        *counts.entry(expected.unwrap_or("read")).or_insert(0) += 1;
    }
    println!("{counts:?}");
    assert!(counts.values().sum::<usize>() > 3900);
}

#[test]
fn a_scale_never_retunes_the_exceptions_in_a_converted_score() {
    let options = scale("five-limit");
    for music in ["{1/1 = C} E4:81/64 | E4", "{1/1 = C} E4:81/64"] {
        let once = fjs::convert(score(music), &options).unwrap().bytes;
        let twice = fjs::convert(&once, &options).unwrap();
        assert_eq!((twice.bytes, listed(&twice.diagnostics)), (once, "ignored-scale".into()));
    }
}
