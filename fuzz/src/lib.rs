//! What must hold of any file, whatever is in it.

use fjs::{Code, Options, Severity};

/// Converts and checks a file. If it converts, the output has the same pitches and no error, and
/// converting that again changes nothing.
pub fn exercise(file: &[u8], options: &Options) {
    if let Ok(mended) = fjs::fix(file, None, options) {
        assert!(mended.bytes.is_none() || !has_error(&mended.findings.diagnostics));
    }
    let converted = match fjs::convert(file, options) {
        Ok(converted) => converted.bytes,
        Err(error) => return assert_ne!(error.code(), Code::InternalError),
    };
    let mut plain = Options::default();
    plain.marks = options.marks;
    assert_eq!(sounds(&converted, &plain), sounds(file, options));
    assert!(!has_error(&fjs::check(&converted, None, &plain).expect("a score").diagnostics));
    assert!(fjs::convert(&converted, options).expect("a sound score").bytes == converted);
    if let Ok(reversed) = fjs::ratios(&converted, &plain) {
        assert_eq!(sounds(&reversed.bytes, &plain), sounds(&converted, &plain));
    }
}

/// A neutral name that is no ratio is converted as it stands, and is for `check` to report.
fn has_error(diagnostics: &[fjs::Diagnostic]) -> bool {
    diagnostics
        .iter()
        .any(|found| found.severity == Severity::Error && found.code != Code::NotARatio)
}

/// Each note's ratio, and its frequency to five figures.
fn sounds(file: &[u8], options: &Options) -> Vec<(Option<String>, String)> {
    let notes = fjs::notes(file, options).expect("a sound score").notes;
    notes.into_iter().map(|note| (note.ratio, format!("{:.4e}", note.hz))).collect()
}

/// Where a text goes in a small score.
pub enum Carrier {
    /// Under a chord.
    Lyric,
    /// On its first note.
    Fingering,
    /// Before it.
    StaffText,
}

/// A chord and then a note, above C, with `text` on the chord.
pub fn score_with(text: &str, carrier: Carrier) -> Vec<u8> {
    let text = text.replace('&', "&amp;").replace('<', "&lt;");
    let words = |text: &str| {
        format!("<direction><direction-type><words>{text}</words></direction-type></direction>")
    };
    let note = |chord: &str, step: char, extra: &str| {
        format!(
            "<note>{chord}<pitch><step>{step}</step><octave>4</octave></pitch><duration>1</duration>{extra}</note>"
        )
    };
    let (before, on_note) = match carrier {
        Carrier::Lyric => (String::new(), format!("<lyric><text>{text}</text></lyric>")),
        Carrier::Fingering => (
            String::new(),
            format!("<notations><technical><fingering>{text}</fingering></technical></notations>"),
        ),
        Carrier::StaffText => (words(&text), String::new()),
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
