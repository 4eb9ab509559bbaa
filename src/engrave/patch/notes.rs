//! Checks each imported note, tunes it, and swaps its placeholder for its mark.

use quick_xml::escape::partial_escape;
use roxmltree::{Document, Node};

use super::patcher::{Pass, Patcher, bold_figure, offset, placeholder, shift};
use crate::diagnostic::{Code, Diagnostic, Error, counted};
use crate::engrave::content::{Content, NOTE_PLACEHOLDER, NoteContent};
use crate::engrave::errors::failure;
use crate::engrave::measure::{ElementKind, RULER_LENGTH};
use crate::engrave::tree;
use crate::score::TAG;
use crate::theory::{Alter, PitchClass};

/// MuseScore numbers spellings along the fifths, and this is C.
const TPC_OF_C: i64 = 14;
/// The first version that plays quarter-tone signs: MuseScore 4.2. No version after 4.0 has been
/// tested.
const PLAYS_QUARTER_TONES: (u32, u32) = (4, 20);

/// A `<Note>`, and the `<Fingering>` in it that is its placeholder.
#[derive(Clone, Copy)]
struct Imported<'a, 'i> {
    note: Node<'a, 'i>,
    placeholder: Node<'a, 'i>,
}

impl Patcher<'_> {
    pub(super) fn patch_notes(&mut self, document: &Document) -> Result<(), Error> {
        let mut ruled_part = None;
        for (number, Imported { note, placeholder }) in
            gather(document, self.content)?.into_iter().enumerate()
        {
            let content = &self.content.notes[number];
            let has_octave_lines = self.content.parts[content.column.part].has_octave_lines;
            let tuning = tuning(note, content, has_octave_lines)
                .ok_or_else(|| self.content.at(number, changed(content)))?
                - self.played_by_sign(note, content);
            let mut texts = lost_fingerings(note, content) + &self.mark(number);
            // One in each part, since some parts may not be printed.
            if self.pass == Pass::Trial
                && !content.is_hidden
                && ruled_part != Some(content.column.part)
            {
                ruled_part = Some(content.column.part);
                texts += &self.ruler(content.column.part);
            }
            self.replace(placeholder, &texts);
            tree::children(note, "tuning").for_each(|old| self.replace(old, ""));
            let colour = self.colour(ElementKind::Head, number);
            self.append(note, &format!("<tuning>{tuning:.3}</tuning>{colour}"));
            self.move_neighbours(note, number);
        }
        Ok(())
    }

    /// The cents that later versions add to the tuning for a quarter-tone sign.
    fn played_by_sign(&self, note: Node, content: &NoteContent) -> f64 {
        let alter = content.pitch.spelling.alter();
        let has_sign = !alter.is_whole() && tree::child(note, "Accidental").is_some();
        let is_played = has_sign && self.version >= PLAYS_QUARTER_TONES;
        let by_version = if is_played { 100.0 * alter.semitones() } else { 0.0 };
        tree::value(note, "centOffset").unwrap_or(by_version)
    }

    /// A fingering in the LH Guitar style. It is the only text on a note that MuseScore makes room
    /// for on the left and also exports.
    fn fingering(&self, properties: &str) -> String {
        let style = self.spelled("LH Guitar Fingering", "guitar_fingering_lh");
        format!(
            "<Fingering><style>{style}</style><align>right,baseline</align>{properties}</Fingering>"
        )
    }

    fn mark(&self, number: usize) -> String {
        let (content, layout) = (&self.content.notes[number], self.layout.notes[number]);
        let Some(mark) = &content.mark else { return String::new() };
        let place = offset(layout.mark.0, layout.mark.1);
        // MuseScore 4 would not export an invisible mark, so the mark of a hidden note is made
        // transparent instead.
        let look = if content.is_hidden {
            r#"<autoplace>0</autoplace><color r="255" g="255" b="255" a="0"/>"#.to_owned()
        } else {
            self.colour(ElementKind::Mark, number)
        };
        let figure = bold_figure(TAG, mark, layout.size, layout.is_on_line);
        self.fingering(&format!("{place}{look}{figure}"))
    }

    /// Two identical texts a known distance apart, which take no room. They give the scale of the
    /// SVG.
    fn ruler(&self, part: usize) -> String {
        let end = |(end, x): (usize, f64)| {
            let (place, colour) = (offset(x, 0.0), ElementKind::Ruler.colour(2 * part + end));
            self.fingering(&format!("<autoplace>0</autoplace>{place}{colour}<text>1</text>"))
        };
        [0.0, RULER_LENGTH].into_iter().enumerate().map(end).collect()
    }

    /// Moves the note's sign and, once for each chord, the chord and its arpeggio.
    fn move_neighbours(&mut self, note: Node, number: usize) {
        let layout = self.layout.notes[number];
        if let Some(sign) = tree::child(note, "Accidental") {
            self.append(sign, &(shift(layout.sign) + &self.colour(ElementKind::Sign, number)));
        }
        let Some(chord) = note.parent().filter(|&chord| tree::child(chord, "Note") == Some(note))
        else {
            return;
        };
        self.insert_after(note, &shift(layout.chord));
        if let Some(arpeggio) = tree::child(chord, "Arpeggio") {
            self.append(
                arpeggio,
                &(shift(layout.arpeggio) + &self.colour(ElementKind::Arpeggio, number)),
            );
        }
    }
}

