//! The state that is kept while a part's marks are chosen, and the result.

use rustc_hash::FxHashMap;

use crate::engine::analysis::{AccidentalResolver, PartContext, StaffPitch};
use crate::options::Courtesy;
use crate::score::{NoteId, Staff};
use crate::theory::{Accidental, Pitch, PitchClass, Spelling};

/// Why a note has a mark.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Reason {
    /// Without a mark, the note would have another pitch.
    Needed,
    /// The rules give the right pitch, but a careful player might read another.
    Cautionary(Caution),
    /// The same note recently had another accidental, or the caller wants every note marked.
    Courtesy,
    /// The input has this mark, and it is correct.
    Kept,
}

#[derive(Debug, Default)]
pub(crate) struct Marking {
    pub(crate) marks: Vec<Option<Accidental>>,
    pub(crate) reasons: Vec<Option<Reason>>,
    /// A note to which the marks give the wrong pitch. This is `None` unless this module has a bug.
    pub(crate) failure: Option<NoteId>,
}

/// Which marks to write besides those that are needed.
#[derive(Clone, Copy)]
pub(crate) struct MarkOptions<'a> {
    /// The input's marks, which are kept where they are correct.
    pub(crate) existing: Option<&'a [Option<Accidental>]>,
    pub(crate) courtesy: Courtesy,
    /// Whether a note may be given a new cautionary mark.
    pub(crate) allows_cautionary: &'a dyn Fn(NoteId) -> bool,
}

/// Why a note needs a cautionary mark. The `NoteId` is the other note, which could mislead the
/// player.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Caution {
    /// A note that starts with this one, on the same pitch, has another accidental.
    Unison,
    /// An earlier unison in the bar had two different accidentals.
    AfterUnison(NoteId),
    /// A tie brought another accidental into the bar.
    AfterTie(NoteId),
    /// A grace note in another voice has a mark, or another accidental.
    AfterGrace(NoteId),
    /// A hidden note earlier in the bar has another mark.
    AfterHidden(NoteId),
    /// A clef, 8va, FJS key or line starts or ends after that note.
    AfterInterruption(NoteId),
    /// That note is in the first half of a bar that a repeat sign or the like has split.
    SplitBar(NoteId),
    /// The note ends a tie that can be reached from elsewhere, or whose start is unclear.
    TieEnd,
}

/// Chooses the marks of one part, one unison at a time.
pub(super) struct Marker<'a> {
    pub(super) context: PartContext<'a>,
    pub(super) pitches: &'a [Pitch],
    pub(super) options: MarkOptions<'a>,
    pub(super) resolver: AccidentalResolver<'a>,
    pub(super) history: History,
    pub(super) marking: Marking,
}

impl Marker<'_> {
    pub(super) fn wanted(&self, id: NoteId) -> &Accidental {
        &self.pitches[id].accidental
    }

    /// The mark that gives a note its pitch, allowing for any line over it.
    pub(super) fn as_written(&self, id: NoteId) -> Accidental {
        self.wanted(id) / self.context.line(id)
    }
}

/// The history of one written pitch on one staff.
#[derive(Clone, Copy)]
pub(super) struct PitchHistory {
    pub(super) last: NoteId,
    /// A reason for a cautionary mark that lasts until the barline or the next mark.
    pub(super) pending: Option<Caution>,
    /// The last bar in which this pitch had more than one accidental.
    pub(super) varied_in: Option<usize>,
}

/// What a player has seen so far in a part, and where its ties start.
#[derive(Default)]
pub(super) struct History {
    pub(super) pitches: FxHashMap<StaffPitch, PitchHistory>,
    /// The last visible marked note of each pitch class, in any octave.
    pub(super) classes: FxHashMap<(Staff, PitchClass), NoteId>,
    /// The notes that start a tie, in time order.
    pub(super) tie_starts: FxHashMap<Spelling, Vec<NoteId>>,
    /// Two of the notes that start a tie at the end of a bar: the first, and one with a different
    /// accidental if there is any.
    pub(super) barline_ties: FxHashMap<Spelling, [NoteId; 2]>,
}

impl History {
    pub(super) fn of(context: PartContext, pitches: &[Pitch]) -> Self {
        let mut history = Self::default();
        for &id in context.part.order.iter().filter(|&&id| context.part.notes[id].starts_tie) {
            history.tie_starts.entry(context.spellings[id]).or_default().push(id);
            if context.part.notes[id].ends_voice {
                let [first, other] =
                    history.barline_ties.entry(context.spellings[id]).or_insert([id; 2]);
                *other =
                    if pitches[*first].accidental == pitches[id].accidental { *other } else { id };
            }
        }
        history
    }
}
