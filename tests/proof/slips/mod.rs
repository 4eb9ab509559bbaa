//! One slip in a converted score: `check` names its bar, and `fix` undoes it.

pub(crate) mod mutate;

use std::collections::BTreeMap;

use fjs::{Diagnostic, KeyChoice, LineChoice, Options, Reference, Severity};
use roxmltree::Node;

use crate::dice::Dice;
use crate::generate::{Intended, Recipe, Tuned};
use crate::judge::{self, Verdict, ensure};
use crate::naive::{Note, Score};
use crate::{corpus, files, tune, xml};
use mutate::Slip;

/// What tells `check` the intended pitches.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Witness {
    KeptRatios,
    Source,
}

#[derive(Debug, Default)]
struct Count {
    slips: usize,
    with_one_error: usize,
    /// A mark on a note with no ratio of its own is all that says what that note is meant to be.
    /// Slips that change such a note are left out where the kept ratios are the witness.
    taken_as_meant: usize,
}

#[derive(Default)]
struct Trial {
    conversions: usize,
    counts: BTreeMap<(Witness, Slip), Count>,
    faults: Vec<String>,
}

#[test]
fn a_slip_in_a_generated_score_is_found_and_mended() {
    let mut trial = Trial::default();
    for seed in 0..corpus::cases(16) {
        let name = format!("slip-{seed}");
        trial.run(&name, &Recipe::assorted(seed).score(), notation(seed), seed, Slip::ALL.len());
    }
    trial.conclude();
}

#[test]
#[ignore = "needs the MusicXML test suite and music21's scores"]
fn a_slip_in_a_real_score_is_found_and_mended() {
    let mut trial = Trial::default();
    for (name, seed, xml) in corpus::real_scores() {
        let (plain, tonal) = (tune::at_random(&xml, seed), tune::in_passages(&xml, seed));
        // The naive reader is slow on a long score.
        let slips = if plain.intended.len() < 1000 { 2 } else { 1 };
        trial.run(&name, &plain, notation(0), seed, slips);
        trial.run(&format!("{name}.chosen"), &tonal, notation(1 + seed % 3), !seed, slips);
    }
    trial.conclude();
}

fn notation(index: u64) -> Options {
    match index % 4 {
        0 => Options::default(),
        1 => judge::choosing(KeyChoice::Auto, LineChoice::Auto),
        2 => judge::choosing(judge::given_key(), LineChoice::Auto),
        _ => judge::choosing(KeyChoice::None, LineChoice::Auto),
    }
}

impl Trial {
    /// Converts a score for each witness, and makes up to so many slips in it, one at a time.
    fn run(&mut self, name: &str, tuned: &Tuned, mut options: Options, seed: u64, slips: usize) {
        let mut dice = Dice::new(seed);
        for witness in [Witness::KeptRatios, Witness::Source] {
            options.keep_ratios = witness == Witness::KeptRatios;
            let name = format!("{name}.{witness:?}");
            match FairCopy::of(tuned, &options, witness) {
                Ok(copy) => self.slip(&name, &copy, &mut dice, slips),
                Err(fault) => self.faults.push(judge::report(&name, &tuned.xml, &options, &fault)),
            }
        }
    }

    fn slip(&mut self, name: &str, copy: &FairCopy, dice: &mut Dice, slips: usize) {
        self.conversions += 1;
        let (document, score) = (xml::parse(&copy.xml), Score::read(&copy.xml));
        let root = document.root_element();
        let mut kinds = Slip::ALL;
        kinds.rotate_left(dice.below(Slip::ALL.len()));
        let made = kinds.into_iter().filter_map(|slip| {
            let xml = slip.make(root, &score, dice)?;
            let wrong = wrong_notes(&xml, copy.intended);
            (!wrong.is_empty()).then_some((slip, xml, wrong))
        });
        for (slip, xml, wrong) in made.take(slips) {
            let count = self.counts.entry((copy.witness, slip)).or_default();
            let is_own_witness =
                |(note, meant): &(Note, &Intended)| note.mark.is_some() && !meant.has_ratio;
            if copy.witness == Witness::KeptRatios && wrong.iter().any(is_own_witness) {
                count.taken_as_meant += 1;
                continue;
            }
            count.slips += 1;
            let first = wrong.iter().map(|(note, _)| note).min_by_key(|note| note.moment());
            let errors = copy.is_named(&xml, root, first.expect("a wrong note"));
            match errors.and_then(|errors| copy.is_mended(&xml).map(|()| errors)) {
                Ok(errors) => count.with_one_error += usize::from(errors == 1),
                Err(fault) => {
                    files::keep(name, &copy.xml);
                    let path = files::keep(&format!("{name}.{slip:?}"), &xml);
                    self.faults.push(format!("{}: {fault}", path.display()));
                }
            }
        }
    }