/// The imported note for each expected one. Fails unless each was imported exactly once.
fn gather<'a, 'i>(
    document: &'a Document<'i>,
    content: &Content,
) -> Result<Vec<Imported<'a, 'i>>, Error> {
    let mut found: Vec<Vec<Imported>> = vec![Vec::new(); content.notes.len()];
    for fingering in tree::on_staves(document, "Fingering") {
        let slot =
            placeholder(fingering, NOTE_PLACEHOLDER).and_then(|number| found.get_mut(number));
        if let Some((slot, note)) = slot.zip(fingering.parent()) {
            slot.push(Imported { note, placeholder: fingering });
        }
    }
    let Some(first) = found.iter().position(|copies| copies.len() != 1) else {
        return Ok(found.into_iter().flatten().collect());
    };
    let count = found.iter().filter(|copies| copies.len() != 1).count();
    if found.iter().all(Vec::is_empty) {
        return Err(failure("MuseScore made an empty score of this"));
    }
    let verb = if found[first].is_empty() { "lost" } else { "doubled" };
    let message = format!(
        "MuseScore's import {verb} {}; the first is this {}",
        counted(count, "note"),
        content.notes[first].pitch.spelling
    );
    let help = "look there for more than four voices on a staff, notes that overlap in a voice, or an ornament that this MuseScore trips over; or try another MuseScore with `--musescore`";
    Err(content.at(first, Diagnostic::new(Code::MusescoreFailed, message, help)).into())
}

/// The cents that bring a native note to its pitch. `None` if it is another note.
fn tuning(note: Node, content: &NoteContent, has_octave_lines: bool) -> Option<f64> {
    let tpc: i64 = tree::value(note, "tpc2").or_else(|| tree::value(note, "tpc"))?;
    let (imported, spelling) =
        (PitchClass::fifths_above_c(tpc.clamp(-99, 99) - TPC_OF_C), content.pitch.spelling);
    // To MuseScore, a quarter-tone sign stands on a natural note.
    let alter = if spelling.alter().is_whole() { spelling.alter() } else { Alter::NATURAL };
    let semitones = spelling.alter().semitones() - alter.semitones();
    let apart = content.key - semitones - tree::value::<f64>(note, "pitch")?;
    // Under an 8va, MuseScore stores the note as it is printed, and adds the octave in playback.
    let is_same_key = if has_octave_lines { apart % 12.0 == 0.0 } else { apart == 0.0 };
    (is_same_key && imported == PitchClass::new(spelling.letter(), alter))
        .then_some(content.detuning + 100.0 * semitones)
}

fn changed(note: &NoteContent) -> Diagnostic {
    let message = format!("MuseScore's import made another note of this {}", note.pitch.spelling);
    let help = "look there for a triple sharp or flat, or a change of transposition; or try another MuseScore with `--musescore`";
    Diagnostic::new(Code::MusescoreFailed, message, help)
}

/// MuseScore 3.2 imports only a note's last fingering, which is the placeholder.
fn lost_fingerings(note: Node, content: &NoteContent) -> String {
    let kept: Vec<String> =
        tree::children(note, "Fingering").map(|element| tree::words(element, "text")).collect();
    let lost =
        content.fingerings.iter().filter(|&text| !kept.iter().any(|words| words.trim() == text));
    lost.map(|text| format!("<Fingering><text>{}</text></Fingering>", partial_escape(text)))
        .collect()
}
