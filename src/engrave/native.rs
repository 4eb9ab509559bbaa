//! Converts a score in MuseScore's own format, and makes the copies of it that are printed.

use super::errors::internal_error;
use super::legend;
use super::options::EngravingOptions;
use crate::api::{Conversion, PitchedNote, convert, pitches};
use crate::diagnostic::{Code, Diagnostic, Error};
use crate::engine::{Plan, Purpose, analyze, report_keys_without_words};
use crate::file::{Parsed, ScoreFile};
use crate::mscx::Documents;
use crate::mscx::printing::{Sheet, with_legend, without_drawings};
use crate::options::{Container, KeyChoice, Options};
use crate::score::DRAWN;

/// How far two frequencies may differ through rounding, as a fraction of one of them.
const SAME_FREQUENCY: f64 = 1e-9;

/// A score in MuseScore's format, before and after its conversion.
pub(super) struct NativeScore {
    source: Vec<u8>,
    options: Options,
    /// The `.mscz` that a user may keep.
    converted: Vec<u8>,
}

impl NativeScore {
    /// Converts a file of the user's. The bytes of the conversion are moved into the score.
    pub(super) fn of_file(input: &[u8], options: &Options) -> Result<(Self, Conversion), Error> {
        let options = Options { container: Some(Container::Mscz), ..options.clone() };
        let source = without_old_drawings(input, &options)?;
        let mut conversion = convert(&source, &options)?;
        let mut converted = std::mem::take(&mut conversion.bytes);
        // `convert` leaves a score with no 1/1 as it is, but its marks must be placed and played.
        if conversion.diagnostics.iter().any(|diagnostic| diagnostic.code == Code::NoRatios) {
            converted = notated(&converted, &options)?;
        }
        Ok((Self { source, options, converted }, conversion))
    }

    /// A score that has been imported from converted MusicXML.
    pub(super) fn of_import(converted: Vec<u8>, options: &Options) -> Self {
        Self { source: converted.clone(), options: for_notating_again(options), converted }
    }

    /// The converted `.mscz`.
    pub(super) fn to_mscz(&self, has_legend: bool) -> Result<Vec<u8>, Error> {
        if !has_legend {
            return Ok(self.converted.clone());
        }
        let lines = legend::of(&self.converted, &self.options.for_rereading())?;
        with_legend(documents(&self.converted)?, &lines)
    }

    /// The full score and then any parts, ready to print.
    pub(super) fn sheets(
        &self,
        options: &EngravingOptions,
        warnings: &mut Vec<Diagnostic>,
    ) -> Result<Vec<Sheet>, Error> {
        if let Some(sheets) = self.sheets_with_keys(options)? {
            return Ok(sheets);
        }
        warnings.push(Diagnostic::new(
            Code::DoubtfulEngraving,
            "MuseScore cannot draw an FJS key of this score, so the pages have marks on the notes instead",
            "the pitches are the same; to have the key, use only numbers and ordinary signs in it, and let every staff show key signatures",
        ));
        let keyless = Options { key: KeyChoice::None, ..self.options.clone() };
        let sheets =
            self.converted_anew(self.source.clone(), keyless)?.sheets_with_keys(options)?;
        sheets.ok_or_else(|| internal_error("a key is left that cannot be drawn"))
    }

    /// `None` if some key cannot be drawn.
    fn sheets_with_keys(&self, options: &EngravingOptions) -> Result<Option<Vec<Sheet>>, Error> {
        let reading = self.options.for_rereading();
        let mscz = self.to_mscz(options.legend)?;
        let (score, mut parts) = Sheet::all_of(documents(&mscz)?, options.parts)?;
        if options.parts && parts.is_empty() {
            parts = match self.at_written_pitch()? {
                Some(written) => full_score(&written.to_mscz(options.legend)?)?.split()?,
                None => score.split()?,
            };
        }
        let mut sheets: Vec<Sheet> = [score].into_iter().chain(parts).collect();
        for sheet in &mut sheets {
            if !sheet.draw_keys(&reading)? {
                return Ok(None);
            }
            sheet.remove_words_for_fjs(&reading)?;
        }
        if let [score, parts @ ..] = &mut sheets[..]
            && !parts.is_empty()
        {
            let declarations = score.declarations(&reading)?;
            parts.iter_mut().try_for_each(|part| part.declare(&declarations, &reading))?;
        }
        Ok(Some(sheets))
    }

