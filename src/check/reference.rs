//! The intended pitches, taken from another file with the same notes.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use crate::diagnostic::{Code, counted};
use crate::engine::{Analysis, PartAnalysis, PitchSource, Translator};
use crate::score::{Moment, NoteId, Part, Place, Problem, Score, Staff};
use crate::sort::SharedSort;
use crate::theory::{Dialect, Pitch, Spelling};

/// A note that is more than this many cents from its source is a different note, not a misspelling.
const LARGEST_MISSPELLING: f64 = 200.0;

/// The pitches of a ratio score or an FJS score, to [`check`](crate::check()) another against.
///
/// ```
/// let (source, options) = (include_bytes!("../../samples/duo.musicxml"), fjs::Options::default());
/// let converted = fjs::convert(source, &options)?.bytes;
/// let findings = fjs::check(&converted, Some(&fjs::Reference::read(source, &options)?), &options)?;
/// assert!(findings.diagnostics.is_empty());
/// # Ok::<(), fjs::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Reference {
    /// Each part's notes, in time order.
    parts: Vec<Vec<Intended>>,
    /// The dialect in which the pitches are named.
    dialect: Dialect,
}

#[derive(Clone, Debug)]
struct Intended {
    onset: (Moment, i32),
    staff: Staff,
    voice: String,
    /// In concert pitch.
    pitch: Pitch,
    /// Whether the source has no ratio or FJS notation for this note, so that it is only assumed to
    /// be Pythagorean.
    is_assumed: bool,
}

impl Reference {
    pub(crate) fn of(score: &Score, analysis: Analysis) -> Self {
        let is_fjs_score = analysis.has_notation() && !analysis.has_ratios;
        let notes_of = |(part, analyzed): (&Part, &PartAnalysis)| {
            let intended = |&id: &NoteId| {
                let note = &part.notes[id];
                let pitch = analyzed.pitches[id].moved(part.transposition(note.staff, note.moment));
                Intended {
                    onset: note.onset(),
                    staff: note.staff,
                    voice: score.voices[note.voice as usize].clone(),
                    pitch,
                    is_assumed: !is_fjs_score
                        && analyzed.sources[id] == PitchSource::Notation
                        && analyzed.resolved[id].accidental.is_none(),
                }
            };
            part.order.iter().map(intended).collect()
        };
        let parts = score.parts.iter().zip(&analysis.parts).map(notes_of).collect();
        Self { parts, dialect: analysis.declarations.dialect }
    }

    /// The same pitches, as another dialect names them.
    fn translated(&self, dialect: &Dialect) -> Self {
        let (mut parts, mut translator) =
            (self.parts.clone(), Translator::new(&self.dialect, dialect));
        for intended in parts.iter_mut().flatten() {
            intended.pitch = translator.pitch(&intended.pitch);
        }
        Self { parts, dialect: dialect.clone() }
    }

    /// Makes these the intended pitches of `analysis`, up to the point where the notes stop
    /// matching.
    pub(super) fn apply(
        &self,
        score: &Score,
        analysis: &mut Analysis,
        problems: &mut Vec<Problem>,
    ) {
        if self.dialect != analysis.declarations.dialect {
            return self
                .translated(&analysis.declarations.dialect)
                .apply(score, analysis, problems);
        }
        if self.parts.len() != score.parts.len() {
            let message = format!(
                "this score has {}, but its source has {}",
                counted(score.parts.len(), "part"),
                self.parts.len()
            );
            return problems.push(Problem::new(Code::NotesDiffer, message, HELP));
        }
        for ((part, analyzed), intended) in
            score.parts.iter().zip(&mut analysis.parts).zip(&self.parts)
        {
            problems.extend(apply_to_part(score, part, analyzed, intended).err());
        }
        let mut assumed = analysis
            .notes_where(score, |part, id| part.sources[id] == PitchSource::Assumed)
            .peekable();
        if let Some(&(part, id)) = assumed.peek() {
            let message = format!(
                "no ratio in the source reaches {}; took each to be Pythagorean, as `fjs convert` would",
                counted(assumed.count(), "note")
            );
            let help = "pass the same `--tonic`, `--scale`, `--verse` or `--unannotated` as when you converted it";
            problems.push(
                Problem::new(Code::UnannotatedNotes, message, help)
                    .with_note("`--fix` will not change their pitch")
                    .at(part.place(id)),
            );
        }
    }
}

const HELP: &str = "make the same change in both files, or give `--against` the right one";

