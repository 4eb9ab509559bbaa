//! The content of a `<text>`, which mixes words with formatting and the names of glyphs.

use std::borrow::Cow;

use crate::annotations::glyph_as_text;
use crate::xml::{Content, Result, Span, Tag, Xml};

const SUPERSCRIPTS: [char; 10] = ['⁰', '¹', '²', '³', '⁴', '⁵', '⁶', '⁷', '⁸', '⁹'];
const SUBSCRIPTS: [char; 10] = ['₀', '₁', '₂', '₃', '₄', '₅', '₆', '₇', '₈', '₉'];

/// Reads an element to its end, and gives `visit` each run of its words with that run's span.
pub(super) fn for_each_run<'a>(
    xml: &mut Xml<'a>,
    mut element: Tag<'a>,
    visit: &mut dyn FnMut(Cow<'a, str>, Span),
) -> Result<()> {
    while let Some(content) = xml.content(&mut element)? {
        let tag = match content {
            Content::Text(words, span) => {
                visit(shifted_digits(words, element.name), span);
                continue;
            }
            Content::Element(tag) => tag,
        };
        if matches!(tag.name, "sym" | "br") {
            let name = xml.text(&tag)?;
            let words = if tag.name == "br" { "\n" } else { glyph_as_text(&name) };
            visit(Cow::Borrowed(words), xml.element_span(&tag));
        } else {
            for_each_run(xml, tag, visit)?;
        }
    }
    Ok(())
}

/// The words of an element, without their formatting.
pub(super) fn words<'a>(xml: &mut Xml<'a>, element: Tag<'a>) -> Result<Cow<'a, str>> {
    let mut all = Cow::Borrowed("");
    for_each_run(xml, element, &mut |run, _| {
        if all.is_empty() { all = run } else { all.to_mut().push_str(&run) }
    })?;
    Ok(all)
}

/// The words of a line or an instrument's name, whose formatting may be escaped a second time, as
/// in `&lt;b&gt;5&lt;/b&gt;`.
pub(super) fn escaped_words<'a>(xml: &mut Xml<'a>, element: Tag<'a>) -> Result<Cow<'a, str>> {
    let outer = words(xml, element)?;
    if !outer.contains('<') {
        return Ok(outer);
    }
    let wrapped = format!("<text>{outer}</text>");
    let mut inner = Xml::new(&wrapped);
    let unescaped = inner.root().ok().flatten().and_then(|root| words(&mut inner, root).ok());
    Ok(unescaped.map_or(outer, |words| Cow::Owned(words.into_owned())))
}

/// Keeps a raised or lowered digit apart from a plain one: E<sup>5</sup> is not the note E5.
fn shifted_digits<'a>(words: Cow<'a, str>, element: &str) -> Cow<'a, str> {
    let digits = match element {
        "sup" => SUPERSCRIPTS,
        "sub" => SUBSCRIPTS,
        _ => return words,
    };
    words.chars().map(|c| c.to_digit(10).map_or(c, |digit| digits[digit as usize])).collect()
}