    /// The score as its players read it, if it is in concert pitch.
    fn at_written_pitch(&self) -> Result<Option<Self>, Error> {
        let mut sheet = full_score(&self.source)?;
        if !sheet.leave_concert_pitch(&self.options)? {
            return Ok(None);
        }
        self.converted_anew(sheet.to_mscz()?, self.options.clone()).map(Some)
    }

    /// Converts another form of this score, and fails unless that gives the same pitches.
    fn converted_anew(&self, source: Vec<u8>, options: Options) -> Result<Self, Error> {
        let (converted, reading) = (notated(&source, &options)?, options.for_rereading());
        let (planned, found) =
            (pitches(&self.converted, &reading)?, pitches(&converted, &reading)?);
        let differs = |(index, note): &(usize, &PitchedNote)| {
            found.notes.get(*index).is_none_or(|other| !has_same_frequency(note, other))
        };
        let Some((_, note)) = planned.notes.iter().enumerate().find(differs) else {
            return Ok(Self { source, options, converted });
        };
        let message = format!("in its part, this {} would have another pitch", note.written);
        let help =
            "in MuseScore, turn Concert Pitch off or make the parts, check that note, and save";
        Err(at(note, Diagnostic::new(Code::UnmatchedPart, message, help)).into())
    }
}

fn full_score(mscz: &[u8]) -> Result<Sheet, Error> {
    Ok(Sheet::all_of(documents(mscz)?, false)?.0)
}

pub(super) fn documents(file: &[u8]) -> Result<Documents<'_>, Error> {
    match ScoreFile::open(file)? {
        ScoreFile::MuseScore(documents) => Ok(documents),
        ScoreFile::MusicXml(..) => Err(internal_error("it is not in MuseScore's format")),
    }
}

/// The options that leave the notation of a converted score as it is.
pub(super) fn for_notating_again(options: &Options) -> Options {
    let Options { keep_ratios, courtesy, style, is_for_printing, .. } = *options;
    Options { keep_ratios, courtesy, style, is_for_printing, ..options.for_rereading() }
}

/// Like `convert`, but it places the marks and tunes the notes even of a score with no 1/1.
pub(super) fn notated(input: &[u8], options: &Options) -> Result<Vec<u8>, Error> {
    let file = ScoreFile::open(input)?;
    let Parsed { score, spans, mut problems } = file.parse(options)?;
    let analysis = analyze(&score, options, Purpose::Convert, &mut problems);
    Error::fail_on_errors(file.diagnose(&score, std::mem::take(&mut problems)))?;
    let plan = Plan::of(&score, &analysis, options, &mut problems);
    let edits = file.edits((&score, &spans), &analysis, Some(&plan), options, &mut problems)?;
    Error::fail_on_errors(file.diagnose(&score, problems))?;
    file.write(edits, options)
}

/// Removes what an earlier engraving drew, so that nothing is doubled.
fn without_old_drawings(input: &[u8], options: &Options) -> Result<Vec<u8>, Error> {
    let file = ScoreFile::open(input)?;
    if !file.document().text.contains(DRAWN) {
        return Ok(input.to_vec());
    }
    let (Parsed { score, .. }, mut problems) = (file.parse(options)?, Vec::new());
    report_keys_without_words(&score, &mut problems);
    Error::fail_on_errors(file.diagnose(&score, problems))?;
    without_drawings(documents(input)?)
}

pub(super) fn has_same_frequency(one: &PitchedNote, other: &PitchedNote) -> bool {
    (one.hz / other.hz - 1.0).abs() < SAME_FREQUENCY
}

/// Names the place of a note in a diagnostic.
pub(super) fn at(note: &PitchedNote, mut diagnostic: Diagnostic) -> Diagnostic {
    (diagnostic.part, diagnostic.measure) = (Some(note.part.clone()), Some(note.measure.clone()));
    (diagnostic.beat, diagnostic.staff) = (Some(note.beat), Some(note.staff));
    diagnostic
}
