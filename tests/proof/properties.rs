//! Property tests on generated scores.

use fjs::{Container, Courtesy, KeyChoice, Options, Style, Unannotated};
use proptest::prelude::*;
use proptest::sample::{select, subsequence};
use proptest::test_runner::{RngSeed, TestError, TestRunner};

use crate::generate::{Feature, ScoreSpec};
use crate::naive::{Note, Score};
use crate::untouched;
use crate::verify::{self, TestResult, ensure};

/// Enough cases to combine each pair of features many times, and few enough for a debug build.
const CASES: u32 = 128;

#[test]
fn the_output_has_the_pitches_of_the_input_ratios() {
    for_all("pitches", any_score(), Just(Options::default()), keeps_pitches);
}

#[test]
fn no_option_changes_a_pitch() {
    for_all("options", any_score(), any_options(), keeps_pitches);
}

fn keeps_pitches(spec: &ScoreSpec, options: &Options) -> TestResult {
    let tuned = spec.score();
    verify::has_intended_pitches(&verify::convert(&tuned.xml, options)?, &tuned.intended)
}

#[test]
fn a_given_tonic_replaces_the_first_and_is_written_down() {
    for_all_by_default("tonic", any_score(), |spec, options| {
        let tuned = spec.score();
        let declared = format!("1/1 = {}<", spec.tonic());
        let mut options = options.clone();
        options.tonic = Some(spec.tonic().parse().expect("a note"));
        let output = verify::convert(&tuned.xml.replacen(&declared, "1/1 = G#<", 1), &options)?;
        verify::has_intended_pitches(&output, &tuned.intended)
    });
}

#[test]
fn fingerings_of_only_thumbs_and_little_fingers_are_not_taken_for_marks() {
    let thumb = "<fingering>1</fingering>";
    let little = "<fingering>5</fingering>";
    let specs = any_score().prop_filter("has fingerings", |r| r.has(Feature::Words));
    for_all_by_default("fingers", specs, |spec, options| {
        let tuned = spec.score();
        let input = (2..=4).fold(tuned.xml, |xml, finger| {
            xml.replace(&format!("<fingering>{finger}</fingering>"), little)
        });
        let output = verify::convert(&input, options)?;
        let count = |xml: &str| [thumb, little].map(|finger| xml.matches(finger).count());
        ensure(count(&output) == count(&input), || "a fingering is gone".into())?;
        verify::has_intended_pitches(&output, &tuned.intended)
    });
}

#[test]
fn printed_accidentals_give_each_alter() {
    for_all_by_default("printed", any_score(), |spec, options| {
        let input = spec.score().xml;
        let output = verify::convert(&input, options)?;
        let (before, after) = (Score::read(&input), Score::read(&output));
        for_each_note(&before, "is misprinted in the input", |note| {
            before.is_printed_correctly(note)
        })?;
        for_each_note(&after, "is past a double sharp or flat", |note| {
            note.written.alter().abs() <= 2
        })?;
        verify::is_printed_correctly(&before, &after)
    });
}

#[test]
fn every_mark_is_needed_or_cautionary() {
    for_all_by_default("fewest", any_score(), |spec, options| {
        let score = Score::read(&verify::convert(&spec.score().xml, options)?);
        for_each_note(&score, "has a needless mark", |note| {
            !has_redundant_mark(&score, note) || score.allows_cautionary_mark(note)
        })
    });
}

#[test]
fn in_a_plain_score_every_mark_is_needed() {
    for_all_by_default("plain", scores(&Feature::PLAIN), |spec, options| {
        let score = Score::read(&verify::convert(&spec.score().xml, options)?);
        for_each_note(&score, "has a needless mark", |note| !has_redundant_mark(&score, note))
    });
}

#[test]
fn a_pitch_is_restated_on_and_after_unisons_and_ties_that_differ() {
    for_all_by_default("restated", any_score(), |spec, options| {
        let score = Score::read(&verify::convert(&spec.score().xml, options)?);
        for_each_note(&score, "lacks a cautionary mark", |note| {
            note.mark.is_some() || !score.needs_cautionary_mark(note)
        })
    });
}

#[test]
fn a_second_conversion_changes_nothing() {
    for_all("again", any_score(), any_options(), |spec, options| {
        let once = verify::convert(&spec.score().xml, options)?;
        let mut options = options.clone();
        if !options.keep_ratios && options.unannotated == Unannotated::Error {
            // The first conversion removed the ratios that `Unannotated::Error` requires.
            options.unannotated = Unannotated::Bar;
        }
        verify::same_text(&once, &verify::convert(&once, &options)?)
    });
}

#[test]
fn nothing_but_the_notation_changes() {
    for_all_by_default("untouched", any_score(), |spec, options| {
        let input = spec.score().xml;
        untouched::only_notation_changed(&input, &verify::convert(&input, options)?)
    });
}

