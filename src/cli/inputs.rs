//! Finds the scores that the arguments name.

use std::collections::HashSet;
use std::ffi::OsStr;
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use fjs::{Code, Diagnostic};
use rayon::iter::{IntoParallelIterator, ParallelIterator};
use tempfile::TempPath;
use walkdir::{DirEntry, WalkDir};

use super::journal::{self, Revision};
use super::native::{self, NativeFormat};
use super::outcome::UsageError;
use super::paths::canonical_path;
use super::{backup, files};

pub(super) const EXTENSIONS: [&str; 5] = ["musicxml", "xml", "mxl", "mscz", "mscx"];

pub(super) struct Input {
    pub(super) path: PathBuf,
    /// For a file found in a folder, the number of path components below that folder.
    depth: Option<usize>,
    /// The error that reading this input gives, if it is known in advance. For example, its folder
    /// could not be searched.
    pub(super) failure: Option<Box<Diagnostic>>,
    /// The format, if `identify` has found this to be one of MuseScore's own files.
    pub(super) native: Option<NativeFormat>,
    /// MuseScore's export of such a file to MusicXML, if that is read in its place.
    pub(super) export: Option<Result<TempPath, fjs::Error>>,
    /// The file as it was when it was found.
    revision: Option<Revision>,
    /// What `identify` has read, until `read` takes it. A pipe cannot be read twice.
    content: Mutex<Option<Vec<u8>>>,
}

impl Input {
    pub(super) fn new(path: PathBuf, depth: Option<usize>) -> Self {
        let (revision, content) = (Revision::of(&path), Mutex::default());
        Self { path, depth, failure: None, native: None, export: None, revision, content }
    }

    pub(super) fn is_from_folder(&self) -> bool {
        self.depth.is_some()
    }

    /// The path relative to the folder that was searched, or just the file name if the file was
    /// given as an argument.
    pub(super) fn relative(&self) -> PathBuf {
        let components = self.path.components();
        components
            .clone()
            .skip(components.count().saturating_sub(self.depth.unwrap_or(1)))
            .collect()
    }

    pub(super) fn read(&self) -> Result<Vec<u8>, fjs::Error> {
        match (&self.failure, &self.export) {
            (Some(failure), _) => Err(Diagnostic::clone(failure).into()),
            (None, Some(export)) => files::read_unwatched(export.as_ref().map_err(Clone::clone)?),
            (None, None) => {
                let content = self.content.lock().unwrap_or_else(PoisonError::into_inner).take();
                content.map_or_else(|| files::read(&self.path), Ok)
            }
        }
    }

    /// Puts `bytes` in place of this file. Returns the path of its backup, if it needed one.
    pub(super) fn replace(&self, bytes: &[u8]) -> Result<Option<PathBuf>, fjs::Error> {
        if Revision::of(&self.path) != self.revision {
            let message = "this file was saved again while fjs was working on it";
            let help = "run the command again; nothing was changed";
            return Err(Diagnostic::new(Code::OutputInTheWay, message, help).into());
        }
        files::write(&self.path, bytes)
    }

    fn identify(&mut self, is_only_input: bool) {
        let is_musicxml =
            has_score_extension(&self.path) && !native::has_native_extension(&self.path);
        if is_musicxml || self.failure.is_some() {
            return;
        }
        match self.read() {
            Ok(bytes) => {
                self.native = NativeFormat::of(&bytes);
                // The files of a folder are read again later, so that memory does not grow with
                // their number.
                if is_only_input || self.revision.is_none() || files::is_stdio(&self.path) {
                    self.content = Mutex::new(Some(bytes));
                }
            }
            Err(error) => self.failure = error.diagnostics().first().cloned().map(Box::new),
        }
    }
}

/// Finds out which of the inputs are MuseScore's own files, and in what format.
pub(super) fn identify<'i>(inputs: impl Iterator<Item = &'i mut Input>) {
    let mut inputs: Vec<&mut Input> = inputs.collect();
    match inputs.as_mut_slice() {
        [only] => only.identify(true),
        _ => inputs.into_par_iter().for_each(|input| input.identify(false)),
    }
}

