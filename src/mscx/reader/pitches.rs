//! Works out the written pitch of each note from what MuseScore stores.

use rustc_hash::FxHashMap;

use crate::mscx::pitch::{class_of_tpc, nearest};
use crate::mscx::spans::{ChordSpans, NoteSpans};
use crate::score::{Note, NoteId, Part, Sign, SignKind, SignsInForce, StaffTimeline};
use crate::sort::SharedSort;
use crate::theory::{Alter, Pythagorean, Spelling};

/// `ottavas` gives the octaves that the 8va lines of each staff add.
pub(super) fn spell_notes(
    part: &mut Part,
    spans: &mut [NoteSpans],
    chords: &[ChordSpans],
    ottavas: &StaffTimeline<i8>,
    is_concert_pitch: bool,
) {
    let mut has_quarter_tones = false;
    for (id, spans) in spans.iter_mut().enumerate() {
        let note = &part.notes[id];
        let chord = chords[note.chord as usize];
        spans.octave_shift = ottavas.at(chord.home_staff, chord.moment).copied().unwrap_or(0);
        let transposition = part.transposition(note.staff, note.moment);
        let to_shown = if is_concert_pitch { transposition } else { Pythagorean::UNISON };
        let mut shown = shown_spelling(spans, transposition, is_concert_pitch);
        let half_sign = half_sign(note);
        if let Some(alter) = half_sign {
            (shown, has_quarter_tones) = (shown.with_alter(alter), true);
        }
        let note = &mut part.notes[id];
        note.written = shown + -to_shown + Pythagorean::OCTAVE * spans.octave_shift.into();
        // The file has the sign for concert pitch, but the model needs the one for written pitch.
        if to_shown.fifths() != 0 && note.foreign_sign.is_none() {
            let halves = (2.0 * note.written.alter().semitones()) as i8;
            note.sign = note.sign.map(|sign| Sign::new(Some(halves), sign.is_deliberate));
        }
    }
    if has_quarter_tones || part.has_quarter_tones_in_key() {
        carry_quarter_tones(part, spans, is_concert_pitch);
    }
}

/// The note as the page shows it, without any 8va. Of a note's two spellings MuseScore trusts the
/// one that it shows, and the other may be an enharmonic of what the transposition would give.
fn shown_spelling(
    spans: &NoteSpans,
    transposition: Pythagorean,
    is_concert_pitch: bool,
) -> Spelling {
    let stored = spans.stored;
    if is_concert_pitch {
        return nearest(class_of_tpc(stored.tpc.into()), stored.midi.into());
    }
    let semitones = (transposition.tempered_cents() / 100.0).round() as i64;
    nearest(class_of_tpc(stored.tpc2.into()), i64::from(stored.midi) - semitones)
}

fn half_sign(note: &Note) -> Option<Alter> {
    match note.sign?.kind() {
        SignKind::Ordinary(alter) if !alter.is_whole() => Some(alter),
        _ => None,
    }
}

/// MuseScore stores a quarter tone as a natural with a sign. A player carries that sign through
/// the bar and over a tie, to later notes that are stored as plain naturals.
fn carry_quarter_tones(part: &mut Part, spans: &[NoteSpans], is_concert_pitch: bool) {
    let mut order: Vec<NoteId> = (0..part.notes.len()).collect();
    order.shared_sort_by_key(|&id| (part.notes[id].onset(), part.notes[id].sign.is_none()));
    let mut alters: Vec<Alter> = part.notes.iter().map(|note| note.written.alter()).collect();
    let mut signs: SignsInForce = SignsInForce::new(part);
    let mut tied: FxHashMap<(i64, u32), Alter> = FxHashMap::default();
    for id in order {
        let (note, stored) = (&part.notes[id], spans[id].stored);
        let shown_tpc = if is_concert_pitch { stored.tpc } else { stored.tpc2 };
        let is_plain =
            note.sign.is_none() && class_of_tpc(shown_tpc.into()).alter() == Alter::NATURAL;
        let line = (note.written.step(), note.voice);
        let from_tie = if note.stops_tie { tied.remove(&line) } else { None };
        let carried = from_tie.unwrap_or_else(|| signs.implied(note, note.written));
        if is_plain && !carried.is_whole() {
            alters[id] = carried;
        }
        if note.sign.is_some() || !is_plain && !note.stops_tie {
            signs.print(note, note.written, alters[id]);
        }
        if note.starts_tie {
            tied.insert(line, alters[id]);
        }
    }
    for (note, alter) in part.notes.iter_mut().zip(alters) {
        note.written = note.written.with_alter(alter);
    }
}
