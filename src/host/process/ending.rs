//! Defines the ways in which a command can end.

use std::fmt;
use std::os::unix::process::ExitStatusExt;
use std::process::ExitStatus;
use std::time::Duration;

use signal_hook::consts::SIGKILL;

/// What the C library and the shells say when a disk, or a limit on a file's size, stops a write.
const NO_ROOM: [&str; 4] = [
    "No space left on device",
    "Disk quota exceeded",
    "File too large",
    "File size limit exceeded",
];
/// What they say when the machine has no memory or process to spare.
const NO_RESOURCES: [&str; 3] =
    ["Cannot fork", "Resource temporarily unavailable", "Cannot allocate memory"];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ending {
    Exit(i32),
    Signal(i32),
    TimeLimit(Duration),
    OutputLimit(usize),
    MemoryLimit(u64),
    DiskLimit(u64),
    ProcessLimit(usize),
    Deadline,
}

/// How far a busy machine could be to blame for a failure.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Doubt {
    #[default]
    None,
    /// It ran out of time, although it had a core whenever it wanted one.
    Slow,
    /// It ran out of time, and spent some of that waiting for a core.
    Starved,
    /// It lacked room or memory, or the tools changed.
    Trouble,
}

pub struct Finished {
    pub ending: Ending,
    /// Whether it had to wait for a core. This is known only if it ran out of time.
    pub was_starved: bool,
    pub stdout: Vec<u8>,
    pub stderr: Vec<u8>,
}

impl Finished {
    /// Linux sends SIGKILL when it runs out of memory.
    pub fn doubt(&self) -> Doubt {
        match self.ending {
            Ending::TimeLimit(_) if self.was_starved => Doubt::Starved,
            Ending::TimeLimit(_) => Doubt::Slow,
            Ending::Signal(SIGKILL) => Doubt::Trouble,
            _ if self.complains_of_room() || self.complains(&NO_RESOURCES) => Doubt::Trouble,
            _ => Doubt::None,
        }
    }

    /// Whether it failed, and said that it could not write a file for lack of room.
    pub fn complains_of_room(&self) -> bool {
        self.complains(&NO_ROOM)
    }

    fn complains(&self, phrases: &[&str]) -> bool {
        let says = |phrase: &&str| {
            [&self.stdout, &self.stderr]
                .iter()
                .any(|text| memchr::memmem::find(text, phrase.as_bytes()).is_some())
        };
        self.ending != Ending::Exit(0) && phrases.iter().any(says)
    }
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
            Self::MemoryLimit(limit) => {
                write!(f, "went past the memory limit of {} MiB", limit >> 20)
            }
            Self::DiskLimit(limit) => write!(f, "went past the disk limit of {} MiB", limit >> 20),
            Self::ProcessLimit(limit) => write!(f, "had more than {limit} processes at once"),
            Self::Deadline => write!(f, "was stopped at the deadline"),
        }
    }
}
