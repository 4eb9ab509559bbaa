//! The errors and warnings that can be found only once every part has been analyzed.

use super::{Analysis, PitchSource, TonicSource, Translator};
use crate::diagnostic::{Code, counted, quoted};
use crate::options::Unannotated;
use crate::score::{Declared, Meaning, NoteId, Part, Place, Problem, Score, Stamp};
use crate::theory::Dialect;

pub(super) fn report_unusable_texts(
    score: &Score,
    analysis: &Analysis,
    problems: &mut Vec<Problem>,
) {
    let expects_ratios = analysis.declarations.tonic_source != TonicSource::Nowhere;
    let is_pitched =
        |place: Place| place.part().is_some_and(|part| !score.parts[part].notes.is_empty());
    for (_, text, meaning) in score.annotations() {
        if let (Meaning::NearMiss(error), true) =
            (meaning, expects_ratios && is_pitched(text.place))
        {
            let code = if error.exceeds_limit() { Code::LimitExceeded } else { Code::InvalidRatio };
            let message =
                format!("{} is not a ratio that can be read: {error}", quoted(&text.content));
            let help = "write it like `5/4`; if it is no ratio, narrow the search with `--from` or `--verse`";
            problems.push(Problem::new(code, message, help).at(text.place));
        }
    }
    for (_, text, statement) in
        score.statements().filter(|(_, text, _)| text.place.part().is_none())
    {
        if matches!(statement.declared, Declared::Key(_)) {
            let help = "make it staff text in each part that it is meant for";
            problems.push(
                Problem::new(
                    Code::InvalidKey,
                    "an FJS key on the title page belongs to no part",
                    help,
                )
                .at(text.place),
            );
        }
    }
}

pub(super) fn report_unannotated(
    score: &Score,
    analysis: &Analysis,
    unannotated: Unannotated,
    problems: &mut Vec<Problem>,
) {
    // A faulty ratio has its own error, and its note should not be reported again as having no
    // ratio.
    if problems.iter().any(Problem::is_error) && unannotated != Unannotated::Error {
        return;
    }
    if unannotated == Unannotated::Error {
        problems.extend(tuned_by_scale(score, analysis));
    }
    let is_plain_score = analysis.declarations.first_tonic_at.is_none();
    let mut without_ratio = analysis
        .notes_where(score, |part, id| part.sources[id] == PitchSource::Notation)
        .peekable();
    let has_ratios = analysis.has_ratios || analysis.names_tunings;
    if unannotated == Unannotated::Error && (has_ratios || is_plain_score) {
        problems.extend(without_ratio.map(|(part, id)| {
            let help = "give it one, or leave out `--unannotated error`";
            Problem::new(
                Code::MissingRatio,
                format!("this {} has no ratio", part.notes[id].written),
                help,
            )
            .at(part.place(id))
        }));
    } else if has_ratios {
        // The notes that `fjs` has tuned already are meant as they stand.
        let (count, first) =
            analysis.disagreements.new_notes_without_ratio(score).unwrap_or_else(|| {
                let first = without_ratio.peek().map(|&(part, id)| (part.index, id));
                (without_ratio.count(), first)
            });
        problems.extend(first.map(|(part, id)| no_ratio_reaches(count, &score.parts[part], id)));
    }
}

fn no_ratio_reaches(count: usize, part: &Part, first: NoteId) -> Problem {
    let message = format!(
        "no ratio reaches {}; the first is this {}",
        counted(count, "note"),
        part.notes[first].written
    );
    let help = "give them ratios, let ratios last with `--unannotated carry`, or list them all with `--unannotated error`";
    let note = "such notes are Pythagorean, unless the score's own marks, keys or lines tune them";
    Problem::new(Code::UnannotatedNotes, message, help).with_note(note).at(part.place(first))
}

