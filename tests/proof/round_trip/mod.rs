//! Whatever keys, lines or scale a conversion uses, `ratios` gives back the pitches that went in.

mod choices;

use fjs::{KeyChoice, LineChoice, Options, RatioForm, Scale};

use crate::generate::{Feature, Intended, ScoreSpec, Tuned};
use crate::naive::{Note, Ratio, Score, Time, text};
use crate::random::Random;
use crate::verify::{self, TestResult, ensure};
use crate::xml::{self, Element};
use crate::{corpus, tune};

/// A degree for each semitone.
const SCALE: [(u64, u64); 12] = [
    (1, 1),
    (16, 15),
    (9, 8),
    (6, 5),
    (5, 4),
    (4, 3),
    (7, 5),
    (3, 2),
    (8, 5),
    (5, 3),
    (7, 4),
    (15, 8),
];

#[derive(Debug, Default)]
struct Counts {
    scores: usize,
    notes: usize,
    chosen_key_entries: usize,
    chosen_lines: usize,
    valid: usize,
}

#[derive(Default)]
struct TestRun {
    counts: Counts,
    failures: Vec<String>,
}

#[test]
fn generated_scores_survive_a_round_trip() {
    let mut test_run = TestRun::default();
    for seed in 0..corpus::cases(48) {
        let tuned = ScoreSpec::with_random_features(seed).score();
        test_run.run(&format!("round-trip-{seed}"), &tuned, &any_choice(seed), seed, false);
    }
    test_run.finish();
}

#[test]
fn scores_tuned_by_a_scale_survive_a_round_trip() {
    use Feature::{FjsKeys, Lines, RatioForms, TonicChanges};
    let degrees =
        SCALE[1..].iter().map(|(numerator, denominator)| format!("{numerator}/{denominator}\n"));
    let file = format!("twelve\n12\n{}2/1\n", degrees.collect::<String>());
    let mut test_run = TestRun::default();
    for seed in 0..corpus::cases(24) {
        let mut spec = ScoreSpec::with_random_features(seed);
        // A scale does not tune notes that the score's own keys and lines apply to.
        spec.features
            .retain(|feature| ![RatioForms, FjsKeys, Lines, TonicChanges].contains(feature));
        let mut options = any_choice(seed);
        options.scale = Some(Scale::from_scala(file.as_bytes()).unwrap());
        test_run.run(
            &format!("scale-{seed}"),
            &without_first_parts_ratios(&spec),
            &options,
            seed,
            false,
        );
    }
    test_run.finish();
}

#[test]
#[ignore = "needs the MusicXML test suite, music21's scores, the W3C schema and xmllint"]
fn real_scores_survive_a_round_trip() {
    let mut test_run = TestRun::default();
    for (name, seed, xml) in corpus::real_scores() {
        let tuned =
            if seed % 5 == 0 { tune::at_random(&xml, seed) } else { tune::in_passages(&xml, seed) };
        test_run.run(&name, &tuned, &any_choice(seed), seed, corpus::validate(&xml).is_ok());
    }
    assert!(test_run.counts.valid > 0, "nothing was validated against the schema");
    test_run.finish();
}

/// Any twelve consecutive seeds give every pair of choices, with automatic lines twice as often as
/// none.
fn any_choice(seed: u64) -> Options {
    let keys = [KeyChoice::Auto, KeyChoice::None, verify::given_key(), KeyChoice::Keep];
    let lines = [LineChoice::Auto, LineChoice::None, LineChoice::Auto];
    verify::options_with(keys[(seed % 4) as usize].clone(), lines[(seed % 3) as usize])
}

/// A generated score without the ratios of its first part, whose notes the scale is to tune.
fn without_first_parts_ratios(spec: &ScoreSpec) -> Tuned {
    let Tuned { xml, mut intended } = spec.score();
    let (score, tonic) = (Score::read(&xml), text::name(spec.tonic()).expect("a name"));
    for (note, expected) in
        score.notes.iter().zip(&mut intended).filter(|(note, _)| note.place.part == 0)
    {
        let semitones =
            (note.written + score.transposition(note.place)).semitones() - tonic.pitch.semitones();
        let (numerator, denominator) = SCALE[semitones.rem_euclid(12) as usize];
        let octave = Ratio::whole(2).pow(semitones.div_euclid(12));
        *expected =
            Intended::new(tonic.exact() * &Ratio::new(numerator, denominator) * &octave, &tonic);
    }
    let document = xml::parse(&xml);
    let first = document.root().all("part").next().expect("a part");
    let edits = tune::ratio_like_texts(first).map(|ratio| (ratio.range(), "3".to_owned()));
    Tuned { xml: xml::splice(&xml, edits.collect()), intended }
}

