//! Watches a running command. It collects the output, and notices when a limit is passed.

use std::io::{self, PipeReader, Read};
use std::path::Path;
use std::thread;
use std::time::{Duration, Instant};

use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::process::{Pid, Signal, kill_process_group};

use super::Ending;
use super::waiting::Waiting;
use crate::host::family::MAX_PROCESSES;
use crate::host::limits::Limits;
use crate::host::{cleanup, disk, family};

/// How often a command is asked whether it has ended, and how much memory it uses.
const PATIENCE: Duration = Duration::from_millis(10);
/// How often its folder is measured, and its waiting.
const DISK_PATIENCE: Duration = Duration::from_millis(100);

pub struct Pipe {
    /// It becomes `None` once the pipe has been read to its end.
    pub reader: Option<PipeReader>,
    pub bytes: Vec<u8>,
}

/// Reads until the process has ended, or gives the limit for which it must be stopped. The limit on
/// the disk applies to `folder`.
pub fn watch(
    pid: Pid,
    pipes: &mut [Pipe; 2],
    waiting: &mut Waiting,
    folder: &Path,
    limits: Limits,
) -> io::Result<Option<Ending>> {
    let mut start = Instant::now();
    let mut has_ended = false;
    let mut nap = Duration::from_micros(20);
    let mut memory_gauge = Gauge::every(PATIENCE);
    let mut disk_gauge = Gauge::every(DISK_PATIENCE);
    loop {
        let is_open = pipes.iter().any(|pipe| pipe.reader.is_some());
        let had_output =
            is_open && read_ready(pipes, if has_ended { Duration::ZERO } else { PATIENCE })?;
        waiting.tick();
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
            cleanup::kill_strays();
            continue;
        }
        if let Some(limit) = limits.time.filter(|&limit| start.elapsed() > limit) {
            return Ok(Some(Ending::TimeLimit(limit)));
        }
        if limits.deadline.is_some_and(|deadline| Instant::now() > deadline) {
            return Ok(Some(Ending::Deadline));
        }
        let excess = memory_gauge.read(|| excess_of_family(pid, limits)).or_else(|| {
            disk_gauge.read(|| {
                waiting.look_at(pid);
                excess_of_folder(folder, limits)
            })
        });
        if excess.is_some() {
            return Ok(excess);
        }
        if !is_open {
            thread::sleep(nap);
            nap = PATIENCE.min(nap + nap / 2);
        }
    }
}

fn excess_of_family(leader: Pid, limits: Limits) -> Option<Ending> {
    let members = family::members(leader, MAX_PROCESSES);
    if members.len() > MAX_PROCESSES {
        return Some(Ending::ProcessLimit(MAX_PROCESSES));
    }
    limits.memory.filter(|&limit| family::use_more_than(&members, limit)).map(Ending::MemoryLimit)
}

pub fn excess_of_folder(folder: &Path, limits: Limits) -> Option<Ending> {
    limits.disk.filter(|&limit| disk::used_by(folder) > limit).map(Ending::DiskLimit)
}

/// Spaces out a measurement, so that measuring never takes much of the machine's time.
struct Gauge {
    interval: Duration,
    due: Instant,
}

impl Gauge {
    fn every(interval: Duration) -> Self {
        Self { interval, due: Instant::now() + interval }
    }

    fn read(&mut self, measure: impl FnOnce() -> Option<Ending>) -> Option<Ending> {
        let start = Instant::now();
        if start < self.due {
            return None;
        }
        let excess = measure();
        self.due = start + (10 * start.elapsed()).clamp(self.interval, 20 * self.interval);
        excess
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
