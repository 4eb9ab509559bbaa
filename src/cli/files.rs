//! Reads files, and writes them atomically.

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use fjs::{Code, Diagnostic, LARGEST_XML};

use super::journal::{self, Revision};
use super::native::{self, NativeFormat};
use super::{backup, interrupt, terminal, wildcards};

const CLOSE_IT: &str = "close it there, and run the command again";

/// Whether a path stands for standard input or output.
pub(super) fn is_stdio(path: &Path) -> bool {
    path == Path::new("-")
}

/// Reads a file on which the result depends, and which `--watch` therefore watches.
pub(super) fn read(path: &Path) -> Result<Vec<u8>, fjs::Error> {
    journal::record_read(path);
    read_unwatched(path)
}

pub(super) fn read_unwatched(path: &Path) -> Result<Vec<u8>, fjs::Error> {
    if wildcards::is_pattern(path) {
        let help = "check the name; `*` and `?` work in an input, but not in an option's value";
        return Err(Diagnostic::new(Code::UnreadableFile, "no file matches this name", help).into());
    }
    let too_large = || {
        Diagnostic::new(
            Code::LimitExceeded,
            "this file is larger than 1 GiB",
            "if it is a real score, split it into movements",
        )
    };
    let mut bytes = Vec::new();
    let result = if is_stdio(path) {
        io::stdin().take(LARGEST_XML + 1).read_to_end(&mut bytes)
    } else {
        let file = File::open(path).map_err(|error| unreadable(&error))?;
        let size = file.metadata().map_or(0, |metadata| metadata.len());
        if size > LARGEST_XML {
            return Err(too_large().into());
        }
        #[cfg(unix)]
        if let Some(bytes) = read_on_two_threads(&file, size as usize) {
            return Ok(bytes);
        }
        bytes.reserve_exact(size as usize + 1);
        file.take(LARGEST_XML + 1).read_to_end(&mut bytes)
    };
    result.map_err(|error| unreadable(&error))?;
    Ok(bytes)
}

/// Most of the time to read a large file goes on fresh pages of memory, which two threads get
/// sooner. `None` for a small file, and if anything fails or the file does not have that size.
#[cfg(unix)]
fn read_on_two_threads(file: &File, size: usize) -> Option<Vec<u8>> {
    use std::os::unix::fs::FileExt;

    const SMALLEST: usize = 10_000_000;
    let mut bytes = (size >= SMALLEST).then(|| vec![0; size])?;
    let (first, second) = bytes.split_at_mut(size / 2);
    std::thread::scope(|scope| {
        let read_second = || file.read_exact_at(second, size as u64 / 2);
        let other = std::thread::Builder::new().spawn_scoped(scope, read_second).ok()?;
        file.read_exact_at(first, 0).and(other.join().ok()?).ok()
    })?;
    (file.read_at(&mut [0], size as u64).ok()? == 0).then_some(bytes)
}

pub(super) fn unreadable(error: &io::Error) -> Diagnostic {
    let help = match error.kind() {
        _ if is_open_elsewhere(error) => CLOSE_IT,
        // Windows reads the end of `"my scores\"` as a quote that is part of the name.
        io::ErrorKind::InvalidFilename if cfg!(windows) => {
            "check the name; if it is a folder in quotes, leave out the `\\` before the closing quote"
        }
        io::ErrorKind::NotFound => "check the name, and put it in quotes if it has spaces",
        io::ErrorKind::IsADirectory => "give one score in it",
        _ => "check that you are allowed to read it",
    };
    Diagnostic::new(Code::UnreadableFile, format!("cannot read this: {}", cause(error)), help)
}

/// Writes an output. An existing file is replaced only if `fjs` wrote it or `force` is set. Returns
/// the path of that file's backup, if it needed one.
pub(super) fn write_output(
    path: &Path,
    bytes: &[u8],
    force: bool,
) -> Result<Option<PathBuf>, fjs::Error> {
    write_outputs(&[(path, bytes)], force)
}

