//! Keeps a copy of one of MuseScore's own files before it is replaced. It may be the only copy of
//! someone's work, for a version of MuseScore that `fjs` has never been run with.

use std::ffi::OsString;
use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

/// The folder of backups, beside the score. It is not hidden, so that MuseScore's Open dialog
/// shows it.
pub(super) const FOLDER: &str = "fjs-backups";

/// Writes `old`, the content of `score`, to `fjs-backups/song.1.mscz`, or to the number after the
/// highest one there. No backup is ever replaced.
pub(super) fn keep(score: &Path, old: &[u8], permissions: fs::Permissions) -> io::Result<PathBuf> {
    let folder = score.with_file_name(FOLDER);
    fs::create_dir_all(&folder)?;
    let numbers = fs::read_dir(&folder)?.flatten().filter_map(|entry| number(score, &entry.path()));
    let next = numbers.max().map_or(1, |highest| u64::from(highest) + 1);
    let path = folder.join(name(score, next));
    let mut file = File::create_new(&path)?;
    // The copy must be on disk before the score is replaced, in case the power fails.
    let written = file
        .set_permissions(permissions)
        .and_then(|()| file.write_all(old))
        .and_then(|()| file.sync_all());
    drop(file);
    written.inspect_err(|_| discard(&path))?;
    Ok(path)
}

/// Removes a backup that was just made, with its folder if that is then empty. Failures are
/// ignored, since a spare copy does no harm.
pub(super) fn discard(backup: &Path) {
    let _ = fs::remove_file(backup);
    let _ = backup.parent().map(fs::remove_dir);
}

/// The extension stays last, so that the backup opens like any other score.
fn name(score: &Path, number: u64) -> OsString {
    let mut name = score.file_stem().unwrap_or_default().to_owned();
    name.push(format!(".{number}"));
    name.extend(score.extension().into_iter().flat_map(|extension| [".".as_ref(), extension]));
    name
}

/// The number of `file`, if it is a backup of `score`.
fn number(score: &Path, file: &Path) -> Option<u32> {
    let numbered = if score.extension().is_some() { Path::new(file.file_stem()?) } else { file };
    let number: u32 = numbered.extension()?.to_str()?.parse().ok()?;
    // Some file systems do not tell `Song.1.mscz` from `song.1.mscz`.
    let is_backup = file.file_name()?.eq_ignore_ascii_case(name(score, number.into()));
    is_backup.then_some(number)
}
