//! Reports the signs that could not be read, and those that a ratio overrules.

use rustc_hash::FxHashMap;

use super::{SignReader, SignRule};
use crate::diagnostic::{Code, counted, quoted};
use crate::engine::analysis::{Analysis, PitchSource};
use crate::score::{Meaning, NoteId, Part, Problem, Score, SignId, Stamp, Text};
use crate::theory::{GlyphValue, SignSystem};

/// Warns of each note whose own ratio differs from its signs.
pub(crate) fn report_overruled_signs(
    score: &Score,
    analysis: &Analysis,
    problems: &mut Vec<Problem>,
) {
    let mut reader = SignReader::new(score, analysis.sign_rule, &analysis.declarations.dialect);
    for (part, id) in analysis.notes_where(score, |part, id| part.sources[id] == PitchSource::Ratio)
    {
        let pitch = &analysis.parts[part.index].pitches[id];
        if let Some(signed) = reader.pitch(part, id).filter(|signed| !signed.sounds_as(pitch)) {
            let message =
                format!("its ratio makes this note {pitch}, but its signs make it {signed}");
            let help = "correct or delete the ratio if the signs are right, and check 1/1";
            let problem = Problem::new(Code::SignDisagrees, message, help);
            problems.push(problem.with_note("the ratio was taken").at(part.place(id)));
        }
    }
}

/// Gives one error for each sign that has no exact value, at the first note that depends on it.
pub(crate) fn report_inexact_signs(
    score: &Score,
    analysis: &Analysis,
    problems: &mut Vec<Problem>,
) {
    let mut reader = SignReader::new(score, analysis.sign_rule, &analysis.declarations.dialect);
    let mut found: FxHashMap<Option<SignId>, (&Part, NoteId, usize)> = FxHashMap::default();
    for (part, id) in
        analysis.notes_where(score, |part, id| part.sources[id] == PitchSource::Notation)
    {
        if reader.is_inexact(part, id) {
            found.entry(part.notes[id].foreign_sign).or_insert((part, id, 0)).2 += 1;
        }
    }
    for (part, id, count) in found.into_values() {
        let note = format!("this concerns {} that no ratio reaches", counted(count, "note"));
        let mut problem = inexact_sign(score, analysis.sign_rule, part, id);
        // The first release left such signs in its outputs, and those must still open.
        if score.stamp != Stamp::None {
            problem = problem.with_code(Code::UnreadSign);
        }
        problems.push(problem.with_note(note).at(part.place(id)));
    }
}

/// Gives one error if signs are texts or loose symbols where a note has no ratio. A text does not say which
/// note of a chord it is for. Older versions of `fjs` left such texts in the scores that they wrote.
pub(crate) fn report_typed_signs(score: &Score, analysis: &Analysis, problems: &mut Vec<Problem>) {
    let is_typed = |meaning: &Meaning| matches!(meaning, Meaning::TypedSigns);
    if !score.meanings.iter().any(is_typed) || score.is_written_by_fjs() {
        return;
    }
    let lacks_ratio = |text: &&Text| {
        text.place.part().is_some_and(|index| {
            let (part, sources) = (&score.parts[index], &analysis.parts[index].sources);
            let mut notes = part.notes_at(text.place.moment).iter();
            notes.any(|&id| part.notes[id].staff == text.place.staff && !sources[id].is_ratio())
        })
    };
    let typed = score.annotations().filter(|(.., meaning)| is_typed(meaning));
    let mut unread = typed.map(|(_, text, _)| text).filter(lacks_ratio);
    let Some(first) = unread.next() else { return };
    let message =
        "a microtonal sign here is a text or a loose symbol, and not the accidental of a note";
    let help =
        "attach it beside its note as an accidental or a symbol, or give the notes here ratios";
    let note = format!("this concerns {}", counted(1 + unread.count(), "sign"));
    problems.push(Problem::new(Code::InexactSign, message, help).with_note(note).at(first.place));
}

fn inexact_sign(score: &Score, rule: SignRule, part: &Part, id: NoteId) -> Problem {
    const ASK: &str = "give each such note a ratio, such as 11/9";
    let note = &part.notes[id];
    let unread = note.foreign_sign.map(|sign| score.foreign_signs.get(sign)).and_then(|sign| {
        let mut glyphs = sign.names.iter().zip(sign.glyphs.iter().map(|glyph| &glyph.value));
        glyphs.find(|(_, value)| **value != GlyphValue::Plain && rule.comma(value).is_none())
    });
    let in_system = rule.system.map(|system| format!(" in {system} notation")).unwrap_or_default();
    let (what, help) = match unread {
        None => ("a quarter-tone sign".to_owned(), ASK.to_owned()),
        Some((name, value)) => {
            let help = match value {
                GlyphValue::Exact(system, _) | GlyphValue::Shared(system, _) => format!(
                    "{ASK}; or, if the score is in {system} notation, pass `--signs {}`",
                    flag_value(*system)
                ),
                _ => ASK.to_owned(),
            };
            (format!("the sign {}", quoted(name)), help)
        }
    };
    let message = format!("this {} has {what}, which has no exact value{in_system}", note.written);
    Problem::new(Code::InexactSign, message, help)
}

fn flag_value(system: SignSystem) -> &'static str {
    match system {
        SignSystem::Heji => "heji",
        SignSystem::Sagittal => "sagittal",
        SignSystem::Johnston => "johnston",
    }
}
