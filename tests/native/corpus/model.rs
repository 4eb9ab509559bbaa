//! A second, plain reader of MuseScore's format, which shares no code with the library.

use std::ops::Range;

use roxmltree::{Document, Node};

use crate::support::mscx::{unzipped, words};

/// Times are counted in this many parts of a whole note.
const TICKS: f64 = 1920.0 * 3.0 * 7.0;
const VALUES: [&str; 12] = [
    "long", "breve", "whole", "half", "quarter", "eighth", "16th", "32nd", "64th", "128th",
    "256th", "512th",
];

/// An element of a voice, or a frame.
pub(crate) struct Event<'a> {
    pub(crate) node: Node<'a, 'a>,
    pub(crate) staff: usize,
    pub(crate) bar: usize,
    pub(crate) voice: usize,
    /// From the start of the score.
    pub(crate) time: i64,
}

/// The main score, or a part.
pub(crate) struct Score<'a> {
    pub(crate) document: usize,
    /// For each staff, its declaration and the index of the main score's staff that it repeats.
    pub(crate) staves: Vec<(Node<'a, 'a>, usize)>,
    pub(crate) events: Vec<Event<'a>>,
}

/// The names and texts of a file's scores, with the main one first.
pub(crate) fn texts(file: &[u8]) -> Vec<(String, String)> {
    let scores = unzipped(file).into_iter().filter(|(name, _)| name.ends_with(".mscx"));
    let mut texts: Vec<_> =
        scores.map(|(name, xml)| (name, String::from_utf8(xml).unwrap())).collect();
    texts.sort_by_key(|(name, _)| name.contains('/'));
    texts
}

pub(crate) fn parsed(texts: &[(String, String)]) -> Vec<Document<'_>> {
    texts.iter().map(|(_, xml)| Document::parse(xml).unwrap()).collect()
}

pub(crate) fn children<'a>(
    node: Node<'a, 'a>,
    name: &'a str,
) -> impl Iterator<Item = Node<'a, 'a>> {
    node.children().filter(move |child| child.has_tag_name(name))
}

pub(crate) fn text<'a>(node: Node<'a, 'a>, name: &'a str) -> Option<&'a str> {
    children(node, name).next()?.text()
}

pub(crate) fn number<'a>(node: Node<'a, 'a>, name: &'a str) -> Option<i64> {
    text(node, name).map(|text| text.parse().unwrap())
}

pub(crate) fn ticks(fraction: &str) -> f64 {
    let (above, below) = fraction.split_once('/').unwrap();
    TICKS * above.parse::<f64>().unwrap() / below.parse::<f64>().unwrap()
}

pub(crate) fn scores<'a>(documents: &'a [Document<'a>]) -> Vec<Score<'a>> {
    let mut scores: Vec<Score> = Vec::new();
    for (document, xml) in documents.iter().enumerate() {
        let top = children(xml.root_element(), "Score").next().unwrap();
        for score in [top].into_iter().chain(children(top, "Score")) {
            let declared = children(score, "Part").flat_map(|part| children(part, "Staff"));
            let original = |(index, staff): (usize, Node<'a, 'a>)| {
                let Some(main) = scores.first() else { return (staff, index) };
                let link = text(staff, "linkedTo").unwrap();
                let by_id =
                    main.staves.iter().position(|&(other, _)| text(other, "eid") == Some(link));
                (staff, by_id.unwrap_or_else(|| link.parse::<usize>().unwrap() - 1))
            };
            let staves = declared.enumerate().map(original).collect();
            scores.push(Score { document, staves, events: events(score) });
        }
    }
    scores
}

fn events<'a>(score: Node<'a, 'a>) -> Vec<Event<'a>> {
    let (mut events, mut starts, mut multi_bar_rests) = (Vec::new(), vec![0.0], Vec::new());
    for (staff, music) in children(score, "Staff").enumerate() {
        let (mut next_bar, mut measures, mut metre) = (0, 0, (TICKS, 1.0));
        for node in music.children().filter(Node::is_element) {
            if !node.has_tag_name("Measure") {
                events.push(Event {
                    node,
                    staff,
                    bar: next_bar,
                    voice: 0,
                    time: f64::round(starts[next_bar]) as i64,
                });
                continue;
            }
            multi_bar_rests.extend(text(node, "multiMeasureRest").map(|_| measures));
            next_bar += usize::from(!multi_bar_rests.contains(&measures));
            measures += 1;
            let bar = next_bar - 1;
            for (voice, elements) in children(node, "voice").enumerate() {
                let (mut time, mut tuplets) = (starts[bar], Vec::new());
                for node in elements.children().filter(Node::is_element) {
                    events.push(Event { node, staff, bar, voice, time: time.round() as i64 });
                    time += length(node, &mut tuplets, &mut metre);
                }
            }
            if starts.len() == next_bar {
                starts.push(starts[bar] + node.attribute("len").map_or(metre.0, ticks));
            }
        }
    }
    events
}

/// How far an element moves the time. `metre` is the length of a bar, and the staff's stretch.
fn length<'a>(node: Node<'a, 'a>, tuplets: &mut Vec<f64>, metre: &mut (f64, f64)) -> f64 {
    let ratio = |above, below| {
        number(node, above).unwrap_or(1) as f64 / number(node, below).unwrap_or(1) as f64
    };
    match node.tag_name().name() {
        "location" => return text(node, "fractions").map_or(0.0, ticks),
        "Tuplet" => tuplets.push(ratio("normalNotes", "actualNotes")),
        "endTuplet" => drop(tuplets.pop()),
        "TimeSig" => {
            let stretch = ratio("stretchN", "stretchD");
            *metre = (TICKS * ratio("sigN", "sigD") / stretch, stretch);
        }
        "Chord" | "Rest" | "RepeatMeasure" | "MeasureRepeat" if grace(node).is_none() => {
            let value = VALUES.iter().position(|&value| Some(value) == text(node, "durationType"));
            let dots = 2.0 - 0.5_f64.powi(number(node, "dots").unwrap_or(0) as i32);
            let written = value.map_or(metre.0, |value| 4.0 * TICKS / f64::from(1 << value) * dots);
            return text(node, "duration").map_or(written, ticks) * tuplets.iter().product::<f64>()
                / metre.1;
        }
        _ => {}
    }
    0.0
}

