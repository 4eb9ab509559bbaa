//! The invariants that the fuzz targets assert for any input.

use fjs::{Code, Courtesy, Dialect, KeyChoice, LineChoice, Options, Severity};

/// The length of a file picks its options, so that the fuzzer's inputs are still plain scores.
pub fn options_for(file: &[u8]) -> Options {
    let mut options = Options::default();
    match file.len() % 5 {
        1 => (options.key, options.lines) = (KeyChoice::Auto, LineChoice::Auto),
        2 => (options.key, options.lines) = (KeyChoice::None, LineChoice::None),
        3 => options.courtesy = Courtesy::NextBar,
        4 => options.dialect = Some(Dialect::neutral()),
        _ => {}
    }
    options
}

/// Converts and checks a file. If it converts, the output has the same pitches and no error, and
/// converting that again changes nothing.
pub fn assert_invariants(file: &[u8], options: &Options) {
    if let Ok(fixed) = fjs::fix(file, None, options) {
        assert!(fixed.bytes.is_none() || !has_error(&fixed.findings.diagnostics));
    }
    let converted = match fjs::convert(file, options) {
        Ok(converted) => converted.bytes,
        Err(error) => return assert_ne!(error.code(), Code::InternalError),
    };
    let mut plain = Options::default();
    plain.marks = options.marks;
    assert_eq!(pitches(&converted, &plain), pitches(file, options));
    assert!(!has_error(&fjs::check(&converted, None, &plain).expect("a score").diagnostics));
    assert!(fjs::convert(&converted, options).expect("a score without errors").bytes == converted);
    if let Ok(with_ratios) = fjs::ratios(&converted, &plain) {
        assert_eq!(pitches(&with_ratios.bytes, &plain), pitches(&converted, &plain));
    }
}

/// Ignores `not-a-ratio`, because `convert` leaves such a name as it is and only `check` reports
/// it.
fn has_error(diagnostics: &[fjs::Diagnostic]) -> bool {
    diagnostics.iter().any(|diagnostic| {
        diagnostic.severity == Severity::Error && diagnostic.code != Code::NotARatio
    })
}

/// Each note's ratio, and its frequency to five figures.
fn pitches(file: &[u8], options: &Options) -> Vec<(Option<String>, String)> {
    let notes = fjs::notes(file, options).expect("a score without errors").notes;
    notes.into_iter().map(|note| (note.ratio, format!("{:.4e}", note.hz))).collect()
}

/// Where a text goes in a small score.
pub enum TextKind {
    /// Under a chord.
    Lyric,
    /// On its first note.
    Fingering,
    /// Before it.
    StaffText,
}

/// A chord and then a note, above C, with `text` on the chord.
pub fn score_with(text: &str, kind: TextKind) -> Vec<u8> {
    let text = text.replace('&', "&amp;").replace('<', "&lt;");
    let words = |text: &str| {
        format!("<direction><direction-type><words>{text}</words></direction-type></direction>")
    };
    let note = |chord: &str, step: char, extra: &str| {
        format!(
            "<note>{chord}<pitch><step>{step}</step><octave>4</octave></pitch><duration>1</duration>{extra}</note>"
        )
    };
    let (before, on_note) = match kind {
        TextKind::Lyric => (String::new(), format!("<lyric><text>{text}</text></lyric>")),
        TextKind::Fingering => (
            String::new(),
            format!("<notations><technical><fingering>{text}</fingering></technical></notations>"),
        ),
        TextKind::StaffText => (words(&text), String::new()),
    };
    let music = [
        words("1/1 = C"),
        note("", 'A', ""),
        before,
        note("", 'E', &on_note),
        note("<chord/>", 'G', ""),
        note("<chord/>", 'C', ""),
        note("", 'E', ""),
    ];
    format!("<score-partwise><part><measure>{}</measure></part></score-partwise>", music.concat())
        .into()
}
