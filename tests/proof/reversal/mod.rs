//! Whatever keys, lines or scale a conversion uses, `ratios` gives back the pitches that went in.

mod choices;

use fjs::{KeyChoice, LineChoice, Options, RatioForm, Scale};

use crate::dice::Dice;
use crate::generate::{Feature, Intended, Recipe, Tuned};
use crate::judge::{self, Verdict, ensure};
use crate::naive::{Note, Ratio, Score, Time, text};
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
struct Tally {
    scores: usize,
    notes: usize,
    chosen_key_entries: usize,
    chosen_lines: usize,
    valid: usize,
}

#[derive(Default)]
struct Trial {
    tally: Tally,
    faults: Vec<String>,
}

#[test]
fn generated_scores_come_back_as_they_went_in() {
    let mut trial = Trial::default();
    for seed in 0..corpus::cases(48) {
        let tuned = Recipe::assorted(seed).score();
        trial.run(&format!("reversal-{seed}"), &tuned, &any_choice(seed), seed, false);
    }
    trial.conclude();
}

#[test]
fn scores_tuned_by_a_scale_come_back_in_that_scale() {
    use Feature::{Carriers, FjsKeys, Lines, TonicChanges};
    let degrees = SCALE[1..].iter().map(|(over, under)| format!("{over}/{under}\n"));
    let file = format!("twelve\n12\n{}2/1\n", degrees.collect::<String>());
    let mut trial = Trial::default();
    for seed in 0..corpus::cases(24) {
        let mut recipe = Recipe::assorted(seed);
        // The scale yields to the score's own keys and lines.
        recipe.features.retain(|its| ![Carriers, FjsKeys, Lines, TonicChanges].contains(its));
        let mut options = any_choice(seed);
        options.scale = Some(Scale::from_scala(file.as_bytes()).unwrap());
        trial.run(&format!("scale-{seed}"), &left_to_the_scale(&recipe), &options, seed, false);
    }
    trial.conclude();
}

#[test]
#[ignore = "needs the MusicXML test suite, music21's scores, the W3C schema and xmllint"]
fn real_scores_come_back_as_they_went_in() {
    let mut trial = Trial::default();
    for (name, seed, xml) in corpus::real_scores() {
        let tuned =
            if seed % 5 == 0 { tune::at_random(&xml, seed) } else { tune::in_passages(&xml, seed) };
        trial.run(&name, &tuned, &any_choice(seed), seed, corpus::validate(&xml).is_ok());
    }
    assert!(trial.tally.valid > 0, "nothing was held against the schema");
    trial.conclude();
}

/// Twelve seeds in a row give every pair, and those with chosen lines twice as often as the rest.
fn any_choice(seed: u64) -> Options {
    let keys = [KeyChoice::Auto, KeyChoice::None, judge::given_key(), KeyChoice::Keep];
    let lines = [LineChoice::Auto, LineChoice::None, LineChoice::Auto];
    judge::choosing(keys[(seed % 4) as usize].clone(), lines[(seed % 3) as usize])
}

/// A generated score without the ratios of its first part, whose notes the scale is to tune.
fn left_to_the_scale(recipe: &Recipe) -> Tuned {
    let Tuned { xml, mut intended } = recipe.score();
    let (score, tonic) = (Score::read(&xml), text::name(recipe.tonic()).expect("a name"));
    for (note, meant) in
        score.notes.iter().zip(&mut intended).filter(|(note, _)| note.place.part == 0)
    {
        let semitones =
            (note.written + score.transposition(note.place)).semitones() - tonic.pitch.semitones();
        let (over, under) = SCALE[semitones.rem_euclid(12) as usize];
        let octave = Ratio::whole(2).pow(semitones.div_euclid(12));
        *meant = Intended::new(tonic.exact() * &Ratio::new(over, under) * &octave, &tonic);
    }
    let document = xml::parse(&xml);
    let first = document.root().all("part").next().expect("a part");
    let edits = tune::lookalikes(first).map(|ratio| (ratio.range(), "3".to_owned()));
    Tuned { xml: xml::splice(&xml, edits.collect()), intended }
}

impl Trial {
    fn run(&mut self, name: &str, tuned: &Tuned, options: &Options, seed: u64, is_valid: bool) {
        let verdict = self.there(tuned, options).and_then(|notated| {
            let with_ratios = and_back(&notated, &tuned.intended, &mut Dice::new(seed))?;
            self.tally.valid += usize::from(is_valid);
            [notated, with_ratios]
                .iter()
                .filter(|_| is_valid)
                .try_for_each(|xml| corpus::validate(xml))
        });
        if let Err(fault) = verdict {
            let fault = format!("seed {seed}: {fault}");
            self.faults.push(judge::report(name, &tuned.xml, options, &fault));
        }
    }

