//! Lets Ctrl-C leave nothing behind: no half-written file, and no temporary copy of a score.

use std::io;
use std::path::PathBuf;
use std::sync::{Mutex, Once, PoisonError, RwLock, RwLockReadGuard};

use tempfile::TempDir;

const EXIT_INTERRUPTED: i32 = 130;

static WRITING: RwLock<()> = RwLock::new(());
static SCRATCH: Mutex<Option<TempDir>> = Mutex::new(None);

/// Makes an interrupt wait until the result is dropped.
pub(super) fn hold_off() -> RwLockReadGuard<'static, ()> {
    install_handler();
    WRITING.read().unwrap_or_else(PoisonError::into_inner)
}

/// The one folder for this run's temporary files.
pub(super) fn scratch_folder() -> io::Result<PathBuf> {
    let _making = hold_off();
    let mut scratch = SCRATCH.lock().unwrap_or_else(PoisonError::into_inner);
    let folder = scratch.take().map_or_else(|| TempDir::with_prefix("fjs-"), Ok)?;
    Ok(scratch.insert(folder).path().to_owned())
}

pub(super) fn remove_scratch_folder() {
    SCRATCH.lock().unwrap_or_else(PoisonError::into_inner).take();
}

fn install_handler() {
    static INSTALLED: Once = Once::new();
    INSTALLED.call_once(|| {
        // Without the handler an interrupt can leave a hidden scrap, but still no damaged score.
        let _ = ctrlc::set_handler(|| {
            let _no_writes = WRITING.write();
            remove_scratch_folder();
            std::process::exit(EXIT_INTERRUPTED);
        });
    });
}
