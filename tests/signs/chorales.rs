//! Real chorales, with a random sign on every note.

use std::io::Read;
use std::path::{Path, PathBuf};
use std::{env, fs};

use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};
use roxmltree::{Document, Node, ParsingOptions};

use crate::values::{Exponents, Sign, signs};
use crate::*;

/// One in this many chorales is taken, unless `FJS_CORPUS` is `all`.
const STRIDE: usize = 8;

/// A chorale with its new signs.
#[derive(Default)]
struct Signed {
    musicxml: String,
    /// The same notes one after another, as [`build`] takes them.
    music: String,
    pitches: Vec<Exponents>,
}

fn read(path: &Path) -> Option<String> {
    if path.extension()? != "mxl" {
        return fs::read_to_string(path).ok().filter(|text| text.contains("<score-partwise"));
    }
    let mut archive = zip::ZipArchive::new(fs::File::open(path).unwrap()).unwrap();
    (0..archive.len()).find_map(|index| {
        let mut text = String::new();
        archive.by_index(index).unwrap().read_to_string(&mut text).ok()?;
        text.contains("<score-partwise").then_some(text)
    })
}

fn child<'a>(node: Node<'a, 'a>, name: &str) -> Option<Node<'a, 'a>> {
    node.children().find(|child| child.has_tag_name(name))
}

fn with_random_signs(xml: &str, signs: &[Sign], random: &mut ChaCha8Rng) -> Signed {
    let options = ParsingOptions { allow_dtd: true, ..ParsingOptions::default() };
    let document = Document::parse_with_options(xml, options).unwrap();
    let (mut signed, mut edits, mut bar) = (Signed::default(), Vec::new(), None);
    for pitch in document.descendants().filter(|node| node.has_tag_name("pitch")) {
        let (note, text) = (pitch.parent().unwrap(), |name| child(pitch, name)?.text());
        let (letter, octave) = (text("step").unwrap(), text("octave").unwrap());
        let own = text("alter").map_or(0, |alter| alter.parse::<f64>().unwrap() as i64);
        let sign = &signs[random.next_u32() as usize % signs.len()];
        let sharps = sign.sharps.unwrap_or(own);
        let plain = Exponents::of_note(letter.parse().unwrap(), sharps, octave.parse().unwrap());
        signed.pitches.push(plain.times(sign.comma, 1));
        // Some programs store the sharps of such a sign, and others store a natural.
        let alter =
            if sign.sharps.is_some() && random.next_u32().is_multiple_of(2) { 0 } else { sharps };
        let mut accidentals = format!(r#"<accidental smufl="{}">other</accidental>"#, sign.glyph);
        let mut symbol = String::new();
        if sign.sharps.is_none() && own != 0 {
            let index = (own + 2) as usize;
            let name = ["flat-flat", "flat", "", "sharp", "double-sharp"][index];
            accidentals += &format!("<accidental>{name}</accidental>");
            symbol = format!(",&{}", ["DoubleFlat", "Flat", "", "Sharp", "DoubleSharp"][index]);
        }
        let new = format!(
            "<pitch><step>{letter}</step><alter>{alter}</alter><octave>{octave}</octave></pitch>"
        );
        edits.push((pitch.range(), new));
        let before = note.children().rfind(|child| {
            ["pitch", "duration", "tie", "voice", "type", "dot"].contains(&child.tag_name().name())
        });
        let end = before.unwrap().range().end;
        edits.push((child(note, "accidental").map_or(end..end, |old| old.range()), accidentals));
        if bar.replace(note.parent()).is_some_and(|last| last != note.parent()) {
            signed.music += " |";
        }
        signed.music += &format!(" {letter}{octave},@{}{symbol}", sign.glyph);
    }
    signed.musicxml = xml.to_owned();
    edits.into_iter().rev().for_each(|(range, new)| signed.musicxml.replace_range(range, &new));
    signed
}

/// How many cents above the Pythagorean middle C MuseScore 3 plays each note.
fn played_cents(mscx: &str) -> Vec<f64> {
    let c = 6900.0 - Exponents::of_note('A', 0, 4).cents();
    let document = Document::parse(mscx).unwrap();
    let cents = |note: Node| {
        let number =
            |name| child(note, name).map_or(0.0, |node| node.text().unwrap().parse().unwrap());
        100.0 * number("pitch") + number("tuning") - c
    };
    document.descendants().filter(|node| node.has_tag_name("Note")).map(cents).collect()
}

#[test]
#[ignore = "needs music21's scores, whose folder FJS_MUSIC21 names"]
fn chorales_with_random_signs_convert_with_no_pitch_wrong() {
    let folder =
        PathBuf::from(env::var_os("FJS_MUSIC21").expect("FJS_MUSIC21")).join("corpus/bach");
    let mut paths: Vec<PathBuf> =
        fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).collect();
    paths.sort();
    let stride =
        if env::var_os("FJS_CORPUS").is_some_and(|choice| choice == "all") { 1 } else { STRIDE };
    let signs: Vec<Sign> = signs().into_iter().filter(|sign| !sign.is_johnston).collect();
    let (mut scores, mut notes) = (0, 0);
    for (seed, path) in (0..).zip(&paths).step_by(stride) {
        let Some(xml) = read(path).filter(|xml| !xml.contains("<transpose")) else { continue };
        let signed = with_random_signs(&xml, &signs, &mut ChaCha8Rng::seed_from_u64(seed));
        let outputs = [&signed.musicxml, &mscx(&signed.music)]
            .map(|score| converted(score, &Options::default()));
        for output in &outputs {
            assert!(Exponents::of_score(output) == signed.pitches, "{path:?}");
            assert!(!has_foreign_sign(output), "{path:?}");
        }
        for (played, meant) in played_cents(&outputs[1]).into_iter().zip(&signed.pitches) {
            assert!((played - meant.cents()).abs() < 0.03, "{path:?}");
        }
        (scores, notes) = (scores + 1, notes + signed.pitches.len());
    }
    println!("{scores} chorales with {notes} notes, each in both formats");
    assert!(scores > 10);
}
