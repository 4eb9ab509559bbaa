//! What holds for every generated score.

use fjs::{Container, Courtesy, KeyChoice, Options, Style, Unannotated};
use proptest::prelude::*;
use proptest::sample::{select, subsequence};
use proptest::test_runner::{RngSeed, TestError, TestRunner};

use crate::generate::{Feature, Recipe};
use crate::judge::{self, Verdict, ensure};
use crate::naive::{Note, Score};
use crate::untouched;

/// Enough to meet each pair of features many times, and few enough for a debug build.
const CASES: u32 = 128;

#[test]
fn the_output_sounds_the_ratios_that_went_in() {
    for_all("sounds", any_score(), Just(Options::default()), sounds);
}

#[test]
fn no_option_changes_a_pitch() {
    for_all("options", any_score(), any_options(), sounds);
}

fn sounds(recipe: &Recipe, options: &Options) -> Verdict {
    let tuned = recipe.score();
    judge::sounds_as_intended(&judge::convert(&tuned.xml, options)?, &tuned.intended)
}

#[test]
fn a_given_tonic_replaces_the_first_and_is_written_down() {
    for_all_by_default("tonic", any_score(), |recipe, options| {
        let tuned = recipe.score();
        let declared = format!("1/1 = {}<", recipe.tonic());
        let mut options = options.clone();
        options.tonic = Some(recipe.tonic().parse().expect("a note"));
        let output = judge::convert(&tuned.xml.replacen(&declared, "1/1 = G#<", 1), &options)?;
        judge::sounds_as_intended(&output, &tuned.intended)
    });
}

#[test]
fn fingerings_of_only_thumbs_and_little_fingers_are_not_taken_for_marks() {
    let thumb = "<fingering>1</fingering>";
    let little = "<fingering>5</fingering>";
    let recipes = any_score().prop_filter("has fingerings", |r| r.has(Feature::Words));
    for_all_by_default("fingers", recipes, |recipe, options| {
        let tuned = recipe.score();
        let input = (2..=4).fold(tuned.xml, |xml, finger| {
            xml.replace(&format!("<fingering>{finger}</fingering>"), little)
        });
        let output = judge::convert(&input, options)?;
        let count = |xml: &str| [thumb, little].map(|finger| xml.matches(finger).count());
        ensure(count(&output) == count(&input), || "a fingering is gone".into())?;
        judge::sounds_as_intended(&output, &tuned.intended)
    });
}

#[test]
fn printed_accidentals_give_each_alter() {
    for_all_by_default("printed", any_score(), |recipe, options| {
        let input = recipe.score().xml;
        let output = judge::convert(&input, options)?;
        let (before, after) = (Score::read(&input), Score::read(&output));
        each(&before, "is misprinted in the input", |note| before.is_printed_right(note))?;
        each(&after, "is past a double sharp or flat", |note| note.written.alter().abs() <= 2)?;
        judge::is_printed_right(&before, &after)
    });
}

#[test]
fn every_mark_is_needed_or_settles_a_doubt() {
    for_all_by_default("fewest", any_score(), |recipe, options| {
        let score = Score::read(&judge::convert(&recipe.score().xml, options)?);
        each(&score, "has a needless mark", |note| {
            !has_spare_mark(&score, note) || score.is_doubtful(note)
        })
    });
}

#[test]
fn in_a_plain_score_every_mark_is_needed() {
    for_all_by_default("plain", scores(&Feature::PLAIN), |recipe, options| {
        let score = Score::read(&judge::convert(&recipe.score().xml, options)?);
        each(&score, "has a needless mark", |note| !has_spare_mark(&score, note))
    });
}

#[test]
fn a_pitch_is_restated_on_and_after_unisons_and_ties_that_differ() {
    for_all_by_default("restated", any_score(), |recipe, options| {
        let score = Score::read(&judge::convert(&recipe.score().xml, options)?);
        each(&score, "is left in doubt", |note| note.mark.is_some() || !score.must_restate(note))
    });
}

