//! Seeded random scores, each with the pitches that it is meant to sound.
//!
//! A score draws on a handful of pitches and accidentals, so that its marks collide all the time.

mod annotate;
mod notes;
mod signs;
mod write;

use crate::dice::Dice;
use crate::naive::{Name, Pitch, Ratio, text};

/// Divisions of a quarter note: enough for eighths and triplets.
const BEAT: usize = 6;

const ACCIDENTALS: [(u64, u64); 12] = [
    (5, 1),
    (5, 1),
    (1, 5),
    (7, 1),
    (1, 7),
    (7, 5),
    (5, 7),
    (25, 1),
    (11, 1),
    (1, 13),
    (85, 1),
    (19, 35),
];

/// What a score may hold beyond single notes and rests. A failing score shrinks by losing these.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Feature {
    Staves,
    Voices,
    Chords,
    CrossStaff,
    Graces,
    Tuplets,
    Ties,
    /// Clef changes and 8va lines.
    Registers,
    KeyChanges,
    /// Repeats, endings and bars split in two.
    Repeats,
    Transposition,
    Hidden,
    Cues,
    Percussion,
    /// Real lyrics, fingerings and staff text.
    Words,
    FjsKeys,
    Lines,
    TonicChanges,
    /// Notes that the FJS spells otherwise.
    Enharmonics,
    /// Signs that start inside a bar.
    MidBar,
    /// Ratios on every carrier and in several spellings, not only as plain fingerings.
    Carriers,
    /// No ratio where an earlier one in the bar lasts.
    Shorthand,
    /// Bars in which nearly every note has the same accidental, so that a line pays.
    Shifts,
}

impl Feature {
    /// The features that make no place doubtful.
    pub(crate) const PLAIN: [Self; 13] = [
        Self::Staves,
        Self::Tuplets,
        Self::KeyChanges,
        Self::Transposition,
        Self::Cues,
        Self::Percussion,
        Self::Words,
        Self::FjsKeys,
        Self::Lines,
        Self::TonicChanges,
        Self::Enharmonics,
        Self::Carriers,
        Self::Shifts,
    ];

    pub(crate) const TANGLED: [Self; 10] = [
        Self::Voices,
        Self::Chords,
        Self::CrossStaff,
        Self::Graces,
        Self::Ties,
        Self::Registers,
        Self::Repeats,
        Self::Hidden,
        Self::MidBar,
        Self::Shorthand,
    ];
}

/// All that decides a score.
#[derive(Clone, Debug)]
pub(crate) struct Recipe {
    pub(crate) seed: u64,
    pub(crate) parts: usize,
    pub(crate) bars: usize,
    pub(crate) features: Vec<Feature>,
}

/// A score with ratios, and what each of its pitched notes should sound, in file order.
pub(crate) struct Tuned {
    pub(crate) xml: String,
    pub(crate) intended: Vec<Intended>,
}

#[derive(Clone, Debug)]
pub(crate) struct Intended {
    /// Above 1/1, within one octave.
    pub(crate) ratio: Ratio,
    /// The concert pitch, above the Pythagorean C4.
    pub(crate) pitch: Ratio,
    /// False where a tie, or an earlier ratio in the bar, speaks for the note.
    pub(crate) has_ratio: bool,
}

impl Intended {
    pub(crate) fn new(pitch: Ratio, tonic: &Name) -> Self {
        let ratio = (pitch.clone() / &tonic.exact()).in_one_octave();
        Self { ratio, pitch, has_ratio: true }
    }
}

impl Recipe {
    /// A small score, with about two in three of all features.
    pub(crate) fn assorted(seed: u64) -> Self {
        let mut dice = Dice::new(!seed);
        let mut features = [&Feature::PLAIN[..], &Feature::TANGLED].concat();
        features.retain(|_| !dice.one_in(3));
        Self { seed, parts: 1 + dice.below(2), bars: 2 + dice.below(2), features }
    }

    pub(crate) fn has(&self, feature: Feature) -> bool {
        self.features.contains(&feature)
    }

    /// The score's first 1/1.
    pub(crate) fn tonic(&self) -> &'static str {
        Dice::new(self.seed).pick(&TONICS)
    }

    pub(crate) fn score(&self) -> Tuned {
        let mut composer = Composer::new(self);
        let parts: Vec<Part> = (0..self.parts).map(|i| composer.part(i)).collect();
        let tones = parts.iter().flat_map(|part| &part.tones);
        let intended = tones.filter_map(|tone| composer.intended(tone));
        Tuned { xml: write::score(&composer.bars, &parts), intended: intended.collect() }
    }
}

const TONICS: [&str; 7] = ["C", "D", "Bb3", "F#", "A", "E^5", "Ab_5"];

