//! Writes one `<KeySig>`. An FJS key becomes a custom key signature, which MuseScore repeats on
//! each system. Lengths are in staff spaces, and depths in steps below the top line.
//!
//! Each glyph of a custom key also tells MuseScore the sharp or flat of the letter on whose line it
//! stands: a digit or a bracket says natural, and the last glyph wins. So the ordinary signs are
//! listed last, though they are drawn first.

use crate::mscx::pitch::{letter_of_step, sign_name};
use crate::mscx::version::Version;
use crate::score::OrdinaryKey;
use crate::theory::{Alter, Letter, PitchClass};

/// MuseScore 4 leaves this much after each glyph, unless the style says otherwise.
pub(super) const USUAL_GAP: f64 = 0.3;
const GAP_AFTER_SIGN: f64 = 0.2;
const GAP_BEFORE_ENTRY: f64 = 0.35;
const GAP_IN_ENTRY: f64 = 0.1;
const BRACKET_WIDTH: f64 = 0.42;
/// The digits of figured bass, with their widths. MuseScore 3.2 has those of fingerings only up to 5.
const DIGITS: [(&str, f64); 10] = [
    ("figbass0", 0.86),
    ("figbass1", 0.47),
    ("figbass2", 0.81),
    ("figbass3", 0.74),
    ("figbass4", 0.78),
    ("figbass5", 0.74),
    ("figbass6", 0.78),
    ("figbass7", 0.79),
    ("figbass8", 0.77),
    ("figbass9", 0.78),
];
/// For the letter on a clef's top line, from C to B, the depths of the highest sharp and of the
/// highest flat that MuseScore puts in a key signature.
const HIGHEST: [(i64, i64); 7] = [(-1, 1), (-1, -1), (0, 0), (-1, 1), (0, 2), (1, 3), (0, 0)];

/// What a key signature shows.
#[derive(Clone, Default)]
pub(super) struct ShownKey {
    pub(super) ordinary: OrdinaryKey,
    /// Each pitch of the FJS key, with its mark.
    pub(super) entries: Vec<(PitchClass, String)>,
    /// An earlier key, whose signs get naturals.
    pub(super) cancelled: OrdinaryKey,
}

/// Where a key signature is to stand.
#[derive(Clone, Copy)]
pub(super) struct KeyContext {
    pub(super) version: Version,
    /// The note on the top line, in steps above middle C.
    pub(super) top_line: i64,
    /// What the style leaves between the glyphs of a key.
    pub(super) gap: f64,
    /// The interval from the shown key to the concert one, in fifths.
    pub(super) fifths_to_concert: i64,
    /// The key is new, and so is announced at the end of the system before.
    pub(super) is_announced: bool,
}

struct Glyph {
    name: &'static str,
    x: f64,
    width: f64,
    depth: i64,
}

/// The glyphs of a key so far, from the left.
#[derive(Default)]
struct Row {
    glyphs: Vec<Glyph>,
    end: f64,
}

impl Row {
    fn push(&mut self, name: &'static str, width: f64, depth: i64, gap_after: f64) {
        self.glyphs.push(Glyph { name, x: self.end, width, depth });
        self.end += width + gap_after;
    }

    fn push_sign(&mut self, alter: Alter, depth: i64, gap_after: f64) -> Option<()> {
        let width = match (alter.semitones() * 2.0) as i64 {
            0 | 1 => 0.7,
            -2 | -1 => 0.85,
            2 => 0.98,
            4 => 1.1,
            _ => 1.5,
        };
        // MuseScore 3.2 has no triple signs.
        let name = sign_name(alter).filter(|name| !name.contains("Triple"))?;
        self.push(name, width, depth, gap_after);
        Some(())
    }

    /// A digit stands on its baseline, so it is written a step below the line that it is to cover.
    fn push_character(&mut self, character: char, depth: i64) -> Option<()> {
        let ((name, width), depth) = match character {
            // On a staff line a minus would vanish, so there it is raised into the space above.
            '−' => (("fingeringSubstitutionDash", 0.79), depth + depth.rem_euclid(2)),
            '/' => (("timeSigFractionalSlash", 1.52), depth),
            ',' => (("timeSigComma", 0.68), depth + 1),
            _ => (DIGITS[character.to_digit(10)? as usize], depth + 1),
        };
        self.push(name, width, depth, GAP_IN_ENTRY);
        Some(())
    }
}

/// The number of sharps, or minus that of flats, if MuseScore has this key among its ordinary ones.
pub(super) fn fifths(key: OrdinaryKey) -> Option<i64> {
    (-7..=7).find(|&fifths| has_same_signs(key, OrdinaryKey::of_fifths(fifths, false)))
}

pub(super) fn has_same_signs(one: OrdinaryKey, other: OrdinaryKey) -> bool {
    Letter::all().all(|letter| one.alter(letter) == other.alter(letter))
}

/// The signs of a key in the order of printing: any flats from B, and then any sharps from F.
fn signs(key: OrdinaryKey) -> impl Iterator<Item = (Letter, Alter)> {
    let in_fifths = (-1..6).map(|fifths| PitchClass::fifths_above_c(fifths).letter());
    let all = in_fifths.map(move |letter| (letter, key.alter(letter)));
    let flats = all.clone().rev().filter(|(_, alter)| alter.semitones() < 0.0);
    flats.chain(all.filter(|(_, alter)| alter.semitones() > 0.0))
}

impl ShownKey {
    /// Whether it looks the same as another.
    pub(super) fn shows(&self, other: &Self) -> bool {
        self.entries == other.entries
            && has_same_signs(self.ordinary, other.ordinary)
            && has_same_signs(self.cancelled, other.cancelled)
    }

