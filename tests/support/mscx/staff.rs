//! Writes the bars of one instrument. All its notes are stored on the top staff, and those with
//! `@2` cross to the next. Ties say only that they start or stop, not where their other end is.

use super::{LINK, head, spelling, tokens, values};

/// The signs that `$` may name, with MuseScore's names for them.
pub(super) const SIGNS: [(&str, &str); 3] =
    [("sharp", "Sharp"), ("flat", "Flat"), ("natural", "Natural")];
const QUARTER: i64 = 12;
const WHOLE: i64 = 4 * QUARTER;
/// Stands for the distance to the end of a line until that is known.
const LINE_END: &str = "<next/>";

#[derive(Default)]
pub(super) struct Music {
    pub(super) staves: usize,
    /// The elements that give the instrument's first transposition.
    pub(super) transposition: String,
    /// The XML of each voice of each bar.
    bars: Vec<Vec<String>>,
    lengths: Vec<i64>,
    time: i64,
    /// The transposition in force, in fifths and semitones.
    interval: (i64, i64),
    /// The bar, voice and time of each line that has not yet stopped.
    open_lines: Vec<(usize, usize, i64)>,
}

impl Music {
    pub(super) fn of_parts(music: &str) -> Vec<Self> {
        music.split(" // ").map(Self::new).collect()
    }

    fn new(music: &str) -> Self {
        let (mut new, tokens) = (Self { staves: 1, ..Self::default() }, tokens(music));
        for bar in tokens.strip_suffix(&["|"]).unwrap_or(&tokens).split(|&token| token == "|") {
            new.bars.push(vec![String::new()]);
            new.lengths.push(0);
            new.time = 0;
            bar.iter().for_each(|token| new.add(token));
        }
        new
    }

    /// Each bar is as long as its longest voice in any part.
    pub(super) fn bar_lengths(parts: &[Self]) -> Vec<i64> {
        let count = parts.iter().map(|part| part.bars.len()).max().unwrap();
        let longest = |bar| parts.iter().filter_map(|part| part.lengths.get(bar).copied()).max();
        (0..count).map(|bar| longest(bar).filter(|&length| length > 0).unwrap_or(QUARTER)).collect()
    }

    pub(super) fn staff(&self, staff: usize, lengths: &[i64]) -> String {
        let (mut xml, mut last_beats) = (String::new(), 0);
        for (index, &length) in lengths.iter().enumerate() {
            let beats = (length / QUARTER).max(1);
            xml += &match length == beats * QUARTER {
                true => "<Measure><voice>\n".to_owned(),
                false => format!("<Measure len=\"{length}/{WHOLE}\"><voice>\n"),
            };
            if std::mem::replace(&mut last_beats, beats) != beats {
                xml += &format!("<TimeSig><sigN>{beats}</sigN><sigD>4</sigD></TimeSig>\n");
            }
            let voices = self.bars.get(index).map(|voices| voices.join("</voice><voice>\n"));
            let voices = voices.unwrap_or_default();
            if staff == 0 && !voices.is_empty() {
                xml += &voices;
            } else {
                xml.extend(voices.split_inclusive('\n').filter(|line| line.starts_with("<KeySig")));
                xml += &format!(
                    "<Rest><durationType>measure</durationType><duration>{length}/{WHOLE}</duration></Rest>\n"
                );
            }
            xml += "</voice></Measure>\n";
        }
        xml
    }

    fn voice(&mut self) -> &mut String {
        self.bars.last_mut().unwrap().last_mut().unwrap()
    }

    fn add(&mut self, token: &str) {
        let rest = &token[1..];
        let xml = match &token[..1] {
            "`" => token.trim_matches('`').to_owned(),
            "{" => {
                format!("<StaffText>{LINK}<text>{}</text></StaffText>", rest.trim_end_matches('}'))
            }
            "[" => self.start_line(rest),
            "]" => self.stop_line(),
            "K" => format!("<KeySig><accidental>{rest}</accidental></KeySig>"),
            "T" => self.transpose(rest),
            "&" => {
                self.time = 0;
                return self.bars.last_mut().unwrap().push(String::new());
            }
            _ => self.chord(token),
        };
        *self.voice() += &(xml + "\n");
    }

    fn start_line(&mut self, label: &str) -> String {
        let bar = self.bars.len() - 1;
        self.open_lines.push((bar, self.bars[bar].len() - 1, self.time));
        format!(
            "<Spanner type=\"TextLine\"><TextLine>{LINK}<beginText>\u{2060}{label}</beginText></TextLine>{LINE_END}</Spanner>"
        )
    }

