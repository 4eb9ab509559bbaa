//! Converts MusicXML to MuseScore's own format, which takes MuseScore's import.

use std::sync::{Mutex, PoisonError};

use fjs::{
    Code, Container, Conversion, Diagnostic, EngravingFormat, EngravingOptions, KeyChoice,
    LineChoice, MuseScore, Options, Summary,
};

/// The files of a folder are converted in parallel, but one MuseScore takes memory enough.
static ONE_AT_A_TIME: Mutex<()> = Mutex::new(());

/// The fields of a `Conversion`, which only the library can build.
pub(super) struct Converted {
    pub(super) bytes: Vec<u8>,
    pub(super) diagnostics: Vec<Diagnostic>,
    pub(super) summary: Summary,
}

impl From<Conversion> for Converted {
    fn from(Conversion { bytes, diagnostics, summary, .. }: Conversion) -> Self {
        Self { bytes, diagnostics, summary }
    }
}

/// `options.container` chooses between a `.mscz` and a `.mscx`.
pub(super) fn convert_to_native(
    musicxml: &[u8],
    mut options: Options,
    musescore: &MuseScore,
) -> Result<Converted, fjs::Error> {
    let mut engraving_options = EngravingOptions::default();
    engraving_options.format = EngravingFormat::Mscz;
    engraving_options.conversion = options.clone();
    let engraving = {
        let _turn = ONE_AT_A_TIME.lock().unwrap_or_else(PoisonError::into_inner);
        fjs::engrave(&[musicxml], &engraving_options, musescore, |_| {}).pop()
    };
    let mut engraving = engraving.ok_or_else(no_score)??;
    let mut bytes = engraving.files.pop().ok_or_else(no_score)?;
    if options.container == Some(Container::Mscx) {
        // The score has its pitches, keys and lines by now, and only needs to be unzipped.
        (options.tonic, options.scale, options.signs) = (None, None, None);
        (options.key, options.lines) = (KeyChoice::Keep, LineChoice::Keep);
        let unzipped = fjs::convert(bytes, &options)?;
        let new = unzipped.diagnostics.into_iter().filter(|found| found.code == Code::LeftOutStyle);
        engraving.diagnostics.extend(new);
        bytes = unzipped.bytes;
    }
    Ok(Converted { bytes, diagnostics: engraving.diagnostics, summary: engraving.summary })
}

fn no_score() -> Diagnostic {
    let help = "write MusicXML, and open that in MuseScore";
    Diagnostic::new(Code::MusescoreFailed, "MuseScore wrote no score", help)
}