    fn conclude(self) {
        println!("{} conversions with no error", self.conversions);
        for ((witness, slip), count) in &self.counts {
            println!("{witness:?} {slip:?}: {count:?}");
        }
        let total = |of: fn(&Count) -> usize| self.counts.values().map(of).sum::<usize>();
        let (slips, single) = (total(|count| count.slips), total(|count| count.with_one_error));
        println!("{slips} slips, {single} with exactly one error, {} faults", self.faults.len());
        assert!(self.faults.is_empty(), "{}", self.faults.join("\n"));
        let tried = self.counts.values().filter(|count| count.slips > 0);
        assert_eq!(tried.count(), 2 * Slip::ALL.len(), "a kind of slip was never made");
        assert!(single * 100 >= slips * 95, "too many slips are reported more than once");
    }
}

fn wrong_notes<'a>(xml: &str, intended: &'a [Intended]) -> Vec<(Note, &'a Intended)> {
    let score = Score::read(xml);
    let pairs = score.notes.iter().zip(intended);
    let wrong = pairs.filter(|(note, meant)| score.pitch(note) != meant.pitch);
    wrong.map(|(note, meant)| (note.clone(), meant)).collect()
}

/// A converted score in which `check` finds no error.
struct FairCopy<'a> {
    xml: String,
    intended: &'a [Intended],
    witness: Witness,
    source: Option<Reference>,
}

impl<'a> FairCopy<'a> {
    fn of(tuned: &'a Tuned, options: &Options, witness: Witness) -> Verdict<Self> {
        let read = || Reference::read(tuned.xml.as_bytes(), &Options::default());
        let source = (witness == Witness::Source).then(read).transpose().map_err(judge::refusal)?;
        let xml = judge::convert(&tuned.xml, options)?;
        let copy = Self { xml, intended: &tuned.intended, witness, source };
        let errors = copy.errors(&copy.xml)?;
        ensure(errors.is_empty(), || format!("with no slip: {}", errors[0]))?;
        Ok(copy)
    }

    fn errors(&self, xml: &str) -> Verdict<Vec<Diagnostic>> {
        let findings = fjs::check(xml.as_bytes(), self.source.as_ref(), &Options::default());
        let mut errors = findings.map_err(judge::refusal)?.diagnostics;
        errors.retain(|found| found.severity == Severity::Error);
        Ok(errors)
    }

    /// The number of errors, if the first of them is in the bar of the first wrong note.
    fn is_named(&self, xml: &str, root: Node, first: &Note) -> Verdict<usize> {
        let errors = self.errors(xml)?;
        let bar = mutate::bar_of(root, first).and_then(|bar| bar.attribute("number"));
        let is_named = errors.first().is_some_and(|error| error.measure.as_deref() == bar);
        ensure(is_named, || {
            format!(
                "{} is wrong, but the first error is {:?}",
                first.place,
                errors.first().map(Diagnostic::to_string)
            )
        })?;
        Ok(errors.len())
    }

    fn is_mended(&self, xml: &str) -> Verdict {
        let fix = |xml: &[u8]| fjs::fix(xml, self.source.as_ref(), &Options::default());
        let mended = fix(xml.as_bytes()).map_err(judge::refusal)?.bytes.ok_or("not mended")?;
        let wrong = wrong_notes(&files::text_of(&mended), self.intended);
        ensure(wrong.is_empty(), || format!("{} is wrong after mending", wrong[0].0.place))?;
        let again = fix(&mended).map_err(judge::refusal)?;
        let has_error =
            again.findings.diagnostics.iter().any(|found| found.severity == Severity::Error);
        ensure(again.bytes.is_none() && !has_error, || "mending did not settle".into())
    }
}
