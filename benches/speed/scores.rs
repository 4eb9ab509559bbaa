//! Scores to measure on.

use std::iter::{once, repeat_n};

use fjs::{Container, Options};

/// Three tunings of each of the twelve pitches, from C up.
const TUNINGS: [[&str; 3]; 12] = [
    ["1/1", "1/1", "63/32"],
    ["135/128", "16/15", "21/20"],
    ["9/8", "9/8", "10/9"],
    ["6/5", "32/27", "7/6"],
    ["5/4", "5/4", "81/64"],
    ["4/3", "4/3", "21/16"],
    ["45/32", "7/5", "11/8"],
    ["3/2", "3/2", "40/27"],
    ["8/5", "25/16", "13/8"],
    ["5/3", "5/3", "27/16"],
    ["9/5", "16/9", "7/4"],
    ["15/8", "15/8", "243/128"],
];
const STEPS: [(&str, i64); 7] =
    [("C", 0), ("D", 2), ("E", 4), ("F", 5), ("G", 7), ("A", 9), ("B", 11)];
const TONIC: &str =
    "<direction><direction-type><words>1/1 = C</words></direction-type></direction>";

#[derive(Clone, Copy)]
pub(crate) struct Shape {
    pub(crate) parts: usize,
    pub(crate) bars: usize,
    pub(crate) voices: usize,
    /// In each voice.
    pub(crate) chords_in_bar: usize,
    pub(crate) notes_in_chord: usize,
    /// The number of grace notes at the start of each voice in each bar.
    pub(crate) graces: usize,
    /// Whether the ratios are lyrics instead of fingerings.
    pub(crate) has_lyrics: bool,
}

impl Shape {
    pub(crate) const QUARTET: Self = Self {
        parts: 4,
        bars: 1000,
        voices: 1,
        chords_in_bar: 5,
        notes_in_chord: 1,
        graces: 0,
        has_lyrics: false,
    };
}

/// A number below `choices`, made by hashing `count`, so that every run uses the same scores.
fn pseudo_random(count: usize, choices: usize) -> usize {
    ((count as u64).wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 40) as usize % choices
}

fn fingering(semitone: i64, count: usize) -> String {
    let ratio = TUNINGS[semitone.rem_euclid(12) as usize][pseudo_random(count * 7 + 1, 3)];
    format!("<notations><technical><fingering>{ratio}</fingering></technical></notations>")
}

/// Always the first tuning, because lyrics that give two tunings to one pitch are ambiguous.
fn lyric(semitone: i64) -> String {
    format!("<lyric><text>{}</text></lyric>", TUNINGS[semitone as usize][0])
}

/// A score laid out as MuseScore writes one, with a ratio on every note.
pub(crate) fn generated(shape: Shape) -> String {
    let entry = |part: usize| {
        format!("<score-part id=\"P{part}\"><part-name>Part {part}</part-name></score-part>\n")
    };
    let list: String = (0..shape.parts).map(entry).collect();
    let mut xml = format!(
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<score-partwise version=\"4.0\">\n<part-list>{list}</part-list>\n"
    );
    let mut count = 0;
    for part in 0..shape.parts {
        xml += &format!("  <part id=\"P{part}\">\n");
        for bar in 0..shape.bars {
            xml += &format!("    <measure number=\"{}\" width=\"240.50\">\n", bar + 1);
            match bar {
                0 => xml.extend(["<attributes><divisions>2</divisions></attributes>", TONIC]),
                _ if bar % 16 == 0 => {
                    xml += "<direction><direction-type><rehearsal>A</rehearsal></direction-type></direction>"
                }
                _ => {}
            }
            xml += &bar_notes(shape, &mut count);
            xml += "    </measure>\n";
        }
        xml += "  </part>\n";
    }
    xml + "</score-partwise>\n"
}

/// The notes of one bar. `count` is the number of notes in the score so far, which picks each pitch.
fn bar_notes(shape: Shape, count: &mut usize) -> String {
    let mut xml = String::new();
    for voice in 1..=shape.voices {
        if voice > 1 {
            xml +=
                &format!("      <backup><duration>{}</duration></backup>\n", shape.chords_in_bar);
        }
        let graces = repeat_n(NoteKind::Grace, shape.graces);
        let chord = once(NoteKind::StartsChord)
            .chain(repeat_n(NoteKind::JoinsChord, shape.notes_in_chord - 1));
        for kind in graces.chain(repeat_n(chord, shape.chords_in_bar).flatten()) {
            xml += &note(*count, voice, kind, shape.has_lyrics);
            *count += 1;
        }
    }
    xml
}

#[derive(Clone, Copy)]
enum NoteKind {
    Grace,
    StartsChord,
    JoinsChord,
}

fn note(count: usize, voice: usize, kind: NoteKind, has_lyric: bool) -> String {
    const DURATION: &str = "<duration>1</duration>";
    let (step, semitone) = STEPS[pseudo_random(count, 7)];
    let octave = 3 + pseudo_random(count * 3 + 2, 3);
    let (first_child, duration) = match kind {
        NoteKind::Grace => ("<grace/>", ""),
        NoteKind::StartsChord => ("", DURATION),
        NoteKind::JoinsChord => ("<chord/>", DURATION),
    };
    format!(
        r#"      <note default-x="80.72" default-y="-15.00">{first_child}
        <pitch>
          <step>{step}</step>
          <octave>{octave}</octave>
          </pitch>
        {duration}
        <voice>{voice}</voice>
        <type>eighth</type>
        <stem>up</stem>
        <beam number="1">continue</beam>
        {}
        </note>
"#,
        if has_lyric { lyric(semitone) } else { fingering(semitone, count) }
    )
}

/// A real score in concert pitch, with C as 1/1 and a ratio on every note.
pub(crate) fn tuned(file: &[u8]) -> String {
    let mut options = Options::default();
    options.container = Some(Container::Plain);
    let plain =
        String::from_utf8(fjs::convert(file, &options).expect("a score").bytes).expect("UTF-8");
    let inside = |note: &str, name: &str| {
        Some(note.split_once(&format!("<{name}>"))?.1.split_once('<')?.0.trim().to_owned())
    };
    let mut xml = String::new();
    for (count, note) in plain.split_inclusive("</note>").enumerate() {
        let step =
            inside(note, "step").and_then(|step| STEPS.into_iter().find(|(name, _)| *name == step));
        let alter: i64 =
            inside(note, "alter").map_or(0, |alter| alter.parse().expect("a whole alter"));
        let end = note.find("<lyric").unwrap_or(note.len().saturating_sub("</note>".len()));
        xml.extend([
            &note[..end],
            &step.map(|(_, semitone)| fingering(semitone + alter, count)).unwrap_or_default(),
            &note[end..],
        ]);
    }
    xml.replacen("</attributes>", &format!("</attributes>{TONIC}"), 1)
}
