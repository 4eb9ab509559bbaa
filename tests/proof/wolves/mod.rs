//! How well `suspect-wolf` finds a forgotten mark with no ratios to go by.

mod triads;

use std::path::Path;

use fjs::{Code, Diagnostic, KeyChoice, LineChoice, Options};

use crate::dice::Dice;
use crate::naive::{Note, Ratio, Score};
use crate::slips::mutate;
use crate::xml::{self, Element};
use crate::{corpus, files, judge, musescore};

/// The most slips of each kind that are made in one score.
const SLIPS: usize = 6;

#[derive(Debug, Default)]
struct Hits {
    slips: usize,
    found: usize,
}

impl Hits {
    fn reach(&self, percent: usize) -> bool {
        self.slips > 0 && self.found * 100 >= self.slips * percent
    }
}

#[derive(Debug, Default)]
struct Tally {
    scores: usize,
    notes: usize,
    /// Warnings on the scores with no slip.
    false_alarms: usize,
    forgotten_1: Hits,
    not_renewed: Hits,
}

#[test]
fn wolves_give_away_slips_in_the_samples() {
    let mut tally = Tally::default();
    for (_, xml) in musescore::converted_samples() {
        let chosen = judge::choosing(KeyChoice::Auto, LineChoice::Auto);
        assert_eq!(wolves(&judge::convert(&xml, &chosen).unwrap()), []);
        let spelled_out = judge::choosing(KeyChoice::None, LineChoice::None);
        tally.add(&judge::convert(&xml, &spelled_out).unwrap());
        assert_eq!(wolves(&xml), []);
    }
    println!("{tally:?}");
    assert_eq!(tally.false_alarms, 0);
    assert!(tally.forgotten_1.reach(100) && tally.not_renewed.reach(85));
}

#[test]
#[ignore = "needs music21's scores"]
fn wolves_give_away_slips_in_bach_chorales() {
    let (mut plain, mut with_keys) = (Tally::default(), Tally::default());
    let folder = Path::new(&files::required("FJS_MUSIC21")).join("corpus/bach");
    let stride = if corpus::is_whole() { 1 } else { 16 };
    for path in files::scores_in(&folder).into_iter().step_by(stride) {
        let tuned = triads::tune(&files::read(&path));
        for (tally, key) in [(&mut plain, KeyChoice::None), (&mut with_keys, KeyChoice::Auto)] {
            tally
                .add(&judge::convert(&tuned.xml, &judge::choosing(key, LineChoice::None)).unwrap());
        }
    }
    println!("with no keys: {plain:?}\nwith keys: {with_keys:?}");
    for tally in [plain, with_keys] {
        assert!(tally.false_alarms * 400 <= tally.notes);
        assert!(tally.forgotten_1.reach(55) && tally.not_renewed.reach(65));
    }
}

fn wolves(xml: &str) -> Vec<Diagnostic> {
    let findings = fjs::check(xml.as_bytes(), None, &Options::default()).expect("a score");
    assert_eq!(findings.compared, 0, "a ratio is left");
    findings.diagnostics.into_iter().filter(|found| found.code == Code::SuspectWolf).collect()
}

impl Tally {
    fn add(&mut self, xml: &str) {
        let (mut score, alarms) = (Score::read(xml), wolves(xml));
        self.scores += 1;
        self.notes += score.notes.len();
        self.false_alarms += alarms.len();
        let mut needed: Vec<usize> = (0..score.notes.len()).collect();
        needed.retain(|&index| needs_its_mark(&mut score, index));
        let needed = || needed.iter().map(|&index| &score.notes[index]);
        let cancelling =
            needed().filter(|note| note.mark == Some(Ratio::ONE) && !is_renewal(&score, note));
        let renewing = needed().filter(|note| is_renewal(&score, note));
        forget(xml, cancelling.collect(), &alarms, &mut self.forgotten_1);
        forget(xml, renewing.collect(), &alarms, &mut self.not_renewed);
    }
}

fn needs_its_mark(score: &mut Score, index: usize) -> bool {
    if score.notes[index].mark.is_none() {
        return false;
    }
    let meant = score.pitch(&score.notes[index]);
    let mark = score.notes[index].mark.take();
    let is_needed = score.pitch(&score.notes[index]) != meant;
    score.notes[index].mark = mark;
    is_needed
}

/// Whether the note's mark is the bar's first for its pitch, and repeats the last of the bar before.
fn is_renewal(score: &Score, note: &Note) -> bool {
    let is_alike = |other: &&Note| {
        (other.written, other.place.staff) == (note.written, note.place.staff)
            && other.mark.is_some()
    };
    let before = score.bar_before(note).iter().filter(is_alike).max_by_key(|other| other.moment());
    before.is_some_and(|before| before.mark == note.mark)
        && !score.staff_so_far(note).any(|other| is_alike(&other))
}

/// Drops the marks of some of `notes`, one at a time. A hit is a new warning on that very note, or
/// on a later one of its pitch in the bar, which the same slip has put out.
fn forget(xml: &str, mut notes: Vec<&Note>, alarms: &[Diagnostic], hits: &mut Hits) {
    let (document, mut dice) = (xml::parse(xml), Dice::new(notes.len() as u64));
    for _ in 0..notes.len().min(SLIPS) {
        let note = notes.swap_remove(dice.below(notes.len()));
        let bar = mutate::bar_of(document.root(), note).expect("the note's bar");
        let element = bar.all("note").find(|element| element.range() == note.span);
        let edits =
            mutate::marks(element.expect("the note")).map(|mark| (mark.range(), String::new()));
        let slipped = xml::splice(xml, edits.collect());
        let line = |offset: usize| 1 + xml[..offset].matches('\n').count();
        let lines = line(bar.range().start)..=line(bar.range().end);
        let name = format!("this {}{} ", note.written, note.written.octave());
        let is_hit = |found: &Diagnostic| {
            let is_old = alarms.iter().any(|old| old.line == found.line);
            found.line.is_some_and(|line| lines.contains(&line))
                && found.message.contains(&name)
                && !is_old
        };
        hits.slips += 1;
        hits.found += usize::from(wolves(&slipped).iter().any(is_hit));
    }
}
