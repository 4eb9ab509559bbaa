//! Writes a generated score as valid MusicXML, with each child of a `<measure>` on its own line.

use super::{BEAT, Bar, Content, GeneratedNote, Part, TextKind, Time};

pub(super) fn score(bars: &[Bar], parts: &[Part]) -> String {
    let mut xml = String::from(
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n\
         <score-partwise version=\"4.0\">\n  <!-- 5/4 in a comment is no ratio -->\n  <part-list>\n",
    );
    for id in 1..=parts.len() {
        let name = tag("part-name", &format!("Part {id}"));
        xml += &format!("    <score-part id=\"P{id}\">{name}</score-part>\n");
    }
    xml += "  </part-list>\n";
    for (id, part) in (1..).zip(parts) {
        xml += &format!("  <part id=\"P{id}\">\n");
        for (index, bar) in bars.iter().enumerate() {
            let implicit = when(bar.implicit, r#" implicit="yes""#);
            xml += &format!("    <measure number=\"{}\"{implicit}>\n", index + 1);
            for element in measure(part, index, bar) {
                xml += &format!("      {element}\n");
            }
            xml += "    </measure>\n";
        }
        xml += "  </part>\n";
    }
    xml + "</score-partwise>\n"
}

fn measure(part: &Part, index: usize, bar: &Bar) -> Vec<String> {
    let length = bar.beats * BEAT;
    let signs = |time: Time| {
        let due = part.signs.iter().filter(move |sign| sign.0 == time);
        due.map(|(_, xml)| xml.clone())
    };
    let barline = |side, contents: &str| {
        (!contents.is_empty())
            .then(|| format!(r#"<barline location="{side}">{contents}</barline>"#))
    };
    let start = part.notes.partition_point(|note| note.time.0 < index);
    let end = part.notes.partition_point(|note| note.time.0 <= index);

    let mut elements = Vec::from_iter(barline("left", bar.left));
    for voice in part.notes[start..end].chunk_by(|a, b| a.voice == b.voice) {
        let is_first = voice[0].voice == 1;
        if !is_first {
            elements.push(tag("backup", &tag("duration", &length.to_string())));
        }
        for together in voice.chunk_by(|a, b| a.time == b.time) {
            if is_first {
                elements.extend(signs(together[0].time));
            }
            for note in together {
                let staff_text = texts(note, TextKind::Words);
                elements.extend(staff_text.map(|text| direction(&[words(text)], 0, note.staff)));
                elements.push(note_element(note));
            }
        }
        if is_first {
            elements.extend(signs((index, length)));
        }
    }
    elements.extend(barline("right", bar.right));
    elements
}

fn note_element(note: &GeneratedNote) -> String {
    let is_grace = note.grace < 0;
    let value = match note.duration {
        BEAT => "quarter",
        duration if duration > BEAT => "half",
        _ => "eighth",
    };
    let triplet = tag("actual-notes", "3") + &tag("normal-notes", "2");
    let accidental = match note.written() {
        Some(pitch) if note.shows_accidental => {
            ["flat-flat", "flat", "natural", "sharp", "double-sharp"][(pitch.alter() + 2) as usize]
        }
        _ => "",
    };
    let lyrics = (1..).zip(texts(note, TextKind::Lyric)).map(|(verse, text)| {
        format!(r#"<lyric number="{verse}"><syllabic>single</syllabic><text>{text}</text></lyric>"#)
    });
    let contents = [
        when(is_grace, "<grace/>"),
        when(note.cue, "<cue/>"),
        when(note.in_chord, "<chord/>"),
        content(&note.content),
        when(!is_grace, &tag("duration", &note.duration.to_string())),
        // The schema allows a cue note, which is silent, to have `<tied>` but not `<tie>`.
        when(!note.cue, &ties(note, "tie")),
        tag("voice", &note.voice.to_string()),
        tag("type", value),
        tag("accidental", accidental),
        when(note.duration == BEAT / 3, &tag("time-modification", &triplet)),
        tag("notehead-text", &tags(note, TextKind::NoteheadText, "display-text")),
        tag("staff", &note.staff.to_string()),
        notations(note),
        lyrics.collect(),
    ];
    let hidden = when(note.hidden, r#" print-object="no""#);
    format!("<note{hidden}>{}</note>", contents.concat())
}

fn content(content: &Content) -> String {
    match content {
        Content::Rest => "<rest/>".into(),
        Content::Unpitched => {
            let line = tag("display-step", "E") + &tag("display-octave", "4");
            tag("unpitched", &line)
        }
        Content::Pitched { written, .. } => {
            let alter = tag("alter", &written.alter().to_string());
            let pitch = tag("step", &written.letter().to_string())
                + &when(written.alter() != 0, &alter)
                + &tag("octave", &written.octave().to_string());
            tag("pitch", &pitch)
        }
    }
}

fn notations(note: &GeneratedNote) -> String {
    let technical = tags(note, TextKind::Fingering, "fingering")
        + &tags(note, TextKind::OtherTechnical, "other-technical");
    let other: String = texts(note, TextKind::OtherNotation)
        .map(|text| format!(r#"<other-notation type="single">{text}</other-notation>"#))
        .collect();
    let contents = ties(note, "tied") + &tag("technical", &technical) + &other;
    tag("notations", &contents)
}

fn ties(note: &GeneratedNote, name: &str) -> String {
    when(note.stops_tie, &format!(r#"<{name} type="stop"/>"#))
        + &when(note.starts_tie, &format!(r#"<{name} type="start"/>"#))
}

pub(super) fn direction(types: &[String], offset: usize, staff: usize) -> String {
    let types: String = types.iter().map(|t| tag("direction-type", t)).collect();
    let offset = when(offset > 0, &tag("offset", &offset.to_string()));
    let staff = tag("staff", &staff.to_string());
    format!(r#"<direction placement="above">{types}{offset}{staff}</direction>"#)
}

pub(super) fn words(text: &str) -> String {
    tag("words", text)
}

fn texts(note: &GeneratedNote, text_kind: TextKind) -> impl Iterator<Item = &str> {
    let matching = note.texts.iter().filter(move |text| text.0 == text_kind);
    matching.map(|(_, text)| text.as_str())
}

fn tags(note: &GeneratedNote, text_kind: TextKind, name: &str) -> String {
    texts(note, text_kind).map(|text| tag(name, text)).collect()
}

/// An element, or nothing if it would be empty.
fn tag(name: &str, contents: &str) -> String {
    when(!contents.is_empty(), &format!("<{name}>{contents}</{name}>"))
}

fn when(condition: bool, xml: &str) -> String {
    if condition { xml.into() } else { String::new() }
}
