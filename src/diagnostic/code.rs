//! The kinds of diagnostic, with their names and severities.

use std::fmt;

use serde::{Serialize, Serializer};

/// How much a diagnostic matters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "lowercase")]
pub enum Severity {
    /// Worth knowing.
    Note,
    /// May not be what was meant.
    Warning,
    /// Is wrong, or stops the work.
    Error,
}

impl fmt::Display for Severity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Note => "note",
            Self::Warning => "warning",
            Self::Error => "error",
        })
    }
}

/// What a diagnostic is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Code {
    /// A file or folder cannot be read.
    UnreadableFile,
    /// The output cannot be written.
    UnwritableFile,
    /// Writing the output would overwrite an input or another existing file.
    OutputInTheWay,
    /// The file is not XML.
    WrongFormat,
    /// The file is XML, but no MusicXML score.
    NotAScore,
    /// The file is cut short or damaged.
    MalformedFile,
    /// A file, ratio or mark is too large.
    LimitExceeded,
    /// A text looks like a mistyped ratio.
    InvalidRatio,
    /// A ratio is far from its note.
    RatioMismatch,
    /// A ratio could belong to either of two notes.
    AmbiguousRatio,
    /// A ratio has no note of its own.
    StrayRatio,
    /// A note has no ratio, and every note must.
    MissingRatio,
    /// No degree of the scale is near a note.
    NotInScale,
    /// A Scala file cannot be used.
    InvalidScale,
    /// A 1/1 or a pitch standard cannot be read, or conflicts with another.
    InvalidTonic,
    /// No 1/1 is given, and none fits the ratios.
    UnknownTonic,
    /// The score's dialect cannot be read, or two different ones are stated.
    InvalidDialect,
    /// A mark is not an FJS accidental.
    InvalidMark,
    /// An FJS key cannot be read, or gives a pitch twice.
    InvalidKey,
    /// A transposition line cannot be read, or never ends.
    InvalidLine,
    /// A note needs a mark.
    MissingMark,
    /// A note inherits from the bar or key what it should not.
    MissingCancellation,
    /// A note's mark or line gives it another pitch than was meant.
    WrongMark,
    /// A note's letter, sharp or flat gives it another pitch than was meant.
    WrongSpelling,
    /// A note has half a fifth left over, and so no ratio.
    NotARatio,
    /// A score and its source do not have the same notes.
    NotesDiffer,
    /// MuseScore is needed, and cannot be found or started.
    MusescoreMissing,
    /// MuseScore failed, hung, or lost or changed notes.
    MusescoreFailed,
    /// `fjs` detected a bug in itself.
    InternalError,
    /// The file is not in the encoding that it declares.
    GuessedEncoding,
    /// The score has no ratios and no 1/1.
    NoRatios,
    /// Text that looks like ratios was left alone.
    IgnoredRatios,
    /// A scale was not used, since the score has been converted already.
    IgnoredScale,
    /// No ratio applies to some notes.
    UnannotatedNotes,
    /// A digit in a 1/1 was read as an octave.
    TonicOctave,
    /// The lowest note of a chord such as `4:5:6` has no ratio.
    AssumedChordRoot,
    /// The ends of a tie differ.
    TieChangesPitch,
    /// The two sides of a mark share a factor.
    UnreducedMark,
    /// A player could misread a note, so it needs a cautionary mark.
    AmbiguousPitch,
    /// The printed sharps and flats do not give a note's pitch.
    AccidentalMismatch,
    /// The harmony suggests a forgotten mark.
    SuspectWolf,
    /// A note past double sharps or flats was written with a 3.
    CommaRespelling,
    /// Figures that could be marks were taken as fingerings.
    MarksOrFingerings,
    /// An engraving may not say what the score does.
    DoubtfulEngraving,
    /// The score was read through MuseScore's export, without its styles and parts.
    ReadThroughMusescore,
    /// The 1/1 was worked out from the ratios.
    InferredTonic,
    /// Several degrees of the scale are near a note.
    ScaleChoice,
    /// The score states no dialect, and its pitches depend on the one that was taken.
    AssumedDialect,
    /// Figures typed by hand were taken as marks.
    UntaggedMarks,
    /// A mark changes nothing, and is no courtesy.
    RedundantMark,
    /// A fix replaced a key or line that could not be read.
    RemovedNotation,
    /// A player's part in a MuseScore file does not have the notes of the score.
    UnmatchedPart,
    /// A player's part in a MuseScore file gives other pitches than the score.
    OutdatedPart,
    /// The file is from a newer MuseScore than any that `fjs` has been tested with.
    NewerFormat,
    /// An 8va line has no end.
    UnendedOttava,
    /// A `.mscx` cannot hold the style and parts of the `.mscz` that it was made from.
    LeftOutStyle,
    /// A player's part in a MuseScore file has notes that the score lacks.
    NotesOnlyInPart,
    /// A note has a sign with no exact value, and no ratio.
    InexactSign,
    /// A note's ratio or mark overrules another system's sign on it.
    SignDisagrees,
    /// The score was read in another notation for just intonation.
    SignSystem,
    /// Plain notes were not read as Johnston's, since the score has been converted already.
    IgnoredSignSystem,
    /// Notes are tuned to pitches that nothing else in the score gives, which writing would lose.
    UnexplainedTuning,
    /// Notes are tuned to other pitches than those that were read.
    IgnoredTuning,
    /// Tunings that `fjs` wrote no longer agree with the notation.
    StaleTuning,
    /// Tunings that disagreed with their notes were replaced.
    UpdatedTuning,
    /// Tunings were read as ratios.
    NamedTuning,
    /// No simple ratio is near the tuning of a note.
    UnnamedTuning,
    /// The pitch standard was worked out from the tunings.
    InferredStandard,
    /// The notes were transposed, but the 1/1 or an FJS key was not.
    TransposedScore,
    /// Figures that were typed by hand may be cents, and not marks.
    MarksOrCents,
    /// An FJS key may be meant for a transposed part, but its notes are at concert pitch.
    ConcertPitchKey,
    /// An instrument transposes by part of a semitone.
    FractionalTransposition,
    /// The scale changes the letter, sharp or flat of some notes.
    ScaleRespelling,
    /// Every note needs a ratio, and the scale gave some notes theirs.
    TunedByScale,
    /// Two different pitch standards start at the same moment.
    TwoStandards,
    /// A score that `fjs` wrote still has a sign with no exact value, which does not count.
    UnreadSign,
}

