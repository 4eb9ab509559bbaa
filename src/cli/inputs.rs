//! Finds the scores that the arguments name.

use std::collections::HashSet;
use std::ffi::OsStr;
use std::fs;
use std::path::{Path, PathBuf};

use fjs::Diagnostic;
use tempfile::TempPath;
use walkdir::{DirEntry, WalkDir};

use super::files;

pub(super) const EXTENSIONS: [&str; 5] = ["musicxml", "xml", "mxl", "mscz", "mscx"];

pub(super) struct Input {
    pub(super) path: PathBuf,
    /// For a file found in a folder, the number of path components below that folder.
    depth: Option<usize>,
    /// The error that reading this input gives, if it is known in advance. For example, its folder
    /// could not be searched.
    pub(super) failure: Option<Box<Diagnostic>>,
    /// For a `.mscz` or `.mscx` file, the exported MusicXML that is read in its place.
    pub(super) export: Option<Result<TempPath, fjs::Error>>,
}

impl Input {
    pub(super) fn new(path: PathBuf, depth: Option<usize>) -> Self {
        Self { path, depth, failure: None, export: None }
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
            (None, Some(export)) => files::read(export.as_ref().map_err(Clone::clone)?),
            (None, None) => files::read(&self.path),
        }
    }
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
        let is_hidden = entry.file_name().as_encoded_bytes().starts_with(b".")
            || entry.file_name() == "__MACOSX";
        let real = entry.file_type().is_dir().then(|| canonical_path(entry.path()));
        // A link back into the tree would only find its files again.
        let mut is_repeat = |real: PathBuf| {
            entry.path_is_symlink()
                && (real.starts_with(&real_folder)
                    || real_folder.starts_with(&real)
                    || !searched.insert(real))
        };
        !is_hidden && !real.is_some_and(|real| Some(real.as_path()) == excluded || is_repeat(real))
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
                    found.push((
                        false,
                        Input {
                            path,
                            depth: Some(error.depth()),
                            failure: Some(Box::new(files::unreadable(cause))),
                            export: None,
                        },
                    ));
                }
            }
        }
    }
}

pub(super) fn has_score_extension(path: &Path) -> bool {
    path.extension().is_some_and(|extension: &OsStr| {
        EXTENSIONS.iter().any(|known| extension.eq_ignore_ascii_case(known))
    })
}

/// The same path for a file however it is reached. Unlike `fs::canonicalize`, this also works for a
/// file that does not exist yet.
pub(super) fn canonical_path(path: &Path) -> PathBuf {
    if let Ok(real) = fs::canonicalize(path) {
        return real;
    }
    let path = std::path::absolute(path).unwrap_or_else(|_| path.to_owned());
    match (path.parent(), path.file_name()) {
        (Some(folder), Some(name)) => canonical_path(folder).join(name),
        // The path ends in `..`, below a folder that has yet to be made.
        (Some(folder), None) => {
            canonical_path(folder).parent().map_or_else(|| path.clone(), Path::to_owned)
        }
        (None, _) => path,
    }
}
