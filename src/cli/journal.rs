//! Records which files a run reads and writes, so that `--watch` can tell the user's saves from the
//! command's own. Nothing is recorded unless the command is watching.

use std::collections::HashMap;
use std::fs::{self, Metadata};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::SystemTime;

use super::paths::canonical_path;

static JOURNAL: Mutex<Option<Journal>> = Mutex::new(None);

/// Tells one save of a file from the next.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Revision {
    size: u64,
    modified: Option<SystemTime>,
}

impl Revision {
    /// `None` if there is no such file.
    pub(super) fn of(path: &Path) -> Option<Self> {
        fs::metadata(path).ok().filter(Metadata::is_file).as_ref().map(Self::from)
    }
}

impl From<&Metadata> for Revision {
    fn from(metadata: &Metadata) -> Self {
        Self { size: metadata.len(), modified: metadata.modified().ok() }
    }
}

/// By canonical path.
pub(super) type Revisions = HashMap<PathBuf, Option<Revision>>;

#[derive(Default)]
pub(super) struct Journal {
    /// The files and folders that were given as inputs.
    pub(super) arguments: Vec<PathBuf>,
    pub(super) output_folder: Option<PathBuf>,
    /// Every file that was read, scales and sources included, by the path that led to it.
    pub(super) read: Vec<PathBuf>,
    /// Each file as the run first found it, or as the run left it.
    pub(super) revisions: Revisions,
    /// The files as the run before this one left them.
    earlier: Revisions,
}

fn lock() -> MutexGuard<'static, Option<Journal>> {
    JOURNAL.lock().unwrap_or_else(PoisonError::into_inner)
}

pub(super) fn start(earlier: Revisions) {
    *lock() = Some(Journal { earlier, ..Journal::default() });
}

pub(super) fn finish() -> Journal {
    lock().take().unwrap_or_default()
}

pub(super) fn is_recording() -> bool {
    lock().is_some()
}

pub(super) fn record_search<'p>(
    arguments: &[PathBuf],
    output_folder: Option<&Path>,
    found: impl Iterator<Item = (&'p Path, Option<Revision>)>,
) {
    if let Some(journal) = lock().as_mut() {
        journal.arguments = arguments.to_vec();
        journal.output_folder = output_folder.map(Path::to_owned);
        journal.revisions.extend(found.map(|(path, revision)| (canonical_path(path), revision)));
    }
}

/// Must be called before the file is read, so that a save during the reading counts as a change.
pub(super) fn record_read(path: &Path) {
    if let Some(journal) = lock().as_mut() {
        journal.read.push(path.to_owned());
        journal.revisions.entry(canonical_path(path)).or_insert_with(|| Revision::of(path));
    }
}

pub(super) fn record_write(path: &Path, revision: Revision) {
    if let Some(journal) = lock().as_mut() {
        journal.revisions.insert(canonical_path(path), Some(revision));
    }
}

/// Whether the run before this one has dealt with the file as it is now.
pub(super) fn is_done(path: &Path) -> bool {
    lock().as_ref().is_some_and(|journal| {
        let path = canonical_path(path);
        journal.earlier.get(&path).is_some_and(|old| journal.revisions.get(&path) == Some(old))
    })
}
