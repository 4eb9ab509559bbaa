//! Decides which notation a score's signs are in, and what each then means.

use crate::diagnostic::Code;
use crate::engine::analysis::Purpose;
use crate::options::Options;
use crate::score::{ForeignSign, Problem, Score, Stamp};
use crate::theory::{Dialect, GlyphValue, Interval, PitchClass, Pythagorean, Ratio, SignSystem};

/// How the signs of one score are read.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct SignRule {
    pub(super) system: Option<SignSystem>,
    /// A note with no special sign is in that system too, and so has a known pitch.
    covers_plain_notes: bool,
    /// A half-sharp or half-flat is HEJI's sign for 11, and not that of the Neutral FJS.
    has_heji_quarter_tones: bool,
}

/// What the signs in force on a note say of its pitch.
#[derive(Clone, Debug)]
pub(super) enum SignMeaning {
    /// No more than its spelling does.
    Nothing,
    /// It lies this far from its Pythagorean spelling.
    Exact(Interval),
    Inexact,
}

impl SignRule {
    /// `has_other_source` says that ratios or a scale are there to tune the plain notes.
    pub(crate) fn choose(score: &Score, options: &Options, has_other_source: bool) -> Self {
        let system = options.signs.or_else(|| systems_in(score).next());
        let is_converted = is_converted(score);
        Self {
            system,
            covers_plain_notes: !is_converted
                && system.is_some_and(|system| system == SignSystem::Johnston || !has_other_source),
            has_heji_quarter_tones: !is_converted && options.signs == Some(SignSystem::Heji),
        }
    }

    /// Whether the score is read as any other notation than the FJS.
    pub(crate) fn applies_to(self, score: &Score) -> bool {
        self.covers_plain_notes
            || self.has_heji_quarter_tones
            || score.foreign_signs.all().iter().any(|sign| !sign.is_plain())
    }

    /// `class` is the note as the page shows it.
    pub(super) fn read(
        self,
        sign: Option<&ForeignSign>,
        class: PitchClass,
        dialect: &Dialect,
    ) -> SignMeaning {
        let is_heji_quarter_tone = self.has_heji_quarter_tones && !class.alter().is_whole();
        if sign.is_none_or(ForeignSign::is_plain)
            && !self.covers_plain_notes
            && !is_heji_quarter_tone
        {
            return SignMeaning::Nothing;
        }
        let (respelling, plain) = if is_heji_quarter_tone {
            let (alter, comma) = SignSystem::quarter_tone_in_heji(class.alter());
            (class.in_octave(4).with_alter(alter) - class.in_octave(4), Some(comma))
        } else {
            (Pythagorean::UNISON, self.system.and_then(|system| system.comma_of_plain_note(class)))
        };
        let mut glyphs = sign.into_iter().flat_map(|sign| &sign.glyphs);
        let comma = plain.and_then(|plain| {
            glyphs.try_fold(plain, |product, glyph| product.checked_mul(&self.comma(&glyph.value)?))
        });
        comma.map_or(SignMeaning::Inexact, |comma| {
            let Interval { pythagorean, accidental } = dialect.interval(&comma);
            SignMeaning::Exact(Interval { pythagorean: pythagorean + respelling, accidental })
        })
    }

    /// HEJI and Sagittal signs can stand together, since both count from Pythagorean notes.
    /// Johnston's count from other notes.
    pub(super) fn comma(self, value: &GlyphValue) -> Option<Ratio> {
        let is_johnston = |system: SignSystem| system == SignSystem::Johnston;
        match (value, self.system?) {
            (GlyphValue::Plain, _) => Some(Ratio::UNISON),
            (GlyphValue::Exact(own, comma), system) if is_johnston(*own) == is_johnston(system) => {
                Some(comma.clone())
            }
            (GlyphValue::Shared(own, comma), system) if *own == system => Some(comma.clone()),
            _ => None,
        }
    }

    /// Says which notation the score was read in.
    pub(crate) fn report(self, score: &Score, purpose: Purpose, problems: &mut Vec<Problem>) {
        let Some(system) = self.system else { return };
        let is_johnston = system == SignSystem::Johnston;
        if is_johnston && !self.covers_plain_notes && purpose == Purpose::Convert {
            let message = "this score has been converted already, so its notes with no special sign were not read as Johnston's";
            let help = "to read them so, convert the score that it came from";
            problems.push(Problem::new(Code::IgnoredSignSystem, message, help));
        }
        if !self.applies_to(score) {
            return;
        }
        let is_also_read =
            |&other: &SignSystem| other != system && !is_johnston && other != SignSystem::Johnston;
        let also = systems_in(score).find(is_also_read).map(|other| format!(" and {other}"));
        let message = format!("read the signs as {system}{} notation", also.unwrap_or_default());
        let note = match is_johnston && self.covers_plain_notes {
            true => "its plain notes are the just major scale on C, and its sharp is 25/24",
            false => "its plain notes, sharps and flats are Pythagorean",
        };
        let help =
            "if that is wrong, pass `--signs heji`, `--signs sagittal` or `--signs johnston`";
        let problem = Problem::new(Code::SignSystem, message, help).with_note(note);
        let first = score.parts.iter().find_map(|part| {
            let signed = part.order.iter().find(|&&id| score.has_special_sign(&part.notes[id]));
            signed.map(|&id| part.place(id))
        });
        problems.push(first.into_iter().fold(problem, Problem::at));
    }
}

/// The systems of which the score has a sign. Johnston's comes first, since one sign of his
/// changes the meaning of every note.
fn systems_in(score: &Score) -> impl Iterator<Item = SignSystem> {
    let has_sign_of = |system: &SignSystem| {
        let mut glyphs = score.foreign_signs.all().iter().flat_map(|sign| &sign.glyphs);
        glyphs.any(|glyph| matches!(glyph.value, GlyphValue::Exact(own, _) if own == *system))
    };
    [SignSystem::Johnston, SignSystem::Heji, SignSystem::Sagittal].into_iter().filter(has_sign_of)
}

/// Like `Score::is_converted`, but a stamp or an FJS key is enough, since a score that was converted
/// from signs may have no 1/1 and no marks.
fn is_converted(score: &Score) -> bool {
    score.stamp == Stamp::Converted || score.is_converted() || score.has_fjs_key()
}
