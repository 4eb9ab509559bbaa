//! Labels each note with its ratio. It uses lyrics only where they will be matched to the right
//! notes when read again, and fingerings elsewhere.

use std::ops::Range;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::{PartPlanner, RatioLabel};
use crate::diagnostic::Code;
use crate::options::RatioForm;
use crate::score::{Meaning, NoteId, Problem, TextKind};
use crate::sort::SharedSort;
use crate::theory::Interval;

/// The most verses for one chord. With more, it is too hard to see which ratio belongs to which
/// note.
const MOST_VERSES: usize = 8;

pub(super) fn label_notes(planner: &PartPlanner, problems: &mut Vec<Problem>) -> Vec<RatioLabel> {
    let texts = texts(planner, problems);
    let (first_verse, mut labels) = (last_verse(planner) + 1, Vec::new());
    for chord in planner.part.chords() {
        let mut notes: Vec<(NoteId, &Rc<str>)> =
            chord.clone().filter_map(|id| Some((id, texts[id].as_ref()?))).collect();
        if planner.options.ratio_form == RatioForm::Lyrics && suits_lyrics(planner, chord.clone()) {
            notes.shared_sort_by_key(|&(id, _)| -planner.spellings[id].step());
            labels.extend((first_verse..).zip(notes).map(|(verse, (_, text))| RatioLabel {
                note: chord.start,
                text: Rc::clone(text),
                verse: Some(verse),
            }));
        } else {
            labels.extend(notes.into_iter().map(|(note, text)| RatioLabel {
                note,
                text: Rc::clone(text),
                verse: None,
            }));
        }
    }
    labels
}

fn texts(planner: &PartPlanner, problems: &mut Vec<Problem>) -> Vec<Option<Rc<str>>> {
    let (part, declarations) = (planner.part, planner.declarations);
    let mut known: FxHashMap<Interval, Option<Rc<str>>> = FxHashMap::default();
    let text = |id: NoteId| {
        let note = &part.notes[id];
        let interval = &planner.analyzed.pitches[id]
            .moved(part.transposition(note.staff, note.moment))
            - declarations.tonic(note.moment);
        let typed = |interval: &Interval| {
            declarations.dialect.ratio(interval)?.reduced().to_parsable_text().map(Rc::from)
        };
        let text = known.entry(interval).or_insert_with_key(typed).clone();
        if text.is_none() {
            let message = format!("this {} has no ratio that can be written", note.written);
            let help = "a quarter tone, or a pitch with over 1,000 of one prime, can be kept only as FJS notation";
            problems.push(Problem::new(Code::LimitExceeded, message, help).at(part.place(id)));
        }
        text
    };
    (0..part.notes.len()).map(text).collect()
}

/// The last verse in the part that has words.
fn last_verse(planner: &PartPlanner) -> usize {
    let in_part = planner
        .score
        .annotations()
        .filter(|(_, text, _)| text.place.part() == Some(planner.part.index));
    let verses = in_part.filter_map(|(_, text, meaning)| match text.kind {
        TextKind::Lyric { verse, .. } if !matches!(meaning, Meaning::Ratios(_)) => {
            Some(verse as usize)
        }
        _ => None,
    });
    verses.max().unwrap_or_default()
}

/// Whether a chord's ratios can be lyrics. Lyrics are matched by pitch class, so notes of one class
/// must agree. MuseScore 3 drops lyrics on grace notes.
fn suits_lyrics(planner: &PartPlanner, chord: Range<NoteId>) -> bool {
    let (notes, pitches) = (&planner.part.notes[chord.clone()], &planner.analyzed.pitches[chord]);
    let are_told_apart = || {
        pitches.iter().all(|one| {
            pitches.iter().all(|other| {
                one.spelling.class() != other.spelling.class() || one.accidental == other.accidental
            })
        })
    };
    let is_plain =
        notes.iter().all(|note| note.grace == 0 && !note.is_hidden && note.foreign_sign.is_none());
    is_plain && notes.len() <= MOST_VERSES && are_told_apart()
}
