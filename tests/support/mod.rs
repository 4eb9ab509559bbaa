//! Builds a score from a line of shorthand, so that a test reads like the music. `score` writes
//! MusicXML, and `mscx` writes MuseScore's own format.
//!
//! | token | means |
//! |---|---|
//! | `C#5`, `r` | a quarter note, a rest |
//! | `+E4`, `gE4` | joins the chord before it; a grace note |
//! | `E4~`, `~E4` | starts a tie; ends one |
//! | `E4:5/4`, `E4'5/4`, `E4!5` | with a fingering; a lyric; a tagged mark |
//! | `E4=2`, `E4@2`, `E4?`, `E4$flat` | two beats long; on staff 2; hidden; with a printed sign |
//! | `\|`, `&`, `//` | a barline; the next voice, from the bar's start; the next part |
//! | `K3`, `T-1,-2` | three sharps; a transposition in steps and semitones |
//! | `{1/1 = D}`, `[5`, `]` | staff text; a line's start; its stop |
//! | `` `<xml/>` `` | raw XML, copied as it is |

#[allow(dead_code, reason = "each test binary uses a different part of it")]
pub(crate) mod mscx;

use std::fmt::Write;

const SUFFIXES: [char; 7] = [':', '\'', '!', '=', '@', '?', '$'];
const DIVISIONS: f64 = 12.0;

pub(crate) fn score(music: &str) -> Vec<u8> {
    let (mut list, mut parts) = (String::new(), String::new());
    for (index, part) in (1..).zip(music.split(" // ")) {
        write!(
            list,
            r#"<score-part id="P{index}"><part-name>Voice {index}</part-name></score-part>"#
        )
        .unwrap();
        write!(parts, "<part id=\"P{index}\">\n{}</part>\n", bars(part)).unwrap();
    }
    let head = r#"<?xml version="1.0" encoding="UTF-8"?>"#;
    format!("{head}\n<score-partwise version=\"4.0\">\n<part-list>{list}</part-list>\n{parts}</score-partwise>\n").into()
}

fn tokens(mut music: &str) -> Vec<&str> {
    let mut tokens = Vec::new();
    while let Some(first) = music.trim_start().chars().next() {
        music = music.trim_start();
        let end = match first {
            '{' => music.find('}').unwrap() + 1,
            '`' => music[1..].find('`').unwrap() + 2,
            _ => music.find(' ').unwrap_or(music.len()),
        };
        tokens.push(&music[..end]);
        music = &music[end..];
    }
    tokens
}

fn bars(music: &str) -> String {
    let mut xml = String::new();
    let tokens = tokens(music);
    for (number, bar) in
        (1..).zip(tokens.strip_suffix(&["|"]).unwrap_or(&tokens).split(|&token| token == "|"))
    {
        writeln!(xml, "<measure number=\"{number}\">").unwrap();
        if number == 1 {
            writeln!(xml, "<attributes><divisions>{DIVISIONS}</divisions></attributes>").unwrap();
        }
        let (mut voice, mut time) = (1, 0.0);
        for token in bar {
            writeln!(xml, "{}", element(token, &mut voice, &mut time)).unwrap();
        }
        xml.push_str("</measure>\n");
    }
    xml
}

fn element(token: &str, voice: &mut u32, time: &mut f64) -> String {
    let direction = |types: &[&str]| {
        format!(
            "<direction><direction-type>{}</direction-type></direction>",
            types.join("</direction-type><direction-type>")
        )
    };
    let rest = &token[1..];
    match &token[..1] {
        "`" => token.trim_matches('`').to_owned(),
        "{" => direction(&[&format!("<words>{}</words>", rest.trim_end_matches('}'))]),
        "[" => direction(&[
            &format!("<words>\u{2060}{rest}</words>"),
            r#"<bracket type="start" line-end="none" line-type="dashed"/>"#,
        ]),
        "]" => direction(&[r#"<bracket type="stop" line-end="down"/>"#]),
        "K" => format!("<attributes><key><fifths>{rest}</fifths></key></attributes>"),
        "T" => {
            let (steps, semitones) = rest.split_once(',').unwrap();
            format!(
                "<attributes><transpose><diatonic>{steps}</diatonic><chromatic>{semitones}</chromatic></transpose></attributes>"
            )
        }
        "&" => {
            *voice += 1;
            format!("<backup><duration>{}</duration></backup>", std::mem::take(time))
        }
        _ => note(token, *voice, time),
    }
}

/// What follows each `suffix` in a note's token.
fn values(token: &str, suffix: char) -> impl Iterator<Item = &str> {
    // A colon inside a lyric is part of it, as in 4:5:6.
    let ends = move |c: char| SUFFIXES.contains(&c) && !(c == ':' && suffix == '\'');
    let searched = if suffix == ':' { token.split('\'').next().unwrap() } else { token };
    searched.split(suffix).skip(1).map(move |value| value.split(ends).next().unwrap())
}

fn note(token: &str, voice: u32, time: &mut f64) -> String {
    let head = token.split(SUFFIXES).next().unwrap();
    let values = |suffix: char| values(token, suffix);
    let when = |condition: bool, xml: &'static str| if condition { xml } else { "" };
    let (is_grace, joins) = (head.contains('g'), head.contains('+'));
    let length = values('=').next().map_or(1.0, |beats| beats.parse().unwrap()) * DIVISIONS;
    *time += if is_grace || joins { 0.0 } else { length };
    let mut xml = format!(
        "<note{}>{}{}",
        when(token.contains('?'), r#" print-object="no""#),
        when(is_grace, "<grace/>"),
        when(joins, "<chord/>")
    );
    xml += &pitch(head.trim_matches(['+', 'g', '~']));
    xml.extend((!is_grace).then(|| format!("<duration>{length}</duration>")));
    let ties = [
        when(head.trim_start_matches(['+', 'g']).starts_with('~'), r#"<tie type="stop"/>"#),
        when(head.ends_with('~'), r#"<tie type="start"/>"#),
    ]
    .concat();
    xml += &ties;
    xml += &format!("<voice>{voice}</voice>");
    xml.extend(values('$').map(|sign| format!("<accidental>{sign}</accidental>")));
    xml.extend(values('@').map(|staff| format!("<staff>{staff}</staff>")));
    if !ties.is_empty() {
        xml += &format!("<notations>{}</notations>", ties.replace("<tie ", "<tied "));
    }
    let fingerings =
        values(':').map(str::to_owned).chain(values('!').map(|mark| format!("\u{2060}{mark}")));
    xml.extend(fingerings.map(|text| {
        format!("<notations><technical><fingering>{text}</fingering></technical></notations>")
    }));
    xml.extend(
        (1..)
            .zip(values('\''))
            .map(|(verse, text)| format!(r#"<lyric number="{verse}"><text>{text}</text></lyric>"#)),
    );
    xml + "</note>"
}

fn pitch(name: &str) -> String {
    if name == "r" {
        return "<rest/>".to_owned();
    }
    let (step, alter, octave) = spelling(name);
    let alter = if alter == 0.0 { String::new() } else { format!("<alter>{alter}</alter>") };
    format!("<pitch><step>{step}</step>{alter}<octave>{octave}</octave></pitch>")
}

/// The letter, the semitones of its sign, and the octave.
fn spelling(name: &str) -> (&str, f64, &str) {
    let (step, octave) = (&name[..1], &name[name.len() - 1..]);
    let signs = &name[1..name.len() - 1];
    let alter = signs
        .parse()
        .unwrap_or(signs.matches('#').count() as f64 - signs.matches('b').count() as f64);
    (step, alter, octave)
}