/// A bar, and the divisions since its barline.
type Time = (usize, usize);

#[derive(Clone, Copy, Default)]
struct Bar {
    beats: usize,
    /// The second half of a split bar.
    implicit: bool,
    is_shifted: bool,
    /// The contents of its barlines.
    left: &'static str,
    right: &'static str,
}

struct Part {
    staves: usize,
    transposition: Pitch,
    percussion: bool,
    /// Each ordinary key, as its number of sharps, in time order.
    keys: Vec<(Time, i32)>,
    /// Attributes and directions, as XML.
    signs: Vec<(Time, String)>,
    /// In file order.
    tones: Vec<Tone>,
}

/// One `<note>`.
#[derive(Clone, Default)]
struct Tone {
    time: Time,
    /// 0 for a main note, −1 for the grace note just before it, and so on.
    grace: i32,
    duration: usize,
    voice: usize,
    staff: usize,
    in_chord: bool,
    sound: Sound,
    starts_tie: bool,
    stops_tie: bool,
    /// Whether a tie brings it its whole pitch.
    continues: bool,
    hidden: bool,
    cue: bool,
    shows_accidental: bool,
    has_ratio: bool,
    texts: Vec<(Carrier, String)>,
}

#[derive(Clone, Default, PartialEq)]
enum Sound {
    #[default]
    Rest,
    Unpitched,
    Pitched {
        written: Pitch,
        exact: Ratio,
    },
}

#[derive(Clone, Copy, PartialEq)]
enum Carrier {
    Fingering,
    OtherTechnical,
    OtherNotation,
    NoteheadText,
    Lyric,
    Words,
}

impl Tone {
    fn written(&self) -> Option<Pitch> {
        match self.sound {
            Sound::Pitched { written, .. } => Some(written),
            _ => None,
        }
    }

    fn moment(&self) -> (Time, i32) {
        (self.time, self.grace)
    }
}

/// The dice, and what all parts share.
struct Composer<'a> {
    recipe: &'a Recipe,
    dice: Dice,
    bars: Vec<Bar>,
    /// Each 1/1 with the part that declares it, in time order.
    tonics: Vec<(Time, usize, &'static str)>,
    pitches: Vec<Pitch>,
    accidentals: [(u64, u64); 3],
}

impl<'a> Composer<'a> {
    fn new(recipe: &'a Recipe) -> Self {
        let mut dice = Dice::new(recipe.seed);
        let tonics = vec![((0, 0), 0, dice.pick(&TONICS))];
        let letter = dice.pick(&['C', 'D', 'E', 'F', 'G', 'A', 'B']);
        let home = Pitch::new(letter, dice.pick(&[-1, 0, 0, 1]), 4);
        // The home pitch thrice, then ones that share its line, its sound or its letter.
        let intervals = [(0, 0), (0, 0), (0, 0), (0, 1), (1, 0), (7, 12), (2, 4)];
        let pitches = intervals
            .map(|(steps, semitones)| home + Pitch::interval(steps, semitones))
            .into_iter()
            .filter(|pitch| pitch.alter().abs() <= 2)
            .collect();
        let accidentals = [(1, 1), dice.pick(&ACCIDENTALS), dice.pick(&ACCIDENTALS)];
        let mut composer = Self { recipe, dice, bars: Vec::new(), tonics, pitches, accidentals };
        composer.plan_bars();
        composer.plan_tonics();
        composer
    }

    /// True one time in so many, if the recipe has the feature.
    fn sometimes(&mut self, feature: Feature, times: usize) -> bool {
        // The die is cast either way, so that a recipe that shrinks keeps more of its score.
        self.dice.one_in(times) && self.recipe.has(feature)
    }

    fn part(&mut self, index: usize) -> Part {
        let mut part = Part {
            staves: 1 + usize::from(self.sometimes(Feature::Staves, 2)),
            transposition: Pitch::default(),
            percussion: index > 0 && self.sometimes(Feature::Percussion, 3),
            keys: Vec::new(),
            signs: Vec::new(),
            tones: Vec::new(),
        };
        self.add_signs(index, &mut part);
        self.add_tones(&mut part);
        self.annotate(&mut part);
        part
    }

    fn tonic_names(&self, until: Time) -> impl Iterator<Item = Name> {
        let so_far = self.tonics.iter().filter(move |(time, ..)| *time <= until);
        so_far.map(|(.., name)| text::name(name).expect("a name"))
    }

    fn intended(&self, tone: &Tone) -> Option<Intended> {
        let Sound::Pitched { exact, .. } = &tone.sound else {
            return None;
        };
        let tonic = self.tonic_names(tone.time).last().expect("a first 1/1");
        Some(Intended { has_ratio: tone.has_ratio, ..Intended::new(exact.clone(), &tonic) })
    }
}
