//! Music symbols inside a text, as in "B♭".

/// The character for a SMuFL glyph's name.
pub(crate) fn glyph_as_text(name: &str) -> &'static str {
    match name.trim() {
        "accidentalFlat" | "csymAccidentalFlat" => "♭",
        "accidentalNatural" | "csymAccidentalNatural" => "♮",
        "accidentalSharp" | "csymAccidentalSharp" => "♯",
        "accidentalDoubleFlat" => "♭♭",
        "accidentalDoubleSharp" => "♯♯",
        "space" => " ",
        _ => "\u{fffc}",
    }
}
