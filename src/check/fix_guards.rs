//! Signs that what looks like many slips is one misunderstanding, which mending would make worse.

use super::slips::Slips;
use crate::diagnostic::{Code, counted};
use crate::engine::{Analysis, PitchSource};
use crate::score::{Meaning, Problem, Score};

/// With so many slips and not one mark, nobody has set out to notate the score.
const FEWEST_SLIPS_IF_UNCONVERTED: usize = 5;

/// The one error for a ratio score that was never converted.
pub(super) fn unconverted(score: &Score, analysis: &Analysis, slips: &[Slips]) -> Option<Problem> {
    let has_marks = analysis.parts.iter().any(|part| !part.notation.mark_texts.is_empty());
    if has_marks
        || slips.iter().map(|slips| slips.all.len()).sum::<usize>() < FEWEST_SLIPS_IF_UNCONVERTED
    {
        return None;
    }
    let wrong =
        slips.iter().flat_map(|slips| &slips.is_wrong).filter(|&&is_wrong| is_wrong).count();
    let firsts = score
        .parts
        .iter()
        .zip(slips)
        .flat_map(|(part, slips)| slips.all.iter().map(|slip| part.place(slip.note)));
    let message = format!(
        "this score has ratios but no marks, so {} will sound wrong",
        counted(wrong, "note")
    );
    Some(
        Problem::new(Code::MissingMark, message, "run `fjs convert`, and check what that writes")
            .at(firsts.min_by_key(|place| place.moment)?),
    )
}

/// A warning if most of the hand-typed marks are bare 1s and 5s that are wrong.
pub(super) fn fingerings(score: &Score, analysis: &Analysis, slips: &[Slips]) -> Option<Problem> {
    let (mut typed, mut wrong) = (0, Vec::new());
    for (read, slips) in analysis.parts.iter().zip(slips) {
        for (note, text) in
            read.notation.mark_texts.iter().map(|&(note, text)| (note, &score.texts[text]))
        {
            if let Meaning::Figure(figure) = score.meaning(text)
                && !figure.is_tagged
            {
                typed += 1;
                wrong.extend((figure.is_bare_finger && slips.is_wrong[note]).then_some(text.place));
            }
        }
    }
    let first = wrong.first().filter(|_| wrong.len() > 1 && 2 * wrong.len() >= typed)?;
    let message = format!(
        "{} of the {typed} figures typed by hand are wrong as marks, and may be fingerings",
        wrong.len()
    );
    let help = "pass `--marks tagged` if they are fingerings, or `--marks all` to let `--fix` replace them";
    Some(Problem::new(Code::MarksOrFingerings, message, help).at(*first))
}

/// Whether a note is wrong only by a pitch that its source never gave.
pub(super) fn contradicts_assumptions(analysis: &Analysis, slips: &[Slips]) -> bool {
    let mut notes = analysis
        .parts
        .iter()
        .zip(slips)
        .flat_map(|(read, slips)| read.sources.iter().zip(&slips.is_wrong));
    notes.any(|(&pitch_source, &is_wrong)| is_wrong && pitch_source == PitchSource::Assumed)
}
