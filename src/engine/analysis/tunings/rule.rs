//! Decides whose tunings a score has.

use super::TuningComparer;
use crate::engine::analysis::Declarations;
use crate::engine::analysis::resolver::Resolved;
use crate::options::Options;
use crate::score::Score;
use crate::theory::Pitch;

/// A tuning that `fjs` wrote is this near to its pitch, in cents, in any file that it is saved to.
const WRITTEN_PRECISION: f64 = 0.05;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum TuningRule {
    /// No note is tuned.
    #[default]
    Untuned,
    /// The caller has said to discard the tunings.
    Ignored,
    /// `fjs` wrote them, so one that disagrees is left over from before an edit.
    FromFjs,
    /// Each states a pitch that the composer meant.
    FromComposer,
}

impl TuningRule {
    /// `resolved` has the accidental that the FJS notation gives each note of each part.
    pub(crate) fn choose<'r>(
        score: &Score,
        declarations: &Declarations,
        resolved: impl Iterator<Item = &'r [Resolved]>,
        options: &Options,
    ) -> Self {
        if !score.has_tunings() {
            Self::Untuned
        } else if options.ignore_tuning {
            Self::Ignored
        } else if score.is_written_by_fjs()
            || score.drawn_texts().next().is_some()
            || looks_converted(score) && mostly_agree(score, declarations, resolved)
        {
            Self::FromFjs
        } else {
            Self::FromComposer
        }
    }
}

/// Whether a score with no tagged mark may still be an output of `fjs`, which happens when an FJS key
/// covers every note. A 1/1 alone is no evidence, since fifths tuned by hand agree with `fjs` too.
fn looks_converted(score: &Score) -> bool {
    score.foreign_signs.is_empty() && score.has_fjs_key()
}

/// Whether most tunings are just what `fjs` would write for the notation. A pitch standard may have
/// been added since, so A4 = 440 Hz counts too.
fn mostly_agree<'r>(
    score: &Score,
    declarations: &Declarations,
    resolved: impl Iterator<Item = &'r [Resolved]>,
) -> bool {
    let mut comparer = TuningComparer::new(score, declarations);
    let (mut tuned, mut agreeing) = (0, 0);
    for (part, resolved) in score.parts.iter().zip(resolved) {
        for (id, note) in part.notes.iter().enumerate() {
            let pitch =
                Pitch { spelling: note.written, accidental: resolved[id].accidental.clone() };
            let Some(error) = comparer.error(part, id, &pitch) else { continue };
            let at_440 = error + declarations.standard_in_cents(note.moment);
            tuned += 1;
            agreeing += usize::from(error.abs().min(at_440.abs()) <= WRITTEN_PRECISION);
        }
    }
    2 * agreeing > tuned
}
