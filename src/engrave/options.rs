//! The choices that a caller of `engrave` makes.

use crate::options::Options;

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
    /// MuseScore's playback, as uncompressed sound.
    Wav,
    /// MuseScore's playback, as MP3.
    Mp3,
    /// MuseScore's playback, as Ogg Vorbis.
    Ogg,
    /// MuseScore's playback, as FLAC.
    Flac,
}

impl EngravingFormat {
    pub(super) fn extension(self) -> &'static str {
        match self {
            Self::Pdf => "pdf",
            Self::Mscz => "mscz",
            Self::Png => "png",
            Self::Svg => "svg",
            Self::Wav => "wav",
            Self::Mp3 => "mp3",
            Self::Ogg => "ogg",
            Self::Flac => "flac",
        }
    }

    pub(super) fn has_pages(self) -> bool {
        matches!(self, Self::Pdf | Self::Png | Self::Svg)
    }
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
    /// Also engraves each part that the file has or, if it has none, one for each instrument.
    /// This is for PDF, PNG and SVG only.
    pub parts: bool,
    /// The resolution of a PNG, in dots per inch. By default, 300.
    pub dpi: Option<u32>,
}
