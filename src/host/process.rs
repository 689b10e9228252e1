//! Runs a command within limits, with no shell, and collects what it writes. The command gets its
//! own process group, so any processes that it starts can be ended with it.

use std::ffi::OsStr;
use std::io::{self, PipeReader, Read};
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::process::{Child, Command, ExitStatus, Stdio};
use std::time::{Duration, Instant};
use std::{fmt, thread};

use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::process::{Pid, Resource, Rlimit, Signal, kill_process_group, setrlimit};

use super::cleanup::{self, CleanupGuard, Leftover};

/// How often a command whose output stays open is asked whether it has ended.
const PATIENCE: Duration = Duration::from_millis(20);

#[derive(Clone, Copy, Default)]
pub struct Limits {
    pub time: Option<Duration>,
    /// Bytes of heap for each process.
    pub memory: Option<u64>,
    /// Bytes of standard output and standard error together.
    pub output: Option<usize>,
    /// The moment at which it is stopped, however little time it has had.
    pub deadline: Option<Instant>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Capture {
    Apart,
    /// Standard error goes into standard output, in the order written.
    Merged,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ending {
    Exit(i32),
    Signal(i32),
    TimeLimit(Duration),
    OutputLimit(usize),
    Deadline,
}

pub struct Finished {
    pub ending: Ending,
    pub stdout: Vec<u8>,
    pub stderr: Vec<u8>,
}

impl From<ExitStatus> for Ending {
    fn from(status: ExitStatus) -> Self {
        status.code().map_or(Self::Signal(status.signal().unwrap_or(0)), Self::Exit)
    }
}

/// This text is made to follow "the program" or "the compiler" in a sentence.
impl fmt::Display for Ending {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Exit(status) => write!(f, "exited with status {status}"),
            Self::Signal(signal) => match signal_hook::low_level::signal_name(signal) {
                Some(name) => write!(f, "was killed by signal {signal} ({name})"),
                None => write!(f, "was killed by signal {signal}"),
            },
            Self::TimeLimit(limit) => write!(f, "timed out after {} s", limit.as_secs_f64()),
            Self::OutputLimit(limit) => write!(f, "went past the output limit of {limit} bytes"),
            Self::Deadline => write!(f, "was stopped at the deadline"),
        }
    }
}

/// An error means that the command could not be started.
pub fn run(mut command: Command, limits: Limits, capture: Capture) -> io::Result<Finished> {
    let (stdout, stdout_end) = io::pipe()?;
    let (stderr, stderr_end) = match capture {
        Capture::Apart => io::pipe().map(|(reader, writer)| (Some(reader), writer))?,
        Capture::Merged => (None, stdout_end.try_clone()?),
    };
    command.stdin(Stdio::null()).stdout(stdout_end).stderr(stderr_end).process_group(0);
    if let Some(bytes) = limits.memory {
        limit_memory(&mut command, bytes);
    }
    let (mut child, listed) = spawn(&mut command, Leftover::Group)?;
    // The command holds the pipes' other ends, which must close with the child.
    drop(command);

    let pid = Pid::from_child(&child);
    let mut pipes = [Some(stdout), stderr].map(|reader| Pipe { reader, bytes: Vec::new() });
    let stopped = watch(pid, &mut pipes, limits);
    cleanup::stop_group(pid);
    _ = child.kill();
    drop(listed);
    let status = child.wait()?;
    let [stdout, stderr] = pipes.map(|pipe| pipe.bytes);
    Ok(Finished { ending: stopped?.unwrap_or(status.into()), stdout, stderr })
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
                thread::sleep(PATIENCE)
            }
            _ => return spawned,
        }
        tries += 1;
    }
}

/// Limits data and not address space, which the runtimes of OCaml, Java and Go reserve by the gigabyte.
#[allow(unsafe_code)]
fn limit_memory(command: &mut Command, bytes: u64) {
    let set = move || {
        for (resource, limit) in [(Resource::Data, bytes), (Resource::Core, 0)] {
            // It fails only if the limit is already lower.
            _ = setrlimit(resource, Rlimit { current: Some(limit), maximum: Some(limit) });
        }
        Ok(())
    };
    // SAFETY: a limit must be set between `fork` and `exec`, where only calls that neither lock
    // nor allocate are sound. `setrlimit` is a bare system call.
    unsafe { command.pre_exec(set) };
}

struct Pipe {
    /// It becomes `None` once the pipe has been read to its end.
    reader: Option<PipeReader>,
    bytes: Vec<u8>,
}

/// Reads until the process has ended, or gives the limit for which it must be stopped.
fn watch(pid: Pid, pipes: &mut [Pipe; 2], limits: Limits) -> io::Result<Option<Ending>> {
    let mut start = Instant::now();
    let mut has_ended = false;
    let mut nap = Duration::from_micros(20);
    loop {
        let is_open = pipes.iter().any(|pipe| pipe.reader.is_some());
        let had_output =
            is_open && read_ready(pipes, if has_ended { Duration::ZERO } else { PATIENCE })?;
        let written: usize = pipes.iter().map(|pipe| pipe.bytes.len()).sum();
        if let Some(limit) = limits.output.filter(|&limit| written > limit) {
            return Ok(Some(Ending::OutputLimit(limit)));
        }
        if has_ended && !had_output {
            return Ok(None);
        }
        if !has_ended && cleanup::has_ended(pid) {
            // This comes before the clocks: one that has ended is not late, even if oatc is.
            has_ended = true;
            start = Instant::now();
            _ = kill_process_group(pid, Signal::KILL);
            continue;
        }
        if let Some(limit) = limits.time.filter(|&limit| start.elapsed() > limit) {
            return Ok(Some(Ending::TimeLimit(limit)));
        }
        if limits.deadline.is_some_and(|deadline| Instant::now() > deadline) {
            return Ok(Some(Ending::Deadline));
        }
        if !is_open {
            thread::sleep(nap);
            nap = PATIENCE.min(nap + nap / 2);
        }
    }
}

/// Waits up to `wait` for a pipe to be ready, and reads from those that are. Gives whether any was.
fn read_ready(pipes: &mut [Pipe; 2], wait: Duration) -> io::Result<bool> {
    let readers = pipes.iter().filter_map(|pipe| pipe.reader.as_ref());
    let mut polled: Vec<_> = readers.map(|reader| PollFd::new(reader, PollFlags::IN)).collect();
    let wait = Timespec { tv_sec: 0, tv_nsec: wait.subsec_nanos().into() };
    rustix::io::retry_on_intr(|| poll(&mut polled, Some(&wait)))?;
    let ready: Vec<bool> = polled.iter().map(|polled| !polled.revents().is_empty()).collect();

    let open = pipes.iter_mut().filter(|pipe| pipe.reader.is_some());
    for (pipe, _) in open.zip(&ready).filter(|&(_, &is_ready)| is_ready) {
        let mut chunk = [0; 1 << 16];
        match pipe.reader.as_mut().map_or(Ok(0), |reader| reader.read(&mut chunk))? {
            0 => pipe.reader = None,
            count => pipe.bytes.extend(&chunk[..count]),
        }
    }
    Ok(ready.contains(&true))
}

/// Words as a shell would need them written, for a person to read or paste.
pub fn quote(words: impl IntoIterator<Item = impl AsRef<OsStr>>) -> String {
    shell_words::join(words.into_iter().map(|word| word.as_ref().to_string_lossy().into_owned()))
}

pub fn command_line(command: &Command) -> String {
    quote(std::iter::once(command.get_program()).chain(command.get_args()))
}
