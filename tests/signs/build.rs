//! Writes the same music in both formats.
//!
//! The music is quarter notes such as `F#4`, barlines `|`, and texts such as `{1/1_=_C}`, in which
//! `_` is a space. A note is spelled as the file stores it. After it, each behind a comma, may come:
//!
//! | | |
//! |---|---|
//! | `@Name`, `&Name` | a glyph as an accidental or as a symbol, without `accidental` in its name |
//! | `~-13.7` | a tuning in cents |
//! | `'5/4`, `!7` | a lyric, a fingering |
//! | `(`, `)` | the start and the end of a tie |
//! | `+` | it joins the chord before it |

struct Note<'a> {
    letter: char,
    sharps: i32,
    octave: i32,
    extras: Vec<&'a str>,
}

impl<'a> Note<'a> {
    fn parse(token: &'a str) -> Self {
        let mut fields = token.split(',');
        let name = fields.next().unwrap();
        Self {
            letter: name.chars().next().unwrap(),
            sharps: name.matches('#').count() as i32 - name.matches('b').count() as i32,
            octave: name[name.len() - 1..].parse().unwrap(),
            extras: fields.collect(),
        }
    }

    fn has(&self, sign: char) -> bool {
        self.extras.iter().any(|extra| extra.starts_with(sign))
    }

    fn each(&self, sign: char, write: impl Fn(&str) -> String) -> String {
        self.extras.iter().filter_map(|extra| extra.strip_prefix(sign)).map(write).collect()
    }
}

fn glyph(short: &str) -> String {
    match short {
        _ if short.starts_with("acc") => short.to_owned(),
        _ if short.starts_with("Sagittal") => format!("acc{short}"),
        _ => format!("accidental{short}"),
    }
}

fn text(token: &str) -> Option<String> {
    Some(token.strip_prefix('{')?.strip_suffix('}')?.replace('_', " "))
}

pub(crate) fn both(music: &str) -> [String; 2] {
    [musicxml(music), mscx(music)]
}

pub(crate) fn musicxml(music: &str) -> String {
    musicxml_with("", music)
}

pub(crate) fn musicxml_with(attributes: &str, music: &str) -> String {
    let element = |token: &str| match text(token) {
        Some(text) => {
            format!("<direction><direction-type><words>{text}</words></direction-type></direction>")
        }
        None if token == "|" => "</measure><measure>".to_owned(),
        None => musicxml_note(&Note::parse(token)),
    };
    let music: String = music.split_whitespace().map(element).collect();
    format!(
        r#"<score-partwise version="4.0"><part-list><score-part id="P"><part-name>Voice</part-name></score-part></part-list><part id="P"><measure><attributes><divisions>1</divisions>{attributes}</attributes>{music}</measure></part></score-partwise>"#
    )
}

fn musicxml_note(note: &Note) -> String {
    let cents: f64 = note.each('~', str::to_owned).parse().unwrap_or_default();
    let (Note { letter, octave, .. }, alter) = (note, f64::from(note.sharps) + cents / 100.0);
    let ties = |name: &str| {
        note.each(')', |_| format!(r#"<{name} type="stop"/>"#))
            + &note.each('(', |_| format!(r#"<{name} type="start"/>"#))
    };
    let accidental = |short: &str| match short {
        "Flat" | "Sharp" | "Natural" => {
            format!("<accidental>{}</accidental>", short.to_lowercase())
        }
        _ => format!(r#"<accidental smufl="{}">other</accidental>"#, glyph(short)),
    };
    let notations = ties("tied")
        + &note.each('&', |short| {
            format!(r#"<other-notation type="single" smufl="{}"/>"#, glyph(short))
        })
        + &note.each('!', |text| format!("<technical><fingering>{text}</fingering></technical>"));
    format!(
        "<note>{}<pitch><step>{letter}</step><alter>{alter}</alter><octave>{octave}</octave></pitch><duration>1</duration>{}{}<notations>{notations}</notations>{}</note>",
        note.each('+', |_| "<chord/>".to_owned()),
        ties("tie"),
        note.each('@', accidental),
        note.each('\'', |text| format!("<lyric><text>{}</text></lyric>", text.replace('_', " "))),
    )
}

pub(crate) fn mscx(music: &str) -> String {
    let staff = mscx_staff(music);
    format!(
        r#"<?xml version="1.0" encoding="UTF-8"?><museScore version="3.01"><Score><Part><Staff id="1"/><trackName>Voice</trackName><Instrument></Instrument></Part>{staff}</Score></museScore>"#
    )
}

pub(crate) fn mscx_staff(music: &str) -> String {
    let bar = |bar: &str| {
        let (mut xml, mut beats) = (String::new(), 0);
        for token in bar.split_whitespace() {
            if let Some(text) = text(token) {
                xml += &format!("<StaffText><text>{text}</text></StaffText>");
                continue;
            }
            let note = Note::parse(token);
            if note.has('+') {
                xml.truncate(xml.len() - "</Chord>".len());
            } else {
                xml += "<Chord><durationType>quarter</durationType>";
                beats += 1;
            }
            xml += &(mscx_note(&note) + "</Chord>");
        }
        format!(r#"<Measure len="{beats}/4"><voice>{xml}</voice></Measure>"#)
    };
    format!(r#"<Staff id="1">{}</Staff>"#, music.split('|').map(bar).collect::<String>())
}

fn mscx_note(note: &Note) -> String {
    let fifths = "FCGDAEB".find(note.letter).unwrap() as i32 - 1;
    let pitch = 12 * (note.octave + 1) + (7 * fifths).rem_euclid(12) + note.sharps;
    let tie = |end: &str| format!(r#"<Spanner type="Tie"><{end}><location/></{end}></Spanner>"#);
    format!(
        "{}<Note>{}{}{}{}{}<pitch>{pitch}</pitch><tpc>{}</tpc>{}</Note>",
        note.each('\'', |text| format!("<Lyrics><text>{}</text></Lyrics>", text.replace('_', " "))),
        note.each('@', |short| format!(
            "<Accidental><role>1</role><subtype>{}</subtype></Accidental>",
            glyph(short)
        )),
        note.each('&', |short| format!("<Symbol><name>{}</name></Symbol>", glyph(short))),
        note.each('!', |text| format!("<Fingering><text>{text}</text></Fingering>")),
        note.each('(', |_| tie("next")),
        note.each(')', |_| tie("prev")),
        14 + fifths + 7 * note.sharps,
        note.each('~', |cents| format!("<tuning>{cents}</tuning>")),
    )
}