/// For a grace chord, whether it follows its main chord.
fn grace(chord: Node) -> Option<bool> {
    let mut names = chord.children().map(|child| child.tag_name().name());
    let name = names.find(|name| name.starts_with("grace") || name.ends_with("atura"))?;
    Some(name.ends_with("after"))
}

pub(crate) struct Note {
    /// What a note shares with its copies: the main score's staff, the time, the voice, and how
    /// many notes follow it there. Counting from the top passes over the one note that only a part
    /// of the corpus has, which is the lowest of its chord.
    pub(crate) identity: (usize, i64, usize, usize),
    /// The order of playing: the time, and the place among the grace notes there.
    pub(crate) onset: (i64, i64),
    pub(crate) bar: usize,
    pub(crate) drawn_staff: i64,
    /// The semitones that an 8va line adds to `pitch`.
    pub(crate) shift: i64,
    pub(crate) pitch: i64,
    pub(crate) tpc: i64,
    pub(crate) tpc2: i64,
    pub(crate) tuning: f64,
    pub(crate) mark: Option<String>,
    pub(crate) stops_tie: bool,
    pub(crate) pitch_element: Range<usize>,
    /// Its `<linkedMain/>`, `<linked>`, `<eid>` or `<linkedTo>`.
    pub(crate) links: Vec<(String, String)>,
}

impl Score<'_> {
    /// The notes of the pitched staves, in the order of the file.
    pub(crate) fn notes(&self) -> Vec<Note> {
        let mut notes: Vec<Note> = Vec::new();
        let ottavas: Vec<&Event> = self
            .events
            .iter()
            .filter(|event| event.node.attribute("type") == Some("Ottava"))
            .collect();
        let is_drum = |node: Node| {
            node.has_tag_name("useDrumset") || node.attribute("group") == Some("percussion")
        };
        let are_drums: Vec<bool> = self
            .staves
            .iter()
            .map(|(staff, _)| staff.parent().unwrap().descendants().any(is_drum))
            .collect();
        for (index, event) in
            self.events.iter().enumerate().filter(|(_, event)| !are_drums[event.staff])
        {
            let original = self.staves[event.staff].1;
            let is_grace =
                |event: &&Event| grace(event.node).is_some() || !event.node.has_tag_name("Chord");
            let to_main = || {
                self.events[index..]
                    .iter()
                    .take_while(is_grace)
                    .filter(|event| event.node.has_tag_name("Chord"))
                    .count() as i64
            };
            for node in children(event.node, "Note") {
                let rank = grace(event.node)
                    .map_or(0, |follows| if follows { to_main() } else { -to_main() });
                let identity = (original, event.time, event.voice, 0);
                notes.push(Note {
                    shift: shift(&ottavas, event),
                    ..note(node, event, identity, rank)
                });
            }
        }
        for index in (1..notes.len()).rev() {
            let (staff, time, voice, after) = notes[index].identity;
            if notes[index - 1].identity == (staff, time, voice, 0) {
                notes[index - 1].identity.3 = after + 1;
            }
        }
        notes
    }
}

/// `ottavas` has both ends of each 8va line.
fn shift(ottavas: &[&Event], chord: &Event) -> i64 {
    let passed = ottavas.iter().filter(|end| end.staff == chord.staff && end.time <= chord.time);
    let (starts, stops): (Vec<&Event>, Vec<&Event>) =
        passed.partition(|end| children(end.node, "next").next().is_some());
    let open = starts.iter().max_by_key(|start| start.time).filter(|_| starts.len() > stops.len());
    let kind = open.and_then(|start| text(children(start.node, "Ottava").next()?, "subtype"));
    ["15mb", "8vb", "", "8va", "15ma"]
        .iter()
        .position(|&name| Some(name) == kind)
        .map_or(0, |index| 12 * index as i64 - 24)
}

fn note<'a>(
    node: Node<'a, 'a>,
    event: &Event<'a>,
    identity: (usize, i64, usize, usize),
    rank: i64,
) -> Note {
    let mark = children(node, "Fingering")
        .find_map(|text| words(text).strip_prefix('\u{2060}').map(str::to_owned));
    let mut ties =
        children(node, "Spanner").filter(|spanner| spanner.attribute("type") == Some("Tie"));
    let links = node.children().filter(|child| {
        ["linkedMain", "linked", "eid", "linkedTo"].contains(&child.tag_name().name())
    });
    let tpc = number(node, "tpc").unwrap();
    Note {
        identity,
        onset: (event.time, rank),
        bar: event.bar,
        shift: 0,
        drawn_staff: event.staff as i64 + number(event.node, "staffMove").unwrap_or(0),
        pitch: number(node, "pitch").unwrap(),
        tpc,
        tpc2: number(node, "tpc2").unwrap_or(tpc),
        tuning: text(node, "tuning").map_or(0.0, |cents| cents.parse().unwrap()),
        mark,
        stops_tie: ties.any(|tie| children(tie, "prev").next().is_some()),
        pitch_element: children(node, "pitch").next().unwrap().range(),
        links: links
            .map(|link| (link.tag_name().name().into(), link.text().unwrap_or("").into()))
            .collect(),
    }
}