impl TestRun {
    fn run(&mut self, name: &str, tuned: &Tuned, options: &Options, seed: u64, is_valid: bool) {
        let result = self.convert_to_fjs(tuned, options).and_then(|notated| {
            let with_ratios =
                convert_back_to_ratios(&notated, &tuned.intended, &mut Random::new(seed))?;
            if is_valid {
                self.counts.valid += 1;
                corpus::validate(&notated)?;
                corpus::validate(&with_ratios)?;
            }
            Ok(())
        });
        if let Err(failure) = result {
            let failure = format!("seed {seed}: {failure}");
            self.failures.push(verify::save_failure(name, &tuned.xml, options, &failure));
        }
    }

    fn convert_to_fjs(&mut self, tuned: &Tuned, options: &Options) -> TestResult<String> {
        let notated = verify::convert(&tuned.xml, options)?;
        verify::has_intended_pitches(&notated, &tuned.intended)?;
        // Convert again without the scale, which would retune the Pythagorean notes now that their
        // ratios are gone.
        let again = verify::options_with(options.key.clone(), options.lines);
        verify::same_text(&notated, &verify::convert(&notated, &again)?)?;

        let (score, mut without_auto) = (Score::read(&notated), options.clone());
        if options.key == KeyChoice::Auto {
            without_auto.key = KeyChoice::Keep;
            self.counts.chosen_key_entries += choices::key_entries(&score);
        }
        if options.lines == LineChoice::Auto {
            without_auto.lines = LineChoice::Keep;
        }
        if without_auto != *options {
            self.compare(&score, &Score::read(&verify::convert(&tuned.xml, &without_auto)?))?;
        }
        self.counts.scores += 1;
        self.counts.notes += score.notes.len();
        Ok(notated)
    }

    /// Verifies that automatic notation costs no more than the input's own. Only new lines must be
    /// well placed, since the input's may be anywhere.
    fn compare(&mut self, chosen: &Score, own: &Score) -> TestResult {
        let lines = choices::lines(chosen);
        if lines != choices::lines(own) {
            self.counts.chosen_lines += lines.len();
            choices::lines_are_well_placed(chosen)?;
        }
        let (chosen, own) = (choices::cost(chosen), choices::cost(own));
        ensure(chosen <= own, || format!("the choice costs {chosen}, and the input's own {own}"))
    }

    fn finish(self) {
        println!("{:?}", self.counts);
        assert!(self.failures.is_empty(), "{}", self.failures.join("\n"));
        assert!(
            self.counts.chosen_key_entries > 0 && self.counts.chosen_lines > 0,
            "nothing was chosen"
        );
    }
}

/// Writes the ratios of an FJS score in either form, and half of the time from another 1/1.
fn convert_back_to_ratios(
    notated: &str,
    intended: &[Intended],
    random: &mut Random,
) -> TestResult<String> {
    let mut options = Options::default();
    options.ratio_form = random.pick(&[RatioForm::Lyrics, RatioForm::Fingerings]);
    let tonic = random.pick(&[None, None, None, Some("G"), Some("Eb_5"), Some("F#^7")]);
    options.tonic = tonic.map(|name| name.parse().expect("a note"));
    let with_ratios = verify::ratios(notated, &options)?;

    let ratio_score = Score::read(&with_ratios);
    ensure(choices::cost(&ratio_score) == 0, || "a mark, key or line is left".into())?;
    let has_tonic =
        tonic.is_none_or(|name| text::name(name) == Some(ratio_score.tonic(Time::default())));
    ensure(has_tonic, || "the new 1/1 is not stated".into())?;
    let measured = |(note, expected): (&Note, &Intended)| {
        Intended::new(expected.pitch.clone(), &ratio_score.tonic(note.place.time))
    };
    let intended: Vec<Intended> = ratio_score.notes.iter().zip(intended).map(measured).collect();
    has_ratios(&with_ratios, &intended, options.ratio_form)?;
    let back = verify::convert(&with_ratios, &Options::default());
    back.and_then(|back| verify::has_intended_pitches(&back, &intended))
        .map_err(|failure| format!("from {:?}: {failure}", options.ratio_form))?;
    Ok(with_ratios)
}

/// Compares the written ratios with the intended ones, without using the `fjs` crate. A chord's
/// lyrics need not be in the order of its notes.
fn has_ratios(xml: &str, intended: &[Intended], form: RatioForm) -> TestResult {
    let document = xml::parse(xml);
    let texts =
        document.descendants().filter(|element| ["fingering", "text"].contains(&element.name()));
    let ratios = texts.filter_map(|element| text::ratio(element.text()?));
    let mut written: Vec<String> = ratios.map(|ratio| ratio.to_string()).collect();
    let mut expected: Vec<String> =
        intended.iter().map(|expected| expected.ratio.to_string()).collect();
    if form == RatioForm::Lyrics {
        written.sort_unstable();
        expected.sort_unstable();
    }
    ensure(written == expected, || {
        let first = written.iter().zip(&expected).find(|(written, expected)| written != expected);
        format!(
            "{} ratios for {} notes; written and meant: {first:?}",
            written.len(),
            expected.len()
        )
    })
}
