//! Tells whether two paths lead to one file.

use std::fs;
use std::path::{Path, PathBuf};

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
