//! Detects when many apparent mistakes come from one misunderstanding, so that fixing them would
//! damage the score.

use super::mistakes::Mistakes;
use crate::diagnostic::{Code, counted};
use crate::engine::{Analysis, PitchSource};
use crate::score::{Meaning, Problem, Score};

/// A score with this many mistakes and no marks at all has probably never been converted.
const FEWEST_MISTAKES_IF_UNCONVERTED: usize = 5;

/// The one error for a ratio score that was never converted.
pub(super) fn unconverted(
    score: &Score,
    analysis: &Analysis,
    mistakes: &[Mistakes],
) -> Option<Problem> {
    let has_marks = analysis.parts.iter().any(|part| !part.notation.mark_texts.is_empty());
    if has_marks
        || mistakes.iter().map(|mistakes| mistakes.all.len()).sum::<usize>()
            < FEWEST_MISTAKES_IF_UNCONVERTED
    {
        return None;
    }
    let wrong = mistakes
        .iter()
        .flat_map(|mistakes| &mistakes.is_wrong)
        .filter(|&&is_wrong| is_wrong)
        .count();
    let firsts =
        score.parts.iter().zip(mistakes).flat_map(|(part, mistakes)| {
            mistakes.all.iter().map(|mistake| part.place(mistake.note))
        });
    let has =
        |source: PitchSource| analysis.parts.iter().any(|part| part.sources.contains(&source));
    let message = if has(PitchSource::Signs) && !analysis.has_ratios {
        format!(
            "this score is in another notation, so {} would sound wrong in the FJS",
            counted(wrong, "note")
        )
    } else {
        format!(
            "this score has ratios but no marks, so {} will sound wrong",
            counted(wrong, "note")
        )
    };
    Some(
        Problem::new(Code::MissingMark, message, "run `fjs convert`, and check what that writes")
            .at(firsts.min_by_key(|place| place.moment)?),
    )
}

/// A warning if most of the hand-typed marks are bare 1s and 5s that are wrong.
pub(super) fn fingerings(
    score: &Score,
    analysis: &Analysis,
    mistakes: &[Mistakes],
) -> Option<Problem> {
    let (mut typed, mut wrong) = (0, Vec::new());
    for (analyzed, mistakes) in analysis.parts.iter().zip(mistakes) {
        for (note, text) in
            analyzed.notation.mark_texts.iter().map(|&(note, text)| (note, &score.texts[text]))
        {
            if let Meaning::Figure(figure) = score.meaning(text)
                && !figure.is_tagged
            {
                typed += 1;
                wrong.extend(
                    (figure.is_bare_finger && mistakes.is_wrong[note]).then_some(text.place),
                );
            }
        }
    }
    if wrong.len() < 2 || 2 * wrong.len() < typed {
        return None;
    }
    let message = format!(
        "{} of the {typed} figures typed by hand are wrong as marks, and may be fingerings",
        wrong.len()
    );
    let help = "pass `--marks tagged` if they are fingerings, or `--marks all` to let `--fix` replace them";
    Some(Problem::new(Code::MarksOrFingerings, message, help).at(wrong[0]))
}

/// Whether some note differs from a pitch that was only assumed, because the source has no ratio
/// for it.
pub(super) fn contradicts_assumptions(analysis: &Analysis, mistakes: &[Mistakes]) -> bool {
    let mut notes = analysis
        .parts
        .iter()
        .zip(mistakes)
        .flat_map(|(analyzed, mistakes)| analyzed.sources.iter().zip(&mistakes.is_wrong));
    notes.any(|(&pitch_source, &is_wrong)| is_wrong && pitch_source == PitchSource::Assumed)
}