fn apply_to_part(
    score: &Score,
    part: &Part,
    analyzed: &mut PartAnalysis,
    intended: &[Intended],
) -> Result<(), Problem> {
    let mut sources = intended.chunk_by(|a, b| a.onset == b.onset);
    for together in part.notes_by_onset() {
        let source = sources.next().unwrap_or_default();
        let onset = part.notes[together[0]].onset();
        if source.first().is_some_and(|first| first.onset < onset) {
            return Err(notes_differ(part, &[], source));
        }
        let source =
            if source.first().is_some_and(|first| first.onset == onset) { source } else { &[] };
        for (id, wanted) in pair(score, part, together, source)
            .ok_or_else(|| notes_differ(part, together, source))?
        {
            let note = &part.notes[id];
            let resolved = Pitch {
                spelling: note.written,
                accidental: analyzed.resolved[id].accidental.clone(),
            };
            let pitch = wanted.pitch.moved(-part.transposition(note.staff, note.moment));
            analyzed.pitches[id] =
                if resolved.sounds_as(&pitch) { resolved } else { pitch.within_double_signs() };
            analyzed.sources[id] =
                if wanted.is_assumed { PitchSource::Assumed } else { PitchSource::Ratio };
        }
    }
    sources.next().map_or(Ok(()), |source| Err(notes_differ(part, &[], source)))
}

/// Pairs the notes that start together with those of the source. A notation program may have
/// reordered chords and renumbered voices, so they are paired by staff, voice and spelling, then by
/// staff and spelling, and lastly by height.
fn pair<'s>(
    score: &Score,
    part: &Part,
    notes: &[NoteId],
    source: &'s [Intended],
) -> Option<Vec<(NoteId, &'s Intended)>> {
    let height = |spelling: Spelling| (spelling - Spelling::A4).tempered_cents();
    let concert = |id: NoteId| part.concert(&part.notes[id]);
    let mut pairs = Vec::with_capacity(notes.len());
    let (mut ours, mut theirs): (Vec<NoteId>, Vec<&Intended>) =
        (notes.to_vec(), source.iter().collect());
    let passes: &[bool] = if notes.len() > 1 { &[true, false] } else { &[] };
    for &by_voice in passes {
        let mut waiting: FxHashMap<(Staff, Option<&str>, Spelling), VecDeque<&Intended>> =
            FxHashMap::default();
        for wanted in theirs {
            waiting
                .entry((wanted.staff, by_voice.then_some(&wanted.voice), wanted.pitch.spelling))
                .or_default()
                .push_back(wanted);
        }
        ours.retain(|&id| {
            let voice = by_voice.then_some(score.voices[part.notes[id].voice as usize].as_str());
            let found = waiting
                .get_mut(&(part.notes[id].staff, voice, concert(id)))
                .and_then(VecDeque::pop_front);
            pairs.extend(found.map(|wanted| (id, wanted)));
            found.is_none()
        });
        theirs = waiting.into_values().flatten().collect();
    }
    ours.shared_sort_by(|&a, &b| height(concert(a)).total_cmp(&height(concert(b))));
    theirs.shared_sort_by(|a, b| height(a.pitch.spelling).total_cmp(&height(b.pitch.spelling)));
    pairs.extend(ours.into_iter().zip(theirs));
    let is_near = |&(id, wanted): &(NoteId, &Intended)| {
        (height(concert(id)) - height(wanted.pitch.spelling)).abs() <= LARGEST_MISSPELLING
    };
    (notes.len() == source.len() && pairs.iter().all(is_near)).then_some(pairs)
}

/// The error for the first moment at which a part and its source have different notes.
fn notes_differ(part: &Part, ours: &[NoteId], theirs: &[Intended]) -> Problem {
    let listed = |names: Vec<String>| {
        if names.is_empty() { "no note".to_owned() } else { names[..names.len().min(8)].join(" ") }
    };
    let here = listed(ours.iter().map(|&id| part.concert(&part.notes[id]).to_string()).collect());
    let there = listed(theirs.iter().map(|wanted| wanted.pitch.spelling.to_string()).collect());
    let place = match (ours.first(), theirs.first()) {
        (None, Some(wanted)) => {
            let last_bar = part.bars.len().saturating_sub(1);
            let moment = if wanted.onset.0.bar() > last_bar {
                Moment::start_of(last_bar)
            } else {
                wanted.onset.0
            };
            let position = part.bars.get(moment.bar()).map(|bar| bar.position);
            Place::new(position.unwrap_or_default(), part.index, wanted.staff, moment)
        }
        (first, _) => first.map(|&id| part.place(id)).unwrap_or_default(),
    };
    let message =
        format!("the notes stop matching here: this score has {here}, and its source has {there}");
    Problem::new(Code::NotesDiffer, message, HELP)
        .with_note("the rest of this part was not compared")
        .at(place)
}
