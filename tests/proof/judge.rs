//! What must hold of any converted score. Each function names the first place where it does not.

use crate::files;
use crate::generate::Intended;
use crate::naive::{Heard, Note, Score, text};

pub(crate) type Verdict<T = ()> = Result<T, String>;

pub(crate) fn ensure(holds: bool, fault: impl FnOnce() -> String) -> Verdict {
    if holds { Ok(()) } else { Err(fault()) }
}

pub(crate) fn convert(xml: &str, options: &fjs::Options) -> Verdict<String> {
    let conversion = fjs::convert(xml.as_bytes(), options).map_err(refusal)?;
    Ok(files::text_of(&conversion.bytes))
}

pub(crate) fn refusal(error: fjs::Error) -> String {
    format!("refused: {error}")
}

pub(crate) fn ratios(xml: &str, options: &fjs::Options) -> Verdict<String> {
    Ok(files::text_of(&fjs::ratios(xml.as_bytes(), options).map_err(refusal)?.bytes))
}

/// The default options, but for keys and lines.
pub(crate) fn choosing(key: fjs::KeyChoice, lines: fjs::LineChoice) -> fjs::Options {
    let mut options = fjs::Options::default();
    (options.key, options.lines) = (key, lines);
    options
}

pub(crate) fn given_key() -> fjs::KeyChoice {
    fjs::KeyChoice::Given("F#5 C#7 Bb-5 E♮5 A♮5 D♮11".parse().expect("a key"))
}

/// Saves a score that failed, with its conversion beside it, and says where.
pub(crate) fn report(name: &str, xml: &str, options: &fjs::Options, fault: &str) -> String {
    if let Ok(output) = convert(xml, options) {
        files::keep(&format!("{name}.fjs"), &output);
    }
    format!("{}: {fault}", files::keep(name, xml).display())
}

/// Both readers, given no options, find the intended pitches in an FJS score.
pub(crate) fn sounds_as_intended(xml: &str, intended: &[Intended]) -> Verdict {
    let heard = hear_twice(xml)?;
    same_count(heard.len(), intended.len())?;
    heard.iter().zip(intended).try_for_each(|(heard, meant)| {
        let is_right = heard.ratio == meant.ratio && heard.pitch == meant.pitch;
        ensure(is_right, || format!("{}: {heard:?} is not {meant:?}", heard.place))
    })
}

/// What the naive reader hears in an FJS score, provided that `fjs::notes` agrees.
pub(crate) fn hear_twice(xml: &str) -> Verdict<Vec<Heard>> {
    let score = Score::read(xml);
    let heard = score.hear();
    let listed = fjs::notes(xml.as_bytes(), &fjs::Options::default()).map_err(refusal)?;
    same_count(listed.notes.len(), heard.len())?;
    for (row, Heard { place, ratio, pitch }) in listed.notes.iter().zip(&heard) {
        let name = text::name(&row.name).ok_or_else(|| format!("{} is no name", row.name))?;
        let named = (name.pitch + score.transposition(*place)).under(&name.accidental);
        ensure(row.ratio == Some(ratio.to_string()) && named == *pitch, || {
            let (name, listed) = (&row.name, &row.ratio);
            format!("{place}: listed as {name}, {listed:?}, but heard as {ratio} ({pitch} of C4)")
        })?;
    }
    Ok(heard)
}

/// Each note that showed its sharp or flat rightly before the conversion still does.
pub(crate) fn is_printed_right(before: &Score, after: &Score) -> Verdict {
    if leaves_out_accidentals(before) && leaves_out_accidentals(after) {
        return Ok(());
    }
    let mut pairs = before.notes.iter().zip(&after.notes);
    pairs.try_for_each(|(old, new)| {
        let is_right = after.is_printed_right(new) || !before.is_printed_right(old);
        ensure(is_right, || {
            let (place, written, printed) = (new.place, new.written, after.printed_alter(new));
            format!("{place}: {written} looks as if its alter were {printed:?}")
        })
    })
}

/// Some files need accidentals and print none, trusting the program that opens them to.
fn leaves_out_accidentals(score: &Score) -> bool {
    let needs_one = |note: &Note| note.has_decimal_alter() || !score.is_printed_right(note);
    score.notes.iter().all(|note| note.accidental.is_none()) && score.notes.iter().any(needs_one)
}

pub(crate) fn same_text(left: &str, right: &str) -> Verdict {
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

fn same_count(found: usize, expected: usize) -> Verdict {
    ensure(found == expected, || format!("{found} notes, not {expected}"))
}