/// Every code, in the order of its declaration.
const CODES: &[(Code, &str, Severity)] = &[
    (Code::UnreadableFile, "unreadable-file", Severity::Error),
    (Code::UnwritableFile, "unwritable-file", Severity::Error),
    (Code::OutputInTheWay, "output-in-the-way", Severity::Error),
    (Code::WrongFormat, "wrong-format", Severity::Error),
    (Code::NotAScore, "not-a-score", Severity::Error),
    (Code::MalformedFile, "malformed-file", Severity::Error),
    (Code::LimitExceeded, "limit-exceeded", Severity::Error),
    (Code::InvalidRatio, "invalid-ratio", Severity::Error),
    (Code::RatioMismatch, "ratio-mismatch", Severity::Error),
    (Code::AmbiguousRatio, "ambiguous-ratio", Severity::Error),
    (Code::StrayRatio, "stray-ratio", Severity::Error),
    (Code::MissingRatio, "missing-ratio", Severity::Error),
    (Code::NotInScale, "not-in-scale", Severity::Error),
    (Code::InvalidScale, "invalid-scale", Severity::Error),
    (Code::InvalidTonic, "invalid-tonic", Severity::Error),
    (Code::UnknownTonic, "unknown-tonic", Severity::Error),
    (Code::InvalidDialect, "invalid-dialect", Severity::Error),
    (Code::InvalidMark, "invalid-mark", Severity::Error),
    (Code::InvalidKey, "invalid-key", Severity::Error),
    (Code::InvalidLine, "invalid-line", Severity::Error),
    (Code::MissingMark, "missing-mark", Severity::Error),
    (Code::MissingCancellation, "missing-cancellation", Severity::Error),
    (Code::WrongMark, "wrong-mark", Severity::Error),
    (Code::WrongSpelling, "wrong-spelling", Severity::Error),
    (Code::NotARatio, "not-a-ratio", Severity::Error),
    (Code::NotesDiffer, "notes-differ", Severity::Error),
    (Code::MusescoreMissing, "musescore-missing", Severity::Error),
    (Code::MusescoreFailed, "musescore-failed", Severity::Error),
    (Code::InternalError, "internal-error", Severity::Error),
    (Code::GuessedEncoding, "guessed-encoding", Severity::Warning),
    (Code::NoRatios, "no-ratios", Severity::Warning),
    (Code::IgnoredRatios, "ignored-ratios", Severity::Warning),
    (Code::IgnoredScale, "ignored-scale", Severity::Warning),
    (Code::UnannotatedNotes, "unannotated-notes", Severity::Warning),
    (Code::TonicOctave, "tonic-octave", Severity::Warning),
    (Code::AssumedChordRoot, "assumed-chord-root", Severity::Warning),
    (Code::TieChangesPitch, "tie-changes-pitch", Severity::Warning),
    (Code::UnreducedMark, "unreduced-mark", Severity::Warning),
    (Code::AmbiguousPitch, "ambiguous-pitch", Severity::Warning),
    (Code::AccidentalMismatch, "accidental-mismatch", Severity::Warning),
    (Code::SuspectWolf, "suspect-wolf", Severity::Warning),
    (Code::CommaRespelling, "comma-respelling", Severity::Warning),
    (Code::MarksOrFingerings, "marks-or-fingerings", Severity::Warning),
    (Code::DoubtfulEngraving, "doubtful-engraving", Severity::Warning),
    (Code::ReadThroughMusescore, "read-through-musescore", Severity::Note),
    (Code::InferredTonic, "inferred-tonic", Severity::Note),
    (Code::ScaleChoice, "scale-choice", Severity::Note),
    (Code::AssumedDialect, "assumed-dialect", Severity::Note),
    (Code::UntaggedMarks, "untagged-marks", Severity::Note),
    (Code::RedundantMark, "redundant-mark", Severity::Note),
    (Code::RemovedNotation, "removed-notation", Severity::Note),
    (Code::UnmatchedPart, "unmatched-part", Severity::Error),
    (Code::OutdatedPart, "outdated-part", Severity::Warning),
    (Code::NewerFormat, "newer-format", Severity::Warning),
    (Code::UnendedOttava, "unended-ottava", Severity::Warning),
    (Code::LeftOutStyle, "left-out-style", Severity::Warning),
    (Code::NotesOnlyInPart, "notes-only-in-part", Severity::Warning),
    (Code::InexactSign, "inexact-sign", Severity::Error),
    (Code::SignDisagrees, "sign-disagrees", Severity::Warning),
    (Code::SignSystem, "sign-system", Severity::Note),
    (Code::IgnoredSignSystem, "ignored-sign-system", Severity::Warning),
    (Code::UnexplainedTuning, "unexplained-tuning", Severity::Error),
    (Code::IgnoredTuning, "ignored-tuning", Severity::Warning),
    (Code::StaleTuning, "stale-tuning", Severity::Warning),
    (Code::UpdatedTuning, "updated-tuning", Severity::Note),
    (Code::NamedTuning, "named-tuning", Severity::Note),
    (Code::UnnamedTuning, "unnamed-tuning", Severity::Error),
    (Code::InferredStandard, "inferred-standard", Severity::Note),
    (Code::TransposedScore, "transposed-score", Severity::Error),
    (Code::MarksOrCents, "marks-or-cents", Severity::Warning),
    (Code::ConcertPitchKey, "concert-pitch-key", Severity::Warning),
    (Code::FractionalTransposition, "fractional-transposition", Severity::Error),
    (Code::ScaleRespelling, "scale-respelling", Severity::Warning),
    (Code::TunedByScale, "tuned-by-scale", Severity::Note),
    (Code::TwoStandards, "two-standards", Severity::Warning),
    (Code::UnreadSign, "unread-sign", Severity::Warning),
];

impl Code {
    /// Every code.
    pub fn all() -> impl Iterator<Item = Self> {
        CODES.iter().map(|&(code, ..)| code)
    }

    /// The name that messages show, such as `invalid-ratio`.
    pub fn as_str(self) -> &'static str {
        CODES[self as usize].1
    }

    /// How much a diagnostic with this code matters.
    pub fn severity(self) -> Severity {
        CODES[self as usize].2
    }
}

impl fmt::Display for Code {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.as_str())
    }
}

impl Serialize for Code {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(self.as_str())
    }
}

#[test]
fn the_table_is_in_the_order_of_the_enum() {
    for (index, code) in Code::all().enumerate() {
        assert_eq!(code as usize, index);
    }
}
