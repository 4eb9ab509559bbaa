//! Writes scores of hard chords in MuseScore 3's format.
//!
//! A bar is a string. `|` parts its voices and a space its chords. A chord is its notes joined by
//! `+`, after any of: `^` and `_` for a stem up or down, `~` for an arpeggio, `g` for a grace note,
//! `w`, `h` or `e` for a whole, half or eighth note, and `d` for a dot. A note is like `F#4` or
//! `Bb4:7`.

use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};

pub(crate) const HARD_BARS: [&str; 29] = [
    "E4:5 B4:−5 F#5:5 Bb4:7",
    "C4:5 A3:−7 A5:11 Eb6:−5",
    "C4+E4:5+G4+Bb4:7 D4:5+F4:7+A4:11+C5:13 hE4:−5+G4:−7+B4:−11",
    "F4:5+G4:7 D5:5+E5:7 ^B4:5+C5 _E4+F4:7",
    "F4:5+G4 D5+E5:7 _G4:5+A4:7 ^F5:11+G5:13",
    "hE4:5+F4:7+G4:11+A4:13 hC5:5+D5:7+E5:11+F5:13",
    "wF4:5+G4:7",
    "wD5:5+E5:7",
    "F#4:5+A4:7 Eb4+G4:5 D4:5+F#5 C#5+E5:5+G#5",
    "hD#4:5+F#4:7+A#4:11 hEb5:−5+Gb5+Bb5:7",
    "hF#4:5+G#4 hDb5+Eb5:7",
    "hC4:5+E4+G#4+Bb4:7+D5:5+F#5:11 hBbb4:−25+F##5:125",
    "C5:5 D5:7 F#5:5 G4:11|A4:7 C5:−5 D#5 A4:13",
    "A4:5 B4:5 hC#5:5|A4:7 B4:1 C#5:7 F4:5",
    "E4:5+G4:7 hC5:5+E5 F4:5|F4:11+A4 hBb4:7+D5:−5 C5:7",
    "eE4:5+F4:7 eA5:5+B5:7 eG4:11+A4:5 eF5:5 eD5:5+E5:7 eC4:5 eB4:5+C5:7 eD4:7",
    "A3:5+B3:7 A5:5+B5:7 G3:5+C4:7 B5:11+E6:5",
    "h~C4:5+E4:7+G4+C5:5 h~D4+F#4:5+A4:7+C#5",
    "E4:5,7,11−13 F#4:−125 G4:17,19+B4:5,23−7 A4:1001+B4:−5,17",
    "eE5:25 eD5:−35 eC#5:11 eB4:−5 eAb4:−7 eG4:13 eF4:−55 eE4:49",
    "gD5:5 C5 gF#5:7 E5 gA4:−5 G4 gBb4:7+D5:11 A4",
    "gD5 C5:5 gF5:7 E5:5 gF4 G4:−7 gC5 Bb4:7",
    "gE5:5 gD5:7 hC5:11 gG4:5 gA4:−5 gB4:7 hC5:5+E5:7",
    "hG4:5+B4+D5:7 hF4+Ab4+C5:5+Eb5",
    "A4:−5 eB4:5,7 eC4:5 hA5:11|A4:−7 eB4:−5 eC4:7 hA5:5",
    "wA4:5|wA4:7",
    "dA4:5 eB4:5 G4:5 E4|A4:7 F4 dG4:7 eE4",
    "dB4:5 eC5 hC#5:5|dB4:7 eG4 hC5:7",
    "~E4:−125+G4 ~E4:5,7+G4+B4 eE4+G4 e~E4:5+F4:7+G4:11 e~E4+G4:−35 eE4",
];

