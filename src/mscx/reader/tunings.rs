//! Tells the model how each note that has a `<tuning>` sounds.

use crate::mscx::pitch::midi;
use crate::mscx::spans::ScoreSpans;
use crate::mscx::version::Version;
use crate::score::{Score, Semitones, Sign, SignKind};
use crate::theory::Spelling;

/// The notes must have their final spellings, since the model counts a tuning from those.
pub(super) fn record_tunings(score: &mut Score, spans: &ScoreSpans, version: Version) {
    for (part, part_spans) in score.parts.iter_mut().zip(&spans.parts) {
        for (id, stored) in part_spans.notes.iter().enumerate() {
            if stored.cents == 0.0 {
                continue;
            }
            let note = &part.notes[id];
            let concert = part.concert(note);
            let shown = if spans.is_concert_pitch { concert } else { note.written }.alter();
            let played_by_sign = match (stored.sign_cents, note.sign.map(Sign::kind)) {
                (Some(cents), _) => cents.into(),
                _ if !version.plays_microtonal_signs() => 0.0,
                (_, Some(SignKind::Ordinary(_))) if !shown.is_whole() => 100.0 * shown.semitones(),
                _ => spans
                    .foreign_signs
                    .get(&note.position)
                    .map_or(0.0, |sign| sign.played_cents.into()),
            };
            let key = i64::from(stored.stored.midi) + 12 * i64::from(stored.octave_shift);
            let above_a4 = 100.0 * (key - midi(Spelling::A4)) as f64
                + f64::from(stored.cents)
                + played_by_sign;
            let cents = above_a4 - (concert - Spelling::A4).tempered_cents();
            let semitones = note.written.alter().semitones() + cents / 100.0;
            part.notes[id].decimal_alter = Some(Semitones::new(semitones));
        }
    }
}
