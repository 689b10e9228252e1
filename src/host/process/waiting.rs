//! Measures how long a command's processes have waited for a core. That tells a command that is too
//! slow from a machine that is too busy.

use std::collections::HashMap;
use std::fs;
use std::time::{Duration, Instant};

use rustix::process::Pid;

use crate::host::family::{self, MAX_PROCESSES};

/// A command is starved if it waits for more than one part in so many of its time.
const PARTS: u32 = 5;

pub struct Waiting {
    start: Instant,
    last_look: Instant,
    /// If oatc itself could not look for so long, the whole machine may have stood still.
    longest_gap: Duration,
    /// The nanoseconds for which each process had waited, when it was last seen.
    waits: HashMap<Pid, u64>,
}

impl Waiting {
    pub fn new() -> Self {
        let start = Instant::now();
        Self { start, last_look: start, longest_gap: Duration::ZERO, waits: HashMap::new() }
    }

    /// Notes that oatc is running.
    pub fn tick(&mut self) {
        self.longest_gap = self.longest_gap.max(self.last_look.elapsed());
        self.last_look = Instant::now();
    }

    /// The file has the time on a core, and then the time spent waiting for one.
    pub fn look_at(&mut self, leader: Pid) {
        for pid in family::members(leader, MAX_PROCESSES) {
            let text = fs::read_to_string(format!("/proc/{pid}/schedstat")).unwrap_or_default();
            let wait = text.split_whitespace().nth(1).and_then(|number| number.parse().ok());
            self.waits.extend(wait.map(|wait: u64| (pid, wait)));
        }
    }

    /// On a system that does not say, it may have been.
    pub fn was_long(mut self, leader: Pid) -> bool {
        self.look_at(leader);
        let waited = Duration::from_nanos(self.waits.values().sum()).max(self.longest_gap);
        self.waits.is_empty() || waited > self.start.elapsed() / PARTS
    }
}
