//! Matches the notes of each copy, a player's part or a linked staff, to those of the main score.

use std::collections::VecDeque;

use rustc_hash::{FxHashMap, FxHashSet};

use super::spans::{ScoreCopy, ScoreSpans, Spans};
use crate::diagnostic::{Code, counted, quoted};
use crate::engine::{Analysis, Original};
use crate::options::Options;
use crate::score::{Meaning, Moment, NoteId, Part, Place, Problem, Score, Staff};
use crate::theory::Spelling;

const MAKE_THE_PART_AGAIN: &str =
    "in MuseScore, delete that part under Parts and create it again, so that it follows the score";

/// The notes of one part, with what the file stores for them.
#[derive(Clone, Copy)]
struct Notes<'s> {
    part: &'s Part,
    spans: &'s ScoreSpans,
}

impl Notes<'_> {
    fn home_staff(self, id: NoteId) -> Staff {
        self.spans.chords[self.part.notes[id].chord as usize].home_staff
    }

    fn original_voice(self, id: NoteId) -> u8 {
        self.spans.chords[self.part.notes[id].chord as usize].original_voice
    }

    /// What a note shares with its copy. A copy in another voice, or with an enharmonic spelling,
    /// is still a copy.
    fn identity(self, id: NoteId) -> ((Moment, i32), Staff, i64) {
        let midi = self.spans.parts[self.part.index].notes[id].stored.midi;
        (self.part.notes[id].onset(), self.home_staff(id), midi.into())
    }

    /// A quarter tone is stored as the natural that is shown, so its MIDI number may differ
    /// between a score at concert pitch and a transposed part. Its size in cents does not.
    fn identity_by_cents(self, id: NoteId) -> ((Moment, i32), Staff, i64) {
        let note = &self.part.notes[id];
        let cents = (self.part.concert(note) - Spelling::A4).tempered_cents();
        (note.onset(), self.home_staff(id), cents.round() as i64)
    }
}

/// For each part of `copy`, the notes of the main score that it repeats.
pub(super) fn originals(
    score: &Score,
    spans: &ScoreSpans,
    copy: &ScoreCopy,
) -> Result<Vec<Original>, Problem> {
    let original_of = |part: &Part| {
        let own = &copy.spans.parts[part.index];
        let staves: Vec<Staff> = own.staves.iter().map(|staff| staff.number).collect();
        let Some(original) = own.original else {
            return match part.notes.is_empty() {
                true => Ok(Original { part: None, staves, notes: Vec::new() }),
                false => {
                    Err(unmatched(copy, "it has a staff that is linked to none of the score's"))
                }
            };
        };
        let (main, copied) =
            (Notes { part: &score.parts[original], spans }, Notes { part, spans: &copy.spans });
        let notes = match_notes(main, copied, &staves)
            .map_err(|(cause, place)| unmatched(copy, &cause).at(place))?;
        Ok(Original { part: Some(original), staves, notes })
    };
    copy.score.parts.iter().map(original_of).collect()
}

/// Fails with the first difference, and its place in the main score.
fn match_notes<'s>(
    main: Notes<'s>,
    copy: Notes<'s>,
    staves: &[Staff],
) -> Result<Vec<Option<NoteId>>, (String, Place)> {
    let mut left: Vec<NoteId> =
        (0..main.part.notes.len()).filter(|&id| staves.contains(&main.home_staff(id))).collect();
    let count = copy.part.notes.len();
    if left.len() == count
        && left.iter().enumerate().all(|(id, &original)| {
            copy.identity(id) == main.identity(original)
                && copy.original_voice(id) == main.original_voice(original)
        })
    {
        return Ok(left.into_iter().map(Some).collect());
    }
    let mut originals: Vec<Option<NoteId>> = vec![None; count];
    let identities = [Notes::identity, Notes::identity, Notes::identity_by_cents];
    for (identity, needs_same_voice) in identities.into_iter().zip([true, false, false]) {
        let key = |notes: Notes<'s>, id: NoteId| {
            (identity(notes, id), needs_same_voice.then(|| notes.original_voice(id)))
        };
        let mut waiting: FxHashMap<_, VecDeque<NoteId>> = FxHashMap::default();
        left.drain(..).for_each(|id| waiting.entry(key(main, id)).or_default().push_back(id));
        for (id, original) in
            originals.iter_mut().enumerate().filter(|(_, original)| original.is_none())
        {
            *original = waiting.get_mut(&key(copy, id)).and_then(VecDeque::pop_front);
        }
        left.extend(waiting.into_values().flatten());
        left.sort_unstable();
    }
    // A part that shows only some voices may lack notes, but not have others in their place.
    let extra = (0..count).filter(|&id| originals[id].is_none());
    let extra: FxHashSet<(Moment, i32)> = extra.map(|id| copy.part.notes[id].onset()).collect();
    let is_replaced = |id: NoteId| extra.contains(&main.part.notes[id].onset());
    match left.into_iter().find(|&id| !copy.spans.omits_voices || is_replaced(id)) {
        Some(id) => {
            let what = if is_replaced(id) { "has another note in place of" } else { "lacks" };
            Err((format!("it {what} this {}", main.part.notes[id].written), main.part.place(id)))
        }
        None => Ok(originals),
    }
}

