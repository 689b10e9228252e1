//! Makes sure that Ctrl-C leaves nothing behind. Temporary files and running children are listed
//! here. A thread waits for signals, and removes everything on the list before oatc ends.

use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, Once, PoisonError};
use std::time::Duration;
use std::{fs, io};

use rustix::process::{
    Pid, Signal, WaitId, WaitIdOptions, kill_process, kill_process_group, waitid,
};
use signal_hook::consts::{SIGHUP, SIGINT, SIGQUIT, SIGTERM};

#[derive(Clone, PartialEq)]
pub enum Leftover {
    Path(PathBuf),
    Process(Pid),
    /// A process and all that it started.
    Group(Pid),
}

static LEFTOVERS: Mutex<Vec<Leftover>> = Mutex::new(Vec::new());

fn leftovers() -> MutexGuard<'static, Vec<Leftover>> {
    LEFTOVERS.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Keeps a leftover on the list for as long as it lives.
pub struct CleanupGuard(Leftover);

impl CleanupGuard {
    /// Makes something and lists it, with no moment between at which a signal could miss it.
    pub fn new<T>(make: impl FnOnce() -> io::Result<(T, Leftover)>) -> io::Result<(T, Self)> {
        static WATCHING: Once = Once::new();
        WATCHING.call_once(watch_signals);
        let mut list = leftovers();
        let (made, leftover) = make()?;
        list.push(leftover.clone());
        Ok((made, Self(leftover)))
    }
}

impl Drop for CleanupGuard {
    /// After a signal this waits for good, so that nobody reports the death of a child.
    fn drop(&mut self) {
        if let Leftover::Path(path) = &self.0 {
            remove(path);
        }
        leftovers().retain(|leftover| *leftover != self.0);
    }
}

fn remove(path: &Path) {
    // Another thread may still be writing into a directory, which a second try catches.
    for _ in 0..3 {
        match fs::remove_dir_all(path).or_else(|_| fs::remove_file(path)) {
            Err(error) if error.kind() != io::ErrorKind::NotFound => {}
            _ => return,
        }
    }
}

/// Whether a child has ended. Not reaping it keeps its number, and so its group's, from being
/// given to another.
pub fn has_ended(pid: Pid) -> bool {
    let options = WaitIdOptions::EXITED | WaitIdOptions::NOHANG | WaitIdOptions::NOWAIT;
    waitid(WaitId::Pid(pid), options).map_or(true, |status| status.is_some())
}

/// Kills a child's whole group. It is asked first, since it may be a harness too, with groups and
/// files of its own to clear away.
pub fn stop_group(leader: Pid) {
    for signal in [Signal::TERM, Signal::KILL] {
        _ = kill_process_group(leader, signal);
        for _ in (0..100).take_while(|_| !has_ended(leader)) {
            std::thread::sleep(Duration::from_millis(5));
        }
    }
}

/// Whether oatc runs under `nohup`, which a handler of ours would undo. Only Linux says.
fn ignores_hang_up() -> bool {
    let status = fs::read_to_string("/proc/self/status").unwrap_or_default();
    let mask = status
        .lines()
        .find_map(|line| u64::from_str_radix(line.strip_prefix("SigIgn:")?.trim(), 16).ok());
    mask.is_some_and(|mask| mask & 1 << (SIGHUP - 1) != 0)
}

fn watch_signals() {
    let watched =
        [SIGINT, SIGTERM, SIGQUIT].into_iter().chain((!ignores_hang_up()).then_some(SIGHUP));
    let Ok(mut signals) = signal_hook::iterator::Signals::new(watched) else {
        return;
    };
    let watch = move || {
        let Some(signal) = signals.forever().next() else { return };
        let list = leftovers();
        for leftover in list.iter() {
            match *leftover {
                Leftover::Process(pid) => _ = kill_process(pid, Signal::KILL),
                Leftover::Group(pid) => stop_group(pid),
                Leftover::Path(_) => {}
            }
        }
        for leftover in list.iter() {
            if let Leftover::Path(path) = leftover {
                remove(path);
            }
        }
        end_by_signal(signal);
    };
    _ = std::thread::Builder::new().stack_size(256 << 10).spawn(watch);
}

/// Ends oatc as `signal` would have.
pub fn end_by_signal(signal: i32) -> ! {
    _ = signal_hook::low_level::emulate_default_handler(signal);
    std::process::exit(128 + signal)
}
