//! Writes a generated score as valid MusicXML, an element of a bar to a line.

use super::{BEAT, Bar, Carrier, Part, Sound, Time, Tone};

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
    let start = part.tones.partition_point(|tone| tone.time.0 < index);
    let end = part.tones.partition_point(|tone| tone.time.0 <= index);

    let mut elements = Vec::from_iter(barline("left", bar.left));
    for voice in part.tones[start..end].chunk_by(|a, b| a.voice == b.voice) {
        let is_first = voice[0].voice == 1;
        if !is_first {
            elements.push(tag("backup", &tag("duration", &length.to_string())));
        }
        for together in voice.chunk_by(|a, b| a.time == b.time) {
            elements.extend(signs(together[0].time).filter(|_| is_first));
            for tone in together {
                let staff_text = texts(tone, Carrier::Words);
                elements.extend(staff_text.map(|text| direction(&[words(text)], 0, tone.staff)));
                elements.push(note(tone));
            }
        }
        elements.extend(signs((index, length)).filter(|_| is_first));
    }
    elements.extend(barline("right", bar.right));
    elements
}

fn note(tone: &Tone) -> String {
    let is_grace = tone.grace < 0;
    let value = match tone.duration {
        BEAT => "quarter",
        duration if duration > BEAT => "half",
        _ => "eighth",
    };
    let triplet = tag("actual-notes", "3") + &tag("normal-notes", "2");
    let accidental = tone.written().filter(|_| tone.shows_accidental).map(|p| {
        ["flat-flat", "flat", "natural", "sharp", "double-sharp"][(p.alter() + 2) as usize]
    });
    let lyrics = (1..).zip(texts(tone, Carrier::Lyric)).map(|(verse, text)| {
        format!(r#"<lyric number="{verse}"><syllabic>single</syllabic><text>{text}</text></lyric>"#)
    });
    let contents = [
        when(is_grace, "<grace/>"),
        when(tone.cue, "<cue/>"),
        when(tone.in_chord, "<chord/>"),
        sound(&tone.sound),
        when(!is_grace, &tag("duration", &tone.duration.to_string())),
        // The schema gives a cue note, which is silent, only the printed half of a tie.
        when(!tone.cue, &ties(tone, "tie")),
        tag("voice", &tone.voice.to_string()),
        tag("type", value),
        tag("accidental", accidental.unwrap_or("")),
        when(tone.duration == BEAT / 3, &tag("time-modification", &triplet)),
        tag("notehead-text", &tags(tone, Carrier::NoteheadText, "display-text")),
        tag("staff", &tone.staff.to_string()),
        notations(tone),
        lyrics.collect(),
    ];
    let hidden = when(tone.hidden, r#" print-object="no""#);
    format!("<note{hidden}>{}</note>", contents.concat())
}

fn sound(sound: &Sound) -> String {
    match sound {
        Sound::Rest => "<rest/>".into(),
        Sound::Unpitched => {
            let line = tag("display-step", "E") + &tag("display-octave", "4");
            tag("unpitched", &line)
        }
        Sound::Pitched { written, .. } => {
            let alter = tag("alter", &written.alter().to_string());
            let pitch = tag("step", &written.letter().to_string())
                + &when(written.alter() != 0, &alter)
                + &tag("octave", &written.octave().to_string());
            tag("pitch", &pitch)
        }
    }
}

fn notations(tone: &Tone) -> String {
    let technical = tags(tone, Carrier::Fingering, "fingering")
        + &tags(tone, Carrier::OtherTechnical, "other-technical");
    let other: String = texts(tone, Carrier::OtherNotation)
        .map(|text| format!(r#"<other-notation type="single">{text}</other-notation>"#))
        .collect();
    let contents = ties(tone, "tied") + &tag("technical", &technical) + &other;
    tag("notations", &contents)
}

fn ties(tone: &Tone, name: &str) -> String {
    when(tone.stops_tie, &format!(r#"<{name} type="stop"/>"#))
        + &when(tone.starts_tie, &format!(r#"<{name} type="start"/>"#))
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

fn texts(tone: &Tone, carrier: Carrier) -> impl Iterator<Item = &str> {
    let carried = tone.texts.iter().filter(move |text| text.0 == carrier);
    carried.map(|(_, text)| text.as_str())
}

fn tags(tone: &Tone, carrier: Carrier, name: &str) -> String {
    texts(tone, carrier).map(|text| tag(name, text)).collect()
}

/// An element, or nothing if it would be empty.
fn tag(name: &str, contents: &str) -> String {
    when(!contents.is_empty(), &format!("<{name}>{contents}</{name}>"))
}

fn when(condition: bool, xml: &str) -> String {
    if condition { xml.into() } else { String::new() }
}
