//! Regroups a timewise score by part, which is the only form that MuseScore opens.

use quick_xml::Reader;
use quick_xml::events::Event;

/// One part's start tag, and its bars so far.
struct Gathered<'a> {
    id: String,
    start_tag: &'a str,
    bars: String,
}

/// `None` if `text` is not a well-formed timewise score.
pub(super) fn to_partwise(text: &str) -> Option<String> {
    let start = text.find('<')?;
    let (mut output, text) = (text[..start].to_owned(), &text[start..]);
    let mut reader = Reader::from_str(text);
    let mut parts: Vec<Gathered> = Vec::new();
    loop {
        let from = reader.buffer_position() as usize;
        let event = reader.read_event().ok()?;
        let raw = &text[from..reader.buffer_position() as usize];
        match event {
            Event::Start(tag) if tag.name().0 == "measure" => {
                gather_measure(text, &mut reader, raw, &mut parts, &mut output)?
            }
            Event::Empty(tag) if tag.name().0 == "measure" => {}
            Event::End(tag) if tag.name().0 == "score-timewise" => {
                for Gathered { start_tag, bars, .. } in parts.drain(..) {
                    output.extend([
                        start_tag.trim_end_matches(['/', '>']),
                        ">",
                        &bars,
                        "\n</part>\n",
                    ]);
                }
                output.push_str("</score-partwise>");
            }
            Event::Start(tag) | Event::Empty(tag) if tag.name().0 == "score-timewise" => {
                output.push_str(&raw.replacen("timewise", "partwise", 1))
            }
            Event::DocType(_) => output
                .push_str(&raw.replace("timewise", "partwise").replace("Timewise", "Partwise")),
            Event::Text(_) if !parts.is_empty() => {}
            Event::Eof => return Some(output),
            _ => output.push_str(raw),
        }
    }
}

fn gather_measure<'a>(
    text: &'a str,
    reader: &mut Reader<&'a [u8]>,
    measure_tag: &str,
    parts: &mut Vec<Gathered<'a>>,
    output: &mut String,
) -> Option<()> {
    let mut position = 0;
    loop {
        let from = reader.buffer_position() as usize;
        let event = reader.read_event().ok()?;
        let raw = &text[from..reader.buffer_position() as usize];
        let (tag, content) = match event {
            Event::Start(tag) => {
                let span = reader.read_to_end(tag.name()).ok()?;
                (tag, &text[span.start as usize..span.end as usize])
            }
            Event::Empty(tag) => (tag, ""),
            Event::End(_) => return Some(()),
            Event::Eof => return None,
            Event::Comment(_) | Event::PI(_) => {
                output.push_str(raw);
                continue;
            }
            _ => continue,
        };
        if tag.name().0 != "part" {
            output.push_str(&text[from..reader.buffer_position() as usize]);
            continue;
        }
        position += 1;
        let id = tag
            .try_get_attribute("id")
            .ok()
            .flatten()
            .map_or_else(|| position.to_string(), |id| id.value.trim().to_owned());
        let index = parts.iter().position(|part| part.id == id).unwrap_or_else(|| {
            parts.push(Gathered { id, start_tag: raw, bars: String::new() });
            parts.len() - 1
        });
        // An `id` may stand once in a document, so only the first part's bar keeps it.
        let start_tag =
            if position == 1 { measure_tag.to_owned() } else { without_id(measure_tag) };
        parts[index].bars.extend(["\n", &start_tag, content, "</measure>"]);
    }
}

fn without_id(tag: &str) -> String {
    let attributes =
        quick_xml::events::attributes::Attributes::new(&tag[..tag.len() - 1], "<measure".len());
    let id = attributes.flatten().find(|attribute| attribute.key.0 == "id").map(|id| id.value);
    let forms = id.iter().flat_map(|id| [format!(" id=\"{id}\""), format!(" id='{id}'")]);
    forms.fold(tag.to_owned(), |tag, form| tag.replacen(&form, "", 1))
}
