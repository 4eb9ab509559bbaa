//! Puts one mistake into a converted score, and tests that `check` names its bar and `fix` corrects
//! it.

pub(crate) mod mutate;

use std::collections::BTreeMap;

use fjs::{Diagnostic, KeyChoice, LineChoice, Options, Reference, Severity};
use roxmltree::Node;

use crate::generate::{Intended, ScoreSpec, Tuned};
use crate::naive::{Note, Score};
use crate::random::Random;
use crate::verify::{self, TestResult, ensure};
use crate::{corpus, files, tune, xml};
use mutate::Mistake;

/// Where `check` gets the intended pitches from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum IntendedFrom {
    KeptRatios,
    Source,
}

#[derive(Debug, Default)]
struct Count {
    mistakes: usize,
    with_one_error: usize,
    /// Mistakes that were skipped because kept ratios cannot reveal them: if a note has a mark and
    /// no ratio, the mark is the only evidence of its intended pitch.
    undetectable: usize,
}

#[derive(Default)]
struct TestRun {
    conversions: usize,
    counts: BTreeMap<(IntendedFrom, Mistake), Count>,
    failures: Vec<String>,
}

#[test]
fn a_mistake_in_a_generated_score_is_found_and_fixed() {
    let mut test_run = TestRun::default();
    for seed in 0..corpus::cases(16) {
        let name = format!("mistake-{seed}");
        test_run.run(
            &name,
            &ScoreSpec::with_random_features(seed).score(),
            notation(seed),
            seed,
            Mistake::ALL.len(),
        );
    }
    test_run.finish();
}

#[test]
#[ignore = "needs the MusicXML test suite and music21's scores"]
fn a_mistake_in_a_real_score_is_found_and_fixed() {
    let mut test_run = TestRun::default();
    for (name, seed, xml) in corpus::real_scores() {
        let (plain, tonal) = (tune::at_random(&xml, seed), tune::in_passages(&xml, seed));
        // The naive reader is slow on a long score.
        let mistakes = if plain.intended.len() < 1000 { 2 } else { 1 };
        test_run.run(&name, &plain, notation(0), seed, mistakes);
        test_run.run(&format!("{name}.chosen"), &tonal, notation(1 + seed % 3), !seed, mistakes);
    }
    test_run.finish();
}

fn notation(index: u64) -> Options {
    match index % 4 {
        0 => Options::default(),
        1 => verify::options_with(KeyChoice::Auto, LineChoice::Auto),
        2 => verify::options_with(verify::given_key(), LineChoice::Auto),
        _ => verify::options_with(KeyChoice::None, LineChoice::Auto),
    }
}

impl TestRun {
    /// Converts a score once for each `IntendedFrom`, and tries up to `mistakes` mistakes in it,
    /// one at a time.
    fn run(&mut self, name: &str, tuned: &Tuned, mut options: Options, seed: u64, mistakes: usize) {
        let mut random = Random::new(seed);
        for intended_from in [IntendedFrom::KeptRatios, IntendedFrom::Source] {
            options.keep_ratios = intended_from == IntendedFrom::KeptRatios;
            let name = format!("{name}.{intended_from:?}");
            match CorrectScore::of(tuned, &options, intended_from) {
                Ok(correct) => self.try_mistakes(&name, &correct, &mut random, mistakes),
                Err(failure) => {
                    self.failures.push(verify::save_failure(&name, &tuned.xml, &options, &failure))
                }
            }
        }
    }

    fn try_mistakes(
        &mut self,
        name: &str,
        correct: &CorrectScore,
        random: &mut Random,
        mistakes: usize,
    ) {
        self.conversions += 1;
        let (document, score) = (xml::parse(&correct.xml), Score::read(&correct.xml));
        let root = document.root_element();
        let mut kinds = Mistake::ALL;
        kinds.rotate_left(random.below(Mistake::ALL.len()));
        let made = kinds.into_iter().filter_map(|mistake| {
            let xml = mistake.make(root, &score, random)?;
            let wrong = wrong_notes(&xml, correct.intended);
            (!wrong.is_empty()).then_some((mistake, xml, wrong))
        });
        for (mistake, xml, wrong) in made.take(mistakes) {
            let count = self.counts.entry((correct.intended_from, mistake)).or_default();
            let has_only_a_mark =
                |(note, expected): &(Note, &Intended)| note.mark.is_some() && !expected.has_ratio;
            if correct.intended_from == IntendedFrom::KeptRatios
                && wrong.iter().any(has_only_a_mark)
            {
                count.undetectable += 1;
                continue;
            }
            count.mistakes += 1;
            let first = wrong.iter().map(|(note, _)| note).min_by_key(|note| note.moment());
            let errors = correct.reports_first_wrong_bar(&xml, root, first.expect("a wrong note"));
            match errors.and_then(|errors| correct.is_fixed(&xml).map(|()| errors)) {
                Ok(errors) => count.with_one_error += usize::from(errors == 1),
                Err(failure) => {
                    files::save(name, &correct.xml);
                    let path = files::save(&format!("{name}.{mistake:?}"), &xml);
                    self.failures.push(format!("{}: {failure}", path.display()));
                }
            }
        }
    }

