//! The choices that a caller makes.

use crate::theory::{Dialect, KeySignature, Pitch, Scale, SignSystem, Style};

/// How to read a score, and how to write it.
///
/// ```
/// let mut options = fjs::Options::default();
/// options.tonic = Some("D".parse()?);
/// options.courtesy = fjs::Courtesy::NextBar;
/// # Ok::<(), fjs::ParseError>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Options {
    /// Replaces the score's first 1/1.
    pub tonic: Option<Pitch>,
    /// The dialect to write in, and that of [`Self::tonic`] and [`Self::key`]. By default, the
    /// score's own. A score that states none is read by this too, unless `fjs` wrote it.
    pub dialect: Option<Dialect>,
    /// Makes that dialect, or the score's own, [upward](Dialect::upward).
    pub upward: bool,
    /// Tunes the notes that no ratio, mark, key or line reaches.
    pub scale: Option<Scale>,
    /// Where to look for ratios. By default, in every kind of text. With [`Source::Tuning`] alone,
    /// every kind of text is still searched.
    pub from: Vec<Source>,
    /// The one verse of lyrics that holds ratios. By default, any may.
    pub verse: Option<u32>,
    /// How far a ratio may lie from its note, in cents. By default, 75.
    pub tolerance: f64,
    /// What becomes of a note with no ratio of its own.
    pub unannotated: Unannotated,
    /// Which fingerings are marks.
    pub marks: Marks,
    /// Leaves the ratios in the output.
    pub keep_ratios: bool,
    /// The FJS key signatures of the output.
    pub key: KeyChoice,
    /// The transposition lines of the output.
    pub lines: LineChoice,
    /// Marks beyond those that are needed.
    pub courtesy: Courtesy,
    /// Writes every mark in this style. By default, old marks stay and new ones have a minus.
    pub style: Option<Style>,
    /// Puts the exact pitch in MusicXML's `<alter>`, for programs that play it. MuseScore misreads
    /// that.
    pub decimal_alter: bool,
    /// How [`ratios`](crate::ratios()) writes ratios.
    pub ratio_form: RatioForm,
    /// The form of the output. By default, that of the input.
    pub container: Option<Container>,
    /// The notation that the score's accidentals are in. By default, its signs decide.
    pub signs: Option<SignSystem>,
    /// Discards the tunings in cents that the score gives its notes.
    pub ignore_tuning: bool,
    /// The largest prime in the ratios that [`Source::Tuning`] finds. By default, 13.
    pub prime_limit: u64,
    /// The output will take the place of the input, and so may be someone's only copy. It is
    /// stamped so that [`is_replaceable`](crate::is_replaceable) is false for it.
    pub in_place: bool,
    /// The output is only printed, so grace notes and arpeggio lines may move aside for marks.
    pub(crate) is_for_printing: bool,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            tonic: None,
            dialect: None,
            upward: false,
            scale: None,
            lines: LineChoice::default(),
            ratio_form: RatioForm::default(),
            from: vec![Source::Lyrics, Source::Fingerings, Source::Text],
            verse: None,
            tolerance: 75.0,
            unannotated: Unannotated::default(),
            marks: Marks::default(),
            keep_ratios: false,
            key: KeyChoice::default(),
            courtesy: Courtesy::default(),
            style: None,
            decimal_alter: false,
            container: None,
            signs: None,
            ignore_tuning: false,
            prime_limit: 13,
            in_place: false,
            is_for_printing: false,
        }
    }
}

impl Options {
    /// Whether to look for ratios in a kind of text.
    pub(crate) fn searches(&self, source: Source) -> bool {
        self.from.contains(&source) || self.from == [Source::Tuning]
    }

    pub(crate) fn reads_tunings(&self) -> bool {
        self.from.contains(&Source::Tuning) && !self.ignore_tuning
    }

    /// The options for reading a score that has been written with these: only those that say what
    /// its texts are. Its tunings were made from its notation, so they must not count as evidence.
    pub(crate) fn for_rereading(&self) -> Self {
        let Self { verse, tolerance, marks, .. } = *self;
        let texts = [Source::Lyrics, Source::Fingerings, Source::Text];
        let from = texts.into_iter().filter(|&source| self.searches(source)).collect();
        Self { from, verse, tolerance, marks, ignore_tuning: true, ..Self::default() }
    }

    /// These options without those that only say how to write.
    pub(crate) fn for_reading(&self) -> Self {
        let Self { keep_ratios, key, lines, courtesy, style, decimal_alter, container, .. } =
            Self::default();
        Self { keep_ratios, key, lines, courtesy, style, decimal_alter, container, ..self.clone() }
    }
}

/// Something in a score that can give a note its ratio.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Source {
    /// Lyrics.
    Lyrics,
    /// Fingerings, and other text that belongs to one note.
    Fingerings,
    /// Staff text.
    Text,
    /// The tuning of a note in cents, which is read as the simplest ratio near it.
    Tuning,
}

/// How far a ratio reaches.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Unannotated {
    /// To the barline, for its written pitch and staff.
    #[default]
    Bar,
    /// For its pitch class, until the part gives another.
    Carry,
    /// To its own note only.
    Keep,
    /// To its own note only, and a note without one is an error.
    Error,
}

/// Which fingerings and line texts are FJS marks. Those that `fjs` wrote carry a tag.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Marks {
    /// Tagged ones, and others unless they could be real fingerings in this score.
    #[default]
    Auto,
    /// Tagged ones only.
    Tagged,
    /// All that read as an accidental.
    All,
}

/// The FJS key signatures to write. No choice changes a pitch.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum KeyChoice {
    /// The score's own.
    #[default]
    Keep,
    /// None.
    None,
    /// This one, in concert pitch, for every part.
    Given(KeySignature),
    /// Those that need the fewest symbols.
    Auto,
    /// Those that a player can remember: at most four entries, each a single prime on a note of
    /// the ordinary key. They change only where the ordinary key or 1/1 does.
    Simple,
}

/// The transposition lines to write. No choice changes a pitch.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum LineChoice {
    /// The score's own.
    #[default]
    Keep,
    /// None.
    None,
    /// Wherever one saves symbols.
    Auto,
}

/// What ratios are written as.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum RatioForm {
    /// Lyrics in verses of their own, and fingerings where lyrics would not read back exactly.
    #[default]
    Lyrics,
    /// Fingerings.
    Fingerings,
}

/// Marks that only remind the player.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Courtesy {
    /// None.
    #[default]
    None,
    /// On a pitch that had another accidental in the bar before.
    NextBar,
    /// On every note that is not held by a tie.
    All,
}

/// The form of a score's file. A score can be written in either form of its own format, but only
/// MuseScore turns MusicXML into its own format and back.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Container {
    /// `.musicxml` or `.xml`.
    Plain,
    /// `.mxl`.
    Compressed,
    /// `.mscz`, MuseScore's usual file.
    Mscz,
    /// `.mscx`, the XML inside a `.mscz`.
    Mscx,
}
