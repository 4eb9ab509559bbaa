//! Measures how often `suspect-wolf` finds a forgotten mark in a score that has no ratios.

mod triads;

use std::path::Path;

use fjs::{Code, Diagnostic, KeyChoice, LineChoice, Options};

use crate::mistakes::mutate;
use crate::naive::{Note, Ratio, Score};
use crate::random::Random;
use crate::xml::{self, Element};
use crate::{corpus, files, musescore, verify};

/// The most mistakes of each kind that are made in one score.
const MAX_MISTAKES: usize = 6;

#[derive(Debug, Default)]
struct Hits {
    mistakes: usize,
    found: usize,
}

impl Hits {
    fn rate_is_at_least(&self, percent: usize) -> bool {
        self.mistakes > 0 && self.found * 100 >= self.mistakes * percent
    }
}

#[derive(Debug, Default)]
struct Counts {
    scores: usize,
    notes: usize,
    /// Warnings on the scores before any mistake is made.
    false_alarms: usize,
    forgotten_1: Hits,
    not_renewed: Hits,
}

#[test]
fn forgotten_marks_are_found_in_the_samples() {
    let mut counts = Counts::default();
    for (_, xml) in musescore::converted_samples() {
        let chosen = verify::options_with(KeyChoice::Auto, LineChoice::Auto);
        assert_eq!(wolf_warnings(&verify::convert(&xml, &chosen).unwrap()), []);
        let spelled_out = verify::options_with(KeyChoice::None, LineChoice::None);
        counts.add(&verify::convert(&xml, &spelled_out).unwrap());
        assert_eq!(wolf_warnings(&xml), []);
    }
    println!("{counts:?}");
    assert_eq!(counts.false_alarms, 0);
    assert!(counts.forgotten_1.rate_is_at_least(100) && counts.not_renewed.rate_is_at_least(85));
}

#[test]
#[ignore = "needs music21's scores"]
fn forgotten_marks_are_found_in_bach_chorales() {
    let (mut plain, mut with_keys) = (Counts::default(), Counts::default());
    let folder = Path::new(&files::required("FJS_MUSIC21")).join("corpus/bach");
    let stride = if corpus::is_whole() { 1 } else { 16 };
    for path in files::scores_in(&folder).into_iter().step_by(stride) {
        let tuned = triads::tune(&files::read(&path));
        for (counts, key) in [(&mut plain, KeyChoice::None), (&mut with_keys, KeyChoice::Auto)] {
            counts.add(
                &verify::convert(&tuned.xml, &verify::options_with(key, LineChoice::None)).unwrap(),
            );
        }
    }
    println!("with no keys: {plain:?}\nwith keys: {with_keys:?}");
    for counts in [plain, with_keys] {
        assert!(counts.false_alarms * 400 <= counts.notes);
        assert!(counts.forgotten_1.rate_is_at_least(55) && counts.not_renewed.rate_is_at_least(65));
    }
}

fn wolf_warnings(xml: &str) -> Vec<Diagnostic> {
    let findings = fjs::check(xml.as_bytes(), None, &Options::default()).expect("a score");
    assert_eq!(findings.compared, 0, "a ratio is left");
    findings.diagnostics.into_iter().filter(|found| found.code == Code::SuspectWolf).collect()
}

impl Counts {
    fn add(&mut self, xml: &str) {
        let (mut score, old_warnings) = (Score::read(xml), wolf_warnings(xml));
        self.scores += 1;
        self.notes += score.notes.len();
        self.false_alarms += old_warnings.len();
        let mut needed: Vec<usize> = (0..score.notes.len()).collect();
        needed.retain(|&index| needs_its_mark(&mut score, index));
        let needed = || needed.iter().map(|&index| &score.notes[index]);
        let cancelling =
            needed().filter(|note| note.mark == Some(Ratio::ONE) && !is_renewal(&score, note));
        let renewing = needed().filter(|note| is_renewal(&score, note));
        drop_marks(xml, cancelling.collect(), &old_warnings, &mut self.forgotten_1);
        drop_marks(xml, renewing.collect(), &old_warnings, &mut self.not_renewed);
    }
}

fn needs_its_mark(score: &mut Score, index: usize) -> bool {
    if score.notes[index].mark.is_none() {
        return false;
    }
    let expected = score.pitch(&score.notes[index]);
    let mark = score.notes[index].mark.take();
    let is_needed = score.pitch(&score.notes[index]) != expected;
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

/// Drops the marks of some of `notes`, one at a time. A hit is a new warning on that note, or on a
/// later note of the same pitch in the bar, which the same mistake makes wrong.
fn drop_marks(xml: &str, mut notes: Vec<&Note>, old_warnings: &[Diagnostic], hits: &mut Hits) {
    let (document, mut random) = (xml::parse(xml), Random::new(notes.len() as u64));
    for _ in 0..notes.len().min(MAX_MISTAKES) {
        let note = notes.swap_remove(random.below(notes.len()));
        let bar = mutate::bar_of(document.root(), note).expect("the note's bar");
        let element = bar.all("note").find(|element| element.range() == note.span);
        let edits =
            mutate::marks(element.expect("the note")).map(|mark| (mark.range(), String::new()));
        let mutated = xml::splice(xml, edits.collect());
        let line = |offset: usize| 1 + xml[..offset].matches('\n').count();
        let lines = line(bar.range().start)..=line(bar.range().end);
        let name = format!("this {}{} ", note.written, note.written.octave());
        let is_hit = |found: &Diagnostic| {
            let is_old = old_warnings.iter().any(|old| old.line == found.line);
            found.line.is_some_and(|line| lines.contains(&line))
                && found.message.contains(&name)
                && !is_old
        };
        hits.mistakes += 1;
        hits.found += usize::from(wolf_warnings(&mutated).iter().any(is_hit));
    }
}
