//! Puts a random ratio on every note of a file, and checks what converting makes of that.

use std::collections::HashMap;

use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};

use super::model::{self, Note, Score, number};
use crate::support::mscx::{unzipped, zipped};

/// Marks, with the commas that they stand for.
const COMMAS: [(&str, u128, u128); 7] = [
    ("1", 1, 1),
    ("5", 80, 81),
    ("−5", 81, 80),
    ("7", 63, 64),
    ("−7", 64, 63),
    ("11", 33, 32),
    ("35", 35, 36),
];
/// How far C lies from equal temperament, when it is three pure fifths below an A of 440 Hz.
const CENTS_OF_C: f64 = -5.865;

/// The pitch that a note is to get.
#[derive(Clone)]
pub(crate) struct Intended {
    ratio: String,
    mark: &'static str,
    tpc: i64,
    /// As a MIDI number, times 100.
    cents: f64,
}

pub(crate) type Intentions = HashMap<(usize, i64, usize, usize), Intended>;

/// A pitch within 50 cents of the note, which may need another spelling. MuseScore's spelling for
/// the player may be an enharmonic, so the spellings keep well away from triple signs.
fn choose(note: &Note, intervals: &[i64], random: &mut ChaCha8Rng) -> Intended {
    loop {
        let (mark, above, below) = COMMAS[random.next_u32() as usize % COMMAS.len()];
        let tpc = note.tpc + [0, 0, 0, 0, 12, -12, -7, 5, 7, -5][random.next_u32() as usize % 10];
        let power = 3_u128.pow((tpc - 14).unsigned_abs() as u32);
        let (mut above, mut below) =
            if tpc > 14 { (above * power, below) } else { (above, below * power) };
        while above < below {
            above *= 2;
        }
        while above >= 2 * below {
            below *= 2;
        }
        let class = 1200.0 * (above as f64 / below as f64).log2();
        let off = (class - 100.0 * note.pitch as f64 + 600.0).rem_euclid(1200.0) - 600.0;
        if off.abs() < 50.0
            && intervals.iter().all(|interval| (-1..=33).contains(&(tpc - interval)))
        {
            let cents = 100.0 * note.pitch as f64 + off + CENTS_OF_C;
            return Intended { ratio: format!("{above}/{below}"), mark, tpc, cents };
        }
    }
}

/// For each staff, 0 and the fifths from written to concert pitch of each of its instruments.
fn intervals(score: &Score) -> Vec<Vec<i64>> {
    let changes: Vec<_> =
        score.events.iter().filter(|event| event.node.has_tag_name("InstrumentChange")).collect();
    let of_staff = |&(staff, _): &(roxmltree::Node, usize)| {
        let changes =
            changes.iter().filter(|event| score.staves[event.staff].0.parent() == staff.parent());
        let holders = changes.map(|event| event.node).chain(staff.parent());
        let fifths =
            holders.flat_map(|node| model::children(node, "Instrument")).map(|instrument| {
                let [steps, semitones] = ["transposeDiatonic", "transposeChromatic"]
                    .map(|name| number(instrument, name).unwrap_or(0));
                7 * semitones - 12 * steps
            });
        fifths.chain([0]).collect()
    };
    score.staves.iter().map(of_staff).collect()
}

/// The file with a fingering on each note, linked between score and parts wherever the note is.
pub(crate) fn annotated(file: &[u8], seed: u64) -> (Vec<u8>, Intentions) {
    let texts = model::texts(file);
    let documents = model::parsed(&texts);
    let (scores, mut random) = (model::scores(&documents), ChaCha8Rng::seed_from_u64(seed));
    let intervals = intervals(&scores[0]);
    let chosen =
        |note: &Note| (note.identity, choose(note, &intervals[note.identity.0], &mut random));
    let intentions: Intentions = scores[0].notes().iter().map(chosen).collect();
    let mut members = unzipped(file);
    for (index, (name, xml)) in texts.iter().enumerate() {
        let (mut new, mut copied) = (String::new(), 0);
        for note in scores.iter().filter(|score| score.document == index).flat_map(Score::notes) {
            let Some(intended) = intentions.get(&note.identity) else { continue };
            let links = note.links.iter().map(|(name, id)| match id.trim() {
                "" => format!("<{name}/>"),
                id => format!("<{name}>{id}F</{name}>"),
            });
            new += &xml[std::mem::replace(&mut copied, note.pitch_element.start)
                ..note.pitch_element.start];
            new += &format!(
                "<Fingering>{}<text>{}</text></Fingering>",
                links.collect::<String>(),
                intended.ratio
            );
        }
        members.iter_mut().find(|member| member.0 == *name).unwrap().1 =
            (new + &xml[copied..]).into();
    }
    (if file.starts_with(b"PK") { zipped(&members) } else { members.remove(0).1 }, intentions)
}

/// Reads each note of the score and its parts as a player does, and as playback does. Returns the
/// number of notes, or the first that is wrong.
pub(crate) fn verify(file: &[u8], intentions: &Intentions) -> Result<usize, String> {
    let texts = model::texts(file);
    let documents = model::parsed(&texts);
    let (scores, mut count) = (model::scores(&documents), 0);
    let intervals = intervals(&scores[0]);
    for (index, score) in scores.iter().enumerate() {
        let mut notes = score.notes();
        notes.sort_by_key(|note| (note.onset, note.mark.is_none()));
        let (mut in_bar, mut last) = (HashMap::new(), HashMap::new());
        for note in &notes {
            let Some(intended) = intentions.get(&note.identity) else { continue };
            let line = (note.drawn_staff, note.bar, note.pitch + note.shift, note.tpc2);
            let mut mark = *in_bar.get(&line).unwrap_or(&"1");
            // A tie with no mark holds the pitch that a note before it ended on.
            let heard: &mut Vec<&str> = last.entry((note.pitch, note.tpc)).or_default();
            if let Some(own) = &note.mark {
                mark = own;
                in_bar.insert(line, mark);
            } else if note.stops_tie
                && heard
                    .iter()
                    .rev()
                    .take(2 * score.staves.len() + 4)
                    .any(|&held| held == intended.mark)
            {
                mark = intended.mark;
            }
            heard.push(mark);
            let played = 100.0 * note.pitch as f64 + note.tuning;
            let is_spelled = note.tpc == intended.tpc
                && (note.tpc - note.pitch * 7 - 14) % 12 == 0
                && intervals[note.identity.0].contains(&(note.tpc - note.tpc2));
            if !is_spelled || mark != intended.mark || (played - intended.cents).abs() > 0.1 {
                let (ratio, tpc, place) = (&intended.ratio, note.tpc, note.identity);
                return Err(format!(
                    "score {index}, bar {}, {place:?}: {ratio} (tpc {}, {}, {:.2}) is tpc {tpc} and {}, {mark}, {played}",
                    note.bar + 1,
                    intended.tpc,
                    intended.mark,
                    intended.cents,
                    note.tpc2
                ));
            }
            count += 1;
        }
    }
    Ok(count)
}
