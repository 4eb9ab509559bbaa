//! Reads files, and writes them atomically.

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::Path;

use fjs::{Code, Diagnostic, LARGEST_XML};

use super::{interrupt, terminal};

/// Whether a path stands for standard input or output.
pub(super) fn is_stdio(path: &Path) -> bool {
    path == Path::new("-")
}

pub(super) fn read(path: &Path) -> Result<Vec<u8>, fjs::Error> {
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
        bytes.reserve_exact(size as usize + 1);
        file.take(LARGEST_XML + 1).read_to_end(&mut bytes)
    };
    result.map_err(|error| unreadable(&error))?;
    Ok(bytes)
}

pub(super) fn unreadable(error: &io::Error) -> Diagnostic {
    let help = match error.kind() {
        io::ErrorKind::NotFound => "check the name, and put it in quotes if it has spaces",
        io::ErrorKind::IsADirectory => "give one score in it",
        _ => "check that you are allowed to read it",
    };
    Diagnostic::new(Code::UnreadableFile, format!("cannot read this: {}", cause(error)), help)
}

/// Writes an output. An existing file is replaced only if `fjs` wrote it or `force` is set.
pub(super) fn write_output(path: &Path, bytes: &[u8], force: bool) -> Result<(), fjs::Error> {
    write_outputs(&[(path, bytes)], force)
}

/// Writes the pages of one output. If any page may not replace an existing file, none is written.
pub(super) fn write_outputs(pages: &[(&Path, &[u8])], force: bool) -> Result<(), fjs::Error> {
    let mut needed = Vec::new();
    for &(path, bytes) in pages {
        if force || !is_up_to_date(path, bytes)? {
            needed.push((path, bytes, fs::symlink_metadata(path).is_err()));
        }
    }
    for (index, &(path, bytes, _)) in needed.iter().enumerate() {
        write(path, bytes).inspect_err(|_| {
            // An incomplete set of pages is useless, so remove the pages just created. A failure to
            // remove one is ignored, because the write error is the one to report.
            let new = needed[..index].iter().filter(|&&(.., is_new)| is_new);
            new.for_each(|(path, ..)| drop(fs::remove_file(path)));
        })?;
    }
    Ok(())
}

/// Whether `path` already holds exactly `bytes`. Fails if it holds a different file that `fjs` did
/// not write.
fn is_up_to_date(path: &Path, bytes: &[u8]) -> Result<bool, fjs::Error> {
    if is_stdio(path) || !path.is_file() {
        return Ok(false);
    }
    match read(path) {
        Ok(old) if old == bytes => Ok(true),
        Ok(old) if fjs::is_written_by_fjs(&old) => Ok(false),
        _ => {
            let message = format!("{} is in the way, and is not as fjs wrote it", path.display());
            let help = "choose another name with `-o`, or replace it with `--force`";
            Err(Diagnostic::new(Code::OutputInTheWay, message, help).into())
        }
    }
}

/// Writes a file atomically: afterwards it holds either all of the old content or all of the new.
pub(super) fn write(path: &Path, bytes: &[u8]) -> Result<(), fjs::Error> {
    let result = match fs::metadata(path) {
        _ if is_stdio(path) => terminal::ignore_broken_pipe(
            io::stdout().write_all(bytes).and_then(|()| io::stdout().flush()),
        ),
        Ok(old) if old.is_file() && old.permissions().readonly() => {
            Err(io::ErrorKind::PermissionDenied.into())
        }
        // Follow symbolic links, so that the target is replaced and the link stays.
        Ok(old) if old.is_file() => fs::canonicalize(path)
            .and_then(|real| write_and_rename(&real, bytes, Some(old.permissions()))),
        Ok(_) => fs::write(path, bytes),
        Err(_) => write_and_rename(path, bytes, None),
    };
    result.map_err(|error| {
        let help = match error.kind() {
            io::ErrorKind::StorageFull | io::ErrorKind::QuotaExceeded => "free some space; nothing was changed",
            _ => "check that you are allowed to write there, or choose another place with `-o`; nothing was changed",
        };
        Diagnostic::new(Code::UnwritableFile, format!("cannot write {}: {}", path.display(), cause(&error)), help).into()
    })
}

/// Writes a hidden temporary file in the same folder, and then renames it to `path`.
/// `old_permissions` are those of the file that is being replaced, if there is one.
fn write_and_rename(
    path: &Path,
    bytes: &[u8],
    old_permissions: Option<fs::Permissions>,
) -> io::Result<()> {
    let _writing = interrupt::defer();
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
    file.persist(path)?;
    Ok(())
}

/// The operating system's message, without its error number.
fn cause(error: &io::Error) -> String {
    let text = error.to_string().to_lowercase();
    text.split(" (os error").next().unwrap_or_default().to_owned()
}