/// Whether the note has a mark without which every note would sound the same.
fn has_redundant_mark(score: &Score, note: &Note) -> bool {
    if note.mark.is_none() {
        return false;
    }
    let mut without = score.clone();
    let copy = without.notes.iter_mut().find(|n| n.span == note.span);
    copy.expect("the note's own score").mark = None;
    let mut pairs = score.notes.iter().zip(&without.notes);
    pairs.all(|(old, new)| old.written != note.written || score.pitch(old) == without.pitch(new))
}

fn for_each_note(score: &Score, failure: &str, holds: impl Fn(&Note) -> bool) -> TestResult {
    score.notes.iter().try_for_each(|note| {
        let (place, voice, written) = (note.place, &note.voice, note.written);
        ensure(holds(note), || format!("{place}, voice {voice}: {written} {failure}"))
    })
}

fn any_score() -> impl Strategy<Value = ScoreSpec> {
    scores(&[&Feature::PLAIN[..], &Feature::COMPLEX].concat())
}

fn scores(features: &[Feature]) -> impl Strategy<Value = ScoreSpec> + use<> {
    // A smaller seed does not give a simpler score, so the seed is not shrunk.
    let seed = any::<u64>().no_shrink();
    let wanted = vec![prop::bool::weighted(0.6); features.len()];
    let all = features.to_vec();
    (seed, 1..=3_usize, 1..=4_usize, wanted).prop_map(move |(seed, parts, bars, wanted)| {
        let features = all.iter().zip(wanted).filter(|(_, wanted)| *wanted);
        ScoreSpec { seed, parts, bars, features: features.map(|(feature, _)| *feature).collect() }
    })
}

fn any_options() -> impl Strategy<Value = Options> {
    let entries = subsequence(&["F#5", "C#7", "Bb-5", "En5", "An-7", "Dn11", "Gn5"], 1..=7);
    let key = prop_oneof![
        Just(KeyChoice::Keep),
        Just(KeyChoice::None),
        entries.prop_map(|entries| {
            let key = entries.join(" ").replace('n', "♮");
            KeyChoice::Given(key.parse().expect("a key"))
        }),
    ];
    let courtesy = select(&[Courtesy::None, Courtesy::NextBar, Courtesy::All]);
    let style = select(&[None, Some(Style::Minus), Some(Style::Stroke)]);
    let container = select(&[None, Some(Container::Plain), Some(Container::Compressed)]);
    let unannotated =
        select(&[Unannotated::Bar, Unannotated::Carry, Unannotated::Keep, Unannotated::Error]);
    let flags = [prop::bool::weighted(0.25); 2];
    (key, courtesy, style, container, unannotated, flags).prop_map(
        |(key, courtesy, style, container, unannotated, [keep_ratios, decimal_alter])| {
            let mut options = Options::default();
            options.key = key;
            options.courtesy = courtesy;
            options.style = style;
            options.container = container;
            options.unannotated = unannotated;
            options.keep_ratios = keep_ratios;
            options.decimal_alter = decimal_alter;
            options
        },
    )
}

fn for_all_by_default(
    name: &str,
    specs: impl Strategy<Value = ScoreSpec>,
    property: impl Fn(&ScoreSpec, &Options) -> TestResult,
) {
    for_all(name, specs, Just(Options::default()), property);
}

/// Tests a property on a fixed series of scores, and saves the simplest one that fails as `name`.
fn for_all(
    name: &str,
    specs: impl Strategy<Value = ScoreSpec>,
    options: impl Strategy<Value = Options>,
    property: impl Fn(&ScoreSpec, &Options) -> TestResult,
) {
    let mut config = ProptestConfig {
        rng_seed: RngSeed::Fixed(81 * 80),
        failure_persistence: None,
        ..ProptestConfig::default()
    };
    if std::env::var_os("PROPTEST_CASES").is_none() {
        config.cases = CASES;
    }
    let cases = (specs, options).prop_map(|(mut spec, options)| {
        // The generator leaves out a ratio only on the assumption that ratios last to the barline.
        let is_bar = options.unannotated == Unannotated::Bar;
        spec.features.retain(|f| is_bar || *f != Feature::OmittedRatios);
        (spec, options)
    });
    let outcome = TestRunner::new(config)
        .run(&cases, |(spec, options)| property(&spec, &options).map_err(TestCaseError::fail));
    if let Err(TestError::Fail(failure, (spec, options))) = &outcome {
        let report = verify::save_failure(name, &spec.score().xml, options, failure.message());
        panic!("{report}\n{spec:?}\n{options:?}");
    }
    outcome.expect("the run was completed");
}
