//! Reads each tuning as the simplest ratio near it.

use rustc_hash::FxHashMap;

use super::{AGREEMENT, TuningComparer, infer_standard, tempered_tonic_shift};
use crate::diagnostic::{Code, counted};
use crate::engine::analysis::{Declarations, PartAnalysis, PitchSource};
use crate::score::{NoteId, Part, Place, Problem, Score};
use crate::sort::SharedSort;
use crate::theory::{Pitch, Recognised, SimpleRatios};

/// How many different tunings of the note that is 1/1 are tried as the pitch of 1/1 itself.
const MOST_TONIC_TUNINGS: usize = 3;

/// A tuned note that no ratio reaches.
struct TunedNote<'a> {
    part: &'a Part,
    id: NoteId,
    /// How many cents it sounds above 1/1.
    above_tonic: f64,
    /// How many cents it sounds above the pitch that its notation gives it.
    error: f64,
}

impl<'a> TunedNote<'a> {
    /// A note that sounds `error` cents above the written `pitch`.
    fn new(
        declarations: &Declarations,
        part: &'a Part,
        id: NoteId,
        pitch: &Pitch,
        error: f64,
    ) -> Self {
        let tonic = written_tonic(declarations, part, id);
        Self { part, id, above_tonic: error + declarations.dialect.cents(&(pitch - &tonic)), error }
    }
}

/// Gives each tuned note that no ratio reaches the pitch of its tuning. `is_by_hand` is false if
/// `fjs` wrote the tunings.
pub(crate) fn name_tunings(
    score: &Score,
    (declarations, is_by_hand): (&mut Declarations, bool),
    parts: &mut [PartAnalysis],
    prime_limit: u64,
    problems: &mut Vec<Problem>,
) {
    let ratios = SimpleRatios::within(prime_limit);
    if is_by_hand && let Err(problem) = choose_standard(score, declarations, parts, &ratios) {
        return problems.push(problem);
    }
    let (mut named, mut unnamed): (Vec<(f64, Place)>, Vec<TunedNote>) = (Vec::new(), Vec::new());
    for note in tuned_notes(score, declarations, parts) {
        let (analyzed, id) = (&mut parts[note.part.index], note.id);
        let is_readable = !score.has_special_sign(&note.part.notes[id])
            || analyzed.sources[id] != PitchSource::Notation;
        let error = if is_readable && note.error.abs() <= AGREEMENT {
            note.error.abs()
        } else if let Some(found) = ratios.recognise(note.above_tonic) {
            analyzed.pitches[id] = written_pitch(declarations, &note, &found);
            found.error
        } else {
            unnamed.push(note);
            continue;
        };
        analyzed.sources[id] = PitchSource::Tuning;
        named.push((error, note.part.place(id)));
    }
    settle_untuned_notes(score, declarations, parts, is_by_hand.then_some(&ratios));
    match unnamed.is_empty() {
        true => problems.extend(summary(&named, prime_limit)),
        false => report_unnamed(&unnamed, prime_limit, problems),
    }
}

/// Moves the pitch standard to where the tunings make the simplest ratios. If the score states a
/// standard, that stays, and it is an error if the tunings were clearly not measured from it.
fn choose_standard(
    score: &Score,
    declarations: &mut Declarations,
    parts: &[PartAnalysis],
    ratios: &SimpleRatios,
) -> Result<(), Problem> {
    // Complexity is log2(numerator × denominator). 3 more for each note means products that are
    // eight times as large.
    const CLEARLY_MORE_COMPLEX: f64 = 3.0;
    let notes = tuned_notes(score, declarations, parts);
    let shifts = possible_shifts(score, declarations).into_iter();
    let costs = shifts.map(|shift| (shift, cost(&notes, shift, ratios)));
    let best = costs.min_by(|(_, a), (_, b)| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));
    let (Some(first), Some((shift, (unnamed, complexity)))) = (notes.first(), best) else {
        if !declarations.states_standard() {
            let shift = infer_standard(score, declarations, parts);
            declarations.shift_standard(shift.unwrap_or_default());
        }
        return Ok(());
    };
    if !declarations.states_standard() {
        declarations.shift_standard(shift);
        return Ok(());
    }
    let (count, as_stated) = (notes.len() as f64, cost(&notes, 0.0, ratios));
    let is_simple = unnamed == 0 && complexity <= count * (SimpleRatios::SIMPLE as f64).log2();
    if !is_simple || as_stated.0 == 0 && as_stated.1 <= complexity + count * CLEARLY_MORE_COMPLEX {
        return Ok(());
    }
    let stated = declarations.a4(first.part.notes[first.id].moment);
    let fitting = stated * (shift / 1200.0).exp2();
    let message = format!(
        "the tunings make simple ratios at A4 = {fitting:.3} Hz, but the score says A4 = {stated:.1} Hz"
    );
    let help =
        "delete that text, convert the score, and then type the pitch standard that you want";
    Err(Problem::new(Code::UnnamedTuning, message, help).at(first.part.place(first.id)))
}

fn tuned_notes<'a>(
    score: &'a Score,
    declarations: &Declarations,
    parts: &[PartAnalysis],
) -> Vec<TunedNote<'a>> {
    let (mut comparer, mut notes) = (TuningComparer::new(score, declarations), Vec::new());
    for (part, analyzed) in score.parts.iter().zip(parts) {
        for &id in part.order.iter().filter(|&&id| !analyzed.sources[id].is_ratio()) {
            let Some(error) = comparer.error(part, id, &analyzed.pitches[id]) else { continue };
            notes.push(TunedNote::new(declarations, part, id, &analyzed.pitches[id], error));
        }
    }
    notes
}