/// Writes the pages of one output. If any page may not replace an existing file, none is written.
/// Only a score is backed up, and that is a single page, so there is at most one backup to return.
pub(super) fn write_outputs(
    pages: &[(&Path, &[u8])],
    force: bool,
) -> Result<Option<PathBuf>, fjs::Error> {
    let mut needed = Vec::new();
    for &(path, bytes) in pages.iter().filter(|(path, bytes)| !holds(path, bytes)) {
        check_is_closed(path)?;
        if !force {
            check_is_ours(path)?;
        }
        needed.push((path, bytes, fs::symlink_metadata(path).is_err()));
    }
    let mut backup = None;
    for (index, &(path, bytes, _)) in needed.iter().enumerate() {
        let written = write(path, bytes).inspect_err(|_| {
            // An incomplete set of pages is useless, so remove the pages just created. A failure to
            // remove one is ignored, because the write error is the one to report.
            let new = needed[..index].iter().filter(|&&(.., is_new)| is_new);
            new.for_each(|(path, ..)| drop(fs::remove_file(path)));
        });
        backup = backup.or(written?);
    }
    Ok(backup)
}

/// Whether `path` is a file that already holds exactly `bytes`.
pub(super) fn holds(path: &Path, bytes: &[u8]) -> bool {
    !is_stdio(path)
        && fs::metadata(path).is_ok_and(|old| old.is_file() && old.len() == bytes.len() as u64)
        && read_unwatched(path).is_ok_and(|old| old == bytes)
}

/// Fails if `path` holds anything but an output that `fjs` could make again.
fn check_is_ours(path: &Path) -> Result<(), fjs::Error> {
    if is_stdio(path)
        || !path.is_file()
        || read_unwatched(path).is_ok_and(|old| fjs::is_replaceable(&old))
    {
        return Ok(());
    }
    let message = format!("{} is in the way, and is not as fjs wrote it", path.display());
    let help = "choose another name with `-o`, or replace it with `--force`";
    Err(Diagnostic::new(Code::OutputInTheWay, message, help).into())
}

/// Fails if another program has the file open, and does not let others read and replace it. This
/// does not wait for the program, which may be saving something newer.
#[cfg(windows)]
fn check_is_closed(path: &Path) -> Result<(), fjs::Error> {
    use std::os::windows::fs::OpenOptionsExt;

    // Windows' names for the rights to read a file and to replace it. Opening changes nothing.
    const GENERIC_READ: u32 = 0x8000_0000;
    const DELETE: u32 = 0x0001_0000;
    if is_stdio(path) || !path.is_file() {
        return Ok(());
    }
    match File::options().access_mode(GENERIC_READ | DELETE).open(path) {
        Err(error) if is_open_elsewhere(&error) => {
            Err(unwritable(&path.display().to_string(), &error))
        }
        _ => Ok(()),
    }
}

/// Other systems replace a file whether or not it is open.
#[cfg(not(windows))]
fn check_is_closed(_: &Path) -> Result<(), fjs::Error> {
    Ok(())
}

fn is_open_elsewhere(error: &io::Error) -> bool {
    const ERROR_SHARING_VIOLATION: i32 = 32;
    const ERROR_LOCK_VIOLATION: i32 = 33;
    cfg!(windows)
        && matches!(error.raw_os_error(), Some(ERROR_SHARING_VIOLATION | ERROR_LOCK_VIOLATION))
}

/// Writes a file atomically: afterwards it holds either all of the old content or all of the new.
/// If it replaces one of MuseScore's own files, this returns the path of that file's backup.
pub(super) fn write(path: &Path, bytes: &[u8]) -> Result<Option<PathBuf>, fjs::Error> {
    let result = match fs::metadata(path) {
        _ if is_stdio(path) => terminal::ignore_broken_pipe(
            io::stdout().write_all(bytes).and_then(|()| io::stdout().flush()),
        ),
        Ok(old) if old.is_file() && old.permissions().readonly() => {
            Err(io::ErrorKind::PermissionDenied.into())
        }
        Ok(old) if old.is_file() => return replace(path, bytes, old.permissions()),
        Ok(_) => fs::write(path, bytes),
        Err(_) => {
            let _writing = interrupt::defer();
            write_and_rename(path, bytes, None)
        }
    };
    result.map(|()| None).map_err(|error| unwritable(&path.display().to_string(), &error))
}

