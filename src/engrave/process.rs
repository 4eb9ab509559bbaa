//! Starts a program so that it can be ended with all that it starts. The launcher of an AppImage
//! is a script, and ending only that would leave MuseScore running.

use std::io;
use std::process::{Child, Command, ExitStatus};
use std::time::Duration;

use wait_timeout::ChildExt;

/// A running program. It and its children end when this is dropped, or when our own process ends
/// for any reason, such as Ctrl-C.
pub(super) struct ProcessGroup {
    child: Child,
    guard: Option<Guard>,
}

impl ProcessGroup {
    pub(super) fn spawn(command: &mut Command) -> io::Result<Self> {
        let (child, guard) = Guard::spawn(command)?;
        Ok(Self { child, guard })
    }

    /// `None` if the program is still running after `timeout`.
    pub(super) fn wait(&mut self, timeout: Duration) -> io::Result<Option<ExitStatus>> {
        self.child.wait_timeout(timeout)
    }
}

impl Drop for ProcessGroup {
    fn drop(&mut self) {
        self.guard.take();
        // These fail only if the program has ended already.
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}

/// A shell that leads the process group, and kills that group when its standard input closes. The
/// system closes that even if we are killed, so a caller of the library needs no signal handler.
#[cfg(unix)]
struct Guard(Child);

#[cfg(unix)]
impl Guard {
    /// There is no guard on a system that lacks a shell.
    fn spawn(command: &mut Command) -> io::Result<(Child, Option<Self>)> {
        use std::os::unix::process::CommandExt;
        use std::process::Stdio;

        let mut shell = Command::new("/bin/sh");
        shell.args(["-c", "read line; kill -s KILL 0"]).process_group(0).stdin(Stdio::piped());
        let guard = shell.stdout(Stdio::null()).stderr(Stdio::null()).spawn().ok().map(Self);
        if let Some(Self(leader)) = &guard {
            command.process_group(leader.id() as i32);
        }
        Ok((command.spawn()?, guard))
    }
}

#[cfg(unix)]
impl Drop for Guard {
    fn drop(&mut self) {
        // Waiting closes the shell's standard input first.
        let _ = self.0.wait();
    }
}

/// A job object, whose processes Windows ends when its last handle is closed.
#[cfg(windows)]
struct Guard {
    _job: win32job::Job,
}

#[cfg(windows)]
impl Guard {
    /// There is no guard if Windows refuses the job.
    fn spawn(command: &mut Command) -> io::Result<(Child, Option<Self>)> {
        use std::os::windows::io::AsRawHandle;

        let mut limits = win32job::ExtendedLimitInfo::new();
        limits.limit_kill_on_job_close();
        let child = command.spawn()?;
        let guard = win32job::Job::create_with_limit_info(&limits).and_then(|job| {
            job.assign_process(child.as_raw_handle() as isize)?;
            Ok(Self { _job: job })
        });
        Ok((child, guard.ok()))
    }
}