    fn stop_line(&mut self) -> String {
        let Some((bar, voice, time)) = self.open_lines.pop() else { return String::new() };
        let (bars, time) = ((self.bars.len() - 1 - bar) as i64, self.time - time);
        let [there, back] = [1, -1].map(|sign| {
            format!(
                "<location><measures>{}</measures><fractions>{}/{WHOLE}</fractions></location>",
                sign * bars,
                sign * time
            )
        });
        let start = &mut self.bars[bar][voice];
        let offset = start.rfind(LINE_END).unwrap();
        start.replace_range(offset..offset + LINE_END.len(), &format!("<next>{there}</next>"));
        format!("<Spanner type=\"TextLine\"><prev>{back}</prev></Spanner>")
    }

    fn transpose(&mut self, interval: &str) -> String {
        let (steps, semitones) = interval.split_once(',').unwrap();
        let [steps, semitones]: [i64; 2] = [steps, semitones].map(|number| number.parse().unwrap());
        self.interval = (7 * semitones - 12 * steps, semitones);
        let xml = format!(
            "<transposeDiatonic>{steps}</transposeDiatonic><transposeChromatic>{semitones}</transposeChromatic>"
        );
        if self.bars.len() == 1 && self.time == 0 {
            self.transposition = xml;
            return String::new();
        }
        format!(
            "<InstrumentChange><Instrument>{xml}</Instrument><text>Change</text></InstrumentChange>"
        )
    }

    /// A note that joins a chord opens that chord again.
    fn chord(&mut self, token: &str) -> String {
        let name = head(token).trim_matches(['+', 'g', '~']);
        let lyrics = values(token, '\'').enumerate().map(|(verse, text)| {
            let number = if verse == 0 { String::new() } else { format!("<no>{verse}</no>") };
            format!("<Lyrics>{LINK}{number}<text>{text}</text></Lyrics>")
        });
        let lyrics: String = lyrics.collect();
        if head(token).contains('+') {
            let end = self.voice().rfind("</Chord>").unwrap();
            let after = self.voice().split_off(end);
            return format!("{lyrics}{}{}", self.note(token, name), after.trim_end());
        }
        let beats = values(token, '=').next().map_or(1.0, |beats| beats.parse().unwrap());
        let length = (beats * QUARTER as f64).round() as i64;
        let mut xml = match length {
            6 => "<durationType>eighth</durationType>".to_owned(),
            QUARTER => "<durationType>quarter</durationType>".to_owned(),
            24 => "<durationType>half</durationType>".to_owned(),
            WHOLE => "<durationType>whole</durationType>".to_owned(),
            _ => format!("<duration>{length}/{WHOLE}</duration>"),
        };
        let staff: usize = values(token, '@').next().map_or(1, |staff| staff.parse().unwrap());
        self.staves = self.staves.max(staff);
        xml.extend((staff > 1).then(|| format!("<staffMove>{}</staffMove>", staff - 1)));
        if head(token).contains('g') {
            xml += "<acciaccatura/>";
        } else {
            self.time += length;
            let longest = self.lengths.last_mut().unwrap();
            *longest = self.time.max(*longest);
        }
        match name {
            "r" => format!("<Rest>{LINK}{xml}{lyrics}</Rest>"),
            _ => format!("<Chord>{LINK}{xml}{lyrics}{}</Chord>", self.note(token, name)),
        }
    }

    fn note(&self, token: &str, name: &str) -> String {
        let mut xml = format!("<Note>{LINK}");
        for sign in values(token, '$') {
            let name =
                SIGNS.iter().find(|&&(name, _)| name == sign).map_or(sign, |&(_, name)| name);
            xml += &format!("<Accidental><subtype>accidental{name}</subtype></Accidental>");
        }
        let marks = values(token, '!').map(|mark| format!("\u{2060}{mark}"));
        for text in values(token, ':').map(str::to_owned).chain(marks) {
            xml += &format!("<Fingering>{LINK}<text>{text}</text></Fingering>");
        }
        if head(token).trim_start_matches(['+', 'g']).starts_with('~') {
            xml += r#"<Spanner type="Tie"><prev/></Spanner>"#;
        }
        if head(token).ends_with('~') {
            xml += r#"<Spanner type="Tie"><Tie/><next/></Spanner>"#;
        }
        let (letter, alter, octave) = spelling(name);
        let (alter, octave) = (alter as i64, octave.parse::<i64>().unwrap());
        let written = 13 + "FCGDAEB".find(letter).unwrap() as i64 + 7 * alter;
        let pitch = 12 * (octave + 1) + "C D EF G A B".find(letter).unwrap() as i64 + alter;
        let (fifths, semitones) = self.interval;
        xml += &format!("<pitch>{}</pitch><tpc>{}</tpc>", pitch + semitones, written + fifths);
        xml.extend((fifths != 0).then(|| format!("<tpc2>{written}</tpc2>")));
        xml.extend(token.contains('?').then_some("<visible>0</visible>"));
        xml + "</Note>"
    }
}
