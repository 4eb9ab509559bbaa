//! Gives the notes of a score as values to compute with.

use crate::diagnostic::{Diagnostic, Error};
use crate::engine::{Declarations, Purpose, analyze};
use crate::file::{Parsed, ScoreFile};
use crate::options::Options;
use crate::score::{Moment, Score};
use crate::theory::{Dialect, Interval, Pitch, Ratio};

/// The pitches of a score, as [`pitches`] gives them.
///
/// ```
/// let file = std::fs::read("samples/bach-prelude.musicxml")?;
/// let score = fjs::pitches(&file, &fjs::Options::default())?;
/// assert_eq!((score.dialect, score.tonic), (fjs::Dialect::standard(), "C4".parse()?));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ScorePitches {
    /// The dialect in which every pitch and interval here is named.
    pub dialect: Dialect,
    /// The first 1/1, in concert pitch. It is middle C if nothing gives or implies one.
    pub tonic: Pitch,
    /// Each pitched note, part by part and bar by bar. Each note of a tie is listed.
    pub notes: Vec<PitchedNote>,
    /// Warnings and notes about the score.
    pub diagnostics: Vec<Diagnostic>,
}

/// One note of a score: where it stands, and how it sounds.
///
/// ```
/// let file = std::fs::read("samples/duo.musicxml")?;
/// let notes = fjs::pitches(&file, &fjs::Options::default())?.notes;
/// let clarinet = notes.last().unwrap();
/// assert_eq!((&clarinet.written - &clarinet.concert).to_string(), "M2");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct PitchedNote {
    /// The name of the part.
    pub part: String,
    /// The bar's number, as the score gives it.
    pub measure: String,
    /// The beat in the bar, from 1, in the lower figure of the time signature.
    pub beat: f64,
    /// The staff in the part, from 1.
    pub staff: u32,
    /// The voice, as the score names it.
    pub voice: String,
    /// The pitch as the FJS writes it for the player.
    pub written: Pitch,
    /// The pitch that sounds. It differs from the written one on a transposing instrument.
    pub concert: Pitch,
    /// The 1/1 that is in force at this note, in concert pitch.
    pub tonic: Pitch,
    /// The interval from `tonic` to `concert`, octaves included. It falls if the note is lower.
    pub interval: Interval,
    /// The ratio of `interval`; [`Ratio::reduced`] brings it within one octave. It is `None` for
    /// a note of the Neutral FJS whose half fifths do not add up to whole ones.
    pub ratio: Option<Ratio>,
    /// The size of `interval` in cents, in the score's dialect.
    pub cents: f64,
    /// The sounding frequency.
    pub hz: f64,
    /// The time from the start of the score, in quarter notes. Repeats are not played out.
    pub start: f64,
    /// The written length in quarter notes. A grace note has 0, and starts with its main note.
    pub duration: f64,
    /// If a tie leads to this note, the index in [`ScorePitches::notes`] of the note before it.
    pub tied_from: Option<usize>,
    /// Whether this is a cue note, which is printed but not played.
    pub is_cue: bool,
}

/// Reads the pitch of every note in a ratio score or an FJS score, as values to compute with.
/// [`notes`](crate::notes()) gives the same notes as text, for a report.
///
/// ```
/// let file = std::fs::read("samples/bach-prelude.musicxml")?;
/// let notes = fjs::pitches(&file, &fjs::Options::default())?.notes;
/// let note = notes.iter().find(|note| note.written.to_string() == "E5^5").unwrap();
/// assert_eq!(note.ratio, Some(fjs::Ratio::new(5, 2)?));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
///
/// If the file is not a score, or any ratio, mark, key or line in it is wrong.
pub fn pitches(input: &[u8], options: &Options) -> Result<ScorePitches, Error> {
    let mut notes = Vec::new();
    let (declarations, diagnostics) = for_each_note(input, options, |note, declarations| {
        notes.push(PitchedNote {
            part: note.part.to_owned(),
            measure: note.measure.to_owned(),
            beat: note.beat,
            staff: note.staff,
            voice: note.voice.to_owned(),
            written: note.written.clone(),
            tonic: declarations.tonic(note.moment).clone(),
            ratio: declarations.dialect.ratio(&note.interval),
            cents: declarations.dialect.cents(&note.interval),
            hz: note.hz,
            start: note.start,
            duration: note.duration,
            tied_from: note.tied_from,
            is_cue: note.is_cue,
            concert: note.concert,
            interval: note.interval,
        });
    })?;
    let tonic = declarations.first_tonic().clone();
    Ok(ScorePitches { dialect: declarations.dialect, tonic, notes, diagnostics })
}

/// What [`PitchedNote`] and [`NoteRow`](crate::NoteRow) are both made from.
pub(super) struct NoteView<'a> {
    pub(super) part: &'a str,
    pub(super) measure: &'a str,
    pub(super) beat: f64,
    pub(super) staff: u32,
    pub(super) voice: &'a str,
    moment: Moment,
    pub(super) written: &'a Pitch,
    pub(super) concert: Pitch,
    pub(super) interval: Interval,
    pub(super) hz: f64,
    start: f64,
    duration: f64,
    tied_from: Option<usize>,
    is_cue: bool,
}

/// Reads a score and calls `visit` with each pitched note. Returns the score's dialect, 1/1 and
/// pitch standard, and its warnings.
pub(super) fn for_each_note(
    input: &[u8],
    options: &Options,
    mut visit: impl FnMut(NoteView, &Declarations),
) -> Result<(Declarations, Vec<Diagnostic>), Error> {
    let file = ScoreFile::open(input)?;
    let Parsed { score, mut problems, .. } = file.parse(options)?;
    let analysis = analyze(&score, options, Purpose::Convert, &mut problems);
    analysis.report_tunings_left(&score, &mut problems);
    let diagnostics = Error::fail_on_errors(file.diagnose(&score, problems))?;
    let declarations = analysis.declarations;
    let (bar_starts, mut earlier_notes) = (bar_starts(&score), 0);
    for (part, analyzed) in score.parts.iter().zip(&analysis.parts) {
        for (id, (note, written)) in part.notes.iter().zip(&analyzed.pitches).enumerate() {
            let bar_start = bar_starts.get(note.moment.bar()).copied().unwrap_or_default();
            let concert = written.moved(part.transposition(note.staff, note.moment));
            let view = NoteView {
                part: &part.name,
                measure: part.bar_number(note.moment.bar()).unwrap_or_default(),
                beat: part.beat(note.moment),
                staff: note.staff.into(),
                voice: &score.voices[note.voice as usize],
                moment: note.moment,
                written,
                interval: &concert - declarations.tonic(note.moment),
                hz: declarations.hertz(&concert, note.moment),
                concert,
                start: bar_start + note.moment.time.quarters(),
                duration: note.end.quarters() - note.moment.time.quarters(),
                tied_from: part.tied_from(id).map(|first| earlier_notes + first),
                is_cue: note.is_cue,
            };
            visit(view, &declarations);
        }
        earlier_notes += part.notes.len();
    }
    Ok((declarations, diagnostics))
}

/// The time at which each bar starts, in quarter notes. A bar is as long as in its fullest part.
fn bar_starts(score: &Score) -> Vec<f64> {
    let mut starts = vec![0.0];
    for bar in 0..score.parts.iter().map(|part| part.bars.len()).max().unwrap_or(0) {
        let lengths = score.parts.iter().filter_map(|part| Some(part.bars.get(bar)?.length));
        starts.push(starts[bar] + lengths.max().unwrap_or_default().quarters());
    }
    starts
}
