//! Cleans up on Ctrl-C, so that no half-written file or temporary copy of a score is left behind.

use std::io;
use std::path::PathBuf;
use std::sync::{Mutex, Once, PoisonError, RwLock, RwLockReadGuard};

use tempfile::TempDir;

const EXIT_INTERRUPTED: i32 = 130;

static WRITING: RwLock<()> = RwLock::new(());
static TEMP_FOLDER: Mutex<Option<TempDir>> = Mutex::new(None);

/// Delays the handling of Ctrl-C until the returned guard is dropped.
pub(super) fn defer() -> RwLockReadGuard<'static, ()> {
    install_handler();
    WRITING.read().unwrap_or_else(PoisonError::into_inner)
}

/// The one folder for this run's temporary files.
pub(super) fn temp_folder() -> io::Result<PathBuf> {
    let _guard = defer();
    let mut slot = TEMP_FOLDER.lock().unwrap_or_else(PoisonError::into_inner);
    let folder = slot.take().map_or_else(|| TempDir::with_prefix("fjs-"), Ok)?;
    Ok(slot.insert(folder).path().to_owned())
}

pub(super) fn remove_temp_folder() {
    TEMP_FOLDER.lock().unwrap_or_else(PoisonError::into_inner).take();
}

pub(super) fn install_handler() {
    static INSTALLED: Once = Once::new();
    INSTALLED.call_once(|| {
        // If the handler cannot be set, an interrupt may leave a hidden temporary file, but it
        // still cannot damage a score.
        let _ = ctrlc::set_handler(|| {
            let _no_writes = WRITING.write();
            remove_temp_folder();
            std::process::exit(EXIT_INTERRUPTED);
        });
    });
}
