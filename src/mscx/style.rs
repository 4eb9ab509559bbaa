//! Finds a setting of the style, in a style file or in a score.

use crate::xml::{Span, Tag, Xml};

/// The value of a setting, and the span of its element. In a score, the setting is that of the main
/// score and not of a part. If it is given twice, the last one counts, as in MuseScore.
pub(crate) fn style_setting(document: &str, name: &str) -> Option<(String, Span)> {
    let mut xml = Xml::new(document);
    let root = xml.root().ok()??;
    let style = style_in(&mut xml, root)?;
    let mut found = None;
    while let Ok(Some(setting)) = xml.child(&style) {
        if setting.name == name {
            found = Some((xml.text(&setting).ok()?.trim().to_owned(), xml.element_span(&setting)));
        } else {
            xml.skip(&setting).ok()?;
        }
    }
    found
}

fn style_in<'a>(xml: &mut Xml<'a>, mut parent: Tag<'a>) -> Option<Tag<'a>> {
    loop {
        let tag = xml.child(&parent).ok()??;
        match tag.name {
            "Style" => return Some(tag),
            "Score" => parent = tag,
            // The style comes before the music.
            "Staff" => return None,
            _ => xml.skip(&tag).ok()?,
        }
    }
}

#[test]
fn a_comment_and_the_style_of_a_part_are_passed_over() {
    let value = |document| style_setting(document, "concertPitch").map(|(value, _)| value);
    let comment = "<!-- <Style><concertPitch>1</concertPitch></Style> -->";
    let style = "<Style><a><b/></a><concertPitch> 0 </concertPitch></Style>";
    let file = format!("<museScore>{comment}{style}</museScore>");
    let score = format!("<museScore><Score>{comment}{style}<Staff/></Score></museScore>");
    let part = format!("<museScore><Score><Staff/><Score>{style}</Score></Score></museScore>");
    assert_eq!(value(&file).as_deref(), Some("0"));
    assert_eq!(value(&score).as_deref(), Some("0"));
    assert_eq!(value(&part), None);
}
