//! The properties of every converted score. Each function that checks one returns an error that
//! names the first place where it fails.

use crate::files;
use crate::generate::Intended;
use crate::naive::{Note, ResolvedNote, Score, text};

pub(crate) type TestResult<T = ()> = Result<T, String>;

pub(crate) fn ensure(holds: bool, failure: impl FnOnce() -> String) -> TestResult {
    if holds { Ok(()) } else { Err(failure()) }
}

pub(crate) fn convert(xml: &str, options: &fjs::Options) -> TestResult<String> {
    let conversion = fjs::convert(xml.as_bytes(), options).map_err(error_message)?;
    Ok(files::text_of(&conversion.bytes))
}

pub(crate) fn error_message(error: fjs::Error) -> String {
    format!("refused: {error}")
}

pub(crate) fn ratios(xml: &str, options: &fjs::Options) -> TestResult<String> {
    Ok(files::text_of(&fjs::ratios(xml.as_bytes(), options).map_err(error_message)?.bytes))
}

/// The default options, with these choices of keys and lines.
pub(crate) fn options_with(key: fjs::KeyChoice, lines: fjs::LineChoice) -> fjs::Options {
    let mut options = fjs::Options::default();
    (options.key, options.lines) = (key, lines);
    options
}

pub(crate) fn given_key() -> fjs::KeyChoice {
    fjs::KeyChoice::Given("F#5 C#7 Bb-5 E♮5 A♮5 D♮11".parse().expect("a key"))
}

/// Saves a score that failed, with its conversion beside it, and returns the message with the path
/// in front.
pub(crate) fn save_failure(name: &str, xml: &str, options: &fjs::Options, failure: &str) -> String {
    if let Ok(output) = convert(xml, options) {
        files::save(&format!("{name}.fjs"), &output);
    }
    format!("{}: {failure}", files::save(name, xml).display())
}

/// Verifies that `fjs` and the naive reader, with default options, both find the intended pitches.
pub(crate) fn has_intended_pitches(xml: &str, intended: &[Intended]) -> TestResult {
    let resolved = resolve_with_both_readers(xml)?;
    same_count(resolved.len(), intended.len())?;
    resolved.iter().zip(intended).try_for_each(|(resolved, expected)| {
        let is_right = resolved.ratio == expected.ratio && resolved.pitch == expected.pitch;
        ensure(is_right, || format!("{}: {resolved:?} is not {expected:?}", resolved.place))
    })
}

/// The pitches that the naive reader finds in an FJS score. Fails if `fjs::notes` disagrees.
pub(crate) fn resolve_with_both_readers(xml: &str) -> TestResult<Vec<ResolvedNote>> {
    let score = Score::read(xml);
    let resolved = score.resolve();
    let listed = fjs::notes(xml.as_bytes(), &fjs::Options::default()).map_err(error_message)?;
    same_count(listed.notes.len(), resolved.len())?;
    for (row, ResolvedNote { place, ratio, pitch }) in listed.notes.iter().zip(&resolved) {
        let name = text::name(&row.name).ok_or_else(|| format!("{} is no name", row.name))?;
        let named = (name.pitch + score.transposition(*place)).with_accidental(&name.accidental);
        ensure(row.ratio == Some(ratio.to_string()) && named == *pitch, || {
            let (name, listed) = (&row.name, &row.ratio);
            format!(
                "{place}: listed as {name}, {listed:?}, but the naive reader finds {ratio} ({pitch} of C4)"
            )
        })?;
    }
    Ok(resolved)
}

/// Verifies that each note whose printed accidental was correct before the conversion is still
/// correct.
pub(crate) fn is_printed_correctly(before: &Score, after: &Score) -> TestResult {
    if leaves_out_accidentals(before) && leaves_out_accidentals(after) {
        return Ok(());
    }
    let mut pairs = before.notes.iter().zip(&after.notes);
    pairs.try_for_each(|(old, new)| {
        let is_right = after.is_printed_correctly(new) || !before.is_printed_correctly(old);
        ensure(is_right, || {
            let (place, written, printed) = (new.place, new.written, after.printed_alter(new));
            format!("{place}: {written} looks as if its alter were {printed:?}")
        })
    })
}

/// Some files print no accidentals although they need them, and leave that to the program that
/// opens them.
fn leaves_out_accidentals(score: &Score) -> bool {
    let needs_one = |note: &Note| note.has_decimal_alter() || !score.is_printed_correctly(note);
    score.notes.iter().all(|note| note.accidental.is_none()) && score.notes.iter().any(needs_one)
}

pub(crate) fn same_text(left: &str, right: &str) -> TestResult {
    ensure(left == right, || {
        let same = left.bytes().zip(right.bytes()).take_while(|(a, b)| a == b);
        let at = same.count();
        let around = |text: &str| {
            let bytes = &text.as_bytes()[at.saturating_sub(200)..text.len().min(at + 120)];
            String::from_utf8_lossy(bytes).into_owned()
        };
        format!("{:?}\nbecame\n{:?}", around(left), around(right))
    })
}

fn same_count(found: usize, expected: usize) -> TestResult {
    ensure(found == expected, || format!("{found} notes, not {expected}"))
}