/// The note that says why `--unannotated error` lets some notes with no ratio pass.
fn tuned_by_scale(score: &Score, analysis: &Analysis) -> Option<Problem> {
    let mut notes = analysis.notes_where(score, |part, id| part.sources[id] == PitchSource::Scale);
    let (part, id) = notes.next()?;
    let message = format!(
        "the scale gave a ratio to {} that had none; the first is this {}",
        counted(1 + notes.count(), "note"),
        part.notes[id].written
    );
    let help = "leave out `--scale` to have `--unannotated error` list them all";
    Some(Problem::new(Code::TunedByScale, message, help).at(part.place(id)))
}

pub(super) fn report_scale_respellings(
    score: &Score,
    analysis: &Analysis,
    problems: &mut Vec<Problem>,
) {
    let mut respelled = Vec::new();
    for (part, analyzed) in score.parts.iter().zip(&analysis.parts) {
        let is_from_scale = |&id: &NoteId| analyzed.sources[id] == PitchSource::Scale;
        let is_respelled = |&id: &NoteId| analyzed.pitches[id].spelling != part.notes[id].written;
        let notes = part.order.iter().copied().filter(is_from_scale).filter(is_respelled);
        respelled.extend(notes.map(|id| (part, id)));
    }
    let Some(&(part, id)) = respelled.first() else { return };
    let message = format!(
        "the scale respells {}; this {} becomes {}",
        counted(respelled.len(), "note"),
        part.notes[id].written,
        analysis.parts[part.index].pitches[id]
    );
    let note = "the FJS spells the nearest degree of the scale as another note";
    let help = "to keep a spelling, give the note a ratio or add a degree for it; and check 1/1";
    problems.push(
        Problem::new(Code::ScaleRespelling, message, help).with_note(note).at(part.place(id)),
    );
}

/// An FJS key names written pitches, and a program that exports a score at concert pitch leaves
/// its words as they are. A key that `fjs` has just written into this file is right, though.
pub(super) fn report_concert_pitch_keys(
    score: &Score,
    analysis: &Analysis,
    problems: &mut Vec<Problem>,
) {
    for (part, analyzed) in score.parts.iter().zip(&analysis.parts) {
        let mut keys = analyzed.notation.keys.changes().iter();
        if part.is_untransposed
            && score.stamp != Stamp::Converted
            && let Some(text) = keys.find_map(|(_, key)| key.text)
        {
            let message = "this part is at concert pitch, but its FJS key may have been written for the transposed part";
            let help = "turn concert pitch off and export the score again, or make sure that the key names concert pitches";
            let problem = Problem::new(Code::ConcertPitchKey, message, help);
            let note = "the key was applied to the notes at concert pitch";
            problems.push(problem.with_note(note).at(score.texts[text].place));
        }
    }
}

/// Reports which dialect was assumed, if the standard dialect and the caller's would read the score
/// differently.
pub(super) fn report_assumed_dialect(
    score: &Score,
    analysis: &Analysis,
    problems: &mut Vec<Problem>,
) {
    let dialects = &analysis.declarations.dialects;
    if dialects.is_stated || dialects.target.is_standard() || score.stamp == Stamp::Converted {
        return;
    }
    let standard = Dialect::standard();
    let mut translator = Translator::new(&standard, &dialects.target);
    let resolved =
        analysis.parts.iter().flat_map(|part| &part.resolved).map(|resolved| &resolved.accidental);
    let tonic = &analysis.declarations.first_tonic().accidental;
    if !resolved.chain([tonic]).any(|accidental| translator.changes(accidental)) {
        return;
    }
    let (reason, other) = match dialects.source.is_standard() {
        true => ("since fjs wrote some of it", &dialects.target),
        false => ("as the options ask", &standard),
    };
    let message = format!(
        "the score states no dialect; read its FJS notation as `{}`, {reason}",
        dialects.source
    );
    let help = format!("if that is wrong, add the staff text `FJS dialect: {other}`");
    problems.push(Problem::new(Code::AssumedDialect, message, help));
}