fn written_tonic(declarations: &Declarations, part: &Part, id: NoteId) -> Pitch {
    let note = &part.notes[id];
    declarations.tonic(note.moment).moved(-part.transposition(note.staff, note.moment))
}

fn written_pitch(declarations: &Declarations, note: &TunedNote, found: &Recognised) -> Pitch {
    let tonic = written_tonic(declarations, note.part, note.id);
    (&tonic + &declarations.dialect.interval(&found.ratio)).within_double_signs()
}

/// The shifts of the pitch standard to try, in cents. First come those that put 1/1 at the commonest
/// tunings of its pitch class, then the one that puts it in equal temperament, and then no shift.
fn possible_shifts(score: &Score, declarations: &Declarations) -> Vec<f64> {
    let (tempered, class) =
        (tempered_tonic_shift(declarations), declarations.first_tonic().spelling.class());
    let mut counts: FxHashMap<i64, usize> = FxHashMap::default();
    for part in &score.parts {
        for note in part.notes.iter().filter(|note| part.concert(note).class() == class) {
            let thousandths = (1000.0 * note.tuning().unwrap_or_default()).round() as i64;
            *counts.entry(thousandths).or_default() += 1;
        }
    }
    let mut tunings: Vec<(i64, usize)> = counts.into_iter().collect();
    tunings.shared_sort_by_key(|&(thousandths, count)| (std::cmp::Reverse(count), thousandths));
    let most_used = tunings.into_iter().take(MOST_TONIC_TUNINGS);
    most_used
        .map(|(thousandths, _)| tempered + thousandths as f64 / 1000.0)
        .chain([tempered, 0.0])
        .collect()
}

/// How many notes would have no ratio, and how complex the ratios of the others would be.
fn cost(notes: &[TunedNote], shift: f64, ratios: &SimpleRatios) -> (usize, f64) {
    let (mut unnamed, mut complexity) = (0, 0.0);
    for note in notes {
        match ratios.recognise(note.above_tonic - shift) {
            Some(found) => complexity += (found.height as f64).log2(),
            None => unnamed += usize::from((note.error - shift).abs() > AGREEMENT),
        }
    }
    (unnamed, complexity)
}

/// Gives a pitch to each note that has no tuning. The end of a tie takes the pitch of its start.
/// Any other note sounds in equal temperament, so it takes a simple ratio from `ratios` if one
/// matches that sound and its notation does not. The rest keep the pitch of their notation.
fn settle_untuned_notes(
    score: &Score,
    declarations: &Declarations,
    parts: &mut [PartAnalysis],
    ratios: Option<&SimpleRatios>,
) {
    let mut comparer = TuningComparer::new(score, declarations);
    for (part, analyzed) in score.parts.iter().zip(parts) {
        for &id in part.order.iter().filter(|&&id| part.notes[id].tuning().is_none()) {
            let note = &part.notes[id];
            let start = part.tied_from(id).filter(|&start| {
                analyzed.sources[start] == PitchSource::Tuning
                    && part.notes[start].foreign_sign == note.foreign_sign
            });
            match (start, analyzed.sources[id]) {
                (_, PitchSource::Ratio) => continue,
                (Some(start), _) => analyzed.pitches[id] = analyzed.pitches[start].clone(),
                (None, PitchSource::Notation) if !score.has_special_sign(note) => {
                    let error = -comparer.exact_tuning(part, id, &analyzed.pitches[id]);
                    if error.abs() > AGREEMENT {
                        let note =
                            TunedNote::new(declarations, part, id, &analyzed.pitches[id], error);
                        let found = ratios.and_then(|ratios| ratios.recognise(note.above_tonic));
                        let simple = found.filter(|found| found.height <= SimpleRatios::SIMPLE);
                        let Some(found) = simple else { continue };
                        analyzed.pitches[id] = written_pitch(declarations, &note, &found);
                    }
                }
                (None, _) => continue,
            }
            analyzed.sources[id] = PitchSource::Tuning;
        }
    }
}

/// `named` has the error and the place of each note.
fn summary(named: &[(f64, Place)], prime_limit: u64) -> Option<Problem> {
    let &(error, place) = named.iter().rev().max_by(|a, b| a.0.total_cmp(&b.0))?;
    let message = format!(
        "named the tunings of {} as ratios; the largest error, here, is {error:.2} cents",
        counted(named.len(), "note")
    );
    let note =
        format!("each is the simplest ratio near its tuning, with no prime above {prime_limit}");
    let help = "list them with `fjs notes`; where you meant another, give the note that ratio";
    Some(Problem::new(Code::NamedTuning, message, help).with_note(note).at(place))
}

/// Gives one error for each size, in whole cents, that has no ratio.
fn report_unnamed(notes: &[TunedNote], prime_limit: u64, problems: &mut Vec<Problem>) {
    let size = |note: &TunedNote| note.above_tonic.rem_euclid(1200.0);
    let mut by_size: FxHashMap<i64, (&TunedNote, usize)> = FxHashMap::default();
    for note in notes {
        let key = if size(note).is_finite() { size(note).round() as i64 } else { -1 };
        by_size.entry(key).or_insert((note, 0)).1 += 1;
    }
    for (first, count) in by_size.into_values() {
        let written = first.part.notes[first.id].written;
        let message = match size(first) {
            cents if cents.is_finite() => format!(
                "this {written} is tuned {cents:.1} cents above 1/1, and no simple ratio with primes up to {prime_limit} is near that"
            ),
            _ => {
                format!("this {written} is tuned, but what its sign adds in playback is not known")
            }
        };
        let help = "give the note a ratio, allow larger primes with `--limit`, or check 1/1";
        let problem = Problem::new(Code::UnnamedTuning, message, help);
        let note = format!("this concerns {}", counted(count, "note"));
        problems.push(problem.with_note(note).at(first.part.place(first.id)));
    }
}
