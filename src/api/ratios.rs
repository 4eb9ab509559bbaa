//! FJS notation in, ratios out.

use std::borrow::Cow;

use super::convert::{Changes, Conversion};
use crate::diagnostic::{Code, Diagnostic, Error};
use crate::engine::{Analysis, Plan, Purpose, analyze};
use crate::file::{Parsed, ScoreFile};
use crate::options::Options;
use crate::score::Problem;
use crate::theory::Pitch;

/// Writes each note's ratio into a score, and takes out its marks, keys and lines.
/// [`Options::tonic`] measures the same pitches from another 1/1.
///
/// ```
/// let options = fjs::Options::default();
/// let notated = fjs::convert(include_bytes!("../../samples/duo.musicxml"), &options)?.bytes;
/// let with_ratios = fjs::ratios(&notated, &options)?.bytes;
/// assert_eq!(fjs::notes(&with_ratios, &options)?.notes, fjs::notes(&notated, &options)?.notes);
/// # Ok::<(), fjs::Error>(())
/// ```
///
/// # Errors
///
/// If the file is no score, or any ratio, mark, key or line in it is wrong.
pub fn ratios<'a>(input: impl Into<Cow<'a, [u8]>>, options: &Options) -> Result<Conversion, Error> {
    let file = ScoreFile::open(input)?;
    let mut parsed = file.parse(options)?;
    let Parsed { score, problems, .. } = &mut parsed;
    let mut options = Options { container: options.container, ..options.for_reading() };
    // Ratios that the score has already are measured from the 1/1 that it gives.
    let new_tonic = options.tonic.take_if(|_| score.states_tonic());
    let mut analysis = analyze(score, &options, Purpose::Convert, problems);
    analysis.report_tunings_replaced(score, problems);
    analysis.prepare_for_ratios(new_tonic);
    let plan = Plan::of_ratios(score, &analysis, &options, problems);
    let meant = pitches(&analysis);
    let conversion =
        Changes::of(&file, parsed, analysis, Some(plan), &options)?.write(file, &options)?;
    read_back(&conversion.bytes, &meant, options)?;
    Ok(conversion)
}

fn pitches(analysis: &Analysis) -> Vec<Pitch> {
    analysis.parts.iter().flat_map(|part| &part.pitches).map(Pitch::canonical).collect()
}

/// Fails unless the output has the pitches that were meant. Giving a score a 1/1 can turn other
/// text in it, such as figured bass, into ratios.
fn read_back(output: &[u8], meant: &[Pitch], options: Options) -> Result<(), Error> {
    let Options { from, verse, .. } = Options::default();
    let options = Options { tonic: None, scale: None, signs: None, from, verse, ..options };
    let file = ScoreFile::open(output)?;
    let Parsed { score, mut problems, .. } = file.parse(&options)?;
    let found = pitches(&analyze(&score, &options, Purpose::Convert, &mut problems));
    problems.retain(Problem::is_error);
    let message = "once this score has ratios, other text in it would be read as ratios too";
    let mut clash = Diagnostic::new(Code::StrayRatio, message, "reword or delete that text");
    match file.diagnose(&score, problems).into_iter().next() {
        None if found == meant => return Ok(()),
        None => {}
        Some(first) => {
            let Diagnostic { part, measure, beat, staff, message, .. } = first;
            clash = Diagnostic { note: Some(message), part, measure, beat, staff, ..clash };
        }
    }
    Err(clash.into())
}