    /// Whether it needs a custom key signature.
    pub(super) fn is_custom(&self) -> bool {
        !self.entries.is_empty()
            || fifths(self.ordinary).is_none()
            || signs(self.cancelled).next().is_some()
    }

    /// `None` if the music fonts lack a character of it, such as π.
    pub(super) fn xml(&self, context: KeyContext) -> Option<String> {
        let content = match fifths(self.ordinary) {
            Some(fifths) if !self.is_custom() => context.ordinary_key(fifths),
            _ => "<custom>1</custom>".to_owned() + &context.custom_key(&self.glyphs(context)?),
        };
        let courtesy =
            if context.is_announced { "" } else { "<showCourtesySig>0</showCourtesySig>" };
        Some(format!("<KeySig>{content}{courtesy}</KeySig>"))
    }

    /// The glyphs in the order in which they must be listed.
    fn glyphs(&self, context: KeyContext) -> Option<Vec<Glyph>> {
        let mut row = Row::default();
        let is_flat = |alter: Alter| alter.semitones() < 0.0;
        for (letter, alter) in signs(self.cancelled) {
            row.push_sign(Alter::NATURAL, context.depth(letter, is_flat(alter)), USUAL_GAP)?;
        }
        for (letter, alter) in signs(self.ordinary) {
            row.push_sign(alter, context.depth(letter, is_flat(alter)), GAP_AFTER_SIGN)?;
        }
        let ordinary = std::mem::take(&mut row.glyphs);
        let has_flats = signs(self.ordinary).any(|(_, alter)| is_flat(alter));
        for (class, mark) in &self.entries {
            let depth = context.depth(class.letter(), has_flats);
            row.end += if row.end > 0.0 { GAP_BEFORE_ENTRY } else { 0.0 };
            mark.chars().try_for_each(|character| row.push_character(character, depth))?;
            if class.alter() != self.ordinary.alter(class.letter()) {
                row.push("accidentalParensLeft", BRACKET_WIDTH, depth, GAP_IN_ENTRY);
                row.push_sign(class.alter(), depth, GAP_IN_ENTRY)?;
                row.push("accidentalParensRight", BRACKET_WIDTH, depth, GAP_IN_ENTRY);
            }
        }
        row.glyphs.extend(ordinary);
        Some(row.glyphs)
    }
}

impl KeyContext {
    /// Where the sharp or the flat of a letter stands in a key signature.
    fn depth(self, letter: Letter, is_flat: bool) -> i64 {
        let (sharp, flat) = HIGHEST[self.top_line.rem_euclid(7) as usize];
        let highest = if is_flat { flat } else { sharp };
        (self.top_line - letter.index() as i64 - highest).rem_euclid(7) + highest
    }

    fn ordinary_key(self, fifths: i64) -> String {
        if Version::parse("4.10").is_some_and(|first| self.version < first) {
            return format!("<accidental>{fifths}</accidental>");
        }
        let concert = within_seven(fifths + self.fifths_to_concert);
        format!("<concertKey>{concert}</concertKey><actualKey>{fifths}</actualKey>")
    }

    /// MuseScore 3 reads each glyph's `<pos>`. MuseScore 4 reads its `<def>`, which gives a letter
    /// and the distance from where the glyph would follow the one before. Either program may open a
    /// file in MuseScore 3's format, so such a file gets both elements.
    fn custom_key(self, glyphs: &[Glyph]) -> String {
        let (mut xml, mut next_x) = (String::new(), 0.0);
        for &Glyph { name, x, width, depth } in glyphs {
            let Some(letter) = letter_of_step(self.top_line - depth) else { continue };
            let octaves = (depth - self.depth(letter, name.contains("Flat"))) / 7;
            let (degree, shift, y) = (letter.index(), x - next_x, depth as f64 / 2.0);
            let def = format!(r#"<def degree="{degree}" xAlt="{shift:.2}" octAlt="{octaves}"/>"#);
            xml += &match self.version.is_musescore_3() {
                true => {
                    format!(r#"<KeySym><sym>{name}</sym><pos x="{x:.2}" y="{y}"/>{def}</KeySym>"#)
                }
                false => format!("<CustDef><sym>{name}</sym>{def}</CustDef>"),
            };
            next_x = x + width + self.gap;
        }
        xml
    }
}

/// A key of more than seven sharps or flats, as the one that sounds the same on a piano.
pub(super) fn within_seven(fifths: i64) -> i64 {
    if fifths.abs() <= 7 { fifths } else { (fifths + 6).rem_euclid(12) - 6 }
}

#[test]
fn letters_stand_where_their_signs_would() {
    let depths = |top_line, letters: &str, is_flat| -> Vec<i64> {
        let (version, gap) = (Version::default(), USUAL_GAP);
        let context =
            KeyContext { version, top_line, gap, fifths_to_concert: 0, is_announced: true };
        letters.chars().filter_map(Letter::named).map(|name| context.depth(name, is_flat)).collect()
    };
    let (treble, bass, alto, tenor) = (10, -2, 4, 2);
    assert_eq!(depths(treble, "FCGDAEB", false), [0, 3, -1, 2, 5, 1, 4]);
    assert_eq!(depths(treble, "BEADGCF", true), [4, 1, 5, 2, 6, 3, 7]);
    assert_eq!(depths(bass, "FCGDAEB", false), [2, 5, 1, 4, 7, 3, 6]);
    assert_eq!(depths(bass, "BEADGCF", true), [6, 3, 7, 4, 8, 5, 9]);
    assert_eq!(depths(alto, "FCGDAEB", false), [1, 4, 0, 3, 6, 2, 5]);
    assert_eq!(depths(tenor, "FCGDAEB", false), [6, 2, 5, 1, 4, 0, 3]);
    assert_eq!(depths(tenor, "BEADGCF", true), [3, 0, 4, 1, 5, 2, 6]);
}
