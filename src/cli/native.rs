//! What the command must know of MuseScore's own files, `.mscz` and `.mscx`, and of the files that
//! MuseScore 4 keeps beside a `.mscx`.

use std::path::Path;

use fjs::{Code, Diagnostic};

const STYLE_FILE: &str = "score_style.mss";
const PARTS_FOLDER: &str = "Excerpts";

/// The format of one of MuseScore's own files.
#[derive(Clone, Copy)]
pub(super) struct NativeFormat {
    /// In hundredths: 420 is the format 4.20.
    version: u32,
    pub(super) is_zipped: bool,
}

impl NativeFormat {
    pub(super) fn of(bytes: &[u8]) -> Option<Self> {
        Some(Self { version: fjs::musescore_version(bytes)?, is_zipped: bytes.starts_with(b"PK") })
    }

    /// Whether the format is so old that only MuseScore can read it.
    pub(super) fn needs_export(self) -> bool {
        self.version < 301
    }

    /// Whether the style and the parts of the score are in other files.
    fn is_unpacked(self) -> bool {
        self.version >= 400 && !self.is_zipped
    }

    /// Fails if the file at `path` has parts beside it, which would keep their old pitches.
    pub(super) fn check_replaceable(self, path: &Path) -> Result<(), fjs::Error> {
        if !self.is_unpacked() || !path.with_file_name(PARTS_FOLDER).is_dir() {
            return Ok(());
        }
        let message = format!(
            "{} has its parts in the folder {PARTS_FOLDER}, which fjs would not update",
            path.display()
        );
        let help = "save the score from MuseScore as a .mscz, and use that; nothing was changed";
        Err(Diagnostic::new(Code::OutputInTheWay, message, help).into())
    }

    /// A warning if a score made from `input` will lack the style or the parts that lie beside it.
    /// `finds_style` says that it is a `.mscx` in the same folder.
    pub(super) fn left_behind(self, input: &Path, finds_style: bool) -> Option<Diagnostic> {
        if !self.is_unpacked() {
            return None;
        }
        let loses_style = !finds_style && input.with_file_name(STYLE_FILE).is_file();
        let lost = match (loses_style, input.with_file_name(PARTS_FOLDER).is_dir()) {
            (true, true) => format!("the style in {STYLE_FILE} and the parts in {PARTS_FOLDER}"),
            (true, false) => format!("the style in {STYLE_FILE}"),
            (false, true) => format!("the parts in {PARTS_FOLDER}"),
            (false, false) => return None,
        };
        let message = format!("the output leaves out {lost}, beside this file");
        let help = "save the score from MuseScore as a .mscz, and write a .mscz from that";
        Some(Diagnostic::new(Code::LeftOutStyle, message, help))
    }
}

pub(super) fn has_extension(path: &Path, extension: &str) -> bool {
    path.extension().is_some_and(|own| own.eq_ignore_ascii_case(extension))
}

pub(super) fn has_native_extension(path: &Path) -> bool {
    has_extension(path, "mscz") || has_extension(path, "mscx")
}

/// Whether `folder` holds the parts of an unpacked score. The name is not enough, since a musician
/// may well have a folder of orchestral excerpts.
pub(super) fn is_parts_folder(folder: &Path) -> bool {
    folder.ends_with(PARTS_FOLDER)
        && [STYLE_FILE, "META-INF"].iter().any(|name| folder.with_file_name(name).exists())
}
