//! Seeded random scores, each with its intended pitches.
//!
//! A score uses only a few pitches and accidentals, so that its marks often affect each other.

mod annotate;
mod notes;
mod signs;
mod write;

use crate::naive::{Name, Pitch, Ratio, text};
use crate::random::Random;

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

/// What a score may hold besides single notes and rests. Proptest shrinks a failing score by
/// removing these.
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
    ClefsAndOttavas,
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
    /// Notes that have to be respelled.
    Enharmonics,
    /// Signs that start inside a bar.
    MidBar,
    /// Ratios in every kind of text and in several forms, not only as plain fingerings.
    RatioForms,
    /// Notes with no ratio, because an earlier one in the bar still applies.
    OmittedRatios,
    /// Bars in which nearly every note has the same accidental, so that a transposition line saves
    /// marks.
    CommaShifts,
}

impl Feature {
    /// The features that never call for a cautionary mark.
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
        Self::RatioForms,
        Self::CommaShifts,
    ];

    /// The remaining features.
    pub(crate) const COMPLEX: [Self; 10] = [
        Self::Voices,
        Self::Chords,
        Self::CrossStaff,
        Self::Graces,
        Self::Ties,
        Self::ClefsAndOttavas,
        Self::Repeats,
        Self::Hidden,
        Self::MidBar,
        Self::OmittedRatios,
    ];
}

/// The parameters from which a score is generated.
#[derive(Clone, Debug)]
pub(crate) struct ScoreSpec {
    pub(crate) seed: u64,
    pub(crate) parts: usize,
    pub(crate) bars: usize,
    pub(crate) features: Vec<Feature>,
}

/// A score with ratios, and the intended pitch of each of its pitched notes, in file order.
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
    /// False if the note gets its pitch from a tie, or from an earlier ratio in the bar.
    pub(crate) has_ratio: bool,
}

impl Intended {
    pub(crate) fn new(pitch: Ratio, tonic: &Name) -> Self {
        let ratio = (pitch.clone() / &tonic.exact()).in_one_octave();
        Self { ratio, pitch, has_ratio: true }
    }
}

impl ScoreSpec {
    /// A small score, with about two in three of all features.
    pub(crate) fn with_random_features(seed: u64) -> Self {
        let mut random = Random::new(!seed);
        let mut features = [&Feature::PLAIN[..], &Feature::COMPLEX].concat();
        features.retain(|_| !random.one_in(3));
        Self { seed, parts: 1 + random.below(2), bars: 2 + random.below(2), features }
    }

    pub(crate) fn has(&self, feature: Feature) -> bool {
        self.features.contains(&feature)
    }

    /// The score's first 1/1.
    pub(crate) fn tonic(&self) -> &'static str {
        Random::new(self.seed).pick(&TONICS)
    }

    pub(crate) fn score(&self) -> Tuned {
        let mut generator = Generator::new(self);
        let parts: Vec<Part> = (0..self.parts).map(|i| generator.part(i)).collect();
        let notes = parts.iter().flat_map(|part| &part.notes);
        let intended = notes.filter_map(|note| generator.intended(note));
        Tuned { xml: write::score(&generator.bars, &parts), intended: intended.collect() }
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
    notes: Vec<GeneratedNote>,
}

/// One `<note>`.
#[derive(Clone, Default)]
struct GeneratedNote {
    time: Time,
    /// 0 for a main note, −1 for the grace note just before it, and so on.
    grace: i32,
    duration: usize,
    voice: usize,
    staff: usize,
    in_chord: bool,
    content: Content,
    starts_tie: bool,
    stops_tie: bool,
    /// Whether it is tied from a note of exactly the same pitch.
    continues: bool,
    hidden: bool,
    cue: bool,
    shows_accidental: bool,
    has_ratio: bool,
    texts: Vec<(TextKind, String)>,
}

#[derive(Clone, Default, PartialEq)]
enum Content {
    #[default]
    Rest,
    Unpitched,
    Pitched {
        written: Pitch,
        exact: Ratio,
    },
}

#[derive(Clone, Copy, PartialEq)]
enum TextKind {
    Fingering,
    OtherTechnical,
    OtherNotation,
    NoteheadText,
    Lyric,
    Words,
}

impl GeneratedNote {
    fn written(&self) -> Option<Pitch> {
        match self.content {
            Content::Pitched { written, .. } => Some(written),
            _ => None,
        }
    }

    fn moment(&self) -> (Time, i32) {
        (self.time, self.grace)
    }
}

/// The random number generator, and the state that all parts share.
struct Generator<'a> {
    spec: &'a ScoreSpec,
    random: Random,
    bars: Vec<Bar>,
    /// Each 1/1 with the part that declares it, in time order.
    tonics: Vec<(Time, usize, &'static str)>,
    pitches: Vec<Pitch>,
    accidentals: [(u64, u64); 3],
}

impl<'a> Generator<'a> {
    fn new(spec: &'a ScoreSpec) -> Self {
        let mut random = Random::new(spec.seed);
        let tonics = vec![((0, 0), 0, random.pick(&TONICS))];
        let letter = random.pick(&['C', 'D', 'E', 'F', 'G', 'A', 'B']);
        let base = Pitch::new(letter, random.pick(&[-1, 0, 0, 1]), 4);
        // The base pitch three times, then pitches that share its staff position, its piano key or
        // its letter, and a third above it.
        let intervals = [(0, 0), (0, 0), (0, 0), (0, 1), (1, 0), (7, 12), (2, 4)];
        let pitches = intervals
            .map(|(steps, semitones)| base + Pitch::interval(steps, semitones))
            .into_iter()
            .filter(|pitch| pitch.alter().abs() <= 2)
            .collect();
        let accidentals = [(1, 1), random.pick(&ACCIDENTALS), random.pick(&ACCIDENTALS)];
        let mut generator = Self { spec, random, bars: Vec::new(), tonics, pitches, accidentals };
        generator.plan_bars();
        generator.plan_tonics();
        generator
    }

    /// True with a probability of one in `times` if the score may have `feature`, and otherwise
    /// false.
    fn sometimes(&mut self, feature: Feature, times: usize) -> bool {
        // Draw the number in either case, so that removing a feature during shrinking changes less
        // of the score.
        self.random.one_in(times) && self.spec.has(feature)
    }

    fn part(&mut self, index: usize) -> Part {
        let mut part = Part {
            staves: 1 + usize::from(self.sometimes(Feature::Staves, 2)),
            transposition: Pitch::default(),
            percussion: index > 0 && self.sometimes(Feature::Percussion, 3),
            keys: Vec::new(),
            signs: Vec::new(),
            notes: Vec::new(),
        };
        self.add_signs(index, &mut part);
        self.add_notes(&mut part);
        self.annotate(&mut part);
        part
    }

    fn tonic_names(&self, until: Time) -> impl Iterator<Item = Name> {
        let so_far = self.tonics.iter().filter(move |(time, ..)| *time <= until);
        so_far.map(|(.., name)| text::name(name).expect("a name"))
    }

    fn intended(&self, note: &GeneratedNote) -> Option<Intended> {
        let Content::Pitched { exact, .. } = &note.content else {
            return None;
        };
        let tonic = self.tonic_names(note.time).last().expect("a first 1/1");
        Some(Intended { has_ratio: note.has_ratio, ..Intended::new(exact.clone(), &tonic) })
    }
}