#[test]
fn a_second_conversion_changes_nothing() {
    for_all("again", any_score(), any_options(), |recipe, options| {
        let once = judge::convert(&recipe.score().xml, options)?;
        let mut options = options.clone();
        if !options.keep_ratios && options.unannotated == Unannotated::Error {
            // The ratios that this would insist on are gone.
            options.unannotated = Unannotated::Bar;
        }
        judge::same_text(&once, &judge::convert(&once, &options)?)
    });
}

#[test]
fn nothing_but_the_notation_changes() {
    for_all_by_default("untouched", any_score(), |recipe, options| {
        let input = recipe.score().xml;
        untouched::only_notation_changed(&input, &judge::convert(&input, options)?)
    });
}

/// Whether the note has a mark without which every note would sound the same.
fn has_spare_mark(score: &Score, note: &Note) -> bool {
    if note.mark.is_none() {
        return false;
    }
    let mut without = score.clone();
    let twin = without.notes.iter_mut().find(|n| n.span == note.span);
    twin.expect("the note's own score").mark = None;
    let mut pairs = score.notes.iter().zip(&without.notes);
    pairs.all(|(old, new)| old.written != note.written || score.pitch(old) == without.pitch(new))
}

fn each(score: &Score, fault: &str, holds: impl Fn(&Note) -> bool) -> Verdict {
    score.notes.iter().try_for_each(|note| {
        let (place, voice, written) = (note.place, &note.voice, note.written);
        ensure(holds(note), || format!("{place}, voice {voice}: {written} {fault}"))
    })
}

fn any_score() -> impl Strategy<Value = Recipe> {
    scores(&[&Feature::PLAIN[..], &Feature::TANGLED].concat())
}

fn scores(features: &[Feature]) -> impl Strategy<Value = Recipe> + use<> {
    // A smaller seed is no simpler a score, so only the rest shrinks.
    let seed = any::<u64>().no_shrink();
    let wanted = vec![prop::bool::weighted(0.6); features.len()];
    let all = features.to_vec();
    (seed, 1..=3_usize, 1..=4_usize, wanted).prop_map(move |(seed, parts, bars, wanted)| {
        let features = all.iter().zip(wanted).filter(|(_, wanted)| *wanted);
        Recipe { seed, parts, bars, features: features.map(|(feature, _)| *feature).collect() }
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
    recipes: impl Strategy<Value = Recipe>,
    property: impl Fn(&Recipe, &Options) -> Verdict,
) {
    for_all(name, recipes, Just(Options::default()), property);
}

/// Tries a property on a fixed series of scores, and keeps the simplest that fails under `name`.
fn for_all(
    name: &str,
    recipes: impl Strategy<Value = Recipe>,
    options: impl Strategy<Value = Options>,
    property: impl Fn(&Recipe, &Options) -> Verdict,
) {
    let mut config = ProptestConfig {
        rng_seed: RngSeed::Fixed(81 * 80),
        failure_persistence: None,
        ..ProptestConfig::default()
    };
    if std::env::var_os("PROPTEST_CASES").is_none() {
        config.cases = CASES;
    }
    let cases = (recipes, options).prop_map(|(mut recipe, options)| {
        // Under any other rule, a note without a ratio is meant to sound otherwise.
        let is_bar = options.unannotated == Unannotated::Bar;
        recipe.features.retain(|f| is_bar || *f != Feature::Shorthand);
        (recipe, options)
    });
    let outcome = TestRunner::new(config)
        .run(&cases, |(recipe, options)| property(&recipe, &options).map_err(TestCaseError::fail));
    if let Err(TestError::Fail(fault, (recipe, options))) = &outcome {
        let report = judge::report(name, &recipe.score().xml, options, fault.message());
        panic!("{report}\n{recipe:?}\n{options:?}");
    }
    outcome.expect("the run was completed");
}