    fn finish(self) {
        println!("{} conversions with no error", self.conversions);
        for ((intended_from, mistake), count) in &self.counts {
            println!("{intended_from:?} {mistake:?}: {count:?}");
        }
        let total = |of: fn(&Count) -> usize| self.counts.values().map(of).sum::<usize>();
        let (mistakes, single) =
            (total(|count| count.mistakes), total(|count| count.with_one_error));
        println!(
            "{mistakes} mistakes, {single} with exactly one error, {} faults",
            self.failures.len()
        );
        assert!(self.failures.is_empty(), "{}", self.failures.join("\n"));
        let tried = self.counts.values().filter(|count| count.mistakes > 0);
        assert_eq!(tried.count(), 2 * Mistake::ALL.len(), "a kind of mistake was never made");
        assert!(single * 100 >= mistakes * 95, "too many mistakes are reported more than once");
    }
}

fn wrong_notes<'a>(xml: &str, intended: &'a [Intended]) -> Vec<(Note, &'a Intended)> {
    let score = Score::read(xml);
    let pairs = score.notes.iter().zip(intended);
    let wrong = pairs.filter(|(note, expected)| score.pitch(note) != expected.pitch);
    wrong.map(|(note, expected)| (note.clone(), expected)).collect()
}

/// A converted score in which `check` finds no error.
struct CorrectScore<'a> {
    xml: String,
    intended: &'a [Intended],
    intended_from: IntendedFrom,
    source: Option<Reference>,
}

impl<'a> CorrectScore<'a> {
    fn of(tuned: &'a Tuned, options: &Options, intended_from: IntendedFrom) -> TestResult<Self> {
        let read = || Reference::read(tuned.xml.as_bytes(), &Options::default());
        let source = (intended_from == IntendedFrom::Source)
            .then(read)
            .transpose()
            .map_err(verify::error_message)?;
        let xml = verify::convert(&tuned.xml, options)?;
        let correct = Self { xml, intended: &tuned.intended, intended_from, source };
        let errors = correct.errors(&correct.xml)?;
        ensure(errors.is_empty(), || format!("with no mistake: {}", errors[0]))?;
        Ok(correct)
    }

    fn errors(&self, xml: &str) -> TestResult<Vec<Diagnostic>> {
        let findings = fjs::check(xml.as_bytes(), self.source.as_ref(), &Options::default());
        let mut errors = findings.map_err(verify::error_message)?.diagnostics;
        errors.retain(|found| found.severity == Severity::Error);
        Ok(errors)
    }

    /// The number of errors, if the first of them is in the bar of the first wrong note.
    fn reports_first_wrong_bar(&self, xml: &str, root: Node, first: &Note) -> TestResult<usize> {
        let errors = self.errors(xml)?;
        let bar = mutate::bar_of(root, first).and_then(|bar| bar.attribute("number"));
        let reports_first_wrong_bar =
            errors.first().is_some_and(|error| error.measure.as_deref() == bar);
        ensure(reports_first_wrong_bar, || {
            format!(
                "{} is wrong, but the first error is {:?}",
                first.place,
                errors.first().map(Diagnostic::to_string)
            )
        })?;
        Ok(errors.len())
    }

    fn is_fixed(&self, xml: &str) -> TestResult {
        let fix = |xml: &[u8]| fjs::fix(xml, self.source.as_ref(), &Options::default());
        let fixed = fix(xml.as_bytes()).map_err(verify::error_message)?.bytes.ok_or("not fixed")?;
        let wrong = wrong_notes(&files::text_of(&fixed), self.intended);
        ensure(wrong.is_empty(), || format!("{} is wrong after `fix`", wrong[0].0.place))?;
        let again = fix(&fixed).map_err(verify::error_message)?;
        let has_error =
            again.findings.diagnostics.iter().any(|found| found.severity == Severity::Error);
        ensure(again.bytes.is_none() && !has_error, || {
            "a second `fix` still finds something".into()
        })
    }
}