/// A warning if a copy has notes that the main score lacks.
pub(super) fn notes_only_in_copy(
    score: &Score,
    copy: &ScoreCopy,
    originals: &[Original],
) -> Option<Problem> {
    let mut extra = copy.score.parts.iter().zip(originals).flat_map(|(part, original)| {
        let notes = part.notes.iter().zip(&original.notes);
        notes
            .filter(|(_, from)| from.is_none())
            .filter_map(|(note, _)| Some((note, original.part?)))
    });
    let (first, part) = extra.next()?;
    let message = format!(
        "{} has {} that the score lacks; the first is {} here",
        copy.name,
        counted(1 + extra.count(), "note"),
        first.written
    );
    let help = "enter them in the full score too and give them ratios there, or delete them";
    let problem = Problem::new(Code::NotesOnlyInPart, message, help);
    Some(
        problem
            .with_note("no ratio can reach them, so they keep the pitch that the part gives them")
            .at(place_in(&score.parts[part], first.staff, first.moment)),
    )
}

/// Moves a problem that was found in a copy to the same place in the main score.
pub(super) fn in_main_score(problem: Problem, score: &Score, copy: &ScoreCopy) -> Problem {
    let moved = |place: Place| {
        let part = &score.parts[copy.spans.parts[place.part()?].original?];
        Some(place_in(part, place.staff, place.moment))
    };
    let place = problem.place().and_then(moved).unwrap_or_default();
    problem.with_note(format!("this is in {}", copy.name)).at(place)
}

fn place_in(part: &Part, staff: Staff, moment: Moment) -> Place {
    let position = part.bars.get(moment.bar()).map(|bar| bar.position).unwrap_or_default();
    Place::new(position, part.index, staff, moment)
}

fn unmatched(copy: &ScoreCopy, cause: &str) -> Problem {
    let message = format!("{} does not match the score: {cause}", copy.name);
    Problem::new(Code::UnmatchedPart, message, MAKE_THE_PART_AGAIN)
}

/// An error for the first ratio that only a copy has. Converting would remove it unread.
pub(super) fn ratio_only_in_copy(score: &Score, copy: &ScoreCopy) -> Option<Problem> {
    let is_ratio = |meaning: &Meaning| matches!(meaning, Meaning::Ratios(_));
    if !copy.score.meanings.iter().any(is_ratio) {
        return None;
    }
    let in_score: FxHashSet<(Moment, &str)> =
        score.texts.iter().map(|text| (text.place.moment, &*text.content)).collect();
    let (_, text, _) = copy.score.annotations().find(|(_, text, meaning)| {
        is_ratio(meaning) && !in_score.contains(&(text.place.moment, &*text.content))
    })?;
    let part = &score.parts[copy.spans.parts[text.place.part()?].original?];
    let message = format!(
        "{} has the ratio {} here, and the score does not",
        copy.name,
        quoted(&text.content)
    );
    let help = "type it in the full score, which is where ratios are read, or delete it";
    Some(Problem::new(Code::UnmatchedPart, message, help).at(place_in(
        part,
        text.place.staff,
        text.place.moment,
    )))
}

/// An error for the first note that has a sign of another system, or a tuning, only in a copy.
/// Converting would remove it unread.
pub(super) fn pitch_only_in_copy(
    (score, spans): (&Score, &ScoreSpans),
    copy: &ScoreCopy,
    originals: &[Original],
    options: &Options,
) -> Option<Problem> {
    // In a score that `fjs` tuned, a tuning only follows from the notation.
    let heeds_tunings = !options.ignore_tuning && !score.is_written_by_fjs();
    copy.score.parts.iter().zip(originals).find_map(|(part, original)| {
        let main = &score.parts[original.part?];
        original.notes.iter().enumerate().find_map(|(id, &from)| {
            let (note, in_score) = (&part.notes[id], &main.notes[from?]);
            let cents = copy.spans.parts[part.index].notes[id].cents;
            let cents_apart = (cents - spans.parts[main.index].notes[from?].cents).abs();
            let what = if copy.score.has_special_sign(note) && !score.has_special_sign(in_score) {
                "a microtonal sign"
            } else if heeds_tunings && cents != 0.0 && cents_apart > 1.0 {
                "a tuning"
            } else {
                return None;
            };
            let (name, written) = (&copy.name, in_score.written);
            let message = format!("{name} gives this {written} {what} that the score does not");
            let help = "add it in the full score, which is where pitches are read, or delete it";
            Some(Problem::new(Code::UnmatchedPart, message, help).at(main.place(from?)))
        })
    })
}

/// Warns of each copy whose spellings, marks, keys and lines give other pitches than the main
/// score's. The marks that `fjs` adds are not linked, so an edit to one does not reach the others.
pub(crate) fn report_outdated_copies(
    score: &Score,
    spans: &Spans,
    analysis: &Analysis,
    problems: &mut Vec<Problem>,
) {
    for copy in &spans.copies {
        let originals = match originals(score, &spans.main, copy) {
            Ok(originals) => originals,
            Err(unmatched) => {
                problems.push(unmatched.with_code(Code::OutdatedPart));
                continue;
            }
        };
        let copied = analysis.of_copy(score, &copy.score, &originals);
        let differing = analysis.notes_that_differ(score, (&copy.score, &copied.parts), &originals);
        if let Some(&(part, id)) = differing.first() {
            let message = format!(
                "{} gives {} another pitch than the score does",
                copy.name,
                counted(differing.len(), "note")
            );
            let help = "run `fjs check --fix` or `fjs convert`, which copy the score's notation to its parts";
            let problem = Problem::new(Code::OutdatedPart, message, help)
                .with_note("this is the first of them");
            problems.push(problem.at(score.parts[part].place(id)));
        }
    }
}