/// Bars of four chords, each of up to four notes, and every third bar in two voices. The last
/// has dotted unisons, which the versions of MuseScore arrange differently.
pub(crate) fn random_bars(count: usize) -> Vec<String> {
    let mut random = ChaCha8Rng::seed_from_u64(1);
    let mut below = move |limit: usize| random.next_u32() as usize % limit;
    let mut chord = |lowest: usize, most: usize| {
        let mut step = lowest + below(8);
        let notes = (0..=below(most)).map(|_| {
            step += 1 + below(3);
            let sign = ["", "", "", "", "#", "b"][below(6)];
            let mark = ["", "", ":5", ":−5", ":7", ":11", ":25", ":5−7"][below(8)];
            format!("{}{sign}{}{mark}", &"CDEFGAB"[step % 7..][..1], step / 7)
        });
        notes.collect::<Vec<_>>().join("+")
    };
    let mut voice = |lowest, most| [(); 4].map(|()| chord(lowest, most)).join(" ");
    let bar = |bar| match bar % 3 {
        0 => format!("{}|{}", voice(30, 2), voice(26, 2)),
        _ => voice(26, 4),
    };
    let dotted = "dA4:5+C5 eB4 G4:5+B4 E4|A4:7 F4 dG4:7 eE4";
    (0..count).map(bar).chain([dotted.to_owned()]).collect()
}

/// The marks have no position yet, and MuseScore has yet to add the sharps and flats.
pub(crate) fn score(bars: &[impl AsRef<str>]) -> String {
    let mut start = "<TimeSig><sigN>4</sigN><sigD>4</sigD></TimeSig>\
                     <StaffText><text>1/1 = C</text></StaffText>";
    let mut music = String::new();
    for bar in bars {
        music += "<Measure>";
        for voice in bar.as_ref().split('|') {
            let chords: String = voice.split(' ').map(chord).collect();
            music += &format!("<voice>{}{chords}</voice>", std::mem::take(&mut start));
        }
        music += "</Measure>\n";
    }
    format!(
        r#"<?xml version="1.0" encoding="UTF-8"?>
<museScore version="3.01"><Score><Division>480</Division>
<Part><Staff id="1"><StaffType group="pitched"/></Staff><Instrument><Channel/></Instrument></Part>
<Staff id="1">{music}</Staff></Score></museScore>"#
    )
}

pub(crate) fn on_small_staff(score: &str) -> String {
    score.replace(r#""pitched"/>"#, r#""pitched"><small>1</small></StaffType>"#)
}

fn chord(text: &str) -> String {
    let (flags, notes) = text.split_at(text.find(|c: char| c.is_ascii_uppercase()).unwrap());
    let (mut length, mut before, mut after) = ("quarter", "", "");
    let mut dots = "";
    for flag in flags.chars() {
        match flag {
            'w' => length = "whole",
            'h' => length = "half",
            'e' => length = "eighth",
            'd' => dots = "<dots>1</dots>",
            'g' => (length, before) = ("eighth", "<acciaccatura/>"),
            '^' => before = "<StemDirection>up</StemDirection>",
            '_' => before = "<StemDirection>down</StemDirection>",
            '~' => after = "<Arpeggio><subtype>0</subtype></Arpeggio>",
            _ => panic!("unknown flag in {text}"),
        }
    }
    let notes: String = notes.split('+').map(note).collect();
    format!("<Chord>{dots}<durationType>{length}</durationType>{before}{notes}{after}</Chord>")
}

fn note(text: &str) -> String {
    let (name, mark) = text.split_once(':').unwrap_or((text, ""));
    let sharps = name.matches('#').count() as i32 - name.matches('b').count() as i32;
    let octave: i32 = name[name.len() - 1..].parse().unwrap();
    let pitch = 12 * (octave + 1) + "C D EF G A B".find(&name[..1]).unwrap() as i32 + sharps;
    let tpc = 13 + "FCGDAEB".find(&name[..1]).unwrap() as i32 + 7 * sharps;
    let mark = match mark {
        "" => String::new(),
        _ => format!("<Fingering><text>\u{2060}{mark}</text></Fingering>"),
    };
    format!("<Note>{mark}<pitch>{pitch}</pitch><tpc>{tpc}</tpc></Note>")
}
