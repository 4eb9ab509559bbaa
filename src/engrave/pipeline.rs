//! The `engrave` function, which takes scores from ratios to printed pages.

use super::MuseScore;
use super::job::Job;
use crate::api::{Conversion, Summary, convert};
use crate::diagnostic::{Diagnostic, Error};
use crate::options::{Container, Options};

/// What to engrave a score as.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum EngravingFormat {
    /// A PDF.
    #[default]
    Pdf,
    /// MuseScore's own file, which plays in tune and can be edited.
    Mscz,
    /// A PNG for each page.
    Png,
    /// An SVG for each page.
    Svg,
}

/// How to engrave.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct EngravingOptions {
    /// How to convert first. `decimal_alter` and `container` have no effect.
    pub conversion: Options,
    /// The form of the output.
    pub format: EngravingFormat,
    /// Tells performers, under the title, what each prime in the piece does.
    pub legend: bool,
}

/// An engraved score.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Engraving {
    /// The one output file or, for PNG and SVG, one for each page.
    pub files: Vec<Vec<u8>>,
    /// Warnings and notes.
    pub diagnostics: Vec<Diagnostic>,
    /// What the conversion did.
    pub summary: Summary,
}

/// Converts MusicXML files, and has MuseScore set them with each mark left of its note, FJS keys
/// on the staff, and every note tuned for playback.
///
/// There is one result for each input, in order, and one bad score stops no other. The scores
/// share each start of MuseScore, so one call for many is quicker than a call for each. A long
/// score takes minutes; `progress` is told of each step in a word or two, for people to read.
///
/// ```no_run
/// let score = std::fs::read("song.musicxml")?;
/// let musescore = fjs::MuseScore::find(None)?;
/// for engraving in fjs::engrave(&[&score], &Default::default(), &musescore, |_| {}) {
///     std::fs::write("song.pdf", &engraving?.files[0])?;
/// }
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn engrave(
    inputs: &[&[u8]],
    options: &EngravingOptions,
    musescore: &MuseScore,
    mut progress: impl FnMut(&str),
) -> Vec<Result<Engraving, Error>> {
    progress("converting");
    let mut scores: Vec<_> =
        inputs.iter().map(|input| PendingScore::start(input, options)).collect();
    while let Some(activity) = scores.iter().flatten().find_map(|score| score.job.activity()) {
        progress(activity);
        step(&mut scores, musescore);
    }
    scores.into_iter().map(|score| score.map(PendingScore::finish)).collect()
}

/// Takes every unfinished score one step further, in one run of MuseScore.
fn step(scores: &mut [Result<PendingScore, Error>], musescore: &MuseScore) {
    let (mut tasks, mut waiting) = (Vec::new(), Vec::new());
    for slot in scores {
        let Ok(score) = slot else { continue };
        match score.job.activity().map(|_| score.job.task()) {
            Some(Ok(task)) => {
                tasks.push(task);
                waiting.push(slot);
            }
            Some(Err(failure)) => *slot = Err(failure),
            None => {}
        }
    }
    for (slot, outputs) in waiting.into_iter().zip(musescore.run(&tasks)) {
        if let Ok(score) = slot
            && let Err(failure) = outputs.and_then(|outputs| score.job.advance(outputs))
        {
            *slot = Err(failure);
        }
    }
}

struct PendingScore {
    job: Job,
    diagnostics: Vec<Diagnostic>,
    summary: Summary,
}

impl PendingScore {
    fn start(input: &[u8], options: &EngravingOptions) -> Result<Self, Error> {
        // MuseScore would take a decimal `<alter>` for a natural.
        let conversion = Options {
            decimal_alter: false,
            container: Some(Container::Plain),
            ..options.conversion.clone()
        };
        let Conversion { bytes, diagnostics, summary } = convert(input, &conversion)?;
        let extension = match options.format {
            EngravingFormat::Pdf => "pdf",
            EngravingFormat::Mscz => "mscz",
            EngravingFormat::Png => "png",
            EngravingFormat::Svg => "svg",
        };
        Ok(Self {
            job: Job::new(&bytes, &conversion, extension, options.legend)?,
            diagnostics,
            summary,
        })
    }

    fn finish(mut self) -> Engraving {
        self.diagnostics.append(&mut self.job.warnings);
        Engraving { files: self.job.files, diagnostics: self.diagnostics, summary: self.summary }
    }
}