    fn there(&mut self, tuned: &Tuned, options: &Options) -> Verdict<String> {
        let notated = judge::convert(&tuned.xml, options)?;
        judge::sounds_as_intended(&notated, &tuned.intended)?;
        // With its ratios gone, a Pythagorean note would be the scale's to tune.
        let again = judge::choosing(options.key.clone(), options.lines);
        judge::same_text(&notated, &judge::convert(&notated, &again)?)?;

        let (score, mut unchosen) = (Score::read(&notated), options.clone());
        if options.key == KeyChoice::Auto {
            unchosen.key = KeyChoice::Keep;
            self.tally.chosen_key_entries += choices::key_entries(&score);
        }
        if options.lines == LineChoice::Auto {
            unchosen.lines = LineChoice::Keep;
        }
        if unchosen != *options {
            self.compare(&score, &Score::read(&judge::convert(&tuned.xml, &unchosen)?))?;
        }
        self.tally.scores += 1;
        self.tally.notes += score.notes.len();
        Ok(notated)
    }

    /// Holds chosen notation against the input's own, whose lines may lie anywhere.
    fn compare(&mut self, chosen: &Score, own: &Score) -> Verdict {
        let lines = choices::lines(chosen);
        if lines != choices::lines(own) {
            self.tally.chosen_lines += lines.len();
            choices::lines_are_well_placed(chosen)?;
        }
        let (chosen, own) = (choices::cost(chosen), choices::cost(own));
        ensure(chosen <= own, || format!("the choice costs {chosen}, and the input's own {own}"))
    }

    fn conclude(self) {
        println!("{:?}", self.tally);
        assert!(self.faults.is_empty(), "{}", self.faults.join("\n"));
        assert!(
            self.tally.chosen_key_entries > 0 && self.tally.chosen_lines > 0,
            "nothing was chosen"
        );
    }
}

/// Writes the ratios of an FJS score in either form, and half of the time from another 1/1.
fn and_back(notated: &str, intended: &[Intended], dice: &mut Dice) -> Verdict<String> {
    let mut options = Options::default();
    options.ratio_form = dice.pick(&[RatioForm::Lyrics, RatioForm::Fingerings]);
    let tonic = dice.pick(&[None, None, None, Some("G"), Some("Eb_5"), Some("F#^7")]);
    options.tonic = tonic.map(|name| name.parse().expect("a note"));
    let with_ratios = judge::ratios(notated, &options)?;

    let bare = Score::read(&with_ratios);
    ensure(choices::cost(&bare) == 0, || "a mark, key or line is left".into())?;
    let has_tonic = tonic.is_none_or(|name| text::name(name) == Some(bare.tonic(Time::default())));
    ensure(has_tonic, || "the new 1/1 is not stated".into())?;
    let measured = |(note, meant): (&Note, &Intended)| {
        Intended::new(meant.pitch.clone(), &bare.tonic(note.place.time))
    };
    let intended: Vec<Intended> = bare.notes.iter().zip(intended).map(measured).collect();
    has_ratios(&with_ratios, &intended, options.ratio_form)?;
    let back = judge::convert(&with_ratios, &Options::default());
    back.and_then(|back| judge::sounds_as_intended(&back, &intended))
        .map_err(|fault| format!("from {:?}: {fault}", options.ratio_form))?;
    Ok(with_ratios)
}

/// Reads the ratios without the crate. A chord's lyrics need not be in the order of its notes.
fn has_ratios(xml: &str, intended: &[Intended], form: RatioForm) -> Verdict {
    let document = xml::parse(xml);
    let texts =
        document.descendants().filter(|element| ["fingering", "text"].contains(&element.name()));
    let ratios = texts.filter_map(|element| text::ratio(element.text()?));
    let mut written: Vec<String> = ratios.map(|ratio| ratio.to_string()).collect();
    let mut meant: Vec<String> = intended.iter().map(|meant| meant.ratio.to_string()).collect();
    if form == RatioForm::Lyrics {
        written.sort_unstable();
        meant.sort_unstable();
    }
    ensure(written == meant, || {
        let first = written.iter().zip(&meant).find(|(written, meant)| written != meant);
        format!("{} ratios for {} notes; written and meant: {first:?}", written.len(), meant.len())
    })
}
