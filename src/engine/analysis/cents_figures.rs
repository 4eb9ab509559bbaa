//! Notices fingerings such as `-13` and `-31`, which are marks in the FJS but cents in many scores.

use super::{Declarations, TonicSource};
use crate::diagnostic::{Code, counted, quoted};
use crate::score::{Meaning, Problem, Score, Text};
use crate::theory::{MINUS_SIGNS, PitchClass, Ratio};

/// A smaller figure is near the cents of so many ratios that a match would say nothing.
const SIZES: std::ops::RangeInclusive<f64> = 10.0..=60.0;
/// The odd numbers of the ratios that people most often label with their cents.
const ODD_TERMS: [u64; 8] = [1, 3, 5, 7, 9, 11, 13, 15];
/// The largest product of two of them.
const MOST_COMPLEX: u64 = 45;

/// Warns if some figures that were typed by hand are the cents of a simple ratio on their note.
pub(super) fn report_figures_like_cents(
    score: &Score,
    declarations: &Declarations,
    problems: &mut Vec<Problem>,
) {
    let is_typed =
        |meaning: &Meaning| matches!(meaning, Meaning::Figure(figure) if !figure.is_tagged);
    if !score.meanings.iter().any(is_typed) {
        return;
    }
    let ratios = simple_ratios();
    let mut found =
        score.annotations().filter(|(.., meaning)| is_typed(meaning)).filter_map(|(_, text, _)| {
            let size = size_above_tonic(score, declarations, text)?;
            // A whole number of cents may have been rounded either way.
            Some((text, &ratios.iter().find(|(_, cents)| (cents - size).abs() < 1.0)?.0))
        });
    let Some((first, ratio)) = found.next() else { return };
    let message = format!(
        "{} such as {} may be cents, and not FJS marks",
        counted(1 + found.count(), "figure"),
        quoted(&first.content)
    );
    let note = format!("as cents from equal temperament, this one would make its note {ratio}");
    let help = "if they are cents, pass `--marks tagged` and give the notes ratios; if they are marks, pass `--marks all`";
    problems.push(Problem::new(Code::MarksOrCents, message, help).with_note(note).at(first.place));
}

/// Each with its cents.
fn simple_ratios() -> Vec<(Ratio, f64)> {
    let pairs = ODD_TERMS.iter().flat_map(|&above| ODD_TERMS.map(|below| (above, below)));
    pairs
        .filter(|(above, below)| above * below <= MOST_COMPLEX)
        .filter_map(|(above, below)| Some(Ratio::new(above, below).ok()?.reduced()))
        .map(|ratio| (ratio.clone(), ratio.cents()))
        .collect()
}

/// How far above 1/1 its note would be, within an octave, if a fingering were cents. In a score with
/// no 1/1, that is the keynote.
fn size_above_tonic(score: &Score, declarations: &Declarations, text: &Text) -> Option<f64> {
    let part = &score.parts[text.place.part()?];
    let note = &part.notes[text.kind.fingered_note()?];
    let typed = text.content.trim().replace(MINUS_SIGNS, "-");
    let cents: f64 = typed.parse().ok()?;
    let tempered = if declarations.tonic_source == TonicSource::Nowhere {
        let keynote = PitchClass::fifths_above_c(part.key(note.staff, note.moment).keynote);
        (note.written - keynote.in_octave(4)).tempered_cents()
    } else {
        (part.concert(note) - declarations.tonic(note.moment).spelling).tempered_cents()
    };
    (typed.starts_with(['+', '-']) && SIZES.contains(&cents.abs()))
        .then(|| (tempered + cents).rem_euclid(1200.0))
}
