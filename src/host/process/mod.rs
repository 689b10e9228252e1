//! Runs a command within limits, with no shell, and collects what it writes. Any processes that the
//! command starts are ended with it.

mod confine;
mod ending;
mod script;
mod waiting;
mod watch;

use std::ffi::OsStr;
use std::os::unix::process::CommandExt;
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::time::Duration;
use std::{io, thread};

use rustix::process::Pid;
use signal_hook::consts::SIGXFSZ;

use super::cleanup::{self, CleanupGuard, Leftover};
use super::disk;
use super::files::{Scratch, shown};
use super::limits::Limits;
pub use ending::{Doubt, Ending, Finished};
use waiting::Waiting;
use watch::Pipe;

/// A disk with less room than this counts as full.
const LEAST_ROOM: u64 = 64 << 10;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Capture {
    Apart,
    /// Standard error goes into standard output, in the order written.
    Merged,
}

/// The command keeps its temporary files in `scratch`, so they are removed even if it is killed. An
/// error means that it could not be started, or that the disk was too full for it.
pub fn run(
    mut command: Command,
    scratch: &Scratch,
    limits: Limits,
    capture: Capture,
) -> io::Result<Finished> {
    let (stdout, stdout_end) = io::pipe()?;
    let (stderr, stderr_end) = match capture {
        Capture::Apart => io::pipe().map(|(reader, writer)| (Some(reader), writer))?,
        Capture::Merged => (None, stdout_end.try_clone()?),
    };
    command.stdin(Stdio::null()).stdout(stdout_end).stderr(stderr_end);
    command.env("TMPDIR", scratch.path());
    if let Some(user) = limits.user {
        user.take_over(scratch)?;
    }
    if limits == Limits::default() {
        command.process_group(0);
    } else {
        confine::confine(&mut command, scratch, limits);
    }
    let (mut child, listed) = spawn(&mut command, Leftover::Group)?;
    // The command holds the pipes' other ends, which must close with the child.
    drop(command);

    let pid = Pid::from_child(&child);
    let mut pipes = [Some(stdout), stderr].map(|reader| Pipe { reader, bytes: Vec::new() });
    let mut waiting = Waiting::new();
    let stopped = watch::watch(pid, &mut pipes, &mut waiting, scratch.path(), limits);
    let was_starved = matches!(stopped, Ok(Some(Ending::TimeLimit(_)))) && waiting.was_long(pid);
    cleanup::stop_group(pid);
    _ = child.kill();
    let status = listed.finish(|| child.wait())?;
    cleanup::kill_strays();
    let [stdout, stderr] = pipes.map(|pipe| pipe.bytes);
    let finished =
        Finished { ending: stopped?.unwrap_or(status.into()), was_starved, stdout, stderr };
    account_for_disk(finished, scratch.path(), limits)
}

/// A command that ran out of room is at fault only if it had all the room that its limit allows.
fn account_for_disk(finished: Finished, folder: &Path, limits: Limits) -> io::Result<Finished> {
    if limits == Limits::default() {
        return Ok(finished);
    }
    if let Some(ending) = watch::excess_of_folder(folder, limits) {
        return Ok(Finished { ending, ..finished });
    }
    let room = disk::room_in(folder).unwrap_or(u64::MAX);
    let was_cut_off = finished.ending == Ending::Signal(SIGXFSZ);
    if room >= LEAST_ROOM && !was_cut_off && !finished.complains_of_room() {
        return Ok(finished);
    }
    let allowed = limits.disk.unwrap_or(u64::MAX);
    let reason = if disk::largest_file().is_some_and(|largest| largest < allowed) {
        "`ulimit -f` allows it less than the disk limit".to_owned()
    } else if room.saturating_add(disk::used_by(folder)) < allowed {
        format!("the disk of `{}` is too full", shown(folder.parent().unwrap_or(folder)))
    } else if was_cut_off {
        return Ok(Finished { ending: Ending::DiskLimit(allowed), ..finished });
    } else {
        return Ok(finished);
    };
    Err(io::Error::new(io::ErrorKind::StorageFull, reason))
}

/// Runs a command on oatc's own terminal. `started` is called once its file is no longer needed.
pub fn run_in_foreground(mut command: Command, started: impl FnOnce()) -> io::Result<Ending> {
    let (mut child, listed) = spawn(&mut command, Leftover::Process)?;
    // macOS reads an executable after it has started.
    if cfg!(target_os = "linux") {
        started();
    }
    let status = child.wait();
    drop(listed);
    status.map(Ending::from)
}

fn spawn(
    command: &mut Command,
    leftover: fn(Pid) -> Leftover,
) -> io::Result<(Child, CleanupGuard)> {
    let mut tries = 0;
    loop {
        let spawned = CleanupGuard::new(|| {
            let child = command.spawn()?;
            let pid = Pid::from_child(&child);
            Ok((child, leftover(pid)))
        });
        match spawned {
            // A file that one thread has just written is open in another's child, until its `exec`.
            Err(error) if error.kind() == io::ErrorKind::ExecutableFileBusy && tries < 10 => {
                thread::sleep(Duration::from_millis(20))
            }
            _ => return spawned.map_err(|error| script::explain(command, error)),
        }
        tries += 1;
    }
}

/// The CPU time of all the commands that have ended so far, with that of the processes which they started.
#[allow(unsafe_code)]
pub fn microseconds_of_children() -> u64 {
    // SAFETY: neither the standard library nor rustix has this call. It only writes to `usage`, which is
    // all numbers, so zeros are a valid start.
    let usage = unsafe {
        let mut usage: libc::rusage = std::mem::zeroed();
        libc::getrusage(libc::RUSAGE_CHILDREN, &mut usage);
        usage
    };
    [usage.ru_utime, usage.ru_stime]
        .iter()
        .map(|time| time.tv_sec as u64 * 1_000_000 + time.tv_usec as u64)
        .sum()
}

/// Words as a shell would need them written, for a person to read or paste.
pub fn quote(words: impl IntoIterator<Item = impl AsRef<OsStr>>) -> String {
    shell_words::join(words.into_iter().map(|word| word.as_ref().to_string_lossy().into_owned()))
}

pub fn command_line(command: &Command) -> String {
    quote(std::iter::once(command.get_program()).chain(command.get_args()))
}
