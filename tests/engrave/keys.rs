//! The FJS key on each system, judged from the pages that MuseScore renders.

use std::path::Path;

use fjs::{EngravingFormat, EngravingOptions, KeyChoice};

use crate::page::{Row, Shape, rows};
use crate::real::{engrave_with, fixture, own_export, printable, programs};

const BASS: &str = "`<attributes><clef><sign>F</sign><line>4</line></clef></attributes>`";
const ALTO: &str = "`<attributes><clef><sign>C</sign><line>3</line></clef></attributes>`";
const BREAK: &str = "`<print new-system=\"yes\"/>`";

/// Each system has its keynotes both with and without their signs.
fn changes() -> Vec<u8> {
    printable(&format!(
        "{{1/1 = D}} K2 @ {{FJS key: F#5 C#-5 Bb7}} F#4 F4 B4 Bb4 | C#5 C5 {BASS} F#3 F3 | F#3 C#3 B2 Bb2 \
         | {BREAK} F#3 C3 B2 E3 | K-3 {{FJS key: G5 Ab-5}} Ab3 A3 Eb3 E3 | {ALTO} Ab3 G4 Eb4 E4 \
         | {BREAK} F#4 A3 {{FJS key: D5}} F4 Ab3 | K0 B3 E4 Bb3 D4 | B3 E4 Bb3 D4 \
         | {BREAK} K1 F#4 E4 F4 D4 | {{FJS key: 1}} F#4 E4 F4 D4 | F#4 E4 F4 D4 \
         | {BREAK} F#4 E4 F4 D4"
    ))
}

/// The glyphs of the key signature that starts a row.
fn first_key(row: &Row) -> impl Iterator<Item = &Shape> {
    let first_note = row.all("Note").next().unwrap().left;
    row.all("KeySig").filter(move |glyph| glyph.left < first_note)
}

fn is_digit(glyph: &&Shape) -> bool {
    (0.9..1.1).contains(&glyph.height())
}

fn digit_depths(row: &Row) -> Vec<i64> {
    first_key(row).filter(is_digit).map(Shape::depth).collect()
}

/// The place of each note on one staff through all systems, with the size of any sign before it.
fn notes_and_signs<'a>(rows: impl Iterator<Item = &'a Row>) -> Vec<(i64, Option<[i64; 2]>)> {
    let notes_of = |row: &'a Row| {
        row.all("Note").map(|note| {
            let sign =
                row.all("Accidental").find(|sign| (0.0..1.0).contains(&(note.left - sign.right)));
            let size =
                |sign: &Shape| [sign.width(), sign.height()].map(|x| (x * 10.0).round() as i64);
            (note.depth(), sign.map(size))
        })
    };
    rows.flat_map(notes_of).collect()
}

fn options(format: EngravingFormat, key: KeyChoice) -> EngravingOptions {
    let mut options = EngravingOptions::default();
    (options.format, options.conversion.key) = (format, key);
    options
}

fn check_changes(program: &Path) {
    let kept =
        engrave_with(program, &[&changes()], &options(EngravingFormat::Mscz, KeyChoice::Keep));
    let kept = &kept[0].files[0];
    let pages = engrave_with(program, &[kept], &options(EngravingFormat::Svg, KeyChoice::Keep));
    let printed = rows(&pages[0].files);
    let depths: Vec<Vec<i64>> = printed.iter().map(digit_depths).collect();
    // B, F and C in the treble and the bass; A and G, and then D, in the alto; and no key.
    assert_eq!(depths, [vec![4, 0, 3], vec![6, 2, 5], vec![6, 7], vec![3], vec![]]);
    for row in &printed {
        let glyphs: Vec<&Shape> = row.all("Clef").take(1).chain(first_key(row)).collect();
        assert!(glyphs.windows(2).all(|pair| pair[0].right < pair[1].left), "{glyphs:?}");
        let minuses = row.all("KeySig").filter(|glyph| glyph.height() < 0.3);
        minuses
            .for_each(|minus| assert_eq!(minus.depth().rem_euclid(2), 1, "{minus:?} is on a line"));
    }
    // The file that the user keeps has ordinary key signatures, which MuseScore gets right.
    let ordinary = notes_and_signs(rows(&own_export(program, kept, "svg")).iter());
    assert_eq!(ordinary.iter().filter(|(_, sign)| sign.is_some()).count(), 19);
    assert_eq!(notes_and_signs(printed.iter()), ordinary);
}

#[test]
#[ignore = "needs MuseScore 3 and 4, named by FJS_MUSESCORE3 and FJS_MUSESCORE4"]
fn keys_and_signs_are_right_through_changes_of_clef_and_key() {
    programs().iter().for_each(|program| check_changes(program));
}

/// A flute, a clarinet in B♭, an alto saxophone, a horn in F and a double bass, in C major.
fn check_transposing_staves(program: &Path) {
    let (source, key) =
        (fixture("cases/concert-pitch.mscx"), KeyChoice::Given("E5".parse().unwrap()));
    let mut with_parts = options(EngravingFormat::Svg, key.clone());
    with_parts.parts = true;
    let printed = engrave_with(program, &[&source], &with_parts).remove(0);
    let score = rows(&printed.files);
    assert_eq!(score.iter().map(digit_depths).collect::<Vec<_>>(), [[1], [1], [1], [1], [3]]);
    let parts: Vec<Row> = printed.parts.iter().flat_map(|part| rows(&part.files)).collect();
    let sharps = |row: &Row| first_key(row).filter(|glyph| !is_digit(glyph)).count();
    assert_eq!(parts.iter().map(sharps).collect::<Vec<_>>(), [0, 2, 3, 1, 0]);
    // The players read that E as E, F♯, C♯, B and E.
    assert_eq!(parts.iter().map(digit_depths).collect::<Vec<_>>(), [[1], [0], [3], [4], [3]]);
    let mut keyless = options(EngravingFormat::Svg, KeyChoice::None);
    keyless.parts = true;
    let ordinary = engrave_with(program, &[&source], &keyless).remove(0);
    let ordinary_parts = ordinary.parts.iter().flat_map(|part| rows(&part.files));
    let ordinary: Vec<Row> = rows(&ordinary.files).into_iter().chain(ordinary_parts).collect();
    assert_eq!(notes_and_signs(score.iter().chain(&parts)), notes_and_signs(ordinary.iter()));
}

#[test]
#[ignore = "needs MuseScore 3 and 4, named by FJS_MUSESCORE3 and FJS_MUSESCORE4"]
fn keys_are_right_at_concert_pitch_and_in_transposed_parts() {
    programs().iter().for_each(|program| check_transposing_staves(program));
}