pub(super) fn check_watchable(arguments: &[PathBuf]) -> Result<(), UsageError> {
    if journal::is_recording() && arguments.iter().any(|path| files::is_stdio(path)) {
        return Err(UsageError("`--watch` cannot watch standard input; give it a file".to_owned()));
    }
    Ok(())
}

/// Lists each input file once, in path order. `output_folder` is not searched if it lies inside an
/// input folder.
pub(super) fn find(arguments: &[PathBuf], output_folder: Option<&Path>) -> Vec<Input> {
    let mut found: Vec<(bool, Input)> = Vec::new();
    for path in arguments {
        if path.is_dir() && !files::is_stdio(path) {
            search(
                path,
                output_folder.and_then(|folder| fs::canonicalize(folder).ok()).as_deref(),
                &mut found,
            );
        } else {
            found.push((false, Input::new(path.clone(), None)));
        }
    }
    // Of several paths to one file, the first is kept, so put the file's own path before links to
    // it.
    found.sort_by_key(|(is_linked, input)| (*is_linked, input.is_from_folder()));
    let mut seen = HashSet::new();
    let mut inputs: Vec<Input> = found
        .into_iter()
        .map(|(_, input)| input)
        .filter(|input| seen.insert(canonical_path(&input.path)))
        .collect();
    inputs.sort_by(|a, b| a.path.cmp(&b.path));
    let revisions = inputs.iter().map(|input| (input.path.as_path(), input.revision));
    journal::record_search(arguments, output_folder, revisions);
    inputs
}

/// Adds the scores below `folder` to `found`, each with whether its path is a symbolic link.
fn search(folder: &Path, excluded: Option<&Path>, found: &mut Vec<(bool, Input)>) {
    let real_folder = canonical_path(folder);
    let mut searched: HashSet<PathBuf> = HashSet::new();
    let is_wanted = |entry: &DirEntry| {
        if entry.depth() == 0 {
            return true;
        }
        let real = entry.file_type().is_dir().then(|| canonical_path(entry.path()));
        // A link back into the tree would only find its files again.
        let mut is_repeat = |real: PathBuf| {
            entry.path_is_symlink()
                && (real.starts_with(&real_folder)
                    || real_folder.starts_with(&real)
                    || !searched.insert(real))
        };
        !is_passed_over(entry)
            && !real.is_some_and(|real| Some(real.as_path()) == excluded || is_repeat(real))
    };
    for entry in WalkDir::new(folder).follow_links(true).into_iter().filter_entry(is_wanted) {
        match entry {
            Ok(entry) if entry.file_type().is_file() && has_score_extension(entry.path()) => {
                found.push((
                    entry.path_is_symlink(),
                    Input::new(entry.path().to_owned(), Some(entry.depth())),
                ));
            }
            Ok(_) => {}
            Err(error) => {
                let path = error.path().unwrap_or(folder).to_owned();
                // A broken link matters only if its name says that it is a score.
                if let Some(cause) = error.io_error()
                    && (!path.is_symlink() || has_score_extension(&path))
                {
                    let mut input = Input::new(path, Some(error.depth()));
                    input.failure = Some(Box::new(files::unreadable(cause)));
                    found.push((false, input));
                }
            }
        }
    }
}

/// Whether an entry holds only copies of scores. MuseScore's own backups are hidden files.
fn is_passed_over(entry: &DirEntry) -> bool {
    let name = entry.file_name();
    name.as_encoded_bytes().starts_with(b".")
        || name == "__MACOSX"
        || name == backup::FOLDER
        || native::is_parts_folder(entry.path())
}

pub(super) fn has_score_extension(path: &Path) -> bool {
    path.extension().is_some_and(|extension: &OsStr| {
        EXTENSIONS.iter().any(|known| extension.eq_ignore_ascii_case(known))
    })
}