fn replace(
    path: &Path,
    bytes: &[u8],
    permissions: fs::Permissions,
) -> Result<Option<PathBuf>, fjs::Error> {
    check_is_closed(path)?;
    let _writing = interrupt::defer();
    let backup = back_up_if_native(path, &permissions)?;
    // Follow symbolic links, so that the target is replaced and the link stays.
    fs::canonicalize(path)
        .and_then(|real| write_and_rename(&real, bytes, Some(permissions)))
        .inspect_err(|_| backup.iter().for_each(|backup| backup::discard(backup)))
        .map_err(|error| unwritable(&path.display().to_string(), &error))?;
    Ok(backup)
}

/// A damaged file counts as native by its name, since MuseScore may still be able to open it.
fn back_up_if_native(
    path: &Path,
    permissions: &fs::Permissions,
) -> Result<Option<PathBuf>, fjs::Error> {
    let failure = |error: io::Error| {
        let folder = path.with_file_name(backup::FOLDER);
        unwritable(&format!("a backup of {} in {}", path.display(), folder.display()), &error)
    };
    let is_named_native = native::has_native_extension(path);
    let old = match fs::read(path) {
        Ok(old) => old,
        Err(error) if is_named_native => return Err(failure(error)),
        Err(_) => return Ok(None),
    };
    match NativeFormat::of(&old) {
        Some(format) => format.check_replaceable(path)?,
        None if is_named_native => {}
        None => return Ok(None),
    }
    backup::keep(path, &old, permissions.clone()).map(Some).map_err(failure)
}

fn unwritable(what: &str, error: &io::Error) -> fjs::Error {
    let help = match error.kind() {
        _ if is_open_elsewhere(error) => CLOSE_IT,
        io::ErrorKind::InvalidFilename => "choose another name with `-o`",
        io::ErrorKind::StorageFull | io::ErrorKind::QuotaExceeded => "free some space",
        _ => "check that you are allowed to write there, or choose another place with `-o`",
    };
    let message = format!("cannot write {what}: {}", cause(error));
    Diagnostic::new(Code::UnwritableFile, message, format!("{help}; nothing was changed")).into()
}

/// Writes a hidden temporary file in the same folder, and then renames it to `path`.
/// `old_permissions` are those of the file that is being replaced, if there is one. The caller
/// must defer Ctrl-C.
fn write_and_rename(
    path: &Path,
    bytes: &[u8],
    old_permissions: Option<fs::Permissions>,
) -> io::Result<()> {
    let folder =
        path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    fs::create_dir_all(folder)?;
    // `File::create_new` gives the usual permissions of a new file, whereas `tempfile` would make
    // it readable only by its owner.
    let mut file = tempfile::Builder::new()
        .prefix(".fjs-")
        .suffix(".tmp")
        .make_in(folder, |name| File::create_new(name))?;
    file.as_file_mut().write_all(bytes)?;
    if let Some(permissions) = old_permissions {
        file.as_file().set_permissions(permissions)?;
        // The old file may be the only copy, so the new one must be on disk before the rename, in
        // case the power fails.
        file.as_file().sync_all()?;
    }
    // Windows may set a file's time only when it is closed.
    let mut closed = file.into_temp_path();
    let revision = Revision::from(&fs::metadata(&closed)?);
    // Unlike `tempfile`'s `persist`, this takes a path of more than 260 characters on Windows.
    fs::rename(&closed, path)?;
    closed.disable_cleanup(true);
    journal::record_write(path, revision);
    Ok(())
}

/// The operating system's message, without its error number.
fn cause(error: &io::Error) -> String {
    if is_open_elsewhere(error) {
        return "another program has it open".to_owned();
    }
    let text = error.to_string().to_lowercase();
    text.split(" (os error").next().unwrap_or_default().trim_end_matches('.').to_owned()
}
