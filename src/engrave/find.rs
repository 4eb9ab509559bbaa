//! Looks for MuseScore's executable.

use std::path::{Path, PathBuf};
use std::{env, fs};

use super::MuseScore;
use crate::diagnostic::{Code, Diagnostic, Error};

const VARIABLE: &str = "FJS_MUSESCORE";

/// The newest first, since only it opens every file.
const COMMANDS: [&str; 11] = [
    "mscore4portable",
    "mscore4",
    "musescore4",
    "MuseScore4",
    "mscore",
    "musescore",
    "org.musescore.MuseScore",
    "mscore3",
    "musescore3",
    "MuseScore3",
    "mscore-portable",
];

impl MuseScore {
    /// Finds MuseScore: `program` if that is given, or else the one that `FJS_MUSESCORE` names,
    /// or else one on the `PATH` or where this system installs it.
    ///
    /// # Errors
    ///
    /// If there is none. One that is named but missing is never replaced by another.
    pub fn find(program: Option<&Path>) -> Result<Self, Error> {
        let variable = env::var_os(VARIABLE).filter(|name| !name.is_empty()).map(PathBuf::from);
        let program = match (program, &variable) {
            (Some(named), _) => executable(named)
                .ok_or_else(|| missing(format!("{} is not a program", named.display()))),
            (None, Some(named)) => executable(named).ok_or_else(|| {
                missing(format!("{VARIABLE} names {}, which is not a program", named.display()))
            }),
            (None, None) => {
                let mut candidates = COMMANDS.into_iter().map(PathBuf::from).chain(usual_places());
                let found = candidates.find_map(|candidate| executable(&candidate));
                found.ok_or_else(|| missing("MuseScore was not found".to_owned()))
            }
        }?;
        Ok(Self { program, timeout: None, folder: env::temp_dir() })
    }
}

fn executable(name: &Path) -> Option<PathBuf> {
    // On macOS, people give the path of the `.app` folder and not of the executable inside it.
    let found = which::which(name).or_else(|_| which::which(name.join("Contents/MacOS/mscore")));
    std::path::absolute(found.ok()?).ok()
}

fn usual_places() -> Vec<PathBuf> {
    let at_home = |path: &str| env::home_dir().map(|home| home.join(path));
    let below = |folders: Vec<PathBuf>, names: &[&str]| -> Vec<PathBuf> {
        names.iter().flat_map(|name| folders.iter().map(move |folder| folder.join(name))).collect()
    };
    if cfg!(target_os = "macos") {
        let folders = [Some("/Applications".into()), at_home("Applications")];
        below(folders.into_iter().flatten().collect(), &["MuseScore 4.app", "MuseScore 3.app"])
    } else if cfg!(windows) {
        let folders = ["ProgramFiles", "ProgramFiles(x86)"].into_iter().filter_map(env::var_os);
        let names = [r"MuseScore 4\bin\MuseScore4.exe", r"MuseScore 3\bin\MuseScore3.exe"];
        below(folders.map(PathBuf::from).collect(), &names)
    } else {
        let folders = [
            at_home(".local/bin"),
            at_home(".local/share/flatpak/exports/bin"),
            Some("/var/lib/flatpak/exports/bin".into()),
            Some("/snap/bin".into()),
        ];
        let mut places = below(folders.into_iter().flatten().collect(), &COMMANDS);
        places.extend(at_home("Applications").map(app_images).unwrap_or_default());
        places
    }
}

/// MuseScore's AppImages in a folder, the newest first.
fn app_images(folder: PathBuf) -> Vec<PathBuf> {
    let entries = fs::read_dir(&folder).into_iter().flatten().flatten();
    let mut names: Vec<String> = entries
        .filter_map(|entry| entry.file_name().into_string().ok())
        .filter(|name| name.starts_with("MuseScore") && name.ends_with(".AppImage"))
        .collect();
    names.sort();
    names.iter().rev().map(|name| folder.join(name)).collect()
}

pub(super) fn missing(message: String) -> Error {
    let install = match env::consts::OS {
        "linux" => "from https://musescore.org or with `apt install musescore3`",
        _ => "from https://musescore.org",
    };
    let help = format!(
        "install MuseScore 3 or 4, {install}, or say where it is with `--musescore PATH` or {VARIABLE}"
    );
    let mut diagnostic = Diagnostic::new(Code::MusescoreMissing, message, help);
    diagnostic.note = Some(
        "it makes pages and sound, and changes a score's format; `fjs convert` on MusicXML needs none"
            .to_owned(),
    );
    diagnostic.into()
}
